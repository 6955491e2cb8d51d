"""Rewrites the XLSX cells whose meaning calamine would lose, as texts that it hands through.

calamine does not tell a cell's format. And it reads #N/A, or a formula that was never
calculated, as empty: a due date would vanish.
"""

import re
from collections.abc import Collection

from service.files.reading.containers.cell_formats import CellFormat, Display, formats_by_style
from service.files.reading.containers.xml_events import Attributes, walk
from service.files.reading.grid import UNCALCULATED

# Begins a rewritten number, before its style and value. Unicode keeps it out of all real text.
STYLE_MARK = "\ufdd0"

_PREFIX = re.compile(rb"<(\w{1,20}:)?sheetData")
_MOST_STYLES_SPELLED_OUT = 100
# In these, each @ stands for the prefix of the sheet's tags.
_FORMULA = rb"<@f\b[^<>]*+>(?:[^<]*+</@f>)?\s*+"
_BARE_FORMULA = rb"<@c(\s[^<>]*+)>\s*+%b(<@v ?/>|<@v></@v>)?\s*+</@c>" % _FORMULA
_STYLED_NUMBER = (
    rb"""(<@c(?:\s++(?![st]=)[\w:]++=["'][^"'<>]*+["'])*+)%(number)b"""
    rb"""\s++s=["'](%(styles)b)["']%(number)b(?![^<>]*?\st=)[^<>]*+>"""
    rb"\s*+(?:%(formula)b)?<@v>(?=[-+.0-9])"
)
_NUMBER_TYPE = rb"""(?:\s++t=["']n["'])?+"""
_TYPE = re.compile(rb"""\st=["'](\w*)["']""")


def telling_formats(styles: bytes) -> dict[int, CellFormat]:
    """By style, the formats that give a number a meaning, apart from dates."""
    codes: dict[int, str] = {}
    format_ids: list[int] = []
    section = ""

    def start(name: str, attributes: Attributes) -> None:
        nonlocal section
        number = attributes.get("numFmtId", "")
        if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = name
        elif (section, name) == ("numFmts", "numFmt") and number.isdecimal():
            codes[int(number)] = attributes.get("formatCode", "")
        elif (section, name) == ("cellXfs", "xf"):
            format_ids.append(int(number) if number.isdecimal() else 0)

    if styles:
        walk(styles.lstrip(), start)
    formats = formats_by_style(format_ids, codes)
    return {style: each for style, each in formats.items() if each.display is not Display.DATE}


def with_styles_marked(sheet: bytes, styles: Collection[int]) -> bytes:
    """Turns each number in one of the styles into the text: mark, style, colon, number."""
    if not styles:
        return sheet
    prefix, mark = _prefix(sheet), STYLE_MARK.encode()
    marks = {b"%d" % each: b' t="str"><%bv>%b%d:' % (prefix, mark, each) for each in styles}
    wanted = b"|".join(marks) if len(marks) <= _MOST_STYLES_SPELLED_OUT else b"[0-9]+"
    pattern = _STYLED_NUMBER % {b"styles": wanted, b"formula": _FORMULA, b"number": _NUMBER_TYPE}

    def marked(cell: re.Match[bytes]) -> bytes:
        return cell[1] + marks[cell[2]] if cell[2] in marks else cell[0]

    return re.sub(pattern.replace(b"@", prefix), marked, sheet)


def with_failures_as_text(sheet: bytes) -> bytes:
    """Turns errors, and formulas that have no result, into texts."""
    sheet = sheet.replace(b' t="e"', b' t="str"').replace(b" t='e'", b' t="str"')
    prefix = _prefix(sheet)
    if b"</%bf>" % prefix not in sheet:
        return sheet
    ending = b' t="str"><@v>%b</@v></@c>'.replace(b"@", prefix) % UNCALCULATED.encode()

    def uncalculated(cell: re.Match[bytes]) -> bytes:
        attributes, value = cell.groups()
        if value and (kind := _TYPE.search(attributes)) and kind[1] == b"str":
            return cell[0]  # Its result is the empty text.
        return b"<%bc%b%b" % (prefix, _TYPE.sub(b"", attributes), ending)

    return re.sub(_BARE_FORMULA.replace(b"@", prefix), uncalculated, sheet)


def _prefix(sheet: bytes) -> bytes:
    found = _PREFIX.search(sheet)
    return found[1] or b"" if found else b""
