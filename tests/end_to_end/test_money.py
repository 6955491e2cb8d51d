import io
import json

import openpyxl

from tests.support.orders import ROOT, fault
from tests.support.processes import cashline, serving

TOOL_ROOM = ROOT / "examples" / "tool-room.json"


def test_a_comparisons_workbook_shows_each_policys_own_closing_cash_and_its_loss(service):
    run = service.submit(fault("fees-hidden") | {"annual_rate": "0.12"}, "comparisons", wait=60)
    content = service.get(f"/v1/runs/{run['id']}/export.xlsx").content
    rows = list(openpyxl.load_workbook(io.BytesIO(content))["Summary"].values)
    header = next(row for row in rows if row[0] == "policy")
    table = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    names = ("closing_cash", "late_fees", "late_jobs", "value_gain")
    assert [table["max_average"][name] for name in names] == [2300, 200, 1, -194.246575]
    assert [table["max_value"][name] for name in names] == [2500, 0, 0, 0]
    assert "Closing cash" not in table


def test_an_export_with_instalments_can_be_sent_back(service):
    run = service.submit(json.loads(TOOL_ROOM.read_text()), wait=60)
    for suffix in ("csv", "xlsx"):
        content = service.get(f"/v1/runs/{run['id']}/export.{suffix}").content
        again = service.post("/v1/schedules?wait=60&policy=as_given", content=content).json()
        for name in ("value", "curve", "jobs"):
            assert again["result"][name] == run["result"][name]


def test_the_setting_gives_a_rate_to_every_order_that_has_none(tmp_path):
    order = fault("fees-hidden")
    with serving(tmp_path, annual_rate="0.12") as service:
        assert service.result(order)["value"] == "2498.767123"
        assert service.result(order | {"annual_rate": 0})["value"] == "2500"
        batch = service.result({"orders": [order, order], "compare": ["max_average"]}, "batches")
        assert (batch["value"], batch["late_fees"]) == ("4997.534247", "0")
        assert batch["policies"]["max_average"]["late_fees"] == "400"
        book = {"orders": [order | {"policy": "max_value"}]}
        assert service.put("/v1/order-books/press", json=book).is_success
        assert service.result(None, "nightly")["value"] == "2498.767123"
        there = cashline("solve", "-", stdin=json.dumps(order), url=service.url).stdout
    here = cashline("solve", "-", stdin=json.dumps(order), annual_rate="0.12").stdout
    assert here == there
    assert "Value         2,498.77, +0.00 against the order as given" in here
