"""What a workbook is made of, whatever writes it."""

from collections.abc import Iterable, Sequence
from typing import Literal

from msgspec import Struct

from service.files.writing.appraisal import Appraisal
from service.files.writing.layout import Cell, Table


class Fact(Struct, frozen=True):
    label: str
    value: Cell
    field: str = ""  # Its name in the result, which picks its number format.


class Series(Struct, frozen=True):
    name: str
    column: str
    rows: range | None = None  # All of them, if None.
    is_limit: bool = False


class Chart(Struct, frozen=True):
    """Drawn on the summary, from the columns of one table."""

    form: Literal["line", "scatter", "column"]
    title: str
    across: str  # The column along the horizontal axis.
    across_title: str
    series: Sequence[Series]


class Sheet(Struct, frozen=True):
    name: str
    table: Table
    chart: Chart | None = None
    is_sent_back: bool = False  # If so, its columns before any `position` keep every digit.


class Workbook(Struct, frozen=True):
    title: str
    facts: Sequence[Fact]  # Those without a value are left out.
    sheets: Iterable[Sheet]  # Each is written out before the next is asked for.
    notes: Sequence[str] = ()
    overview: Table | None = None  # A short table on the summary.
    appraisal: Appraisal | None = None  # The summary opens with it.
    doubts: Sequence[str] = ()  # They follow its headline.
