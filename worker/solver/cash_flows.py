"""What a job pays and is paid, and when. Nothing else in the code knows that."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from msgspec import Struct

from schemas.numbers import UNIT, Exact
from schemas.order import Job, Order
from schemas.schedule import Placement
from schemas.timeline import Timeline


class Instalment(Struct, frozen=True, gc=False):
    """A part of a job's price or cost that falls due some days after its start or its end."""

    amount: Exact
    on_end: bool
    days: int = 0


class Lump(Struct, frozen=True, gc=False):
    """An instalment at its time."""

    at: Exact
    amount: Exact
    on_end: bool


class Spending(Struct, frozen=True, gc=False):
    """Money that is paid evenly over an unbroken span of calendar time."""

    start: Exact
    end: Exact
    amount: Exact


class JobFlows(Struct, frozen=True, gc=False):
    """The dated cash flows of a placed job."""

    job: Job
    start: Exact
    end: Exact
    payments: list[Lump]  # Money in. A late fee may take the last one below zero.
    purchases: list[Lump]  # Money out, as positive amounts.
    spending: list[Spending]


def payments_of(job: Job) -> tuple[Instalment, ...]:
    """The instalments of a job's price. A late fee comes off the last."""
    rest = Instalment(job.price - job.deposit, True, job.payment_delay)
    return (Instalment(job.deposit, False), rest) if job.deposit else (rest,)


def purchases_of(job: Job) -> tuple[Instalment, ...]:
    """The instalments of a job's cost."""
    return (Instalment(job.upfront_cost, False),) if job.upfront_cost else ()


def even_cost(job: Job) -> Exact:
    """The part of a job's cost that is paid evenly while it runs."""
    return job.cost - sum(purchase.amount for purchase in purchases_of(job))


def late_fee(job: Job, end: Exact) -> Exact:
    """The fee that a job pays if it ends at this time."""
    if job.late_fee and job.due is not None and end > job.due:
        return share_of(job.late_fee, end - job.due, UNIT)
    return 0


def cash_flows(order: Order, placements: Sequence[Placement]) -> Iterator[JobFlows]:
    """Dates the cash flows of each placed job."""
    timeline = Timeline(order.workdays)
    for placed in placements:
        job, begin = placed.job, timeline.work_by(placed.start)
        yield _flows(job, timeline.stretches(begin, begin + job.duration))


def _flows(job: Job, stretches: list[tuple[Exact, Exact]]) -> JobFlows:
    start, end = stretches[0][0], stretches[-1][1]

    def dated(instalment: Instalment, less: Exact = 0) -> Lump:
        at = (end if instalment.on_end else start) + instalment.days
        return Lump(at, instalment.amount - less, instalment.on_end)

    *earlier, last = payments_of(job)
    evenly = even_cost(job)
    return JobFlows(
        job,
        start,
        end,
        [*map(dated, earlier), dated(last, late_fee(job, end))],
        [*map(dated, purchases_of(job))],
        [Spending(a, b, share_of(evenly, b - a, job.duration)) for a, b in stretches],
    )


def share_of(amount: Exact, part: Exact, whole: Exact) -> Exact:
    """Works out amount × part / whole, as an integer where it is one, since those are quicker."""
    if part == whole:
        return amount
    quotient, rest = divmod(amount * part, whole)
    return Fraction(amount * part, whole) if rest else quotient
