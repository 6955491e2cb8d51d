"""The words and examples of the OpenAPI document."""

from typing import Any

from schemas.field_table import ORDER_FIELDS

ABOUT = (
    "Sequences a plant's jobs for cash, and proves the answer. A POST stores a run; "
    "add `?wait=` to get its result at once. Amounts leave as exact decimal strings, and times as "
    "days from the start. Answers may gain fields."
)
ABOUT_FILES = (
    "A CSV file or a workbook is known by its bytes. It may also go under its own media type, "
    "such as text/csv."
)
IGNORED = "Ignored, so that what was read can be sent back."

# Those of a job's and an order's fields stand in their table.
MEANINGS = {field.name: field.meaning for field in ORDER_FIELDS} | {
    "baseline": "The policy that gains are measured against; as_given by default.",
    "callback_url": "The ended run is posted here, signed as Standard Webhooks.",
    "compare": "Policies under which each order is also scored.",
    "cursor": "The next_cursor of the page before.",
    "instances": "Random orders in each cell.",
    "item": "The index of one order of a batch.",
    "time_limit": "Seconds of search: by default 10 for an order, and 3,600 for a batch.",
    "wait": "Seconds to wait for the run to end.",
    "what_if": "Leaves the run out of every list of runs. It is still there by its id.",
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
    "GroupFields": {"group_floor": "-50000", "currency": "EUR", "exchange_rates": {"USD": "0.92"}},
    "Study": {"sizes": [5, 20], "instances": 10},
}
CSV_EXAMPLE = "id,duration,cost,price\nA,9,3,13\nB,1,6,17\nC,2,1,3\n"
PATH_EXAMPLES = {"subsidiary": "press", "date": "2027-03-01"}


def description_of(name: str) -> dict[str, str]:
    """Gives the description of a field or a parameter, if it has one."""
    return {"description": MEANINGS[name]} if name in MEANINGS else {}
