"""Plain aligned tables, which stay whole in a pipe and print fast at any length."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from msgspec import Struct
from rich.cells import cell_len

from service.exits import printable


class Column(Struct, frozen=True):
    title: str
    cells: list[str]
    numeric: bool


def words(title: str, values: Iterable[str | None]) -> Column:
    return Column(title, [printable(value or "") for value in values], numeric=False)


def decimals_in(values: Iterable[Any]) -> int:
    return max(len(f"{Decimal(value or 0):f}".partition(".")[2]) for value in values)


def figures(title: str, values: Sequence[Any], places: int | None = None) -> Column:
    """Grouped digits with their points in line; by default, no digit is lost."""
    places = decimals_in(values) if places is None else places
    cells = ["" if value is None else f"{Decimal(value):z,.{places}f}" for value in values]
    return Column(title, cells, numeric=True)


def table(columns: Sequence[Column]) -> str:
    shown = [column for column in columns if any(column.cells)]
    return "\n".join("  ".join(row).rstrip() for row in zip(*map(_padded, shown), strict=True))


def _padded(column: Column) -> list[str]:
    width = max(map(cell_len, (column.title, *column.cells)))
    cells = (column.title, "-" * width, *column.cells)
    if column.numeric:
        return [cell.rjust(width) for cell in cells]
    return [cell + " " * (width - cell_len(cell)) for cell in cells]
