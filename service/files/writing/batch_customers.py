"""A batch's weekly cash in by customer, gathered from its items as they pass."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from schemas.numbers import UNIT, amount_text, read_millionths
from schemas.results import Document
from service.files.writing.layout import Cell, Table
from service.files.writing.weekly import (
    CUSTOMER,
    NO_CUSTOMER,
    Party,
    group_weekly_table,
    group_weeks,
)

MOST_ROWS = 200_000  # Past this, the customers are added together, so that memory is bounded.
_ALL_CUSTOMERS = Party("customers, too many to list")


class GroupReceipts:
    """What each customer pays in each of the group's weeks.

    Items hold neither cash events nor exchange rates. What those bring is the rest of the week.
    """

    def __init__(self, group: Document) -> None:
        self._group = group
        self._ends = [read_millionths(week[-1]["end"]) for week in group_weeks(group)]
        self._weeks: list[defaultdict[str, int]] = [defaultdict(int) for _ in self._ends]
        self._names_customers = True
        self._has_other_currencies = False

    def add(self, schedule: Document) -> None:
        """Counts the payments of one order's plan."""
        group, ends, weeks = self._group, self._ends, self._weeks
        if schedule.get("currency") not in (None, group.get("currency")):
            self._has_other_currencies = True
            return
        shift = 0
        if group["start_date"] and (start := schedule.get("start_date")):
            shift = (date.fromisoformat(start) - date.fromisoformat(group["start_date"])).days
        last = read_millionths(schedule["horizon"])
        for job in schedule["jobs"]:
            customer = job.get("customer", "")
            customer = customer if self._names_customers else customer[:1] and "*"
            # A batch that ran across an upgrade has items from before there were instalments.
            for payment in job.get("payments", ()):
                at, amount = read_millionths(payment["at"]), read_millionths(payment["amount"])
                week = bisect_left(ends, at + shift * UNIT)
                if amount > 0 and at <= last and week < len(ends):
                    weeks[week][customer] += amount
        if sum(map(len, weeks)) > MOST_ROWS:
            self._add_customers_together()

    def _add_customers_together(self) -> None:
        self._names_customers = False
        for week in self._weeks:
            nameless, total = week.get("", 0), sum(week.values())
            week.clear()
            week.update({"*": total - nameless, "": nameless})

    def table(self) -> Table:
        """A row for each week and payer. A week's rows add up to the group's `cash_in`."""
        weekly = group_weekly_table(self._group)
        return Table((*weekly.columns[:3], *Party._fields, "cash_in"), self._rows(weekly))

    def _rows(self, weekly: Table) -> Iterator[Sequence[Cell]]:
        others = ", other currencies" * self._has_other_currencies
        rest, place = Party(f"cash events{others} and rounding"), weekly.columns.index("cash_in")
        for row, week in zip(weekly.rows, self._weeks, strict=True):
            names = sorted(week, key=lambda name: (not name, name))
            amounts = [(self._party(name), week[name]) for name in names]
            amounts.append((rest, read_millionths(row[place]) - sum(week.values())))
            for party, amount in amounts:
                if amount:
                    yield *row[:3], *party, Decimal(amount_text(amount))

    def _party(self, name: str) -> Party:
        if not name:
            return NO_CUSTOMER
        return Party(CUSTOMER, name) if self._names_customers else _ALL_CUSTOMERS
