"""Bytes to text: by a mark, as told, as Unicode, or in the code page that fits."""

import codecs
import re

from charset_normalizer import from_bytes

from service.files.reading.parameters import ENCODINGS
from service.files.reading.refusals import unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it begins with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
# For each code page of another script, the characters that make up most of its texts.
_USUAL_BYTES = {
    "cp1251": "[оеаинтсрвлкмдпуОЕАИНТСРВЛКМДПУ]".encode("cp1251"),
    "cp1256": "[اليمونرتبدهةکقعس]".encode("cp1256"),
    "cp1253": "[αοιετσνηυρπκμλάέίόήςύ]".encode("cp1253"),
    "cp1255": "[יוהלארתבמשנדק]".encode("cp1255"),
    "cp874": "[านรอกเงมยลวดทสตะ]".encode("cp874"),
    "cp932": rb"[\x82\x83\x88-\x97][\x40-\xfc]",
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gbk": rb"[\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa4-\xc6][\x40-\xfe]",
}
_ALPHABETS = {
    "cp1252": ("äöüßàâæçéèêëîïôœùûÿ", "áéíóúñüàèòìùçãõâêô", "æøåäöéüšž"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_SAMPLE_BYTES = 2**18
_NOT_ASCII = re.compile(rb"[\x80-\xff]+")
_PHRASE = re.compile(rb'[^,;\t"\r\n]+')
# What letters of the other Latin code pages turn into when they are read as Western.
_SIGN_IN_A_WORD = re.compile(r"[³¹¿¥£¯¾¼\ufffd][a-z]{2}|[a-z]{2}[³¹¿¾\ufffd]")


def decode(content: bytes, told: str | None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or told or _detect(content)
    name = re.sub(r"^cp(?=125)", "windows-", encoding)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        detail = f"Line {line:,} is not valid {name} text. Correct it, or send the file's encoding."
        raise unreadable(detail, parameter="encoding", choices=ENCODINGS) from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")  # Old exporters pad the end, or mark it.
    if text.startswith("%PDF"):
        raise unreadable("The file is a PDF. Export the jobs as CSV or XLSX instead.")
    if (zero := text.find("\0")) >= 0:
        line = text.count("\n", 0, zero) + 1
        detail = f"Line {line:,} holds a NUL character, which text does not."
        raise unreadable(f"{detail} Remove it, or save the file as CSV or XLSX.")
    return text, name


def _detect(content: bytes) -> str:
    start = content[:4096].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10:  # Half the bytes of digits and delimiters are zero.
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        if not _is_damaged_utf8(content):
            return _code_page(content[max(0, error.start - 100) :][:_SAMPLE_BYTES])
    return "utf-8"


def _is_damaged_utf8(content: bytes) -> bool:
    """Text in a code page seldom happens to be UTF-8 in most of its characters."""
    text = content.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return text.count("\ufffd") <= beyond_ascii / 3


def _code_page(sample: bytes) -> str:
    """A detector alone often errs on a few short names, so Western is left only for a reason."""
    phrases = dict.fromkeys(each for each in _PHRASE.findall(sample) if not each.isascii())
    sample = b" ".join(phrases)
    runs = [len(run) for run in _NOT_ASCII.findall(sample)]
    # Western words have an accent here and there. Other scripts have no ASCII letters at all.
    if sum(run for run in runs if run > 2) > sum(runs) / 2:
        return _other_script(sample) or _WESTERN
    western = sample.decode(_WESTERN, "replace")
    has_signs = bool(_SIGN_IN_A_WORD.search(western))
    if not has_signs and _fits_a_language(western, _WESTERN):
        return _WESTERN
    for page in _ALPHABETS:
        text = sample.decode(page, "replace")
        changed = {letter for letter in set(text) - set(western) if letter.isalpha()}
        if len(changed) >= (1 if has_signs else 2) and _fits_a_language(text, page):
            return page
    return _WESTERN


def _other_script(sample: bytes) -> str | None:
    """The detector rules out the pages that give a mess, but on short texts it leaves a tie."""
    matches = from_bytes(sample, cp_isolation=list(_USUAL_BYTES), preemptive_behaviour=False)
    possible = {page for match in matches for page in match.could_be_from_charset}

    def usual_bytes(page: str) -> int:
        letters = [letter.encode(page, "replace") for letter in sample.decode(page, "replace")]
        is_usual = re.compile(_USUAL_BYTES[page]).fullmatch
        return sum(len(letter) for letter in letters if is_usual(letter))

    return max((page for page in _USUAL_BYTES if page in possible), key=usual_bytes, default=None)


def _fits_a_language(text: str, page: str) -> bool:
    letters = {letter for letter in set(text) if letter.isalpha() and not letter.isascii()}
    return "\ufffd" not in text and any(
        letters <= set(alphabet + alphabet.upper()) for alphabet in _ALPHABETS[page]
    )
