"""What makes a job's payments or purchases contradict it, or each other."""

from collections.abc import Iterator

from schemas.instalments import stated_amount, takes_the_rest
from schemas.numbers import amount_text
from schemas.order import Instalment, Job
from schemas.problems import Fault
from schemas.validation import named

_SHORTHANDS = {"payments": ("deposit", "payment_delay"), "purchases": ("upfront_cost",)}

_Finding = tuple[str, str, str]  # A code, a place within the job, and what is wrong.


def instalment_faults(job: Job, pointer: str, is_dated: bool) -> Iterator[Fault]:
    """Yields each fault of a job's instalments, in words that name the job."""
    for code, place, detail in _findings(job, is_dated):
        yield Fault(code, f"For {named([job.id])}, {detail}", f"{pointer}/{place}")


def _findings(job: Job, is_dated: bool) -> Iterator[_Finding]:
    for name, shorthands in _SHORTHANDS.items():
        instalments = getattr(job, name)
        for shorthand in shorthands:
            if instalments and getattr(job, shorthand):
                detail = f"{name} takes the place of {shorthand}. Send only one of them."
                yield "conflict", name, detail
        for position, instalment in enumerate(instalments):
            yield from _of_one(instalment, f"{name}/{position}", is_dated)
    if job.payments:
        yield from _of_payments(job)
    yield from _of_purchases(job)


def _of_one(instalment: Instalment, place: str, is_dated: bool) -> Iterator[_Finding]:
    if instalment.amount is not None and instalment.share is not None:
        yield "conflict", f"{place}/share", "an instalment has an amount and a share. Send one."
    if instalment.month_end is None and instalment.then_days:
        detail = "then_days counts from a month_end. Send one, or use days."
        yield "incomplete", f"{place}/then_days", detail
    if instalment.month_end is not None and not is_dated:
        detail = "month_end needs the order's start_date. Send one, or count days."
        yield "incomplete", f"{place}/month_end", detail


def _of_payments(job: Job) -> Iterator[_Finding]:
    takers = [position for position, each in enumerate(job.payments) if takes_the_rest(each)]
    stated = sum(stated_amount(each, job.price) for each in job.payments)
    if len(takers) > 1:
        detail = "two payments both take the rest. Give all but one an amount or a share."
        yield "conflict", f"payments/{takers[1]}", detail
    elif stated > job.price or (stated < job.price and not takers):
        detail = (
            f"the payments sum to {amount_text(stated)}, but the price is {amount_text(job.price)}."
            " Correct them, or leave out one payment's amount, so that it takes the rest."
        )
        yield "conflict", "payments", detail


def _of_purchases(job: Job) -> Iterator[_Finding]:
    for position, purchase in enumerate(job.purchases):
        if takes_the_rest(purchase):
            detail = "one of the purchases has no size. Give it an amount or a share."
            yield "incomplete", f"purchases/{position}", detail
    stated = sum(stated_amount(each, job.cost) for each in job.purchases)
    if stated > job.cost:
        detail = (
            f"the purchases sum to {amount_text(stated)}, above the cost of "
            f"{amount_text(job.cost)} that they are part of. Lower them, or raise the cost."
        )
        yield "conflict", "purchases", detail
