"""A run's result for people: as CSV, as a workbook and as a chart."""

from collections.abc import Callable, Iterable, Sequence
from typing import IO, Any

from msgspec import Struct

from schemas.kinds import ORDER_LOADERS
from schemas.limits import NARROWEST_CHART, WIDEST_CHART
from schemas.order import Order
from schemas.results import Document
from schemas.run import Kind
from service.charts.batch import batch_chart
from service.charts.comparison import comparison_chart
from service.charts.frontier import frontier_chart
from service.charts.schedule import schedule_chart
from service.charts.study import study_chart
from service.files.writing import layout, workbooks
from service.files.writing.csv_writer import save_csv, write_csv
from service.files.writing.layout import Table
from service.files.writing.workbook import Workbook
from service.files.writing.xlsx_writer import save_xlsx, write_xlsx


class Finished(Struct, frozen=True):
    kind: Kind
    request: Any  # Decoded. None for a batch, a nightly run or a study.
    result: Document | None  # None only for a batch that was cancelled or still runs.
    items: Iterable[Document] = ()  # A batch's, in order. They are read once at most.
    warnings: Sequence[Document] = ()  # The run's own, such as those about its file.


def export_csv(run: Finished) -> bytes:
    return write_csv(FORMS[run.kind].table(run))


def export_xlsx(run: Finished) -> bytes:
    return write_xlsx(FORMS[run.kind].workbook(run))


def export_csv_to(run: Finished, file: IO[bytes]) -> None:
    """Writes the CSV to a file, without holding it in memory."""
    save_csv(FORMS[run.kind].table(run), file)


def export_xlsx_to(run: Finished, file: IO[bytes]) -> None:
    """Writes the workbook to a file, without holding it in memory."""
    save_xlsx(FORMS[run.kind].workbook(run), file)


def chart_svg(run: Finished, width: int = 960) -> bytes:
    if not NARROWEST_CHART <= width <= WIDEST_CHART:
        raise ValueError(f"A chart is from {NARROWEST_CHART} to {WIDEST_CHART} pixels wide.")
    return FORMS[run.kind].chart(run, width)


def _result(run: Finished) -> Document:
    if run.result is None:
        raise ValueError(f"A {run.kind} cannot be exported without its result.")
    return run.result


def _order(run: Finished) -> Order:
    return ORDER_LOADERS[run.kind](run.request, None)


class _Forms(Struct, frozen=True):
    table: Callable[[Finished], Table]
    workbook: Callable[[Finished], Workbook]
    chart: Callable[[Finished, int], bytes]


_OF_A_BATCH = _Forms(
    lambda run: layout.batch_table(run.items),
    lambda run: workbooks.batch_workbook(run.result, run.items, run.warnings),
    lambda run, width: batch_chart(run.result, width),
)
FORMS = {
    Kind.SCHEDULE: _Forms(
        lambda run: workbooks.schedule_table(run.request, _result(run)),
        lambda run: workbooks.schedule_workbook(
            run.request, _result(run), _order(run), run.warnings
        ),
        lambda run, width: schedule_chart(_order(run), _result(run), width),
    ),
    Kind.COMPARISON: _Forms(
        lambda run: layout.comparison_table(_result(run)),
        lambda run: workbooks.comparison_workbook(_result(run), _order(run), run.warnings),
        lambda run, width: comparison_chart(_order(run), _result(run), width),
    ),
    Kind.FRONTIER: _Forms(
        lambda run: layout.frontier_table(_result(run)),
        lambda run: workbooks.frontier_workbook(_result(run), _order(run), run.warnings),
        lambda run, width: frontier_chart(_order(run), _result(run), width),
    ),
    Kind.BATCH: _OF_A_BATCH,
    Kind.NIGHTLY: _OF_A_BATCH,
    Kind.STUDY: _Forms(
        lambda run: layout.study_table(_result(run)),
        lambda run: workbooks.study_workbook(_result(run)),
        lambda run, width: study_chart(_result(run), width),
    ),
}
