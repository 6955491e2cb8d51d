"""Measures an XLSX workbook before calamine sees it.

calamine inflates without limit and lays each sheet out as one full rectangle, and a failed
allocation there ends the process. So the parts are inflated and measured first, and calamine
gets a new archive of just the bytes that were measured.
"""

import re

from service.files.reading.containers.allowance import TEXT_GROWTH, Allowance, too_much_text
from service.files.reading.containers.failures import damaged
from service.files.reading.containers.xml_events import Attributes, walk

_ANY_CELL = re.compile(rb"<c[\s/>]")
_PREFIXED_CELL = re.compile(rb":c[\s/>]")
_USUAL_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"(?: (?:[st]|[cv]m)="\w*")*>')
_EMPTY_CELL = re.compile(rb'<c r="[A-Z]{1,3}[0-9]{1,7}"(?: [st]="\w*")* ?/>')
_ADDRESS = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
_SHARED_CELL = re.compile(rb't="s"><v>([0-9]{1,9})</v>')
_STRING_END = re.compile(rb"</(?:\w+:)?si>")


def measured(parts: dict[str, bytes], most_bytes: int) -> dict[str, bytes]:
    """The XML parts, once they are known to fit in memory."""
    parts = {name: part for name, part in parts.items() if not name.lower().endswith(".bin")}
    sheets = [part for part in parts.values() if b"sheetData" in part]
    allowance = Allowance(most_bytes)
    for sheet in sheets:
        allowance.lay_out(*_extent(sheet))
    for name in [name for name in parts if "sharedstrings" in name.lower()]:
        _refuse_repeated_text(parts[name], sheets, most_bytes)
        # calamine reserves room for as many strings as this attribute claims.
        parts[name] = re.sub(rb"uniqueCount(?=\s*=)", b"claimed", parts[name])
    return parts


def _extent(sheet: bytes) -> tuple[int, int, int]:
    """How many cells are filled, and the last row and column that hold one."""
    sheet_without_empties = _EMPTY_CELL.sub(b"", sheet)
    cells = _USUAL_CELL.findall(sheet_without_empties)
    if len(cells) != len(_ANY_CELL.findall(sheet_without_empties)) or _PREFIXED_CELL.search(sheet):
        return _parsed_extent(sheet)
    height = max(map(int, {row for _, row in cells}), default=0)
    columns = {letters for letters, _ in cells}
    return len(cells), height, max((_column(each.decode()) for each in columns), default=0)


def _parsed_extent(sheet: bytes) -> tuple[int, int, int]:
    """The slow way, for writers that use prefixes or leave addresses implied."""
    filled = height = width = row = column = cell_row = 0
    in_cell = False

    def start(name: str, attributes: Attributes) -> None:
        nonlocal filled, height, width, row, column, cell_row, in_cell
        if name == "row":
            row, column, in_cell = int(attributes.get("r", row + 1)), 0, False
        elif name == "c":
            cell_row, column, in_cell = row, column + 1, True
            if "r" in attributes:
                if not (address := _ADDRESS.fullmatch(attributes["r"])):
                    raise damaged()
                cell_row, column = int(address[2]), _column(address[1])
        elif in_cell and name in ("v", "is", "f"):
            filled, height, width = filled + 1, max(height, cell_row), max(width, column)
        if row < 0 or (in_cell and cell_row < 1):
            raise damaged()

    walk(sheet, start)
    return filled, height, width


def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _refuse_repeated_text(strings: bytes, sheets: list[bytes], most_bytes: int) -> None:
    """A shared string is stored once, but copied into every cell that shows it."""
    lengths = [len(string) for string in _STRING_END.split(strings)]
    longest = max(lengths)
    uses = sum(sheet.count(b'"s"') + sheet.count(b"'s'") for sheet in sheets)
    if uses * longest <= TEXT_GROWTH * most_bytes:
        return
    known = [int(index) for sheet in sheets for index in _SHARED_CELL.findall(sheet)]
    total = sum(lengths[index] for index in known if index < len(lengths))
    if total + (uses - len(known)) * longest > TEXT_GROWTH * most_bytes:
        raise too_much_text()
