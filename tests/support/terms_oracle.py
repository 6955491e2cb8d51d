"""The terms worked out day by day, in fractions. It shares no code with the product."""

from calendar import monthrange
from datetime import date, timedelta
from fractions import Fraction
from itertools import combinations, permutations
from math import ceil, floor
from typing import NamedTuple

WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def number(record, name):
    return Fraction(record.get(name) or 0)


def works_on(order, day):
    if "calendar" not in order:
        return True
    today = date.fromisoformat(order["start_date"]) + timedelta(days=day)
    calendar = order["calendar"]
    return WEEK[today.weekday()] in calendar["workdays"] and str(today) not in calendar["holidays"]


def work(order, now, amount):
    """The spans in which this much work is done from now on."""
    spans = []
    while amount:
        midnight = floor(now) + 1
        if works_on(order, floor(now)):
            spans.append((now, now + min(amount, midnight - now)))
            amount -= spans[-1][1] - now
        now = midnight
    return spans


def duration(order, job):
    return Fraction(job["duration"]) / (6 if order.get("duration_unit") == "hours" else 1)


class Outcome(NamedTuple):
    minimum: Fraction
    average: Fraction
    ends: dict
    value: Fraction


def instalments(job):
    """Its payments and purchases, each as (amount, terms)."""
    price, cost = number(job, "price"), number(job, "cost")
    payments = job.get("payments") or [
        {"amount": number(job, "deposit"), "on": "start"},
        {"days": number(job, "payment_delay")},
    ]
    purchases = job.get("purchases") or [{"amount": number(job, "upfront_cost")}]
    sizes = [number(each, "amount") + number(each, "share") * price for each in payments]
    rest = price - sum(sizes)
    return (
        [
            (size if each.keys() & {"amount", "share"} else rest, {"on": "end"} | each)
            for size, each in zip(sizes, payments, strict=True)
        ],
        [
            (number(each, "amount") + number(each, "share") * cost, {"on": "start"} | each)
            for each in purchases
        ],
    )


def falls_due(order, terms, start, end):
    time = (end if terms["on"] == "end" else start) + number(terms, "days")
    if "month_end" not in terms:
        return time
    origin = date.fromisoformat(order["start_date"])
    day = origin + timedelta(days=ceil(time) - 1 if terms["on"] == "end" else floor(time))
    for _ in range(terms["month_end"] + 1):
        day = day.replace(day=monthrange(day.year, day.month)[1]) + timedelta(days=1)
    return (day - origin).days + number(terms, "then_days")


def horizon_after(order, end_of_work):
    every = [terms for job in order["jobs"] for side in instalments(job) for _, terms in side]
    return max(falls_due(order, terms | {"on": "end"}, 0, end_of_work) for terms in every)


def events(order, horizon):
    for event in order.get("cash_events", ()):
        at, amount = Fraction(event["at"]), Fraction(event["amount"])
        if step := number(event, "every_days"):
            last = min(horizon, Fraction(event.get("until", horizon)))
            times = (at + turn * step for turn in range(floor((last - at) / step) + 1))
            yield from ((time, amount) for time in times if time >= 0)
        elif 0 <= at <= horizon:
            yield at, amount
        elif at < 0 and amount < 0 and order.get("overdue") == "accept":
            yield 0, amount


class Lump(tuple):
    """A time and an amount."""

    payer = None  # Set if it may come late.


def scenarios(order, lumps):
    """The lumps, with each choice of late customers."""
    late = order.get("late_payers", {"count": 0, "days": 0})
    payers = [getattr(lump, "payer", None) for lump in lumps]
    everyone = set(filter(None, payers))
    for chosen in combinations(everyone, min(late["count"], len(everyone))):
        yield [
            (at + number(late, "days") * (payer in chosen), amount)
            for (at, amount), payer in zip(lumps, payers, strict=True)
        ]


def lumps_of(order, job, start, end):
    payments, purchases = instalments(job)
    fee = number(job, "late_fee") * max(0, end - number(job, "due"))
    payments[-1] = (payments[-1][0] - fee, payments[-1][1])
    signed = payments + [(-amount, terms) for amount, terms in purchases]
    lumps = [Lump((falls_due(order, terms, start, end), amount)) for amount, terms in signed]
    for lump, (amount, terms) in zip(lumps, signed, strict=True):
        if amount > 0 and terms["on"] == "end":
            lump.payer = job.get("customer") or (job["id"],)
    return lumps


def even_cost(job):
    return number(job, "cost") - sum(amount for amount, _ in instalments(job)[1])


def lowest_of(lumps, spending, horizon):
    lowest = 0
    for time in {horizon, *(at for at, _ in lumps if at < horizon)}:  # In between, cash only falls.
        before = sum(amount for at, amount in lumps if at < time)
        before -= sum(
            rate * (min(end, time) - start) for start, end, rate in spending if start < time
        )
        lowest = min(lowest, before, before + sum(amount for at, amount in lumps if at == time))
    return lowest


def outcome(order, lumps, spending, horizon, ends):
    """`spending` lists (start, end, rate)."""
    lowest = min(lowest_of(each, spending, horizon) for each in scenarios(order, lumps))
    area = sum(amount * (horizon - at) for at, amount in lumps)
    area -= sum(
        rate * (end - start) * (horizon - Fraction(start + end, 2)) for start, end, rate in spending
    )
    opening = number(order, "opening_cash")
    closing = opening + sum(amount for _, amount in lumps)
    closing -= sum(rate * (end - start) for start, end, rate in spending)
    interest = number(order, "annual_rate") * (opening * horizon + area) / 365
    return Outcome(opening + lowest, opening + area / horizon, ends, closing + interest)


def figures(order, jobs):
    release = max(0, *(number(job, "release") for job in jobs))
    end_of_work = work(order, release, sum(duration(order, job) for job in jobs))[-1][1]
    horizon = horizon_after(order, end_of_work)
    lumps, spending, ends, now = list(events(order, horizon)), [], {}, 0
    for job in jobs:
        spans = work(order, max(now, number(job, "release")), duration(order, job))
        now = ends[job["id"]] = spans[-1][1]
        spending += [(start, end, even_cost(job) / duration(order, job)) for start, end in spans]
        lumps += lumps_of(order, job, spans[0][0], now)
    return outcome(order, lumps, spending, horizon, ends)


def linked(order, jobs):
    ids = [job["id"] for job in jobs]
    pinned = order.get("pinned", [])
    waits = (set(job.get("after", ())) <= set(ids[:at]) for at, job in enumerate(jobs))
    return ids[: len(pinned)] == pinned and all(waits)


def hard_dues(order):
    jobs = [job for job in order["jobs"] if "due" in job and "late_fee" not in job]
    return {job["id"]: Fraction(job["due"]) for job in jobs}


def everything(order):
    return [figures(order, jobs) for jobs in permutations(order["jobs"]) if linked(order, jobs)]


def on_time(outcomes, dues):
    return [each for each in outcomes if all(each.ends[key] <= due for key, due in dues.items())]


def settled(order, outcomes):
    """The hard dates, kept or moved one by one, and then brought forward by the buffer."""
    sent, dues = hard_dues(order), {}
    in_turn = sorted(sent, key=sent.get)

    def bring_to(key, wanted):
        dues[key] = max(wanted, min(each.ends[key] for each in on_time(outcomes, dues)))

    for key in in_turn:
        bring_to(key, sent[key])
    for key in in_turn:
        bring_to(key, dues[key] - number(order, "due_buffer"))
    return dues
