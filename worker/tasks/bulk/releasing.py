"""Writes held orders as items, once the group has settled their plans."""

from collections import defaultdict

from msgspec import Raw

from schemas import json_text
from schemas.numbers import Exact, amount_text
from schemas.order import Order
from schemas.order_schema import load_item
from schemas.problems import Notice
from schemas.results import written_schedule
from schemas.run import Item, State
from schemas.schedule import Plan, Schedule, Status
from worker.solver.group.members import plan_of
from worker.solver.policies import Solver, aim_of
from worker.solver.search import Dates
from worker.store.items import ItemState
from worker.store.work import Advance, Claim, OutputKind
from worker.tasks.bulk.together import Held, decode
from worker.tasks.bulk.totals import Totals, TotalsKey, encode_totals
from worker.tasks.failures import refuse_exhausted

_OF_THE_PLAN = "fees_paid"  # The one warning that may not hold for another plan.


def release(claim: Claim) -> Advance:
    refuse_exhausted(claim.attempt)
    totals: defaultdict[TotalsKey, Totals] = defaultdict(Totals)
    items, states = [], []
    for held in decode(claim.input, list[Held]):
        entry, order = held.entry, load_item(json_text.decode(held.entry.text))
        plan, status, warnings = plan_of(order, held.alone.code), held.status, held.warnings
        result = held.result
        if held.final_code is not None:
            schedule, result = _given_way(order, held, plan, plan_of(order, held.final_code))
            plan, status, warnings = schedule.plan, schedule.status, schedule.warnings
        key = TotalsKey(entry.subsidiary, order.start_date, order.currency)
        totals[key].count_plan(order, plan, status, warnings)
        labels = entry.reference, entry.subsidiary
        items.append(Item(held.index, *labels, State.SUCCEEDED, result, held.comparison))
        states.append(ItemState(held.index, status))
    outputs = {
        OutputKind.ITEMS: json_text.encode(items),
        OutputKind.STATES: json_text.encode(states),
        OutputKind.SCRATCH: encode_totals(totals),
    }
    return Advance(len(items), outputs)


def _given_way(order: Order, held: Held, alone: Plan, plan: Plan) -> tuple[Schedule, Raw]:
    aim = aim_of(order.policy)
    cost = aim.of(alone) - aim.of(plan)
    anew = Solver(order).warnings(order.policy, plan, Dates())
    warnings = [each for each in held.warnings if each.code != _OF_THE_PLAN]
    warnings += [each for each in anew if each.code == _OF_THE_PLAN]
    schedule = Schedule(
        status=Status.FEASIBLE,
        policy=order.policy,
        cash_floor=held.alone.cash_floor,
        plan=plan,
        bound=held.alone.bound,
        violations=[],
        warnings=[*warnings, _changed(order, cost)],
        explanation=None,
        solve_seconds=held.solve_seconds,
        settled_dues={**held.alone.settled_dues},
    )
    document = written_schedule(schedule)
    document.group_cost = amount_text(cost)
    return schedule, Raw(json_text.encode(document))


def _changed(order: Order, cost: Exact) -> Notice:
    figure = "average cash" if order.policy == "max_average" else "value"
    detail = f"This plan gives way to the group, at a cost of {amount_text(cost)} in {figure}."
    return Notice("changed_for_group", detail)
