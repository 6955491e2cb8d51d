"""A job's price and cost as instalments of known amounts, however its terms were written."""

from msgspec.structs import replace

from schemas.numbers import UNIT, Exact, share_of
from schemas.order import Anchor, Instalment, Job

Sized = tuple[Exact, Instalment]  # An instalment, with the amount that it comes to.

ON_THE_END = Instalment(on=Anchor.END)
ON_THE_START = Instalment(on=Anchor.START)


def payments_of(job: Job) -> list[Sized]:
    """Lists the instalments of a job's price. A late fee comes off the last."""
    if not job.payments:
        rest = replace(ON_THE_END, days=job.payment_delay) if job.payment_delay else ON_THE_END
        deposit = [(job.deposit, ON_THE_START)] if job.deposit else []
        return [*deposit, (job.price - job.deposit, rest)]
    amounts = [stated_amount(each, job.price) for each in job.payments]
    # If each has its amount, only the rounding of huge amounts can have left a rest.
    taker = next((at for at, each in enumerate(job.payments) if takes_the_rest(each)), -1)
    amounts[taker] += job.price - sum(amounts)
    return list(zip(amounts, job.payments, strict=True))


def purchases_of(job: Job) -> list[Sized]:
    """Lists the parts of a job's cost that are paid in lumps."""
    if job.upfront_cost:
        return [(job.upfront_cost, ON_THE_START)]
    return [(stated_amount(each, job.cost), each) for each in job.purchases]


def even_cost(job: Job) -> Exact:
    """The part of a job's cost that is paid evenly while it runs."""
    return job.cost - sum(amount for amount, _ in purchases_of(job))


def stated_amount(instalment: Instalment, whole: int) -> Exact:
    """What an instalment's amount or share comes to; 0 if it has neither."""
    if instalment.share is not None:
        return share_of(whole, instalment.share, UNIT)
    return instalment.amount or 0


def takes_the_rest(instalment: Instalment) -> bool:
    """Tells whether an instalment has neither an amount nor a share."""
    return instalment.amount is None and instalment.share is None
