"""The jobs that a plan moves, and a shop's work lists, as a person reads them in a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from operator import itemgetter

from schemas.numbers import Exact, amount_text
from schemas.order import Order
from schemas.results import Document
from service.cli.tables import Column, figures, table, words
from service.files.writing.moves import MovedJob, Slot, moved_jobs
from service.files.writing.work_lists import turns
from service.gains import Gains

MOVES_SHOWN = 15


def moves_report(gains: Gains) -> list[str]:
    """Lists the moves that matter most: by the change in fee, in lateness, and then in the end."""
    moves = sorted(moved_jobs(gains), key=_weight, reverse=True)
    if not moves:
        return ["No job moves against the order as given."]
    shown, hidden = moves[:MOVES_SHOWN], len(moves) - MOVES_SHOWN
    columns = [
        words("Moved", (move.job.id for move in shown)),
        figures("From #", [move.given.position for move in shown]),
        figures("To #", [move.planned.position for move in shown]),
        _ends("Old end", [move.given for move in shown]),
        _ends("New end", [move.planned for move in shown]),
        Column("Days", [_shift(move.days_later) for move in shown], numeric=True),
        _changes("Lateness", (move.days_late_change for move in shown)),
        _changes("Fee", (move.fee_change for move in shown)),
        words("Machine", map(_change_of_machine, shown)),
    ]
    title = f"Jobs that move against the order as given: {len(moves):,} of {len(gains.plan.jobs):,}"
    rest = f"And {hidden:,} more. With --output plan.xlsx, the sheet Moves lists them all."
    return [title, table(columns), *[rest] * (hidden > 0)]


def _weight(move: MovedJob) -> list[Exact]:
    return [max(each, -each) for each in (move.fee_change, move.days_late_change, move.days_later)]


def _number(millionths: Exact) -> Decimal:
    return Decimal(amount_text(millionths))


def _ends(title: str, slots: Sequence[Slot]) -> Column:
    if slots[0].end_date:
        return words(title, (str(slot.end_date) for slot in slots))
    return figures(title, [_number(slot.end) for slot in slots], 2)


def _shift(days: Exact) -> str:
    return f"{_number(days).copy_abs():,.2f} {'later  ' if days > 0 else 'earlier'}" if days else ""


def _changes(title: str, changes: Iterable[Exact]) -> Column:
    return Column(title, [f"{_number(each):+,.2f}" if each else "" for each in changes], True)


def _change_of_machine(move: MovedJob) -> str:
    pairs = zip(move.given.machines, move.planned.machines, strict=True)
    return ", ".join(f"{old} to {new}" for old, new in pairs if old != new)


def work_lists_report(order: Order, schedule: Document) -> Iterator[str]:
    """Gives a table for each machine that has work, with an empty line below it."""
    for _, together in groupby(turns(order, schedule), itemgetter("machine")):
        rows = list(together)
        columns = [
            words("Machine", (row["machine"] for row in rows)),
            words("Job", (row["id"] for row in rows)),
            words("Operation", (row["operation"] or str(row["step"]) for row in rows)),
            words("Family", (row["family"] for row in rows)),
            figures("Set-up from", [row["setup_start"] for row in rows], 2),
            figures("Start (day)", [row["start"] for row in rows], 2),
            figures("End (day)", [row["end"] for row in rows], 2),
            words("Starts on", (row.get("start_date") for row in rows)),
            words("Ends on", (row.get("end_date") for row in rows)),
        ]
        yield table(columns) + "\n"
