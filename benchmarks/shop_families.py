"""Generated shops, as JSON documents. A size and a seed always give the same one."""

from collections.abc import Callable
from math import floor
from random import Random

from schemas.numbers import UNIT
from schemas.order_schema import load_order
from schemas.results import Document
from worker.solver.evaluator import plan_as_given

Step = tuple[dict[str, int], int]  # Its duration on each machine that may run it, and their rate.

_CENTRES = {"C": 1, "G": 2, "M": 2, "P": 1, "W": 1}  # And their seats.


def job_shop(size: int, seed: int, scale: int = 1) -> Document:
    """Each job visits two to five work centres in an order of its own."""
    draw = Random(f"job shop {size} {seed}")
    rates = {centre: draw.randint(30, 90) for centre in _CENTRES}

    def step(centre: str) -> Step:
        seats = range(1, _CENTRES[centre] * scale + 1)
        duration = draw.randint(1, 4) * len(seats)
        return {f"{centre}{seat}": duration for seat in seats}, rates[centre]

    routings = [[*map(step, draw.sample(list(_CENTRES), draw.randint(2, 5)))] for _ in range(size)]
    return _with_money(routings, draw)


def flow_shop(size: int, seed: int) -> Document:
    draw = Random(f"flow shop {size} {seed}")
    rates = [draw.randint(30, 90) for _ in range(4)]
    routings = [
        [({f"S{stage}": draw.randint(1, 8)}, rate) for stage, rate in enumerate(rates)]
        for _ in range(size)
    ]
    return _with_money(routings, draw)


def parallel_lines(size: int, seed: int) -> Document:
    draw = Random(f"parallel {size} {seed}")
    lines = [f"L{number}" for number in range(max(2, size // 16))]
    return _with_money(
        [[(dict.fromkeys(lines, draw.randint(1, 15)), 45)] for _ in range(size)], draw
    )


def rich_shop(size: int, seed: int) -> Document:
    """A job shop with set-ups, late fees and a cost of money."""
    draw, order = Random(f"rich {size} {seed}"), job_shop(size, seed)
    for job in order["jobs"]:
        job["family"] = f"F{draw.randint(1, 3)}"
        if "due" in job:
            job["late_fee"] = max(1, job["price"] // 500)
    setups = [
        {"to": f"F{to}", "duration": draw.randint(1, 2), "cost": draw.randint(20, 50)}
        for to in (1, 2, 3)
    ]
    return _with_limits(order | {"setups": setups, "annual_rate": "0.12", "finish_by": None}, draw)


def classic_shop(size: int, seed: int, machines: int = 10, choices: int = 1) -> Document:
    """Routings as Lawrence and Taillard drew them, or with choices as in flexible job shops."""
    draw = Random(f"classic {size} {seed} {choices}")
    names = [f"M{number}" for number in range(machines)]

    def step(machine: str) -> Step:
        able = [machine, *draw.sample(names, draw.randint(1, choices) - 1)]
        return {name: draw.randint(1, 99 if choices == 1 else 20) for name in able}, 5

    return _with_money([[*map(step, draw.sample(names, machines))] for _ in range(size)], draw)


def total_completion_time(seed: int) -> Document:
    """Ten jobs on five machines. With equal prices and no costs, the earliest ends are best."""
    draw = Random(f"completion {seed}")
    jobs = [
        {"id": number, "price": 1000}
        | {
            "operations": [
                {"machine": at, "duration": draw.randint(5, 99)} for at in draw.sample(range(5), 5)
            ]
        }
        for number in range(10)
    ]
    return {"machines": [{"id": machine} for machine in range(5)], "jobs": jobs, "finish_by": 1500}


SHOPS: dict[str, Callable[[int], Document]] = {
    "job shop, 30 jobs": lambda seed: job_shop(30, seed),
    "flow shop, 30 jobs": lambda seed: flow_shop(30, seed),
    "parallel lines, 100 jobs": lambda seed: parallel_lines(100, seed),
    "set-ups and fees, 40 jobs": lambda seed: rich_shop(40, seed),
    "classic, 10 × 10": lambda seed: classic_shop(10, seed),
    "flexible, 15 × 8": lambda seed: classic_shop(15, seed, machines=8, choices=3),
}


def _with_money(routings: list[list[Step]], draw: Random) -> Document:
    jobs = []
    for number, routing in enumerate(routings, 1):
        operations = [
            {
                "machines": list(durations),
                "duration": min(durations.values()),
                "durations": durations,
            }
            | {"cost": rate * min(durations.values())}
            for durations, rate in routing
        ]
        work = sum(each["cost"] for each in operations)
        material = round(work * draw.lognormvariate(0, 0.7))
        job = {
            "id": f"J{number}",
            "cost": material,
            "upfront_cost": material,
            "operations": operations,
        }
        job |= {"price": round((work + material) * draw.uniform(1.1, 1.6))}
        jobs.append(job | {"payment_delay": draw.choice([0, 14, 30])})
    ids = sorted({name for routing in routings for durations, _ in routing for name in durations})
    order: Document = {"machines": [{"id": name} for name in ids], "jobs": jobs}
    ends = {each.job.id: each.end for each in plan_as_given(load_order(order)).jobs}
    for job in jobs:
        if draw.random() < 0.2:
            job["due"] = ends[job["id"]] // UNIT + draw.randint(0, 10)
    return _with_limits(order, draw)


def _with_limits(order: Document, draw: Random) -> Document:
    """A payroll, and a floor that the order as given breaks."""
    finish_by = load_order(order).finish_by // UNIT
    profit = sum(
        job["price"] - job["cost"] - sum(each["cost"] for each in job["operations"])
        for job in order["jobs"]
    )
    payroll = -profit * 14 // (3 * finish_by)
    order = order | {"finish_by": finish_by}
    order["cash_events"] = [{"at": day, "amount": payroll} for day in range(14, finish_by, 14)]
    lowest = plan_as_given(load_order(order)).minimum_cash / UNIT
    return order | {"cash_floor": floor(lowest * draw.uniform(0.6, 0.8))}
