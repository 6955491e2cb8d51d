"""Files in and out, through HTTP and the command line."""

import io
import json
from decimal import Decimal
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.support.orders import ROOT, hard_order, three_jobs
from tests.support.processes import cashline

FILES = ROOT / "tests" / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text())
READABLE = [name for name, about in EXPECTED["files"].items() if "expect" not in about]
DATED = json.loads((ROOT / "examples" / "dated-order.json").read_text())


def sent(service, name, route="schedules", **query):
    query = EXPECTED["files"][name].get("query", {}) | query
    return service.post(f"/v1/{route}", content=(FILES / name).read_bytes(), params=query)


@pytest.mark.parametrize("name", READABLE)
def test_each_sample_reads_as_the_same_jobs(service, name):
    run = sent(service, name, policy="as_given", wait=60).json()
    for job, wanted in zip(run["result"]["jobs"], EXPECTED["jobs"], strict=True):
        assert (job["id"], job["name"], job["due_date"]) == (
            wanted["id"],
            wanted["name"],
            wanted["due"],
        )
        assert all(
            Decimal(job[key]) == Decimal(wanted[key]) for key in ("duration", "cost", "price")
        )
    assert run["warnings"]
    again = service.result(service.get(f"/v1/runs/{run['id']}/request").json())
    assert again["curve"] == run["result"]["curve"]


@pytest.mark.parametrize(
    ("name", "query", "wanted"),
    [
        ("refused-ambiguous-number.csv", {}, {"code": "ambiguous_number", "parameter": "decimal"}),
        ("refused-ambiguous-date.csv", {}, {"code": "ambiguous_date", "parameter": "date_order"}),
        ("refused-no-price.csv", {}, {"code": "missing_column", "parameter": "column.price"}),
        ("refused-empty-cost.csv", {}, {"row": 3, "column": "cost"}),
        ("refused-repeated-id.csv", {}, {"code": "duplicate_id", "row": 4}),
        ("refused-mixed-currency.csv", {}, {"row": 3}),
        ("plain.csv", {"cash_flor": 1}, {"code": "unknown_field", "parameter": "cash_flor"}),
        ("plain.csv", {"cash_floor": "low"}, {"code": "invalid", "parameter": "cash_floor"}),
        ("plain.csv", {"workdays": "mon,tus"}, {"code": "invalid", "parameter": "calendar"}),
    ],
)
def test_a_refusal_names_the_cell_or_the_parameter(service, name, query, wanted):
    refusal = sent(service, name, **query)
    assert refusal.status_code == 422
    assert wanted.items() <= refusal.json()["errors"][0].items()
    assert "pointer" not in refusal.json()["errors"][0]


def test_a_floor_in_the_query_is_not_lost_beside_json(service):
    refusal = service.post("/v1/schedules", json=three_jobs(), params={"cash_floor": 0})
    assert refusal.json()["errors"][0]["parameter"] == "cash_floor"


def test_a_file_goes_wherever_orders_do(service):
    batch = sent(
        service, "group.csv", "batches", compare="spt,mprf", reference="May", wait=60
    ).json()
    items = [
        (item["subsidiary"], item["reference"], item["result"]["closing_cash"])
        for item in service.items(batch)
    ]
    assert items == [("press", "SO-1", "121"), ("paint", "SO-7", "5"), ("press", "SO-2", "7")]
    assert (batch["reference"], list(batch["result"]["policies"])) == ("May", ["spt", "mprf"])
    assert sent(service, "group.csv").status_code == 422
    assert sent(service, "plain.csv", "frontiers", wait=60).json()["result"]["points"]
    compared = sent(service, "plain.csv", "comparisons", policies="edd", wait=60).json()
    assert len(compared["result"]["schedules"]) == 2
    form = {"file": ("book.xlsx", (FILES / "workbook.xlsx").read_bytes())}
    assert service.put("/v1/order-books/files", files=form).json()["job_count"] == 6
    service.delete("/v1/order-books/files")


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("name", ["dated", "odd-names.csv", "odoo-shaped.csv"])
def test_a_schedules_export_can_be_sent_back(service, name, suffix):
    run = service.submit(DATED, wait=60) if name == "dated" else sent(service, name, wait=60).json()
    export = service.get(f"/v1/runs/{run['id']}/export.{suffix}").content
    query = {"policy": "as_given", "wait": 60}
    again = service.post("/v1/schedules", content=export, params=query).json()["result"]
    for field in ("jobs", "curve", "cash_floor"):
        assert again[field] == run["result"][field]


