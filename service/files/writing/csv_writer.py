"""Writes a table as CSV that a spreadsheet opens safely."""

import csv
import io
from decimal import Decimal
from typing import IO

from service.files.writing.layout import Cell, Table

# A spreadsheet would run text that starts so as a formula. An apostrophe in front stops that.
GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def write_csv(table: Table) -> bytes:
    """Gives the table as CSV, in memory."""
    content = io.BytesIO()
    save_csv(table, content)
    return content.getvalue()


def save_csv(table: Table, file: IO[bytes]) -> None:
    """Writes the table to a file a row at a time, and leaves the file open."""
    # Without the byte-order mark, Excel assumes a code page.
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    try:
        writer = csv.writer(text)
        writer.writerow(table.columns)
        writer.writerows(map(_written, row) for row in table.rows)
    finally:
        text.detach()


def number_text(number: Decimal) -> str:
    """Never with three decimals, since much of the world reads 1.125 as a thousand and more."""
    text = f"{number:f}"
    return text + "0" if text[-4:-3] == "." else text


def _written(cell: Cell) -> Cell:
    if isinstance(cell, str) and cell.lstrip(" ").startswith(GUARDED_STARTS):
        return "'" + cell
    return number_text(cell) if isinstance(cell, Decimal) else cell
