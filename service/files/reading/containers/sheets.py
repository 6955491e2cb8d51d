"""A workbook's sheet, whatever the format that it came from."""

from collections.abc import Callable, Iterator

from msgspec import Struct

from service.files.reading.containers.allowance import Allowance
from service.files.reading.containers.failures import damaged

_MOST_FILTERS = 100


class SourceSheet(Struct, frozen=True):
    """A sheet whose rows are laid out when they are asked for."""

    name: str
    is_visible: bool
    # The rows from row 1 on. Given a number, it may stop that many rows after the first filled one.
    rows: Callable[[int | None], Iterator[list[str]]]
    hidden: frozenset[int] = frozenset()  # Row numbers, from 1.
    filtered: frozenset[int] = frozenset()  # The hidden rows that a filter covers.


def covered(rows: set[int], filters: list[range]) -> set[int]:
    """The rows that lie within one of the filters."""
    return {row for span in filters[:_MOST_FILTERS] for row in rows if row in span}


class SheetDraft:
    """Collects a sheet's filled cells in any order, within the workbook's allowance."""

    def __init__(self, name: str, is_visible: bool, allowance: Allowance) -> None:
        self.name = name
        self.is_visible = is_visible
        self.hidden: set[int] = set()
        self.filtered: set[int] = set()
        self._allowance = allowance
        self._cells: dict[int, dict[int, str]] = {}

    def put(self, row: int, column: int, text: str) -> None:
        """Fills a cell. Rows and columns count from 1."""
        if text:
            self._allowance.spend(1, len(text))
            self._cells.setdefault(row, {})[column] = text

    def finish(self) -> SourceSheet:
        cells = self._cells
        first = min(map(min, cells.values()), default=1)
        last = max(map(max, cells.values()), default=0)
        if first < 1 or min(cells, default=1) < 1:
            raise damaged()
        self._allowance.lay_out(sum(map(len, cells.values())), max(cells, default=0), last)
        columns = range(first, last + 1)  # From the first filled one, as in XLSX.

        def rows(most: int | None) -> Iterator[list[str]]:
            previous = 0
            for number in sorted(cells)[:most]:
                yield from ([] for _ in range(number - previous - 1))
                row, previous = cells[number], number
                yield [row.get(column, "") for column in columns]

        hidden, filtered = frozenset(self.hidden), frozenset(self.filtered)
        return SourceSheet(self.name, self.is_visible, rows, hidden, filtered)