@pytest.mark.parametrize(
    ("route", "body", "query"),
    [
        ("schedules", DATED, {}),
        ("comparisons", DATED, {}),
        ("frontiers", three_jobs(), {}),
        ("frontiers", three_jobs(cash_floor=9), {}),
        ("batches", {"orders": [DATED, {}]}, {}),
        ("batches", {"orders": [{}, DATED]}, {"item": 1}),
        ("studies", {"sizes": [3], "instances": 2}, {}),
    ],
)
def test_every_kind_of_run_is_exported(service, route, body, query):
    run = service.submit(body, route, wait=60)
    csv, workbook, chart = (
        service.get(f"/v1/runs/{run['id']}/{name}", params=query).raise_for_status()
        for name in ("export.csv", "export.xlsx", "chart.svg")
    )
    assert csv.headers["Content-Type"] == "text/csv; charset=utf-8"
    assert "Summary" in openpyxl.load_workbook(io.BytesIO(workbook.content)).sheetnames
    assert ElementTree.fromstring(chart.content).tag.endswith("svg")


def test_a_run_without_a_result_has_no_export(service):
    run = service.submit(hard_order())
    service.post(f"/v1/runs/{run['id']}/cancel")
    assert service.get(f"/v1/runs/{run['id']}/export.csv").json()["type"].endswith("no_result")


def test_the_commands_read_files_and_write_each_format(service, tmp_path):
    flags = [
        *("--start-date", "2027-03-01", "--column", "duration=Lead Time"),
        *("--column", "price=Order Value", "--column", "cost=Total Operating Cost"),
    ]
    for suffix, start in (("xlsx", b"PK"), ("svg", b"<"), ("csv", b"\xef\xbb\xbf")):
        path = tmp_path / f"plan.{suffix}"
        done = cashline("solve", FILES / "erpnext-shaped.csv", *flags, "-o", path, url=service.url)
        assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
        assert path.read_bytes().startswith(start)
    assert "3 optimal" in cashline("batch", FILES / "group.csv", url=service.url).stdout
    refused = cashline("solve", FILES / "refused-empty-cost.csv")
    assert (refused.returncode, "row 3, column cost" in refused.stderr) == (2, True)


def test_a_cells_format_counts_where_it_changes_the_meaning(service):
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["id", "duration", "cost", "price", "deposit"])
    workbook.active.append([410, 1, 10, 200, 0.3])
    for cell, shown_as in (("A2", "000000"), ("C2", '0.00"%"'), ("E2", "0%")):
        workbook.active[cell].number_format = shown_as
    workbook.save(saved)
    reading = service.post("/v1/readings", content=saved.getvalue()).json()
    (job,), (fault,) = reading["order"]["jobs"], reading["errors"]
    assert (job["id"], job["cost"], job["deposit"]) == ("000410", "10%", "60")
    assert (fault["row"], fault["column"]) == (2, "cost")


def test_damaged_plan_terms_are_refused_rather_than_dropped(service):
    file = b"id,duration,cost,price,plan_terms\nA,1,1,2,{pinned\n"
    assert service.post("/v1/schedules", content=file).json()["errors"][0]["column"] == "plan_terms"


def test_the_commands_word_remedies_as_flags_and_spare_their_input(service, tmp_path):
    assert "--column price=" in cashline("solve", FILES / "refused-no-price.csv").stderr
    assert "--start-date" in cashline("solve", FILES / "plain.csv").stderr
    assert "cashline batch" in cashline("solve", ROOT / "examples" / "order-book.json").stderr
    (path := tmp_path / "jobs.csv").write_text("id,duration,cost,price,cash_floor\nA,9,3,13,-5\n")
    assert cashline("solve", path, "-o", path).returncode == 2
    impossible = cashline(
        "batch", path, "--cash-floor", 0, "-o", tmp_path / "o.csv", url=service.url
    )
    assert (impossible.returncode, "Add 3 to the opening cash" in impossible.stderr) == (3, True)
