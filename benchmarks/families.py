"""Generated orders with a floor, as JSON documents. A size and a seed always give the same one."""

from collections.abc import Callable
from decimal import Decimal
from itertools import accumulate
from random import Random

from schemas.results import Document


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
