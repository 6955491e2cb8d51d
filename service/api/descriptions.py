"""The words and examples of the OpenAPI document."""

from typing import Any

ABOUT = (
    "Sequences a plant's jobs for cash, and proves the answer. A POST stores a run; "
    "add `?wait=` to get its result at once. Amounts leave as exact decimal strings, and times as "
    "days from the start. Answers may gain fields."
)

MEANINGS = {
    "after": "Ids of the jobs that must end before this one starts.",
    "annual_rate": "The cost of money, to show gains as interest: 0.12 is 12%.",
    "baseline": "The policy that gains are measured against; as_given by default.",
    "calendar": "The working days. Needs start_date.",
    "callback_url": "The ended run is posted here, signed as Standard Webhooks.",
    "cash_events": "Payroll, rent or loans. Money out is negative.",
    "cash_floor": "The lowest cash allowed. Excludes floor_tolerance.",
    "compare": "Policies under which each order is also scored.",
    "cost": "Paid evenly while the job runs, apart from any upfront_cost.",
    "cursor": "The next_cursor of the page before.",
    "deposit": "The part of the price that arrives at the start.",
    "due": "When the job must end. A date means the end of that day.",
    "duration": "In the order's duration_unit; days by default.",
    "floor_tolerance": "Puts the floor this share below the best minimum.",
    "hours_per_day": "Converts hours and minutes; 8 by default.",
    "instances": "Random orders in each cell.",
    "item": "The index of one order of a batch.",
    "late_fee": "For each day late. It makes due soft.",
    "opening_cash": "Cash at the start.",
    "payment_delay": "Calendar days from the job's end to its last payment.",
    "pinned": "Ids of the jobs that run first, in this order.",
    "price": "Received when the job ends, apart from any deposit.",
    "release": "When the job may start at the earliest.",
    "start_date": "The day whose start is time 0.",
    "time_limit": "Seconds of search: by default 10 for an order, and 3,600 for a batch.",
    "upfront_cost": "The part of the cost that is paid at the start.",
    "wait": "Seconds to wait for the run to end.",
}

_ORDER = {
    "reference": "SO-1041",
    "subsidiary": "press",
    "cash_floor": "-5",
    "jobs": [
        {"id": "A", "name": "Door die", "duration": 9, "cost": "3", "price": "13"},
        {"id": "B", "duration": 1, "cost": "6", "price": "17"},
        {"id": "C", "duration": 2, "cost": "1", "price": "3"},
    ],
}

EXAMPLES: dict[str, Any] = {
    "Order": _ORDER,
    "Comparison": _ORDER | {"annual_rate": "0.12"},
    "Batch": {"orders": [_ORDER], "compare": ["as_given"]},
    "Book": {"orders": [_ORDER]},
    "Study": {"sizes": [5, 20], "instances": 10},
}
CSV_EXAMPLE = "id,duration,cost,price\nA,9,3,13\nB,1,6,17\nC,2,1,3\n"
PATH_EXAMPLES = {"subsidiary": "press", "date": "2027-03-01"}
