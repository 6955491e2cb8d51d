import io
import json
from decimal import Decimal
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.support.orders import ROOT, three_jobs
from tests.support.processes import cashline, serving

EXAMPLE = ROOT / "examples" / "group-batch.json"
BATCH = json.loads(EXAMPLE.read_text())
DATED = three_jobs(start_date="2027-03-01")


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        (
            {"group_floor": 0, "currency": "EUR", "orders": [three_jobs(currency="USD")]},
            "/exchange_rates",
        ),
        ({"currency": "EURO"}, "/currency"),
        ({"currency": "EUR", "exchange_rates": {"XYZ": 1}}, "/exchange_rates/XYZ"),
        ({"currency": "EUR", "exchange_rates": {"USD": 0}}, "/exchange_rates/USD"),
        ({"exchange_rates": {"USD": 1}}, "/exchange_rates"),
        ({"group_policy": "max_value"}, "/group_policy"),
        ({"group_floor": 0, "orders": [DATED, three_jobs()]}, "/group_floor"),
        ({"until": "2027-03-01"}, "/until"),
        ({"until": "2027-02-01", "orders": [DATED]}, "/until"),
    ],
)
def test_a_group_that_cannot_be_planned_is_refused(service, fields, pointer):
    answer = service.post("/v1/batches", json={"orders": [three_jobs()]} | fields)
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, pointer)


def test_a_bad_order_fails_alone_in_a_group(service):
    run = service.submit(
        BATCH | {"orders": [*BATCH["orders"], {"start_date": "2027-03-01"}]}, "batches", wait=60
    )
    assert (run["result"]["group"]["status"], run["result"]["failed"]) == ("optimal", 1)
    assert [item["state"] for item in service.items(run)] == ["succeeded"] * 4 + ["failed"]
    assert "changed_for_group" in [warning["code"] for warning in run["warnings"]]
    kept = service.redis().hkeys(f"cashline:run:{run['id']}")
    assert not [name for name in kept if name.startswith((b"held", b"draft", b"scratch"))]


def test_the_workbook_reconciles_and_the_chart_shows_the_floor(service):
    run = service.submit(BATCH, "batches", wait=60)
    content = service.get(f"/v1/runs/{run['id']}/export.xlsx").content
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    _, *weeks = workbook["Weekly"].values
    _, *parts = workbook["Weekly by subsidiary"].values
    for number, _, _, cash_in, cash_out, _, close in weeks:
        sums = [sum(row[at] for row in parts if row[1] == number) for at in (4, 5, 7)]
        assert sums == pytest.approx([cash_in, cash_out, close], abs=1e-4)
    assert workbook["Trade-off"].max_row == 1 + len(run["result"]["group"]["trade_off"])
    chart = ElementTree.fromstring(service.get(f"/v1/runs/{run['id']}/chart.svg").text)
    assert any(text.startswith("Floor") for text in chart.itertext())
    idle = service.get(f"/v1/runs/{run['id']}/export.csv?item=3")
    assert (idle.status_code, idle.json()["detail"][:22]) == (404, "This order has no jobs")


def test_the_command_line_exits_with_the_groups_status(service):
    kept = cashline("batch", EXAMPLE, url=service.url)
    assert (kept.returncode, "optimal (max_value)" in kept.stdout) == (0, True)
    missed = cashline("batch", EXAMPLE, "--group-floor", 10**6, url=service.url)
    assert (missed.returncode, "Raise the credit line" in missed.stdout) == (3, True)


def test_a_night_applies_the_stored_group_or_says_why_not(tmp_path):
    group = {name: value for name, value in BATCH.items() if name != "orders"}
    with serving(tmp_path) as service:
        assert service.get("/v1/group").status_code == 404
        assert service.put("/v1/group", json=group).json() == group
        for order in BATCH["orders"]:
            book = {"orders": [order | {"start_date": "2020-03-02"}]}
            assert service.put(f"/v1/order-books/{order['subsidiary']}", json=book).is_success
        night = service.submit(None, "nightly", wait=60)
        assert Decimal(night["result"]["group"]["minimum_cash"]) >= Decimal(group["group_floor"])
        assert night["warnings"][0]["code"] == "start_date_in_past"
        service.put("/v1/group", json=group | {"exchange_rates": None})
        night = service.submit(None, "nightly", wait=60)
        codes = {warning["code"] for warning in night["warnings"]}
        assert {"group_not_applied", "mixed_currencies"} <= codes
        assert service.delete("/v1/group").status_code == 204

        path, book = "/v1/order-books/a%2Fplan", {"orders": [three_jobs()]}
        assert service.put(path, json=book).json()["subsidiary"] == "a/plan"
        service.submit(None, "nightly")
        plan = service.get(f"{path}/plan?wait=60").json()
        assert (plan["book_version"], plan["stale"]) == (1, False)
        assert plan["items"][0]["state"] == "succeeded"
        service.delete(path)
        assert service.put(path, json=book).json()["version"] == 2
        assert service.get(f"{path}/plan").json()["stale"]
