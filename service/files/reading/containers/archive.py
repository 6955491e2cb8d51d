"""Makes a workbook safe to hand to calamine.

calamine inflates without limit and lays each sheet out as one full rectangle, and a failed
allocation there ends the process. So the parts are inflated and measured here first, and
calamine gets a new archive of just the bytes that were measured.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from xml.parsers import expat

from schemas.problems import ProblemError
from service.files.reading.containers.cell_formats import as_shown, telling_formats
from service.files.reading.grid import UNCALCULATED
from service.files.reading.refusals import too_large, unreadable

_MOST_PARTS = 10_000
_CHUNK = 2**20
_SPARE_CELLS = 4_000_000  # Empty cells allowed within the rectangles, beyond 3 per filled cell.
_TEXT_GROWTH = 4  # How many times the size limit the cells' shared strings may add up to.

_ANY_CELL = re.compile(rb"[<:]c[\s/>]")
_USUAL_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"(?: (?:[st]|[cv]m)="\w*")*>')
_EMPTY_CELL = re.compile(rb'<c r="[A-Z]{1,3}[0-9]{1,7}"(?: [st]="\w*")* ?/>')
_ADDRESS = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
_SHARED_CELL = re.compile(rb't="s"><v>([0-9]{1,9})</v>')
_STRING_END = re.compile(rb"</(?:\w+:)?si>")
_BARE_FORMULA = re.compile(
    rb'(<c r="\w+"(?: s="\d+")?)(?: t="n")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def damaged() -> ProblemError:
    return unreadable("The file is damaged, or is no XLSX workbook. Save it again as XLSX or CSV.")


def checked_archive(content: bytes, most_bytes: int) -> io.BytesIO:
    try:
        parts = _inflate(content, most_bytes)
        sheets = [name for name, part in parts.items() if b"sheetData" in part]
        _refuse_far_cells(parts[name] for name in sheets)
    except (
        *(zipfile.BadZipFile, zlib.error, expat.ExpatError),
        *(EOFError, OSError, OverflowError, RuntimeError, ValueError, LookupError),
    ):
        raise damaged() from None
    for name in [name for name in parts if "sharedstrings" in name.lower()]:
        _refuse_repeated_text(parts[name], [parts[sheet] for sheet in sheets], most_bytes)
        # calamine reserves room for as many strings as this attribute claims.
        parts[name] = re.sub(rb"uniqueCount(?=\s*=)", b"claimed", parts[name])
    formats = telling_formats(parts.get("xl/styles.xml", b""))
    for name in sheets:
        parts[name] = as_shown(_with_failures_as_text(parts[name]), formats)
    checked = io.BytesIO()
    with zipfile.ZipFile(checked, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    checked.seek(0)
    return checked


def _inflate(content: bytes, most_bytes: int) -> dict[str, bytes]:
    """Counts the bytes as they come, since the sizes that an archive declares may be false."""
    parts, room = {}, most_bytes
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if len(archive.infolist()) > _MOST_PARTS:
            raise too_large("The workbook has too many parts. Save the jobs' sheet on its own.")
        for entry in archive.infolist():
            # Python cannot bound the output of the other methods, which no workbook uses.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise damaged()
            entry.file_size = most_bytes + 2 * _CHUNK  # zipfile would stop at the declared size.
            chunks = []
            with archive.open(entry) as stream:
                while chunk := stream.read(_CHUNK):
                    chunks.append(chunk)
                    if (room := room - len(chunk)) < 0:
                        detail = f"The workbook inflates to over {most_bytes:,} bytes."
                        raise too_large(f"{detail} Save the jobs' sheet as CSV, or split it.")
            if entry.filename.lower().endswith((".xml", ".rels")) and len(entry.filename) < 1000:
                parts[entry.filename] = b"".join(chunks)
    return parts


def _refuse_far_cells(sheets: Iterable[bytes]) -> None:
    room = _SPARE_CELLS
    for sheet in sheets:
        filled, height, width = _extent(sheet)
        if (room := room + 4 * filled - height * width) < 0:
            detail = f"A sheet reaches to row {height:,} and column {width:,}, but is mostly empty."
            raise too_large(f"{detail} Delete the cells that lie far outside its table.")


def _extent(sheet: bytes) -> tuple[int, int, int]:
    """How many cells are filled, and the last row and column that hold one."""
    sheet_without_empties = _EMPTY_CELL.sub(b"", sheet)
    cells = _USUAL_CELL.findall(sheet_without_empties)
    if len(cells) != len(_ANY_CELL.findall(sheet_without_empties)):
        return _parsed_extent(sheet)
    height = max(map(int, {row for _, row in cells}), default=0)
    columns = {letters for letters, _ in cells}
    return len(cells), height, max((_column(each.decode()) for each in columns), default=0)


def _parsed_extent(sheet: bytes) -> tuple[int, int, int]:
    """The slow way, for writers that use prefixes or leave addresses implied."""
    filled = height = width = row = column = cell_row = 0
    in_cell = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal filled, height, width, row, column, cell_row, in_cell
        name = tag.rpartition(":")[2]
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

    def refuse_entities(*_: object) -> None:
        raise damaged()

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.Parse(sheet, True)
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
    if uses * longest <= _TEXT_GROWTH * most_bytes:
        return
    known = [int(index) for sheet in sheets for index in _SHARED_CELL.findall(sheet)]
    total = sum(lengths[index] for index in known if index < len(lengths))
    if total + (uses - len(known)) * longest > _TEXT_GROWTH * most_bytes:
        raise too_large("The workbook's cells repeat too much text. Delete the longest texts.")


def _with_failures_as_text(sheet: bytes) -> bytes:
    """calamine reads #N/A, and a formula never calculated, as empty: a due date would vanish."""
    sheet = sheet.replace(b' t="e"', b' t="str"')
    if b"</f>" not in sheet:
        return sheet
    return _BARE_FORMULA.sub(rb'\1 t="str"><v>' + UNCALCULATED.encode() + b"</v></c>", sheet)
