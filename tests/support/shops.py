"""Tiny shops to test with, in whole days."""

import random

from tests.support.orders import drawn_instalments

FEATURES = (
    *(
        "machines",
        "operations",
        "finish_by",
        "durations",
        "costs",
        "wait_after",
        "machine",
        "start",
    ),
    *("fixed", "family", "setups", "down", "release", "after", "due", "late_fee", "calendar"),
    *("cash_events", "payments", "purchases", "month_end", "annual_rate", "overdue", "due_buffer"),
)


def shop_with(features, seed):
    """Three jobs with four operations between them, on two machines."""
    draw = random.Random(f"{features} {seed}")

    def has(feature, chance=0.6):
        return feature in features and draw.random() < chance

    def step():
        able = draw.choice([["A"], ["B"], ["A"], ["B"], ["A", "B"]])
        drawn = {"machines": able, "duration": draw.randint(1, 2), "cost": draw.randint(2, 9)}
        drawn |= (
            {"machines": ["A", "B"], "durations": {"B": 3 - drawn["duration"]}}
            if has("durations", 0.4)
            else {}
        )
        drawn |= {"costs": {"B": draw.randint(2, 14)}} if has("costs") else {}
        drawn |= {"wait_after": 1} if has("wait_after", 0.4) else {}
        drawn |= {"family": draw.choice("xy")} if has("family") or has("setups", 0.9) else {}
        placed = {"machine": drawn["machines"][0], "start": draw.randint(0, 3)}
        return drawn | (placed if has("machine") or has("start") else {})

    routed = {"operations": [step(), step()], "cost": draw.randint(2, 9)}
    jobs = [routed, step(), step()]
    for number, job in enumerate(jobs):
        job |= {
            "id": f"J{number}",
            "price": draw.randint(6, 30),
            "upfront_cost": draw.randint(0, 2),
        }
        job |= {"payment_delay": draw.choice([0, 0, 2])}
        job |= {"release": draw.randint(1, 3)} if has("release", 0.4) else {}
        job |= {"due": draw.randint(0, 6)} if has("due") else {}
        job |= (
            {"due": draw.randint(1, 4), "late_fee": draw.randint(1, 3)} if has("late_fee") else {}
        )
        drawn_instalments(draw, features, job)
        for purchase in job.get("purchases", ()):
            purchase |= {"amount": 1} if "amount" in purchase else {}
    if has("after", 1):
        jobs[draw.choice([0, 2])]["after"] = ["J1"]
    if has("fixed", 1):
        chosen = draw.choice([jobs[1], *routed["operations"]])
        chosen |= {"fixed": True, "machine": chosen["machines"][0], "start": draw.choice([0, 2, 3])}
    machines = [{"id": "A"}, {"id": "B"}]
    order = {"machines": machines, "jobs": jobs, "opening_cash": 5, "finish_by": 7}
    if has("down", 1):
        start = draw.randint(0, 5)
        draw.choice(machines)["down"] = [{"from": start, "to": start + 1}]
    if has("setups", 1):
        machines[0]["family"] = "x"
        rows = [{"to": "x"}, {"to": "y"}, {"to": "y", "machine": "B"}, {"to": "x", "from": "y"}]
        order["setups"] = [
            row | {"duration": draw.randint(0, 1), "cost": draw.randint(0, 5)} for row in rows
        ]
    fields = {
        "month_end": {"start_date": "2027-02-25"},
        "calendar": {"start_date": f"2027-02-2{draw.randint(2, 7)}", "finish_by": 9}
        | {"calendar": {"workdays": ["mon", "tue", "wed", "thu", "fri"], "holidays": []}},
        "cash_events": {"cash_events": [{"at": "2.5", "amount": -9}, {"at": 5, "amount": 4}]},
        "annual_rate": {"annual_rate": draw.choice([0, "0.12", 30])},
        "overdue": {"overdue": "accept"},
        "due_buffer": {"due_buffer": 2},
    }
    for feature in filter(features.__contains__, fields):
        order |= fields[feature]
    return order
