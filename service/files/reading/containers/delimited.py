"""CSV and its kin: finds the delimiter, and splits the text into rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from msgspec.structs import replace

from schemas.problems import Notice
from schemas.validation import quoted
from service.files.reading.containers.decoding import decode
from service.files.reading.grid import HEADER_SEARCH_ROWS, Grid, filled_rows
from service.files.reading.layout.headers import find_header
from service.files.reading.parameters import Options
from service.files.reading.refusals import too_large, unreadable

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_DECLARATION = re.compile(r'"?sep=([^\w\r\n" ])"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_LINE_END = re.compile(r"[\r\n]")
_JSON = re.compile(r"""\{\s*+["']?\w[\w ]{0,50}["']?\s*+:|\[\s*+\[\s*+["0-9]""")
_JSON_LINE = re.compile(r"""["']\s*+:|^\s*+[\[{]["\[{]""")
_HEAD_CHARACTERS = 2**17
_MOST_CELLS = 25_000_000


def read_delimited(content: bytes, options: Options, most_jobs: int) -> Grid:
    decoded = decode(content, options.encoding)
    text, encoding = decoded.text, decoded.encoding
    if declared := _DECLARATION.match(text):
        # A spreadsheet hides this line, so it has no row number.
        text, delimiter = text[declared.end() :], declared[1]
    else:
        head = text[:_HEAD_CHARACTERS]
        _refuse_json(head, options)
        delimiter = _delimiter(head, options)
    if text.count(delimiter) > _MOST_CELLS:
        raise too_large(f"The file has over {_MOST_CELLS:,} cells. Delete unused columns.")
    rows, numbers = filled_rows(_records(text, delimiter), most_jobs)
    separators = _DELIMITERS.get(delimiter, quoted(delimiter))
    detail = f"The file was read as {encoding} text, separated by {separators}."
    if not encoding.startswith("utf") and not options.encoding:
        detail += " If letters look wrong, send its encoding."
    return Grid(rows, numbers, delimiter, (Notice("read_as", detail), *decoded.doubts))


def _refuse_json(head: str, options: Options) -> None:
    """Refuses JSON that did not pass for an order. A table may have JSON in a cell or a title."""
    found = _JSON.search(head)
    if not found:
        return
    before = head[: found.start()].rpartition("\n")[2]
    if any(before.count(each) >= 3 for each in _DELIMITERS):
        return
    rest = "\n".join(line for line in head.splitlines() if not _JSON_LINE.search(line))
    if not any(find_header(_first_rows(rest, each), options)[1].is_whole for each in _DELIMITERS):
        raise unreadable(
            "The file holds JSON, but not as one plain document. Remove any comment or other text"
            ' around it, gather JSON Lines into one {"jobs": [...]}, and send it as UTF-8.'
        )


def _delimiter(head: str, options: Options) -> str:
    """The delimiter that lays a header bare, or else the one that cuts the rows most evenly."""
    rows = {each: _first_rows(head, each) for each in _DELIMITERS}
    # Columns that are named by number would be found under any delimiter.
    named = {field: name for field, name in options.headers.items() if not name.isdecimal()}
    by_name = replace(options, headers=named)
    scores = {each: find_header(rows[each], by_name)[1] for each in _DELIMITERS}
    best = max(_DELIMITERS, key=scores.__getitem__)
    if scores[best].fields:
        return best
    # On a tie the comma comes last, as it is also the decimal mark of files with other delimiters.
    evenest = max("\t;|,", key=lambda each: _evenness(rows[each]))
    return evenest if any(_evenness(rows[evenest])) else best


def _evenness(rows: list[list[str]]) -> tuple[int, int]:
    """How well rows are cut: into enough cells for a job, and into the same number of them."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width, count = max(widths.items(), key=lambda each: each[::-1], default=(0, 0))
    return min(width, 3), count


def _first_rows(head: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        filled = filter(any, _reader(head, delimiter, strict=False))
        rows.extend(islice(filled, HEADER_SEARCH_ROWS))
    return rows


def _reader(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    done = 0
    with suppress(csv.Error):
        for row in _reader(text, delimiter, strict=True):
            done += 1
            yield row
        return
    # Text after a closing quote is harmless, but a quote left open swallows the rows below it.
    # The added line ends make one that is open at the very end look the same.
    with suppress(csv.Error):
        for row in islice(_reader(f"{text}\n{delimiter}\n", delimiter, strict=False), done, None):
            if any(_holds_rows(cell, delimiter, len(row)) for cell in row):
                break
            done += 1
            yield row
        else:
            return
    detail = "A quote opens here and is not closed, or a cell is far too long. Correct the row."
    raise unreadable(detail, row=done + 1)


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    line_end = _LINE_END.search(cell)
    if not line_end:
        return False
    return cell.endswith(f"\n{delimiter}\n") or cell.count(delimiter, line_end.end()) >= width - 1
