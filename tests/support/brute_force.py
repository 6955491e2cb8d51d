"""Holds every answer of a search to the outcomes of all plans."""

from fractions import Fraction
from math import floor

from schemas.numbers import UNIT
from schemas.order_schema import load_order
from tests.support import oracle, terms_oracle
from tests.support.orders import exactly, solved
from worker.solver.frontier import trace_frontier
from worker.solver.stop import Budget


def figures_of(plan):
    """The minimum, and the figure that the order's own policy aims for."""
    value = plan.value if getattr(plan, "annual_rate", plan.value) is not None else None
    return exactly(getattr(plan, "low_point", plan).minimum_cash), exactly(
        plan.average_cash if value is None else value
    )


def frontier_of(document):
    frontier = trace_frontier(load_order(document), Budget())
    return frontier.status, [figures_of(point) for point in frontier.points]


def as_floor(cash):
    return f"{floor(cash * UNIT)}e-6"


def check_known_case(case):
    best = solved(case["order"])
    assert best.status == case["status"]
    if "horizon" in case:
        assert exactly(best.plan.horizon) == Fraction(case["horizon"])
    for aim in ("value", "average_cash"):
        if case.get(aim) is not None:
            assert floor(getattr(best.plan, aim)) == Fraction(case[aim]) * UNIT
    if case.get("best_minimum") is not None:
        safest = solved(case["order"] | {"policy": "max_minimum", "cash_floor": None})
        assert safest.status == "optimal"
        assert floor(safest.plan.low_point.minimum_cash) == Fraction(case["best_minimum"]) * UNIT
    sent = {each.job.id: each.job.due for each in best.plan.jobs}
    for job_id, due in case.get("settled_dues", {}).items():
        assert exactly((sent | best.settled_dues)[job_id]) == Fraction(due)


def check_every_answer(order, everything):
    sent = terms_oracle.hard_dues(order)
    dues = terms_oracle.settled(order, everything)
    valid, closest = terms_oracle.on_time(everything, dues), solved(order)
    assert sent | {key: exactly(due) for key, due in closest.settled_dues.items()} == dues
    aim = "value" if "annual_rate" in order else "average"
    points = oracle.frontier({(each.minimum, getattr(each, aim)) for each in valid})
    if "overdue" in order or terms_oracle.on_time(everything, sent):
        check_optima(order, points, max((each.minimum, each.average) for each in valid))
        return
    assert (closest.status, frontier_of(order)) == ("infeasible", ("infeasible", []))
    assert figures_of(closest.plan)[1] == points[0][1]
    clash = {job_id: sent[job_id] for job_id in closest.explanation.jobs}
    assert not terms_oracle.on_time(everything, clash)
    for spared in clash:
        assert terms_oracle.on_time(
            everything, {key: clash[key] for key in clash.keys() - {spared}}
        )


def check_optima(order, points, safest_figures):
    assert frontier_of(order) == ("optimal", points)
    safest = solved(order | {"policy": "max_minimum"})
    assert safest.status == "optimal"
    assert (
        exactly(safest.plan.low_point.minimum_cash),
        exactly(safest.plan.average_cash),
    ) == safest_figures
    minimum, figure = points[len(points) // 2]
    best = solved(order | {"cash_floor": as_floor(minimum)})
    assert (best.status, figures_of(best.plan)[1]) == ("optimal", figure)
    closest = solved(order | {"cash_floor": as_floor(points[-1][0] + Fraction(1, UNIT))})
    assert (closest.status, figures_of(closest.plan)) == ("infeasible", points[-1])
    assert exactly(closest.explanation.best_minimum_cash) == points[-1][0]
