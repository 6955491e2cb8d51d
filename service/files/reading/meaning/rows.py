"""Chooses the rows that are open jobs, or operations of one."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec import Struct

from schemas.problems import Fault, Notice, doubt, invalid
from schemas.validation import quoted
from service.files.reading.grid import Grid
from service.files.reading.layout.skipped import Skipped
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.figures import Figures
from service.files.reading.meaning.statuses import closed_rows, says_open, status_doubts
from service.files.reading.meaning.summaries import find_summaries
from service.files.reading.meaning.totals import find_totals, looks_like_total
from service.files.reading.parameters import HIDDEN_ROWS, Options
from service.files.reading.words.vocabulary import GROUPING

_STATISTICS = frozenset(
    {"average", "avg", "mean", "median", "min", "max", "mittelwert", "durchschnitt", "moyenne"}
)
_OF_AN_OPERATION = ("operation", "operation_no", "machine", "machines")


class ChosenRows(Struct, frozen=True):
    """What became of a table's rows, by position."""

    kept: list[int]
    done: frozenset[int]  # Kept for their job's fields alone, as its other operations are open.
    closed: list[int]  # No job need wait for these.
    summaries: dict[int, list[int]]
    notices: list[Notice]


def has_routings(table: SourceTable) -> bool:
    """Tells whether several rows may be the operations of one job."""
    return "id" in table.columns and not table.columns.keys().isdisjoint(_OF_AN_OPERATION)


def is_an_operation(cells: dict[str, list[str]], position: int) -> bool:
    """Tells whether a row names an operation or a machine."""
    return any(cells[field][position] for field in _OF_AN_OPERATION if field in cells)


def choose_rows(
    table: SourceTable, grid: Grid, figures: Figures, options: Options, skipped: Skipped
) -> ChosenRows:
    """Leaves out totals, summary tasks, closed orders and the rows that a filter hides."""
    cells = figures.cells
    if has_routings(table):
        _fill_down(cells)
    positions = list(range(len(table.rows)))

    def leave_out(reasons: dict[int, str]) -> None:
        for position, reason in reasons.items():
            skipped.add(table.numbers[position], table.rows[position], reason)
        positions[:] = [position for position in positions if position not in reasons]

    # Durations in several units cannot be summed as they stand.
    is_mixed = figures.labels["duration"] or "unit" in cells
    summed = figures.values | ({"duration": [None] * len(positions)} if is_mixed else {})
    totals = find_totals(table, cells, summed)
    if has_routings(table):  # A total counts a price once, though each operation may repeat it.
        totals |= find_totals(
            table, cells, summed | {"price": _once(cells["id"], figures.values["price"])}
        )
    leave_out(dict.fromkeys(totals, "is a total"))
    summaries = find_summaries(table, figures, positions, "outline_level" in options.headers)
    leave_out(dict.fromkeys(summaries, "is a summary task"))
    hidden = [position for position in positions if table.numbers[position] in grid.hidden]
    if options.hidden_rows == "skip" or (grid.is_filtered and not options.hidden_rows):
        leave_out(dict.fromkeys(hidden, "is hidden"))
    closed = closed_rows(cells, positions)
    done = _done_operations(cells, positions, closed) if closed and has_routings(table) else set()
    for position in done:
        skipped.add(table.numbers[position], table.rows[position], closed.pop(position))
    leave_out(closed)
    if not positions:
        detail = "Every row is closed, hidden or a total. Add a row for each open job."
        raise invalid(Fault("no_jobs", detail, row=table.header_row))
    notices = [
        *_of_hidden_rows(table, grid, hidden if not options.hidden_rows else []),
        *status_doubts(table, cells, [at for at in positions if at not in done]),
        *_of_odd_totals(table, cells, positions),
    ]
    if closed:
        detail = "A closed order's payment is not in the plan. If it is still to come, add it as a"
        notices.append(Notice("skipped_row", f"{detail} cash event."))
    return ChosenRows(positions, frozenset(done), list(closed), summaries, notices)


def _fill_down(cells: dict[str, list[str]]) -> None:
    """ERPs give an order's own fields in the row of its first operation only."""
    ids = cells["id"]
    for position in range(1, len(ids)):
        if not ids[position] and is_an_operation(cells, position):
            ids[position] = ids[position - 1]
        if ids[position] == ids[position - 1]:
            for texts in (cells[field] for field in GROUPING if field in cells):
                texts[position] = texts[position] or texts[position - 1]


def _once(ids: list[str], prices: list[str | None]) -> list[str | None]:
    first: dict[tuple[str, str | None], int] = {}
    pairs = enumerate(zip(ids, prices, strict=True))
    return [
        pair[1] if not pair[0] or first.setdefault(pair, at) == at else "0" for at, pair in pairs
    ]


def _done_operations(
    cells: dict[str, list[str]], positions: list[int], closed: dict[int, str]
) -> set[int]:
    """Returns the closed rows of open jobs, and closes the rows of jobs that have no open one."""
    labels = [cells[field] for field in ("id", *GROUPING) if field in cells]
    jobs = defaultdict(list)
    for position in positions:
        jobs[tuple(texts[position] for texts in labels)].append(position)
    done = set()
    for rows in jobs.values():
        ended = [position for position in rows if position in closed]
        if any(position not in closed and says_open(cells, position) for position in rows):
            done.update(ended)
        elif ended:
            closed |= dict.fromkeys(rows, closed[ended[0]])
    return done


def _of_hidden_rows(table: SourceTable, grid: Grid, hidden: list[int]) -> Iterator[Notice]:
    if hidden:
        fate = "left out, as a filter hides them" if grid.is_filtered else "read as jobs"
        detail = (
            f"The hidden rows, {len(hidden):,} from row {table.numbers[hidden[0]]} on, were "
            f"{fate}. Send hidden_rows as 'skip' or 'include'."
        )
        yield doubt("hidden_rows", detail, "hidden_rows", *HIDDEN_ROWS)


def _of_odd_totals(
    table: SourceTable, cells: dict[str, list[str]], positions: list[int]
) -> Iterator[Notice]:
    labels = cells.get("id") or cells.get("name")
    if labels and (odd := [at for at in positions if _is_a_figure_of_all(labels[at])]):
        detail = (
            f"Row {table.numbers[odd[0]]} is called {quoted(labels[odd[0]])}, but does not sum "
            "the jobs next to it, so it was read as a job. Delete it if it is not one."
        )
        yield doubt("doubtful_total", detail)


def _is_a_figure_of_all(label: str) -> bool:
    return looks_like_total(label) or label.lower().rstrip(":.") in _STATISTICS
