"""The shop terms worked out day by day, in fractions. It shares no code with the product."""

from datetime import date, timedelta
from fractions import Fraction
from itertools import permutations
from math import floor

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


def figures(order, jobs):
    """The minimum, the average, and each job's end."""
    release = max(0, *(number(job, "release") for job in jobs))
    horizon = work(order, release, sum(duration(order, job) for job in jobs))[-1][1]
    horizon += max(number(job, "payment_delay") for job in jobs)
    events = [
        (Fraction(each["at"]), Fraction(each["amount"])) for each in order.get("cash_events", ())
    ]
    payments = [event for event in events if 0 <= event[0] <= horizon]
    spending, ends, now = [], {}, 0
    for job in jobs:
        spans = work(order, max(now, number(job, "release")), duration(order, job))
        now = ends[job["id"]] = spans[-1][1]
        rate = (number(job, "cost") - number(job, "upfront_cost")) / duration(order, job)
        spending += [(start, end, rate) for start, end in spans]
        fee = number(job, "late_fee") * max(0, now - number(job, "due"))
        payments.append((spans[0][0], number(job, "deposit") - number(job, "upfront_cost")))
        rest = number(job, "price") - number(job, "deposit") - fee
        payments.append((now + number(job, "payment_delay"), rest))
    lowest = 0
    for time in {horizon, *(at for at, _ in payments)}:  # In between, cash only falls.
        before = sum(amount for at, amount in payments if at < time)
        before -= sum(
            rate * (min(end, time) - start) for start, end, rate in spending if start < time
        )
        lowest = min(lowest, before, before + sum(amount for at, amount in payments if at == time))
    area = sum(amount * (horizon - at) for at, amount in payments)
    area -= sum(
        rate * (end - start) * (horizon - Fraction(start + end, 2)) for start, end, rate in spending
    )
    opening = number(order, "opening_cash")
    return opening + lowest, opening + area / horizon, ends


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


def on_time(all_figures, dues):
    """The minimum and average of each sequence that meets these due dates."""
    return {
        (minimum, average)
        for minimum, average, ends in all_figures
        if all(ends[job_id] <= due for job_id, due in dues.items())
    }
