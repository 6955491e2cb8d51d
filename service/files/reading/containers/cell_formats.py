"""The two number formats that change what a cell means: a percentage, and leading zeros.

calamine does not tell a cell's format. So such cells are rewritten as the text that they show.
"""

import re
from decimal import Decimal

_CUSTOM = re.compile(rb"<numFmt\b[^<>]{0,1000}>")
_STYLE = re.compile(rb"<xf\b[^<>]{0,1000}>")
_FORMAT_ID = re.compile(rb'\bnumFmtId="([0-9]{1,9})"')
_FORMAT_CODE = re.compile(rb'\bformatCode="([^"]*)"')
_LITERALS = re.compile(rb"&quot;.*?&quot;|[\\_*].")
_NUMBER_CELL = re.compile(
    rb'(<c r="\w+" s="([0-9]{1,9})")(?: t="n")?>(?:<f\b[^<]*(?:</f>)?)?'
    rb"<v>(-?[0-9]{1,30}(?:\.[0-9]{1,30})?(?:[eE][+-]?[0-9]{1,2})?)</v>"
)
_PERCENT = b"%"
_BUILT_IN = {b"9": _PERCENT, b"10": _PERCENT}


def telling_formats(styles: bytes) -> dict[int, bytes]:
    """By style: a percent sign, or the zeros to which its numbers are padded."""
    formats = dict(_BUILT_IN)
    for tag in _CUSTOM.findall(styles):
        if (number := _FORMAT_ID.search(tag)) and (code := _FORMAT_CODE.search(tag)):
            if _PERCENT in _LITERALS.sub(b"", code[1]):
                formats[number[1]] = _PERCENT
            elif 1 < len(code[1]) <= 30 and not code[1].strip(b"0"):
                formats[number[1]] = code[1]
    of_cells = styles.partition(b"<cellXfs")[2].partition(b"</cellXfs")[0]
    numbers = enumerate(map(_FORMAT_ID.search, _STYLE.findall(of_cells)))
    return {style: formats[found[1]] for style, found in numbers if found and found[1] in formats}


def as_shown(sheet: bytes, formats: dict[int, bytes]) -> bytes:
    def rewrite(cell: re.Match[bytes]) -> bytes:
        code, stored = formats.get(int(cell[2])), cell[3]
        if code == _PERCENT:
            shown = f"{Decimal(stored.decode()).scaleb(2):f}%".encode()
        elif code and stored.isdigit():
            shown = stored.zfill(len(code))
        else:
            return cell[0]
        return cell[1] + b' t="str"><v>' + shown + b"</v>"

    return _NUMBER_CELL.sub(rewrite, sheet) if formats else sheet
