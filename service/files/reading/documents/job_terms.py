"""Gives a job the payments and purchases that its terms in words come to."""

from decimal import Decimal, InvalidOperation
from typing import Any

from service.files.reading.meaning.figures import EXACT, plain
from service.files.reading.words.payment_terms import Term, Terms

Document = dict[str, Any]


class TermsConflictError(Exception):
    """The words say something else than another of the job's cells."""


def add_payments(job: Document, terms: Terms) -> None:
    """Writes them as `deposit` and `payment_delay` where those can say it all."""
    *earlier, last = terms.instalments
    price, deposit = _amount(job, "price"), _amount(job, "deposit")
    if last == Term(on_start=True):
        earlier, last = [*earlier, Term(1 - _sum(earlier), on_start=True)], Term()
    down = [term for term in earlier if term == Term(term.share, on_start=True)]
    stated = EXACT.multiply(price, _sum(down))
    delay = _amount(job, "payment_delay")
    if (
        "payments" in job
        or (delay and delay != last.days)
        or (deposit and down and deposit != stated)
    ):
        raise TermsConflictError
    if len(down) == len(earlier) and last == Term(days=last.days):
        job |= {"deposit": plain(stated)} if stated else {}
        job |= {"payment_delay": str(last.days)} if last.days else {}
        return
    if deposit and earlier and not down:
        raise TermsConflictError
    first = [{"amount": job["deposit"], "on": "start"}] if deposit and not down else []
    job["payments"] = [*first, *(_written(term, "start") for term in terms.instalments)]
    if len(job["payments"]) == 1:
        job["payments"] = [{"share": 1, **job["payments"][0]}]
    job.pop("deposit", None)
    job.pop("payment_delay", None)


def add_purchases(job: Document, terms: Terms) -> None:
    """What is not paid up front is bought at the job's start, on these terms."""
    *earlier, last = terms.instalments
    cost, upfront = _amount(job, "cost"), _amount(job, "upfront_cost")
    if terms.instalments == (Term(),):
        return
    if "purchases" in job or (upfront and earlier):
        raise TermsConflictError
    rest: Document = {"share": 1 - _sum(earlier) if earlier else 1}
    first = []
    if upfront:
        first = [{"amount": job["upfront_cost"]}]
        rest = {"amount": plain(max(Decimal(0), EXACT.subtract(cost, upfront)))}
    job["purchases"] = [*first, *map(_written, earlier), rest | _written(last)]
    job.pop("upfront_cost", None)


def _amount(job: Document, field: str) -> Decimal:
    """A cell that is no number has its own fault."""
    try:
        amount = Decimal(job.get(field, 0))
    except InvalidOperation:
        return Decimal(0)
    return amount if amount.is_finite() and abs(amount.adjusted()) < 100 else Decimal(0)


def _sum(terms: list[Term]) -> Decimal:
    return sum((term.share or Decimal(0) for term in terms), Decimal(0))


def _written(term: Term, start: str | None = None) -> Document:
    parts = {
        "share": term.share,
        "on": start if term.on_start else None,
        "days": term.days or None,
        "month_end": term.month_end,
        "then_days": term.then_days or None,
    }
    return {name: value for name, value in parts.items() if value is not None}
