"""The client that openapi-python-client generates, on a running service."""

import json
import re
import shlex
import sys
from decimal import Decimal
from importlib import import_module
from io import BytesIO

import openpyxl
import pytest

from tests.clients.guide import GUIDE, HERE, blocks, run
from tests.support.orders import ROOT

PYTHON = shlex.quote(sys.executable)
CSV = (ROOT / "examples" / "three-jobs.csv").read_bytes()
BEST = ("optimal", ["C", "B", "A"], Decimal("8.458333"))  # By hand, in docs/model.md.
INSTANTS = {"created_at", "started_at", "finished_at", "expires_at", "updated_at"}


@pytest.fixture(scope="module")
def program(python_project):
    return import_module("tests.clients.program")


@pytest.fixture(scope="module")
def models(program):
    return program.models


@pytest.fixture(scope="module")
def client(program, service):
    options = {"raise_on_unexpected_status": True, "httpx_args": {"trust_env": False}}
    with program.AuthenticatedClient(service.url, service.key, **options) as opened:
        yield opened


@pytest.fixture(scope="module")
def call(client):
    """Calls an operation, and checks that its typed answer lost nothing of the JSON."""

    def call(operation, *path, **options):
        module = import_module(f"cashline_client.api.{operation}")
        response = module.sync_detailed(*path, client=client, **options)
        if "json" in response.headers.get("Content-Type", "") and response.content:
            assert timeless(response.parsed.to_dict()) == timeless(json.loads(response.content))
        return response.parsed

    return call


def timeless(answer):
    """Leaves out the instants, which the client spells in its own way."""
    if isinstance(answer, list):
        return list(map(timeless, answer))
    if not isinstance(answer, dict):
        return answer
    return {key: timeless(each) for key, each in answer.items() if key not in INSTANTS}


def file_of(program, content):
    return program.File(BytesIO(content))


def test_no_operation_and_no_schema_is_skipped(python_project, models, service):
    document = service.get("/openapi.json").json()
    operations = {
        each["operationId"] for path in document["paths"].values() for each in path.values()
    }
    modules = python_project.glob("cashline_client/api/*/[!_]*.py")
    assert {module.stem for module in modules} == operations
    assert document["components"]["schemas"].keys() <= set(models.__all__)


def test_the_client_and_its_users_pass_strict_mypy(python_project, service):
    (python_project / "typed_example.py").write_text(blocks("py")[0])
    (python_project / "program.py").write_text((HERE / "program.py").read_text())
    sources = "cashline_client program.py typed_example.py"
    run(f"{PYTHON} -m mypy --strict {sources}", python_project, service)


def test_the_guides_example_gets_the_plan(python_project, service):
    printed = run(f"{PYTHON} -c {shlex.quote(blocks('py')[0])}", python_project, service)
    assert printed == "optimal ['C', 'B', 'A'] 8.458333\n"


def test_the_guide_names_the_version_that_is_tested():
    lock = (HERE / "requirements.lock").read_text()
    assert re.search(r"openapi-python-client==\S+", lock)[0].replace("==", " ") in GUIDE


def test_an_order_is_solved(program, client):
    assert program.figures(program.solve(client, program.ORDER)) == BEST


def test_a_shop_is_solved(program, client):
    plan = program.solve(client, program.SHOP)
    assert program.routing(plan) == [("saw", 2, None), ("mill", 3, 71)]


@pytest.mark.parametrize("as_form", [False, True])
def test_a_file_is_solved(program, client, as_form):
    assert program.figures(program.solve_file(client, CSV, as_form)) == BEST


@pytest.mark.parametrize(
    ("operation", "sent", "example", "kind"),
    [
        ("submit_schedule", "Order", "dated-order", "Schedule"),
        ("submit_schedule", "Order", "small-plant", "Schedule"),
        ("submit_comparison", "Comparison", "dated-order", "ComparisonResult"),
        ("submit_frontier", "Order", "three-jobs", "FrontierResult"),
        ("submit_batch", "Batch", "group-batch", "BatchResult"),
    ],
)
def test_each_example_goes_whole_and_its_result_has_its_class(
    call, models, operation, sent, example, kind
):
    given = json.loads((ROOT / "examples" / f"{example}.json").read_text())
    given |= {"group_time_limit" if sent == "Batch" else "time_limit": 1}
    body = getattr(models, sent).from_dict(given)
    started = call(f"submissions.{operation}", body=body, wait=60)
    assert type(started.result).__name__ == kind
    assert body.to_dict() == given


def test_a_study_has_its_rows(call, models):
    study = call("submissions.submit_study", body=models.Study(sizes=[3], instances=1), wait=60)
    assert isinstance(study.result, models.StudyResult)
    assert {row.size for row in study.result.rows} == {3}


