"""Solves one chunk of a batch, and passes on whatever would make it a straggler."""

from collections import defaultdict
from math import ceil

import msgspec
from msgspec import Raw
from msgspec.structs import replace

from schemas import json_text
from schemas.batch import Entry
from schemas.documents.batches import FiguresDocument
from schemas.documents.figures import minimum_text
from schemas.limits import Limits
from schemas.numbers import amount_text
from schemas.order_schema import load_item, require_rate
from schemas.results import written_schedule, written_value
from schemas.run import NULL, Item, State
from schemas.schedule import Schedule
from worker.solver.comparison import compare
from worker.solver.group.members import as_alone
from worker.solver.stop import Budget, UnwantedError
from worker.solver.warming import warm_up
from worker.store.items import ItemState
from worker.store.work import MEETING, Advance, Claim, OutputKind, Outputs
from worker.tasks.bulk.meeting import meet, work_as_a_team
from worker.tasks.bulk.releasing import release
from worker.tasks.bulk.splitting import Chunk, as_parts
from worker.tasks.bulk.together import RELEASE, TEAM, Held, encode
from worker.tasks.bulk.totals import Totals, TotalsKey, Version, encode_totals
from worker.tasks.failures import as_problem, refuse_exhausted

_FIRST_TRY_SECONDS = 0.05  # An order that needs more gets a chunk of its own.
_CHUNK_SECONDS = 0.5  # After this, the orders left are shared out again.
_SHARES = 4


def solve_part(
    claim: Claim, outputs: Outputs, limits: Limits, budget: Budget
) -> tuple[Advance, list[Schedule]]:
    """Does any part of a batch but its summary."""
    if claim.task.part == MEETING:
        return meet(claim, outputs, budget), []
    if claim.task.part.startswith(TEAM):
        return work_as_a_team(claim, budget), []
    if claim.task.part.startswith(RELEASE):
        return release(claim), []
    return _solve_chunk(claim, limits, budget)


def _solve_chunk(claim: Claim, limits: Limits, budget: Budget) -> tuple[Advance, list[Schedule]]:
    chunk = msgspec.json.decode(claim.input, type=Chunk)
    count = len(chunk.orders)
    if claim.attempt > 1 and count > 1:
        # A worker died here. With each order on its own, one that is to blame fails alone.
        tried = replace(chunk, earlier_attempts=claim.attempt - 1)
        return Advance(parts=as_parts([tried.between(at, at + 1) for at in range(count)])), []
    batch_budget = budget.at_most(chunk.time_limit - claim.running_seconds)
    work = _ChunkWork(chunk, limits, batch_budget, chunk.earlier_attempts + claim.attempt)
    too_long = Budget(_CHUNK_SECONDS)
    passed_on = []
    for position, entry in enumerate(chunk.orders):
        if position and too_long():
            step = ceil((count - position) / _SHARES)
            passed_on += [chunk.between(at, at + step) for at in range(position, count, step)]
            break
        if not work.try_order(chunk.first + position, entry):
            passed_on.append(chunk.between(position, position + 1))
    arrived = (len(work.items) + len(work.held)) * chunk.is_held
    return Advance(len(work.items), work.outputs(), as_parts(passed_on), arrived), work.schedules


class _ChunkWork:
    def __init__(self, chunk: Chunk, limits: Limits, budget: Budget, attempt: int) -> None:
        self._chunk = chunk
        self._limits = limits
        self._budget = budget
        self._attempt = attempt
        self._states: list[ItemState] = []
        self._totals: defaultdict[TotalsKey, Totals] = defaultdict(Totals)
        self.items: list[Item] = []
        self.held: list[Held] = []
        self.schedules: list[Schedule] = []

    def try_order(self, index: int, entry: Entry) -> bool:
        """False if the order needs more time than a shared chunk can give."""
        try:
            refuse_exhausted(self._attempt)
            return self._solve(index, entry)
        except UnwantedError:
            raise
        except Exception as error:
            problem = as_problem(error).under(f"/orders/{index}").document()
        labels = entry.reference, entry.subsidiary
        self.items.append(Item(index, *labels, State.FAILED, error=_raw(problem)))
        self._states.append(ItemState(index, None))
        self._totals[TotalsKey(entry.subsidiary)].failed += 1
        return True

    def outputs(self) -> dict[OutputKind, bytes]:
        return {
            OutputKind.ITEMS: json_text.encode(self.items),
            OutputKind.STATES: json_text.encode(self._states),
            OutputKind.SCRATCH: encode_totals(self._totals),
        } | ({OutputKind.HELD: encode(self.held)} if self.held else {})

    def _solve(self, index: int, entry: Entry) -> bool:
        order = load_item(json_text.decode(entry.text), self._limits)
        require_rate(order, self._chunk.compare, "/annual_rate")
        warm_up(order)
        hurried = len(self._chunk.orders) > 1 and order.time_limit > _FIRST_TRY_SECONDS
        budget = self._budget.at_most(_FIRST_TRY_SECONDS if hurried else order.time_limit)
        schedules = compare(order, (order.policy, *self._chunk.compare), budget)
        if hurried and any(each.cut_short for each in schedules.values()) and not self._budget():
            return False
        own = schedules[order.policy]
        compared = {policy: schedules[policy] for policy in self._chunk.compare}
        figures = {policy: _figures(schedule) for policy, schedule in compared.items()}
        documents = _raw(written_schedule(own)), _raw(figures) if figures else NULL
        totals = self._totals[TotalsKey(entry.subsidiary, order.start_date, order.currency)]
        totals.count_order(order, own.plan.horizon, compared)
        if self._chunk.is_held:
            totals.count_curve(Version.ALONE, order, own.plan)
            dip = (order.opening_cash - own.plan.minimum_cash) // 1
            outcome = own.status, own.warnings, own.solve_seconds
            self.held.append(Held(index, entry, as_alone(order, own), dip, *outcome, *documents))
        else:
            totals.count_plan(order, own.plan, own.status, own.warnings)
            labels = entry.reference, entry.subsidiary
            self.items.append(Item(index, *labels, State.SUCCEEDED, *documents))
            self._states.append(ItemState(index, own.status))
        self.schedules += schedules.values()
        return True


def _figures(schedule: Schedule) -> FiguresDocument:
    plan = schedule.plan
    return FiguresDocument(
        schedule.status,
        amount_text(plan.average_cash),
        minimum_text(plan.minimum_cash),
        late_fees=amount_text(plan.late_fees),
        late_jobs=plan.late_jobs,
        value=written_value(plan),
    )


def _raw(document: object) -> Raw:
    return Raw(json_text.encode(document))
