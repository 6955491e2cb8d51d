import csv
import io
import json
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.support.faults import ended
from tests.support.orders import ROOT, three_jobs
from tests.support.processes import cashline

PLANT_FILE = ROOT / "examples" / "small-plant.json"
PLANT = json.loads(PLANT_FILE.read_text()) | {"time_limit": 1}

# A must be paid for before B's material is bought: cash goes -10, 5, -10, 10.
WAITING = {
    "cash_floor": -10,
    "finish_by": 4,
    "machines": [{"id": "saw"}, {"id": "<mill>"}],
    "jobs": [
        {"id": "A", "machine": "saw", "duration": 2, "cost": 10, "upfront_cost": 10, "price": 15},
        {"id": "B", "machine": "<mill>", "duration": 1, "cost": 15, "upfront_cost": 15}
        | {"price": 20},
    ],
}


@pytest.fixture(scope="module")
def plant(service):
    return service.submit(PLANT, wait=60)


def test_a_shop_waits_for_cash(service):
    result = service.result(WAITING)
    assert (result["status"], result["minimum_cash"]) == ("optimal", "-10")
    assert [(job["id"], job["start"]) for job in result["jobs"]] == [("A", 0), ("B", 2)]
    assert result["average_cash"] == "-5"


def test_every_kind_of_run_takes_a_shop(service):
    compared = service.result(WAITING, "comparisons")["schedules"]
    statuses = {each["policy"]: each["status"] for each in compared}
    assert [statuses[name] for name in ("as_given", "greedy")] == ["violated", "violated"]
    frontier = service.result(WAITING | {"cash_floor": None}, "frontiers")
    assert [each["minimum_cash"] for each in frontier["points"]] == ["-25", "-15", "-10"]
    batch = service.result({"orders": [WAITING, three_jobs()], "compare": ["spt"]}, "batches")
    assert batch["statuses"] == {"optimal": 2}


def test_the_example_keeps_the_floor_that_it_breaks_as_given(service, plant):
    assert plant["result"]["violations"] == []
    given = service.result(PLANT | {"policy": "as_given"})
    assert (given["status"], given["minimum_cash"]) == ("violated", "-28626.666667")


def test_the_exports_have_every_operation(service, plant):
    text = service.get(f"/v1/runs/{plant['id']}/export.csv").content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [(row["id"], row["machine"], float(row["start"])) for row in rows] == [
        (job["id"], each["machine"], each["start"])
        for job in plant["result"]["jobs"]
        for each in job["operations"]
    ]
    content = service.get(f"/v1/runs/{plant['id']}/export.xlsx").content
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    assert workbook["Work lists"].max_row == 1 + 11
    assert list(workbook["Weekly"].values)[-1][-2] == float(plant["result"]["closing_cash"])


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_goes_back_as_the_same_plan(service, plant, form):
    content = service.get(f"/v1/runs/{plant['id']}/export.{form}").content
    again = service.post("/v1/schedules?policy=as_given&wait=60", content=content).json()
    assert [each["detail"] for each in again["warnings"] if each["severity"] == "doubt"] == []
    for name in ("machines", "curve", "violations"):
        assert again["result"][name] == plant["result"][name]


def test_the_chart_has_lanes_with_set_ups_and_downtime(service, plant):
    chart = ElementTree.fromstring(service.get(f"/v1/runs/{plant['id']}/chart.svg").text)
    assert {"Band saw", "Mill 1", "Mill 2", "Paint booth"} <= set(chart.itertext())
    assert len(chart.findall(".//*[@data-operation]")) == 11
    assert {"setup", "down"} <= {each.get("class") for each in chart.iter()}
    run = service.submit(WAITING, wait=60)
    chart = ElementTree.fromstring(service.get(f"/v1/runs/{run['id']}/chart.svg").text)
    assert "<mill>" in set(chart.itertext())


def test_a_cancel_frees_the_worker_from_a_long_search(service):
    jobs = [job | {"id": f"{job['id']}{copy}"} for copy in range(4) for job in PLANT["jobs"]]
    long = PLANT | {"jobs": jobs, "finish_by": None, "time_limit": 600}
    runs = [service.submit(long, wait=1) for _ in range(2)]
    for run in runs:
        assert service.post(f"/v1/runs/{run['id']}/cancel").json()["state"] == "cancelled"
    assert ended(service, service.submit(WAITING))["state"] == "succeeded"


def test_the_command_line_prints_a_work_list():
    lines = cashline("solve", "-", stdin=json.dumps(WAITING)).stdout.splitlines()
    assert [line.split() for line in lines if line.startswith("<mill>")] == [
        ["<mill>", "B", "1", "2.00", "3.00"]
    ]