def test_a_batch_has_its_group_and_its_items(program, client, call, models):
    batch = program.plan_together(client, floor="-100")
    assert batch.result.group.closing_cash == "46"  # Each order closes at 23.
    first = call("runs.list_items", batch.id, limit=1, state=models.State.SUCCEEDED)
    second = call("runs.list_items", batch.id, cursor=first.next_cursor)
    assert [item.result.sequence for item in first.items + second.items] == [BEST[1]] * 2
    assert first.items[0].comparison["as_given"].minimum_cash == "-3"  # A's cost, before its price.
    closing = call("breakdown.read_breakdown", batch.id, figure=models.CashFigure.CLOSING_CASH)
    assert [share.amount for share in closing.shares[0].shares] == ["23", "23"]


def test_a_book_is_stored_planned_at_night_and_sent_back(program, call, models):
    fields = models.GroupFields(group_floor="-100")
    assert call("group.put_group", body=fields) == call("group.read_group") == fields
    assert call("books.put_book", "press", body=models.Book([program.ORDER])).job_count == 3
    assert [each.subsidiary for each in call("books.list_books").items] == ["press"]

    night = call("nights.run_books_now", wait=60)
    assert night.kind is models.Kind.NIGHTLY
    assert isinstance(night.result, models.BatchResult)
    assert night.result.group.cash_floor == "-100"
    assert call("nights.read_latest_night").id == night.id
    plan = call("books.read_plan", "press")
    assert call("nights.read_night", plan.date.isoformat()).id == night.id
    assert (plan.stale, plan.items[0].result.sequence) == (False, BEST[1])
    assert plan.totals == night.result.subsidiaries[0]
    assert b"<svg" in call("books.read_book_chart", "press", width=400).payload.read()

    book = call("books.read_book", "press")
    assert book.orders == [program.ORDER]
    book.orders[0].jobs.pop()
    assert call("books.put_book", "press", body=models.Book(book.orders)).job_count == 2
    assert call("books.delete_book", "press") is call("group.delete_group") is None
    assert call("books.read_book", "press").status == call("group.read_group").status == 404


def test_a_run_is_listed_scored_and_deleted(program, call, models):
    started = call("submissions.submit_schedule", body=program.ORDER, wait=60)
    assert call("runs.list_runs", kind=models.Kind.SCHEDULE).items[0].id == started.id
    assert call("runs.read_request", started.id)["cash_floor"] == "-5"
    assert call("runs.read_as_given", started.id).closing_cash == "23"
    assert call("runs.cancel_run", started.id).state is models.State.SUCCEEDED
    call("runs.delete_run", started.id)
    assert call("runs.read_run", started.id).status == 404


def test_a_what_if_is_stopped_and_has_its_best_plan(program, call):
    started = call("submissions.submit_schedule", body=program.ORDER, what_if=True)
    assert call("runs.stop_run", started.id, wait=60).result == call("runs.read_best", started.id)
    assert started.id not in [run.id for run in call("runs.list_runs").items]


def test_a_key_tells_what_it_is_for(call):
    assert call("key.read_key").subsidiaries is None


def test_a_refusal_is_a_problem_with_its_place(call, models):
    order = models.Order([models.Job(id="A", duration=-1, cost=1, price=2)])
    problem = call("submissions.submit_schedule", body=order)
    assert isinstance(problem, models.Problem)
    assert (problem.status, problem.errors[0].pointer) == (422, "/jobs/0/duration")


def test_a_doubt_has_the_parameter_that_settles_it(program, call, models):
    content = b"id,duration,cost,price,qty\nA,9,3,13,2\n"
    reading = call("submissions.read_file", body=file_of(program, content))
    (doubt,) = [each for each in reading.warnings if each.severity is models.NoticeSeverity.DOUBT]
    answer = {doubt.parameter: doubt.choices[0]}
    settled = call("submissions.read_file", body=file_of(program, content), **answer)
    assert doubt not in settled.warnings
    assert settled.order["jobs"][0]["id"] == "A"


def test_a_fault_in_the_template_names_its_sheet(program, call):
    workbook = openpyxl.load_workbook(call("submissions.read_template").payload)
    workbook["Jobs"].append(["A", None, None, 9, 3, 13])
    workbook["Cash events"].append([2, "plenty"])
    workbook.save(filled := BytesIO())
    problem = call("submissions.submit_schedule", body=file_of(program, filled.getvalue()))
    assert [(each.sheet, each.column) for each in problem.errors] == [("Cash events", "amount")]


def test_exports_come_as_bytes(program, call):
    started = call("submissions.submit_schedule", body=program.ORDER, wait=60)
    rows = call("exports.read_csv", started.id).payload.read().splitlines()
    assert len(rows) == 1 + len(program.JOBS)
    assert b"<svg" in call("exports.read_chart", started.id).payload.read()
    assert openpyxl.load_workbook(call("exports.read_workbook", started.id).payload).sheetnames


def test_the_probes_answer(call):
    assert call("health.alive").status == call("health.ready").status == "ok"
    assert "cashline_" in call("health.metrics")
