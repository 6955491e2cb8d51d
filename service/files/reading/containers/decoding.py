"""Bytes to text: by a mark, as told, as Unicode, or in the code page that fits."""

import codecs
import re
from contextlib import suppress

from msgspec import Struct

from schemas.problems import Notice, ProblemError
from service.files.reading.containers.scripts import latin_score, script_scores
from service.files.reading.parameters import ENCODINGS, read_options
from service.files.reading.refusals import unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it begins with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_ALPHABETS = {
    "cp1252": ("äöüßàâæçéèêëîïôœùûÿ", "áéíóúñüàèòìùçãõâêô", "æøåäöéüšž"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_SAMPLE_BYTES = 2**18
_SCORED_BYTES = 4096
_WESTERN_ODDS = 5.0  # The log of the odds for Latin text, before a byte is seen.
_SURE_LEAD = 5.0  # A page is certain once it is about 150 times as likely as the next.
_DECLARED = re.compile(
    rb"""<(?:\?xml|meta)\s[^<>]{0,200}?(?:encoding|charset)\s*=\s*["']?([\w-]{1,40})""", re.I
)
# Writers declare these, and use the Windows pages that extend them.
_EXTENDED = {
    "iso8859-1": _WESTERN,
    "gb2312": "gbk",
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{2,}")
_FEWEST_LETTERS = 3  # In such words. Fewer are likelier to be accents than another alphabet.
_PHRASE = re.compile(rb'[^,;\t"\r\n]+')
# A euro, a pound or a hard space beside a number. Other pages have letters there, and a column of
# amounts would outvote the names.
_SIGN_OF_AN_AMOUNT = re.compile(
    rb"(?:(?<=\d)|(?<=\d ))[\x80\xa0\xa3]{1,2}(?![\x40-\x7b\x7d-\xff])"
    rb"|(?<![\x40-\x7b\x7d-\xff])[\x80\xa3]\xa0?(?= ?[-\d])"
)
# What letters of the other Latin code pages turn into when they are read as Western.
_SIGN_IN_A_WORD = re.compile(r"[³¹¿¥£¯¾¼\ufffd][a-z]{2}|[a-z]{2}[³¹¿¾\ufffd]")
# Western letters where no Western language puts them. Too weak to decide on, but cause for doubt.
_ODD_IN_THE_WEST = re.compile(
    r"ê[^tmncvlpqsu\W]|œ(?![ui])|õ(?!e)|[ìù][a-z]|û(?![tlrncms]|\b)|è[aeiouíá]|\bè[a-z]{3}"
    r"|[^aeiouéë\W]ë|ø[íá]|[a-z][³¹¿][a-z]|[a-z][¹¿]|[a-z]{2}[æê]\b"
)


class Decoded(Struct, frozen=True):
    """A file's text."""

    text: str
    encoding: str  # By the name that a user knows.
    doubts: tuple[Notice, ...]  # One, if another encoding fits about as well.


def decode_markup(content: bytes, told: str | None, declared: str | None = None) -> Decoded:
    """Decodes HTML or XML, in the encoding that it declares unless its bytes belie that."""
    if not declared and (found := _DECLARED.search(content[:8192])):
        declared = found[1].decode()
    if declared and not told and _unicode_encoding(content) is None:
        with suppress(ProblemError):
            encoding = read_options({"encoding": declared}).encoding or ""
            if not encoding.startswith("utf"):
                return decode(content, _EXTENDED.get(encoding, encoding))
    return decode(content, told)


def decode(content: bytes, told: str | None) -> Decoded:
    """Decodes a text file, or refuses what is no text."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding, rival = marked or told or _unicode_encoding(content), None
    if encoding is None:
        encoding, rival = _code_page(content)
    name = _known_name(encoding)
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
    if rival is None:
        return Decoded(text, name, ())
    detail = f"The file's encoding is uncertain. It was read as {name}, but may be"
    detail += f" {_known_name(rival)}. Check the names, and if they look wrong, send encoding."
    return Decoded(text, name, (Notice("read_as", detail, "doubt", parameter="encoding"),))


def _known_name(encoding: str) -> str:
    return re.sub(r"^cp(?=125)", "windows-", encoding)


def _unicode_encoding(content: bytes) -> str | None:
    start = content[:4096].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10:  # Half the bytes of digits and delimiters are zero.
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "utf-8" if _is_damaged_utf8(content) else None
    return "utf-8"


def _is_damaged_utf8(content: bytes) -> bool:
    """Text in a code page seldom happens to be UTF-8 in most of its characters."""
    text = content.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return text.count("\ufffd") <= beyond_ascii / 3


def _code_page(content: bytes) -> tuple[str, str | None]:
    """The most likely code page, and another if that is nearly as likely."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(0, first.start() - 100) if first else 0
    phrases = _PHRASE.findall(_SIGN_OF_AN_AMOUNT.sub(b"", content[start : start + _SAMPLE_BYTES]))
    sample = b" ".join(dict.fromkeys(each for each in phrases if not each.isascii()))
    latin, latin_rival = _latin_page(sample)
    sample = sample[:_SCORED_BYTES]
    scores = script_scores(sample)
    scores[latin] = latin_score(sample.decode(latin, "replace")) + _WESTERN_ODDS
    best, second, *_ = sorted(scores, key=scores.__getitem__, reverse=True)
    is_an_alphabet = best != latin and len(sample.decode(best, "replace")) == len(sample)
    if is_an_alphabet and len(set(b"".join(_FOREIGN_WORD.findall(sample)))) < _FEWEST_LETTERS:
        return latin, best
    if scores[best] - scores[second] < _SURE_LEAD:
        return best, second
    return best, latin_rival if best == latin else None


def _latin_page(sample: bytes) -> tuple[str, str | None]:
    """The Latin code page, and a rival. Western is the most common, and left only for a reason."""
    western = sample.decode(_WESTERN, "replace")
    has_signs = bool(_SIGN_IN_A_WORD.search(western))
    is_western = not has_signs and _fits_a_language(western, _WESTERN)
    if is_western and not _ODD_IN_THE_WEST.search(western.lower()):
        return _WESTERN, None
    rival = "another" if _ODD_IN_THE_WEST.search(western.lower()) or has_signs else None
    for page in _ALPHABETS:
        text = sample.decode(page, "replace")
        changed = {letter for letter in set(text) - set(western) if letter.isalpha()}
        if changed and _fits_a_language(text, page):
            if not is_western and (has_signs or len(changed) > 1):
                return page, None
            rival = page
    return _WESTERN, rival


def _fits_a_language(text: str, page: str) -> bool:
    letters = {letter for letter in set(text) if letter.isalpha() and not letter.isascii()}
    return "\ufffd" not in text and any(
        letters <= set(alphabet + alphabet.upper()) for alphabet in _ALPHABETS[page]
    )
