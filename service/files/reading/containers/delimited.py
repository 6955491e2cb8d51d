"""CSV and its kin: finds the delimiter, and splits the text into rows."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from schemas.problems import Notice
from schemas.validation import quoted
from service.files.reading.containers.decoding import decode
from service.files.reading.grid import HEADER_SEARCH_ROWS, Grid, filled_rows
from service.files.reading.headers import HeaderScore, find_header
from service.files.reading.parameters import Options
from service.files.reading.refusals import too_large, unreadable

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_DECLARATION = re.compile(r'"?sep=([^\w\r\n" ])"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_LINE_END = re.compile(r"[\r\n]")
_HEAD_CHARACTERS = 2**17
_MOST_CELLS = 25_000_000


def read_delimited(content: bytes, options: Options, most_jobs: int) -> Grid:
    text, encoding = decode(content, options.encoding)
    if declared := _DECLARATION.match(text):
        # A spreadsheet hides this line, so it has no row number.
        text, delimiter = text[declared.end() :], declared[1]
    else:
        head = text[:_HEAD_CHARACTERS]
        delimiter = max(_DELIMITERS, key=lambda each: _header_score(head, each, options))
    if text.count(delimiter) > _MOST_CELLS:
        raise too_large(f"The file has over {_MOST_CELLS:,} cells. Delete unused columns.")
    rows, numbers = filled_rows(_records(text, delimiter), most_jobs)
    separators = _DELIMITERS.get(delimiter, quoted(delimiter))
    detail = f"The file was read as {encoding} text, separated by {separators}."
    if not encoding.startswith("utf") and not options.encoding:
        detail += " If letters look wrong, send its encoding."
    return Grid(rows, numbers, delimiter, (Notice("read_as", detail),))


def _header_score(head: str, delimiter: str, options: Options) -> HeaderScore:
    """The right delimiter is the one that lays a header bare."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        filled = filter(any, _reader(head, delimiter, strict=False))
        rows.extend(islice(filled, HEADER_SEARCH_ROWS))
    return find_header(rows, options)[1]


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
