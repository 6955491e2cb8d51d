"""A group of small shops and a head office, in two currencies, for the browser tests."""

import json
import random

from tests.support.orders import ROOT

FIELDS = {"annual_rate": "0.12", "currency": "EUR", "exchange_rates": {"USD": "0.923457"}}


def shop(reference, **fields):
    plant = json.loads((ROOT / "examples" / "small-plant.json").read_text())
    del plant["subsidiary"], plant["cash_floor"], plant["finish_by"]
    return plant | {"reference": reference, "opening_cash": "0", "time_limit": 0.3} | fields


def line(reference, size, **fields):
    draw = random.Random(reference)
    jobs = [
        {"id": f"WO-{number}", "duration": draw.randint(2, 9), "cost": cost, "price": price}
        for number in range(size)
        for cost in [draw.randint(2_000, 60_000)]
        for price in [cost * draw.randint(105, 140) // 100]
    ]
    return {"reference": reference, "start_date": "2027-03-01", "jobs": jobs} | fields


def books():
    payroll = {"at": "2027-03-05", "amount": "-1250.50", "label": "Payroll", "every_days": 14}
    office = {"reference": "Office", "start_date": "2027-03-01", "jobs": []}
    return {
        "Austin": [shop("Austin shop", currency="USD"), line("Austin line", 7, currency="USD")],
        "Bremen": [shop("Bremen shop")],
        "Graz": [line("Graz line", 8)],
        "Head office": [office | {"opening_cash": "5000", "cash_events": [payroll]}],
        "Lyon": [line("Lyon line", 8)],
    }


def run_a_night(service, **fields):
    service.put("/v1/group", json=FIELDS | {"group_time_limit": 2} | fields).raise_for_status()
    return service.submit(None, "nightly", wait=60)


def send_books(service, by_subsidiary):
    for name, orders in by_subsidiary.items():
        service.put(f"/v1/order-books/{name}", json={"orders": orders}).raise_for_status()
