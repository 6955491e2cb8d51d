"""Files in the shapes that ERPs export, against the readings in misread/expected.json."""

import json
from pathlib import Path

import pytest
from msgspec.structs import replace

from schemas.order_schema import load_order
from schemas.problems import ProblemError

FILES = Path(__file__).parents[3] / "files" / "misread"
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"), parse_float=str)
CASES = EXPECTED["files"]
READ = [name for name, case in CASES.items() if "jobs" in case]


def as_planned(order):
    """The jobs, with their durations in days. Only some files give a name."""
    document = order | ({"duration_unit": None} if order.get("duration_unit") == "days" else {})
    loaded = load_order(document)
    return [
        (
            replace(job, name=None, operations=()),
            [
                (each.machine, each.days_on(loaded.machines[0]), each.cost)
                for each in job.operations
            ],
        )
        for job in loaded.jobs
    ]


@pytest.mark.parametrize("name", READ)
def test_each_file_reads_as_its_jobs(read, name):
    case = CASES[name]
    reading = read((FILES / name).read_bytes(), case.get("query"))
    [order] = reading.orders
    assert reading.faults == ()
    kept = {field: order[field] for field in order.keys() & {"start_date", "machines"}}
    assert as_planned(order) == as_planned(kept | {"jobs": case["jobs"]})
    for job, expected in zip(order["jobs"], case["jobs"], strict=True):
        assert job.get("name") == expected.get("name", job.get("name"))


@pytest.mark.parametrize("name", sorted(CASES.keys() - READ))
def test_each_refusal_names_its_cause(read, name):
    with pytest.raises(ProblemError) as caught:
        read((FILES / name).read_bytes())
    assert CASES[name]["refusal_names"] in caught.value.detail
