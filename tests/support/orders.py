"""Orders to test with, as JSON documents."""

import json
import random
from fractions import Fraction
from pathlib import Path

from hypothesis import strategies as st

from schemas import json_text
from schemas.batch import load_batch
from schemas.numbers import UNIT
from schemas.order_schema import load_order
from schemas.results import schedule_document
from worker.solver.policies import solve
from worker.solver.stop import Budget

ROOT = Path(__file__).parents[2]
FAULTS = ROOT / "tests" / "cases" / "faults"


def cases(name):
    return json.loads((ROOT / "tests" / "cases" / f"{name}.json").read_text())["cases"]


def fault(name):
    """An order that once got a harmful answer."""
    return json.loads((FAULTS / f"{name}.json").read_text(), parse_float=str)


def case_name(case):
    return case["order"]["reference"]


def order_of(*jobs, **fields):
    """Jobs A, B, C… from (duration, cost, price), each with an optional dict of more fields."""
    return {
        "jobs": [
            {"id": chr(ord("A") + index), "duration": duration, "cost": cost, "price": price}
            | (more[0] if more else {})
            for index, (duration, cost, price, *more) in enumerate(jobs)
        ],
        **fields,
    }


def three_jobs(**fields):
    return order_of((9, "3", "13"), (1, "6", "17"), (2, "1", "3"), **{"cash_floor": "-5"} | fields)


def hard_order(size=1500, **fields):
    """An order that no search proves within its time limit."""
    draw = random.Random(size)
    jobs = [
        {"id": index, "duration": draw.randint(1, 10), "cost": cost, "price": cost + profit}
        for index in range(size)
        for cost, profit in [(max(0, draw.randint(-10 * size, 35 * size)), draw.randint(1, 100))]
    ]
    return {"jobs": jobs, "cash_floor": 0, "time_limit": 120, **fields}


