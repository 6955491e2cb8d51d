"""Finished runs of every kind, made in this process."""

from collections import defaultdict

import pytest

from schemas import json_text
from schemas.order import Policy
from schemas.order_schema import load_order
from schemas.problems import ProblemError
from schemas.results import schedule_document
from schemas.run import Kind
from service.exports import Finished
from tests.support.orders import solved
from worker.solver.stop import Budget
from worker.store.items import Brief
from worker.tasks.bulk.summary import summarise_batch
from worker.tasks.bulk.totals import Totals, TotalsKey, encode_totals
from worker.tasks.kinds import ANSWERS


def decoded(document):
    return json_text.decode(json_text.encode(document))


@pytest.fixture
def finish():
    def finished(order, kind=Kind.SCHEDULE):
        request = decoded(order)
        return Finished(kind, request, decoded(ANSWERS[kind](request, Budget()).result))

    return finished


@pytest.fixture
def finish_batch():
    """Each order is compared with `as_given`. The items can be read only once."""

    def finished(*orders):
        totals, items = defaultdict(Totals), []
        for index, document in enumerate(orders):
            subsidiary = document.get("subsidiary")
            item = {
                "index": index,
                "reference": document.get("reference"),
                "subsidiary": subsidiary,
            }
            item |= dict.fromkeys(("result", "comparison", "error"))
            try:
                order = load_order(document)
            except ProblemError as problem:
                totals[TotalsKey(subsidiary)].failed += 1
                items.append(item | {"state": "failed", "error": problem.document()})
                continue
            best, given = solved(document), solved(document | {"policy": "as_given"})
            own = totals[TotalsKey(subsidiary, order.start_date)]
            own.count_order(order, best.plan.horizon, {Policy.AS_GIVEN: given})
            own.count_plan(order, best.plan, best.status, best.warnings)
            item |= {"state": "succeeded", "result": schedule_document(best)}
            items.append(item | {"comparison": {"as_given": schedule_document(given)}})
        result = summarise_batch(
            json_text.encode(Brief([], ("as_given",))), lambda _: {"all": encode_totals(totals)}
        ).result
        return Finished(Kind.BATCH, None, decoded(result), iter(decoded(items)))

    return finished


@pytest.fixture
def study():
    row = {"size": 5, "opening_cash": "0", "tolerance": 0.01, "policy": "spt"}
    row |= {"average_cash": "15.2", "minimum_cash": "-30.1", "total_completion_time": 161.4}
    parts = [{"tolerance": 0.01, "average_cash": 0.09, "minimum_cash": 0.001}]
    distances = {
        "spt": {"average_cash": 0.12, "minimum_cash": 0.6},
        "greedy": {"average_cash": 0.06, "minimum_cash": None, "by_tolerance": parts},
    }
    result = {"rows": [row], "distances": distances, "greedy_suboptimal_share": 0.18}
    return Finished(Kind.STUDY, None, decoded(result | {"unproved_orders": 0}))
