"""What a cell's number format adds to its value: a unit, a percent sign, a date or a clock."""

import operator
import re
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from functools import lru_cache

from msgspec import Struct


class Display(Enum):
    """What a format shows its number as."""

    NUMBER = auto()
    PERCENTAGE = auto()
    DATE = auto()
    CLOCK = auto()  # As `h:mm`, which may also show just the time of a date.
    ELAPSED = auto()  # As `[h]:mm`.


class CellFormat(Struct, frozen=True):
    """The part of a number format that has a meaning."""

    display: Display = Display.NUMBER
    label: str = ""  # The unit or currency beside the number.
    zeros: int = 0  # The digits to which a whole number is padded.
    # Each is a comparison, a number, and the format for the values that pass.
    cases: tuple[tuple[str, float, "CellFormat"], ...] = ()

    def for_value(self, value: float) -> "CellFormat":
        for comparison, number, case in self.cases:
            if _COMPARISONS[comparison](value, number):
                return case
        return self


PLAIN = CellFormat()

# The built-in currency formats are not here, as their sign is that of the reader's computer.
_BUILT_IN = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((14, 15, 16, 17, 22, *range(27, 32), 34, 35, 36, *range(50, 59)), "yyyy"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 47), "h:mm"),
    46: "[h]:mm",
}
# SpreadsheetML and HTML may give a format by its name.
_NAMED = {
    **dict.fromkeys(("general date", "short date", "medium date", "long date"), "yyyy"),
    **dict.fromkeys(("short time", "medium time", "long time"), "h:mm"),
    **dict.fromkeys(("standard", "fixed", "scientific", "currency"), "0"),
    **dict.fromkeys(("yes/no", "true/false", "on/off"), "0"),
    "euro currency": "0€",
    "percent": "0%",
}
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
LONGEST_CODE = 255  # As in Excel.
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|am/pm|a/p|e[+-]|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_SCALING = re.compile(r"[0#?],+(?![0#?,])")
_DECORATION = re.compile(r"[()+\-−–\u200e\u200f\u202a-\u202e]")
_WORDED = re.compile(r"[^\W\d_]|[%‰$¢-¥\u20a0-\u20bf฿﷼￡￥]")
_CURRENCY = re.compile(r"[$¢-¥\u20a0-\u20bf]|(?!MIO|MIL|MLN|MRD|TSD)[A-Z]{3}\b|zł|Kč|Ft|kr|元|円")


def formats_by_style(format_ids: Iterable[int], codes: Mapping[int, str]) -> dict[int, CellFormat]:
    """The formats that are not plain, given each style's format id and the workbook's own codes."""
    by_id = {number: parse_format(code) for number, code in {**_BUILT_IN, **codes}.items()}
    telling = {number: each for number, each in by_id.items() if each != PLAIN}
    return {style: telling[number] for style, number in enumerate(format_ids) if number in telling}


def parse_format(code: str) -> CellFormat:
    """Reads a format code of Excel's, such as `0.0 "h"`."""
    return _parsed(code[:LONGEST_CODE])


@lru_cache(maxsize=1024)
def _parsed(code: str) -> CellFormat:
    if 1 < len(code) <= 30 and not code.strip("0"):
        return CellFormat(zeros=len(code))
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(_NAMED.get(code.lower(), code)):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    cases, usual = [], PLAIN
    # Without a condition, the later sections only dress negative numbers, zero and text.
    for tokens in sections:
        condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        if not condition:
            usual = _section(tokens)
            break
        cases.append((condition[1], float(condition[2]), _section(tokens)))
    if all(case == usual for _, _, case in cases):
        return usual
    return CellFormat(usual.display, usual.label, cases=tuple(cases))


def _section(tokens: list[str]) -> CellFormat:
    if any(_ELAPSED.fullmatch(token.lower()) for token in tokens):
        return CellFormat(Display.ELAPSED)
    bare = "".join(token for token in tokens if token[0] not in '"[\\_*').lower()
    bare = re.sub(r"(?<=s)[.,]0+", "", bare).replace("general", "0")
    if not set(bare) & set("0#?"):
        if set(bare) & set("hs") and "y" not in bare:
            return CellFormat(Display.CLOCK)
        # With no place for digits, the format shows words instead of the number.
        return CellFormat(Display.DATE) if set(bare) & set("ymd") else PLAIN
    if "%" in bare:
        return CellFormat(Display.PERCENTAGE)
    return CellFormat(label=label_of("".join(map(_literal, tokens)), bool(_SCALING.search(bare))))


def _literal(token: str) -> str:
    """The text that a token prints, or a space in place of digits and padding."""
    if token[0] == '"':
        return token.strip('"')
    if token[0] == "\\":
        return token[1:]
    if token.startswith("[$"):
        return f" {token[2:-1].partition('-')[0]} "
    return " " if len(token) > 1 or token in "0#?.,@" else token


def label_of(literals: str, is_scaled: bool) -> str:
    """The unit or currency among the texts that a format prints around its number."""
    if is_scaled:
        # The cell stores the whole value, so the "k" that goes with a scaled display is untrue.
        return " ".join(_CURRENCY.findall(literals))
    return " ".join(filter(_WORDED.search, _DECORATION.sub(" ", literals).split()))
