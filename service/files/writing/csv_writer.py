"""Writes a table as CSV that a spreadsheet opens safely."""

import csv
import io
from decimal import Decimal

from service.files.writing.layout import Cell, Table

# A spreadsheet would run text that starts so as a formula. An apostrophe in front stops that.
GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def write_csv(table: Table) -> bytes:
    content = io.BytesIO()
    # Without the byte-order mark, Excel assumes a code page.
    with io.TextIOWrapper(content, encoding="utf-8-sig", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(table.columns)
        writer.writerows(map(_written, row) for row in table.rows)
        text.flush()
        return content.getvalue()


def number_text(number: Decimal) -> str:
    """Never with three decimals, since much of the world reads 1.125 as a thousand and more."""
    text = f"{number:f}"
    return text + "0" if text[-4:-3] == "." else text


def _written(cell: Cell) -> Cell:
    if isinstance(cell, str) and cell.lstrip(" ").startswith(GUARDED_STARTS):
        return "'" + cell
    return number_text(cell) if isinstance(cell, Decimal) else cell
