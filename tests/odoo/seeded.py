"""What the seed comes to by hand, and what must hold of any dates that are written to it."""

from collections import defaultdict
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from zoneinfo import ZoneInfo

# With 20% tax. Two presses less a quarter paid down; three of four gates; six gates in dollars.
PRICES = {"N/MO/00001": 9000, "N/MO/00003": 3600, "N/MO/00004": 7200, "N/MO/00005": 4800}
PRICES |= {"N/MO/00002": 0, "N/MO/00006": 0, "N/MO/00008": 0}
TO_BUY = (8 + 8 + 12 + 4 + 3 - 10) * 120 + 600  # Steel beyond the stock, and one motor.
SAW_AND_PAINT = Decimal(240 + 300 + 540 + 120) + Decimal("112.5") + 180 // 2
MILLING_MINUTES = {"N/MO/00001": 600, "N/MO/00003": 800, "N/MO/00004": 1200, "N/MO/00005": 300}
MILLING_RATES = {"Mill 1": Decimal("1.5"), "Mill 2": 2}
# The down payment, one gate and an old invoice; two bills, one partly paid; two motors on order.
OWED = 3000 + 1200 + 700 - 900 - 1500 - 1200
SOUTH_CLOSES_AT = 3000 + (3500 + 2500 + 1800) * Decimal("1.2") - 27 * 60 - 9 * (320 + 80)
# Five taps, less the brass and the hours of their stems, their own hours, and the seals on order.
SOUTH_CLOSES_AT += 5 * (600 - 60 - 40 - 40 - 12)
PARTS = {"S/MO/00004": "S/MO/00007", "N/MO/00002": "N/MO/00001", "N/MO/00006": "N/MO/00005"}

DAY_SHIFT = [(at, 8, 12) for at in range(5)] + [(at, 13, 17) for at in range(4)]
HOURS = dict.fromkeys(("Saw", "Mill 1", "Mill 2"), ("Europe/Berlin", [*DAY_SHIFT, (4, 13, 15)]))
HOURS |= dict.fromkeys(("Lathe", "Bench"), ("America/Chicago", [*DAY_SHIFT, (4, 13, 17)]))
HOURS["Paint"] = "Europe/Berlin", [(at, 6, 22) for at in range(5)]


def north_closes_at(plan):
    milling = sum(
        MILLING_MINUTES[job["id"]] * MILLING_RATES[step["machine"]]
        for job in plan["jobs"]
        for step in job["operations"]
        if step["name"] == "Mill"
    )
    return 20_000 + sum(PRICES.values()) - TO_BUY - SAW_AND_PAINT - milling + OWED


def working_minutes(centre, start, end, seeded_on):
    """Counts half-minute by half-minute, without the seed's holiday and the saw's repair."""
    zone, shifts = HOURS[centre]
    monday = seeded_on + timedelta(days=7 - seeded_on.weekday())
    closed = [monday + timedelta(days=2)] * (zone == "Europe/Berlin")
    closed += [monday + timedelta(days=8)] * (centre == "Saw")
    step, count = timedelta(seconds=30), 0
    for at in range((end - start) // step):
        local = (start + at * step).replace(tzinfo=UTC).astimezone(ZoneInfo(zone))
        is_open = any(
            local.weekday() == day and low <= local.hour < high for day, low, high in shifts
        )
        count += is_open and local.date() not in closed
    return count / 2


def check_applied(before, after, plans, seeded_on):
    """Both are work orders by id, with their order's and their work centre's names."""
    spans, turns = defaultdict(list), defaultdict(list)
    for key, row in after.items():
        assert row["duration_expected"] == before[key]["duration_expected"]
        start, end = (datetime.fromisoformat(row[name]) for name in ("date_start", "date_finished"))
        spans[row["order"]].append((row["sequence"], start, end))
        turns[row["centre"]].append((start, end, key))
        if row["state"] == "progress":
            assert row == before[key]
        else:
            assert working_minutes(row["centre"], start, end, seeded_on) == row["duration_expected"]
    for routing in spans.values():
        assert all(one[2] <= other[1] for one, other in pairwise(sorted(routing)))
    for part, parent in PARTS.items():
        assert max(end for *_, end in spans[part]) <= min(start for _, start, _ in spans[parent])
    for plan in plans:
        steps = {job["id"]: job["operations"] for job in plan["jobs"]}
        for machine in plan["machines"]:
            real = sorted(turns[machine["id"]])
            planned = [
                steps[each["job"]][each["index"]]["external_id"] for each in machine["operations"]
            ]
            assert [key for *_, key in real] == planned
            assert all(one[1] <= other[0] for one, other in pairwise(real))
