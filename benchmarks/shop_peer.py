"""CP-SAT on a shop in whole days, without set-ups, fees, calendars or instalments.

`python -m benchmarks.shop_peer` rewrites the reference values in tests/cases/completion.json.
"""

import json
from collections import defaultdict

from ortools.sat.python import cp_model

from benchmarks.search import CASES
from benchmarks.shop_families import total_completion_time
from schemas.numbers import UNIT
from schemas.order import Job, Order
from schemas.order_schema import load_order
from schemas.schedule import Placement, Plan
from worker.solver.evaluator import score

_REFERENCE_SECONDS = 120


def cp_sat_plan(order: Order, seconds: float) -> Plan | None:
    """Its best plan for average cash, scored exactly. Building the model is not timed."""
    model, end = cp_model.CpModel(), order.finish_by // UNIT
    starts, choices, lanes, loss = {}, {}, defaultdict(list), 0
    for job in order.jobs:
        ready = 0
        for index, step in enumerate(job.operations):
            start = starts[job.id, index] = model.new_int_var(0, end, "")
            choices[job.id, index] = {machine: model.new_bool_var("") for machine in step.eligible}
            model.add_exactly_one(choices[job.id, index].values())
            for machine, chosen in choices[job.id, index].items():
                lanes[machine].append(
                    model.new_optional_fixed_size_interval_var(
                        start, step.duration // UNIT, chosen, ""
                    )
                )
            model.add(start >= ready)
            ready, loss = start + step.duration // UNIT, loss - step.cost // UNIT * start
        model.add(ready <= min(end, end if job.due is None else job.due // UNIT))
        loss += job.price // UNIT * ready - job.cost // UNIT * starts[job.id, 0]
    for intervals in lanes.values():
        model.add_no_overlap(intervals)
    if order.cash_floor is not None:
        _keep_the_floor(model, order, starts)
    model.minimize(loss)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 4
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    jobs = {job.id: job for job in order.jobs}
    return score(
        order,
        [
            Placement(jobs[key[0]], solver.value(starts[key]) * UNIT, key[1], machine)
            for key, own in choices.items()
            for machine, chosen in own.items()
            if solver.value(chosen)
        ],
    )


def _keep_the_floor(
    model: cp_model.CpModel, order: Order, starts: dict[tuple[str, int], cp_model.IntVar]
) -> None:
    """Cash is lowest just before a price arrives. Each job's cost must all be up front."""

    def paid_at(job: Job) -> cp_model.LinearExpr:
        return (
            starts[job.id, len(job.operations) - 1]
            + (job.operations[-1].duration + job.payment_delay) // UNIT
        )

    def before(time: cp_model.LinearExpr | int, instant: cp_model.LinearExpr) -> cp_model.IntVar:
        is_before = model.new_bool_var("")
        model.add(time < instant).only_enforce_if(is_before)
        model.add(time >= instant).only_enforce_if(~is_before)
        return is_before

    for instant in map(paid_at, order.jobs):
        cash = sum(
            each.amount // UNIT * before(each.at // UNIT, instant) for each in order.cash_events
        )
        for job in order.jobs:
            cash += job.price // UNIT * before(paid_at(job), instant)
            cash -= job.cost // UNIT * before(starts[job.id, 0], instant)
            for index, step in enumerate(job.operations):
                worked = model.new_int_var(0, step.duration // UNIT, "")
                is_done = model.new_bool_var("")
                model.add(worked == step.duration // UNIT).only_enforce_if(is_done)
                model.add(worked >= instant - starts[job.id, index]).only_enforce_if(~is_done)
                cash -= step.cost // step.duration * worked
        model.add(cash >= ((order.cash_floor or 0) - order.opening_cash) // UNIT)


if __name__ == "__main__":
    plans = (
        cp_sat_plan(load_order(total_completion_time(seed)), _REFERENCE_SECONDS)
        for seed in range(10)
    )
    cases = [
        {"seed": seed, "lowest": plan and plan.total_completion_time // UNIT}
        for seed, plan in enumerate(plans)
    ]
    about = f"The lowest total completion time that CP-SAT found in {_REFERENCE_SECONDS} seconds."
    (CASES / "completion.json").write_text(json.dumps({"about": about, "cases": cases}) + "\n")
