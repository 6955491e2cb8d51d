"""Cash by the week. A dated plan's weeks run from Monday to Sunday."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise
from math import ceil
from typing import NamedTuple

from schemas.documents.figures import minimum_text
from schemas.numbers import UNIT, Exact, amount_text, read_millionths, share_of
from schemas.order import Order
from schemas.results import Document
from schemas.schedule import Lump, Placement, Plan, Spending
from schemas.timeline import Timeline, date_of, first_day, last_day
from service.files.writing.layout import Cell, Table
from worker.solver.cash_flows import cash_flows
from worker.solver.evaluator import score
from worker.solver.stress import around

_WEEK = 7 * UNIT
_MOST_ROWS = 5300  # A hundred years of weeks, so that every dated plan has a row for each.


class Party(NamedTuple):
    """Whose money it is. The source keeps a customer's name apart from the other kinds."""

    source: str
    customer: str | None = None


CUSTOMER = "customer"
NO_CUSTOMER, CASH_EVENTS = Party("jobs without a customer"), Party("cash events")


class WeeklyCash:
    """A plan's cash by the week, in all and by customer.

    Flows are gross: a price and a payroll at one instant both show, unlike on the curve.
    """

    def __init__(self, order: Order, placements: Sequence[Placement]) -> None:
        self.plan = score(order, placements)
        self._opening_cash = order.opening_cash
        self._weeks = _Weeks(self.plan.horizon, self.plan.start_date)
        flows = _Flows(order, placements, self._weeks.edges)
        received, paid = _rounded(flows.received), _rounded(flows.paid)
        self._rows = list(zip(pairwise(self._weeks.edges), received, paid, strict=True))

    def table(self) -> Table:
        """A row for each week."""
        plan, close, rows = self.plan, self._opening_cash, []
        for (start, end), received, paid in self._rows:
            cash_in, cash_out = sum(received.values()), sum(paid.values())
            close += cash_in - cash_out
            amounts = (
                amount_text(cash_in),
                amount_text(cash_out),
                minimum_text(_low(plan, start, end, close)),
                amount_text(close if end < plan.horizon else plan.closing_cash),
            )
            rows.append([*self._weeks.heading(start, end), *map(Decimal, amounts)])
        return Table((*self._weeks.columns, "cash_in", "cash_out", "low", "close"), rows)

    def by_customer(self) -> Table:
        """A row for each week and party. A customer's cash out is what its jobs cost."""
        rows = (
            [
                *self._weeks.heading(*span),
                *party,
                *(Decimal(amount_text(flow.get(party, 0))) for flow in (received, paid)),
            ]
            for span, received, paid in self._rows
            for party in sorted({*received, *paid}, key=_customers_first)
        )
        return Table((*self._weeks.columns, *Party._fields, "cash_in", "cash_out"), rows)


def _rounded(weeks: Sequence[dict[Party, Exact]]) -> Iterator[dict[Party, int]]:
    """Rounding the running total, and not each part, keeps the parts adding up to the close."""
    total: Exact = 0
    shown = 0
    for week in weeks:
        parts = {}
        for party, amount in week.items():
            total += amount
            if part := round(total) - shown:
                parts[party] = part
                shown += part
        yield parts


def _customers_first(party: Party) -> tuple[bool, bool, str]:
    return party == CASH_EVENTS, party == NO_CUSTOMER, party.customer or ""


def group_weeks(group: Document, periods: Sequence[Document] | None = None) -> list[list[Document]]:
    """Gathers the group's periods, or a subsidiary's, by the week.

    A period of several days is never split: it counts in the week in which it starts.
    """
    periods = periods or group["periods"]
    number = _weeks_of(group, periods).number
    by_week = groupby(periods, lambda each: number(read_millionths(each["start"])))
    return [list(week) for _, week in by_week]


def group_weekly_table(group: Document, periods: Sequence[Document] | None = None) -> Table:
    """The group's weeks, or those of a subsidiary's periods."""
    periods = periods or group["periods"]
    flows = [name for name in ("cash_in", "cash_out") if name in periods[0]]
    weeks, rows = _weeks_of(group, periods), []
    for week in group_weeks(group, periods):
        span = read_millionths(week[0]["start"]), read_millionths(week[-1]["end"])
        low = min(Decimal(period["low"]) for period in week)
        sums = (sum(read_millionths(period[name]) for period in week) for name in flows)
        amounts = *map(Decimal, map(amount_text, sums)), low, Decimal(week[-1]["close"])
        rows.append([*weeks.heading(*span), *amounts])
    return Table((*weeks.columns, *flows, "low", "close"), rows)


