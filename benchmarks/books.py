"""Generated order books with late fees, and weighted tardiness problems written as orders."""

from math import floor
from random import Random

from schemas.numbers import UNIT
from schemas.order_schema import load_order
from schemas.results import Document
from worker.solver.evaluator import evaluate

_INSTALMENTS = (
    [{"days": 30}],
    [{"share": "0.3", "on": "start"}, {"days": 60}],
    [{"month_end": 1}],
    [{"month_end": 0, "then_days": 30}],
    [{"share": "0.5"}, {"days": 45, "month_end": 0}],
)


def order_book(size: int, seed: int) -> Document:
    """A book as a plant has it: about in due order, paid late, and with a floor that it keeps."""
    draw = Random(f"book {size} {seed}")
    jobs, end = [], 0
    for number in range(1, size + 1):
        duration, cost = draw.randint(1, 8), round(draw.lognormvariate(9, 0.85))
        price, end = round(cost * draw.uniform(1.1, 1.5)), end + duration
        job = {"id": f"J{number}", "customer": f"C{draw.randint(1, max(2, size // 4))}"}
        job |= {"duration": duration, "cost": cost, "price": price, "upfront_cost": cost // 2}
        job["payment_delay"] = draw.choice([0, 30, 30, 60])
        if draw.random() < 0.33:
            job["deposit"] = price // 4
        if draw.random() < 0.72:
            job |= {"due": end + draw.randint(-10, 25), "late_fee": max(1, round(price / 1000))}
        jobs.append(job)
    payroll = {"at": 14, "amount": -4000, "label": "Payroll", "every_days": 14, "until": end}
    return _with_its_own_floor({"jobs": jobs, "cash_events": [payroll], "annual_rate": "0.12"})


def book_with_all_terms(size: int, seed: int) -> Document:
    """The same in hours, with a calendar, instalments, links, releases and overdue hard dates."""
    draw, order = Random(f"all terms {size} {seed}"), order_book(size, seed)
    del order["cash_floor"]
    order |= {"start_date": "2027-03-01", "calendar": {"holidays": ["2027-03-26"]}}
    order |= {"duration_unit": "hours", "overdue": "accept", "due_buffer": 1, "pinned": ["J1"]}
    order["cash_events"] = [{"at": "2027-03-25", "amount": -40_000, "every_months": 1}]
    jobs = order["jobs"]
    for position, job in enumerate(jobs):
        job["duration"] = draw.randint(2, 24)
        if draw.random() < 0.5:
            job.pop("deposit", None)
            del job["payment_delay"], job["upfront_cost"]
            job["payments"] = draw.choice(_INSTALMENTS)
            job["purchases"] = [{"share": "0.4", "days": draw.choice([0, 30, 45])}]
        if position and draw.random() < 0.15:
            job["after"] = [jobs[draw.randint(max(0, position - 9), position - 1)]["id"]]
    loaded = load_order(order)
    for job, placed in zip(jobs, evaluate(loaded, loaded.jobs).jobs, strict=True):
        if draw.random() < 0.2:
            job["release"] = max(0, placed.start // UNIT - draw.randint(0, 40))
        if "due" in job:
            job["due"] = placed.end // UNIT + draw.randint(-10, 25)
        elif draw.random() < 0.4:
            job["due"] = placed.end // UNIT + draw.randint(3, 40)
    jobs[min(2, size - 1)] |= {"due": -3, "late_fee": None}
    return _with_its_own_floor(order, room=1.3)


def _with_its_own_floor(order: Document, room: float = 1.0) -> Document:
    loaded = load_order(order)
    return order | {"cash_floor": floor(evaluate(loaded, loaded.jobs).minimum_cash * room / UNIT)}


def weighted_tardiness(size: int, seed: int) -> Document:
    """As Potts and Van Wassenhove drew them. Seeds go through their 25 classes in turn."""
    draw = Random(f"tardiness {size} {seed}")
    spread, tardiness = 0.2 * (seed % 5 + 1), 0.2 * (seed // 5 % 5 + 1)
    durations = [draw.randint(1, 100) for _ in range(size)]
    low, high = (round(sum(durations) * (1 - tardiness + side * spread / 2)) for side in (-1, 1))
    jobs = [
        {"id": number, "duration": duration, "cost": 0, "price": 0}
        | {"due": max(0, draw.randint(low, high)), "late_fee": draw.randint(1, 10)}
        for number, duration in enumerate(durations)
    ]
    return {"jobs": jobs, "annual_rate": 0}