def biting_orders(seed, count, size=11):
    """Costs that the jobs before can just pay for keep the floor of 0 biting."""
    draw = random.Random(seed)
    for _ in range(count):
        top = draw.choice([3, 8, 40])
        earned, jobs = 0, []
        for _ in range(size):
            cost, profit = draw.randint(earned // 2, earned), draw.randint(1, top)
            jobs.append((draw.randint(1, top), cost, cost + profit))
            earned += profit
        yield order_of(*jobs, cash_floor=0)


def solved(document, stop=None):
    return solve(load_order(document), stop or Budget())


def answered(document):
    """The result as a client reads it."""
    return json.loads(json_text.encode(schedule_document(solved(document))))


def booked(*orders):
    return load_batch(json_text.encode({"orders": orders}), None).orders


def exactly(millionths):
    return Fraction(millionths, UNIT)


@st.composite
def core_orders(draw, most_jobs=6):
    """Small ranges make ties, zeros and losses common; the large scales are orders in rials."""
    scale = draw(st.sampled_from([1, 1, 10**9, 10**14]))
    jitter = st.integers(0, 3 if scale > 1 else 0)
    top = draw(st.sampled_from([3, 12, 60]))
    margin = st.integers(draw(st.sampled_from([-top, 0, 1])), top // draw(st.sampled_from([1, 3])))
    jobs = []
    for _ in range(draw(st.integers(1, most_jobs))):
        cost = draw(st.integers(0, top)) * scale + draw(jitter)
        price = max(0, cost + draw(margin) * scale + draw(jitter))
        duration = draw(st.sampled_from([1, 2, 3, 7, 20, "0.5", "2.25", "1000.000001"]))
        jobs.append((duration, cost, price))
    return order_of(*jobs, opening_cash=draw(st.integers(-top, top)) * scale)


TERMS = (
    *("due", "late_fee", "release", "after", "upfront_cost", "deposit", "payment_delay"),
    *("pinned", "cash_events", "calendar", "duration_unit"),
    *("payments", "purchases", "month_end", "repeats", "annual_rate", "overdue", "due_buffer"),
    "late_payers",
)


def drawn_instalments(draw, terms, job):
    def timing():
        when = {"on": draw.choice(["start", "end"]), "days": draw.choice([0, 0, 1, "2.5", 9])}
        if "month_end" in terms and draw.random() < 0.6:
            when |= {"month_end": draw.choice([0, 0, 1]), "then_days": draw.choice([0, 0, 3])}
        return {name: value for name, value in when.items() if value != 0 or name == "month_end"}

    if {"payments", "month_end"} & set(terms) and draw.random() < 0.7:
        job.pop("deposit", None), job.pop("payment_delay", None)
        parts = [{}, {"share": "0.3"}, {"amount": job["price"] // 4}][: draw.randint(1, 3)]
        job["payments"] = [part | timing() for part in draw.sample(parts, len(parts))]
    if "purchases" in terms and draw.random() < 0.7:
        job.pop("upfront_cost", None)
        parts = [{"share": "0.5"}, {"amount": job["cost"] // 2}]
        job["purchases"] = [part | timing() for part in draw.sample(parts, draw.randint(1, 2))]


def order_with(terms, seed, size=5):
    """Small numbers make ties, losses and payments at one instant common."""
    draw = random.Random(f"{terms} {seed}")
    top, scale = draw.choice([4, 12, 40]), draw.choice([1, 1, 1, 10**12])
    jobs = []
    for index in range(size):
        cost = draw.randint(0, top)
        price = max(0, cost + draw.randint(-top // 3, top // 2))
        drawn = {
            "due": draw.randint(-1, (2 if "overdue" in terms else 5) * size),
            "release": draw.choice([-1, 1, "2.5", 4, 7, 2 * size]),
            "after": [chr(ord("A") + draw.randrange(index))] if index else [],
            "upfront_cost": draw.randint(0, cost) * scale,
            "deposit": draw.randint(0, price) * scale,
            "payment_delay": draw.choice([1, 2, 3, "4.5", 10]),
        }
        more = {name: drawn[name] for name in drawn if name in terms and draw.random() < 0.45}
        if "late_fee" in terms and draw.random() < 0.5:
            more |= {"due": draw.randint(-1, 2 * size), "late_fee": draw.randint(0, 3) * scale}
        duration = draw.choice([1, 1, 2, 3, 5, "0.5", "1.75"])
        jobs.append((duration, cost * scale, price * scale, more))
    events = [(draw.randint(-1, 3 * size), draw.randint(-top, top) * scale) for _ in range(3)]
    workdays = draw.sample(["mon", "tue", "wed", "thu", "fri", "sat"], draw.randint(3, 6))
    fields = {
        "pinned": {"pinned": ["A", "B"][: draw.randint(1, 2)]},
        "cash_events": {"cash_events": [{"at": at, "amount": amount} for at, amount in events]},
        "calendar": {
            "start_date": f"2027-03-0{draw.randint(1, 7)}",
            "calendar": {"workdays": workdays, "holidays": ["2027-03-09"]},
        },
        "duration_unit": {"duration_unit": "hours", "hours_per_day": 6},
        "month_end": {"start_date": f"2027-02-{draw.randint(17, 28)}"},
        "annual_rate": {"annual_rate": draw.choice([0, "0.12", 3, 40])},
        "overdue": {"overdue": "accept"},
        "late_payers": {"late_payers": {"count": 1 + seed % 2, "days": "3.5"}},
        "due_buffer": {"due_buffer": draw.choice([1, "2.5", 6])},
    }
    order = order_of(*jobs, opening_cash=draw.randint(-3, top) * scale)
    for term in filter(terms.__contains__, fields):
        order |= fields[term]
    if "repeats" in terms:
        weekly = {"at": -2, "amount": -scale, "every_days": draw.choice([3, "4.5"])}
        limited = {"at": 1, "amount": 2 * scale, "every_days": 2, "until": draw.randint(1, 9)}
        order["cash_events"] = [*order.get("cash_events", ()), weekly, limited]
    for job in order["jobs"]:
        drawn_instalments(draw, terms, job)
    return order
