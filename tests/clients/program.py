"""A typed program on the generated client. mypy checks it, and the tests call it."""

from datetime import date
from decimal import Decimal
from io import BytesIO
from typing import TypeVar, assert_type

from cashline_client import AuthenticatedClient, models
from cashline_client.api.submissions import submit_batch, submit_schedule
from cashline_client.types import File, Unset

Expected = TypeVar("Expected")

JOBS = [
    models.Job(id="A", duration=9, cost="3", price="13"),
    models.Job(id="B", duration=1, cost=6, price=17),
    models.Job(id="C", duration=2, cost="1", price="3"),
]
ORDER = models.Order(jobs=JOBS, cash_floor="-5", policy=models.Policy.MAX_AVERAGE)
SHOP = models.Order(
    start_date=date(2099, 3, 2),
    machines=[
        models.Machine(id="saw"),
        models.Machine(id="mill", down=[models.Downtime(from_=20, to=date(2099, 3, 25))]),
    ],
    jobs=[
        models.Job(
            id="A",
            cost="5",
            price="20",
            due=date(2099, 3, 20),
            operations=[
                models.Operation(machine="saw", duration=2, cost="1"),
                models.Operation(machines=["mill"], duration=3, external_id=71),
            ],
        )
    ],
)


def expect(kind: type[Expected], answer: object) -> Expected:
    """Narrows an answer. The client leaves a result that fits no class as a dict."""
    assert isinstance(answer, kind), answer
    return answer


def result(kind: type[Expected], run: models.Run | models.Problem | None) -> Expected:
    return expect(kind, expect(models.Run, run).result)


def solve(client: AuthenticatedClient, order: models.Order) -> models.Schedule:
    return result(models.Schedule, submit_schedule.sync(client=client, body=order, wait=60))


def solve_file(client: AuthenticatedClient, content: bytes, as_form: bool) -> models.Schedule:
    file = File(BytesIO(content), "jobs.csv")
    body = models.SubmitScheduleFilesBody(file) if as_form else file
    run = submit_schedule.sync(client=client, body=body, cash_floor="-5", wait=60)
    return result(models.Schedule, run)


def plan_together(client: AuthenticatedClient, floor: str) -> models.Run:
    batch = models.Batch([ORDER, ORDER], group_floor=floor, compare=[models.Policy.AS_GIVEN])
    return expect(models.Run, submit_batch.sync(client=client, body=batch, wait=60))


def figures(plan: models.Schedule) -> tuple[models.Status, list[str], Decimal]:
    return plan.status, plan.sequence, Decimal(plan.average_cash)


def routing(plan: models.Schedule) -> list[tuple[str, float, int | str | None]]:
    operations = plan.jobs[0].operations or []
    return [(each.machine, each.end - each.start, each.external_id) for each in operations]


def proofs(run: models.Run, book: models.OrderBook, problem: models.Problem) -> None:
    """Never called. mypy refuses each line if its type is `Any`."""
    assert_type(run.kind, models.Kind)
    assert_type(run.warnings[0].severity, models.NoticeSeverity | Unset)
    assert_type(run.warnings[0].choices, list[str] | Unset)
    assert_type(book.orders, list[models.Order] | Unset)
    assert_type(problem.errors[0].sheet, str | Unset | None)
    if isinstance(run.result, models.Schedule):
        assert_type(run.result.curve, list[list[float | str]])