def _weeks_of(group: Document, periods: Sequence[Document]) -> "_Weeks":
    start_date = group["start_date"] and date.fromisoformat(group["start_date"])
    return _Weeks(read_millionths(periods[-1]["end"]), start_date)


def subsidiaries_weekly_table(batch: Document) -> Table | None:
    """Each subsidiary's weeks, which add up to the group's."""
    tables = {
        each["subsidiary"]: group_weekly_table(batch["group"], each["periods"])
        for each in batch["subsidiaries"]
        if "periods" in each
    }
    rows = [(name, *row) for name, table in tables.items() for row in table.rows]
    return Table(("subsidiary", *next(iter(tables.values())).columns), rows) if tables else None


class _Weeks:
    """A week to a row, or as few weeks as keeps the rows within bounds."""

    def __init__(self, horizon: Exact, start_date: date | None) -> None:
        self._start_date = start_date
        self._since_monday = start_date.weekday() * UNIT if start_date else 0
        length = -(-(max(1, ceil(horizon)) + self._since_monday) // (_MOST_ROWS * _WEEK)) * _WEEK
        inner = range(length - self._since_monday, ceil(horizon), length)
        self.edges: list[Exact] = [0, *inner, horizon]
        self.columns = ("week", *(("start_date", "end_date") if start_date else ("start", "end")))

    def number(self, time: Exact) -> int:
        return (time + self._since_monday) // _WEEK + 1

    def heading(self, start: Exact, end: Exact) -> tuple[Cell, Cell, Cell]:
        if origin := self._start_date:
            first, last = date_of(origin, first_day(start)), date_of(origin, max(0, last_day(end)))
            return self.number(start), first, last
        return self.number(start), Decimal(amount_text(start)), Decimal(amount_text(end))


class _Flows:
    """On the edge of two weeks, what ends a job goes to the earlier, and the rest to the later."""

    def __init__(self, order: Order, placements: Sequence[Placement], edges: list[Exact]) -> None:
        self._edges = edges
        self._work_edges = list(map(Timeline(order.workdays).work_by, edges))
        self.received: list[dict[Party, Exact]] = [defaultdict(int) for _ in edges[1:]]
        self.paid: list[dict[Party, Exact]] = [defaultdict(int) for _ in edges[1:]]
        for event in order.cash_events:
            self._book(self._row_from(event.at), CASH_EVENTS, event.amount)
        for flows in cash_flows(order, placements):
            party = Party(CUSTOMER, flows.job.customer) if flows.job.customer else NO_CUSTOMER
            for sign, lumps in (
                (1, flows.payments),
                (-1, (*flows.purchases, *flows.setups_at_once)),
            ):
                for lump in lumps:
                    if lump.at <= edges[-1]:  # A shop's plan may overrun the horizon.
                        self._book(self._row_of(lump), party, sign * lump.amount)
            for spending in flows.spending:
                self._spend_evenly(party, spending)

    def _row_of(self, lump: Lump) -> int:
        return self._row_until(lump.at) if lump.instalment.closes_a_day else self._row_from(lump.at)

    def _book(self, row: int, party: Party, amount: Exact) -> None:
        if amount > 0:
            self.received[row][party] += amount
        else:
            self.paid[row][party] -= amount

    def _row_from(self, time: Exact) -> int:
        return min(bisect_right(self._edges, time), len(self.paid)) - 1

    def _row_until(self, time: Exact) -> int:
        return bisect_left(self._edges, time) - 1

    def _spend_evenly(self, party: Party, spending: Spending) -> None:
        begin, end, edges = spending.begin, spending.end, self._work_edges
        first, beyond = bisect_right(edges, begin) - 1, bisect_left(edges, end)
        pieces = pairwise((begin, *edges[first + 1 : beyond], end))
        for row, (before, after) in zip(range(first, len(self.paid)), pieces, strict=False):
            self.paid[row][party] += share_of(spending.amount, after - before, end - begin)


def _low(plan: Plan, start: Exact, end: Exact, close: Exact) -> Exact:
    curve = plan.curve
    first = bisect_right(curve, start, key=_time) if start else 0
    inside = (cash for _, cash in curve[first : bisect_left(curve, end, key=_time)])
    _, opening = around(curve, start)
    arriving, leaving = around(curve, end)
    # A close that parts the payments of one instant must not pass for a low that never was.
    return min(opening, *inside, arriving, leaving if end == plan.horizon else max(close, leaving))


def _time(corner: tuple[Exact, Exact]) -> Exact:
    return corner[0]
