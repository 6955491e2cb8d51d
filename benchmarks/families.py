"""Generated orders with a floor, as JSON documents. A size and a seed always give the same one."""

from collections.abc import Callable, Collection
from decimal import Decimal
from itertools import accumulate
from random import Random

from schemas.numbers import UNIT
from schemas.order_schema import load_order
from schemas.results import Document
from schemas.schedule import Plan
from worker.solver.evaluator import evaluate


def paper(size: int, seed: int) -> Document:
    """The distributions of the paper's study."""
    draw = Random(f"paper {size} {seed}")
    costs = [draw.randint(1000, 5000) for _ in range(size)]
    jobs = [(draw.randint(5, 20), cost, round(cost * draw.uniform(1.01, 2))) for cost in costs]
    return _near_best_minimum(jobs)


def thin(size: int, seed: int) -> Document:
    """Margins of 2 to 15% on widely spread costs, so cash stays short for long."""
    draw = Random(f"thin {size} {seed}")
    costs = [100 + round(draw.lognormvariate(10, 1)) for _ in range(size)]
    jobs = [(draw.randint(1, 30), cost, round(cost * draw.uniform(1.02, 1.15))) for cost in costs]
    return _near_best_minimum(jobs)


def tight(size: int, seed: int) -> Document:
    """Potts and Van Wassenhove's classes of deadlines, with each deadline turned into a cost."""
    draw = Random(f"tight {size} {seed}")
    while True:
        middle, spread = draw.choice([0.6, 0.7, 0.8]), draw.choice([0.4, 0.8, 1.2])
        profits = [draw.randint(1, 100) for _ in range(size)]
        total = sum(profits)
        deadlines = [total * (middle + spread * (draw.random() - 0.5)) for _ in profits]
        costs = [max(0, round(total - deadline)) for deadline in deadlines]
        jobs = [
            (draw.randint(1, 10), 100 * cost, 100 * (cost + profit))
            for cost, profit in zip(costs, profits, strict=True)
        ]
        if _best_minimum(jobs) >= 0:
            return _order(jobs, 0)


FAMILIES: dict[str, Callable[[int, int], Document]] = {"paper": paper, "thin": thin, "tight": tight}

JobInCents = tuple[int, int, int]  # Duration, cost and price.


def _best_minimum(jobs: list[JobInCents]) -> int:
    by_cost = sorted(jobs, key=lambda job: job[1])
    earned = accumulate((price - cost for _, cost, price in by_cost), initial=0)
    return min(cash - cost for cash, (_, cost, _) in zip(earned, by_cost, strict=False))


def _near_best_minimum(jobs: list[JobInCents]) -> Document:
    return _order(jobs, _best_minimum(jobs) * 115 // 100)


def _order(jobs: list[JobInCents], floor: int) -> Document:
    return {
        "cash_floor": money(floor),
        "jobs": [
            {"id": f"J{number}", "duration": duration, "cost": money(cost), "price": money(price)}
            for number, (duration, cost, price) in enumerate(jobs, 1)
        ],
    }


def money(cents: int) -> str:
    return str(Decimal(cents).scaleb(-2))


TERMS = (
    *("due", "after", "pinned", "upfront_cost", "deposit", "cash_events", "calendar"),
    *("late_fee", "release", "payment_delay"),  # These make cash depend on more than the set done.
)


def with_terms(size: int, seed: int, terms: Collection[str] = TERMS) -> Document:
    """Terms that one sequence just meets, with its jobs then shuffled."""
    draw = Random(f"terms {size} {seed}")
    jobs = paper(size, seed)["jobs"]
    order: Document = {"jobs": jobs, "opening_cash": 20}
    if "calendar" in terms:
        order |= {"start_date": "2027-03-01", "calendar": {"holidays": ["2027-03-26"]}}
    if "pinned" in terms:
        order["pinned"] = [jobs[0]["id"]]
    longest = 10 if size > 1000 else 20  # A dated plan must end within 100 years.
    for position, job in enumerate(jobs):
        job["duration"] = draw.randint(longest // 4, longest)
        drawn = {
            "after": [jobs[draw.randint(max(0, position - 9), max(0, position - 1))]["id"]],
            "upfront_cost": money(draw.randint(0, 1000)),
            "deposit": money(draw.randint(0, 1000)),
            "payment_delay": draw.choice([7, 14, 30, 60]),
        }
        job |= {
            name: drawn[name]
            for name in drawn
            if position and name in terms and draw.random() < 0.3
        }
    for job, placed in zip(jobs, _plan(order).jobs, strict=True):
        if "release" in terms and draw.random() < 0.3:
            job["release"] = max(0, placed.start // UNIT - draw.randint(0, 40))
        if "late_fee" in terms and draw.random() < 0.25:
            job |= {"due": placed.end // UNIT + draw.randint(-20, 20), "late_fee": "0.25"}
        elif "due" in terms and draw.random() < 0.5:
            job["due"] = placed.end // UNIT + draw.randint(0, 40)
    if "cash_events" in terms:
        days = range(30, _plan(order).jobs[-1].end // UNIT, 90)
        order["cash_events"] = [{"at": day, "amount": draw.randint(-40, 10)} for day in days]
    order["cash_floor"] = _plan(order).minimum_cash // UNIT
    draw.shuffle(jobs)
    return order


def _plan(document: Document) -> Plan:
    order = load_order(document)
    return evaluate(order, order.jobs)
