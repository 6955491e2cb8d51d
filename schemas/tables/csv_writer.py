"""Writes a table as CSV that a spreadsheet opens safely."""

import csv
import io
from decimal import Decimal

from schemas.tables.layout import Cell, Table

# A spreadsheet would run text that starts so as a formula. An apostrophe in front stops that.
GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def write_csv(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.columns)
    writer.writerows(map(_written, row) for row in table.rows)
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel assumes a code page.


def _written(cell: Cell) -> Cell:
    if isinstance(cell, str) and cell.lstrip(" ").startswith(GUARDED_STARTS):
        return "'" + cell
    return f"{cell:f}" if isinstance(cell, Decimal) else cell
