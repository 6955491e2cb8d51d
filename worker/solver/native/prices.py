"""The multipliers of a time-indexed Lagrangian relaxation, as kernels read them."""

from typing import NamedTuple

from worker.solver.native.calendar import Calendar, start_time
from worker.solver.native.compiler import inlined
from worker.solver.native.records import Array


class Prices(NamedTuple):
    """A rent for each machine's working time, and a price on the cash before each checkpoint."""

    cell: int  # The ticks of work for which a rent is constant.
    rents: Array  # By machine and edge of a cell: the rent for all work before it.
    span: int  # The calendar ticks between checkpoints. The first is at `span`.
    weights: Array  # By span: the sum of the prices at the checkpoints after it. The last is 0.
    worked: Array  # By span: the sum over the checkpoints before it of price × work by then.
    last_priced_work: int  # No flow of work that begins later has a price.


@inlined
def rent_by(prices: Prices, machine: int, work: int) -> float:
    """The rent for all of a machine's work up to here."""
    edge = work // prices.cell
    before, after = prices.rents[machine, edge], prices.rents[machine, edge + 1]
    return float(before + (after - before) * (work - edge * prices.cell) / prices.cell)


@inlined
def weight_at(prices: Prices, time: int) -> float:
    """What a unit of money that arrives at this time earns at the checkpoints."""
    return float(prices.weights[_span_of(prices, time)])


@inlined
def spending_weight(prices: Prices, calendar: Calendar, begin: int, end: int) -> float:
    """The mean weight over this span of work."""
    return (_weighed_work(prices, calendar, end) - _weighed_work(prices, calendar, begin)) / (
        end - begin
    )


@inlined
def _weighed_work(prices: Prices, calendar: Calendar, work: int) -> float:
    span = _span_of(prices, start_time(calendar, work))
    return float(prices.worked[span] + work * prices.weights[span])


@inlined
def _span_of(prices: Prices, time: int) -> int:
    """Mostly a span is one tick, and a division is slow."""
    return min(time if prices.span == 1 else time // prices.span, len(prices.weights) - 1)
