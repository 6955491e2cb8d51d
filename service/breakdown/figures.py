"""Breaks a figure of the group, or of a subsidiary, down into subsidiaries and orders."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from fractions import Fraction

from msgspec import UNSET
from msgspec.structs import replace

from schemas import json_text
from schemas.batch import load_batch
from schemas.documents.breakdowns import BreakdownDocument, CashFigure, ShareDocument, ShareKind
from schemas.numbers import UNIT, Exact, amount_text, read_millionths, share_of
from schemas.order_schema import load_item
from schemas.problems import ProblemError, ProblemType
from schemas.results import Document
from schemas.run import Item
from service.breakdown.ledger import OrderLedger, Span, gathered, total_of
from service.files.writing.weekly import group_weeks

_ROUNDING = Fraction(1, 2)  # A stored time is this close to the exact one.


class BatchFigures:
    """The figures of the group or of one subsidiary. `items` reads its planned orders anew."""

    def __init__(
        self,
        request: bytes,
        result: Document,
        subsidiary: str | None,
        items: Callable[[], Iterable[Item]],
    ) -> None:
        self._batch, self._items = load_batch(request, None), items
        self._is_group = subsidiary is None
        by_name = {each["subsidiary"]: each for each in result["subsidiaries"]}
        totals = result["group"] if subsidiary is None else by_name.get(subsidiary)
        if not totals or "cash_in" not in totals.get("periods", [{}])[0]:
            detail = "There is no summed curve to break down. See the run's warnings and items."
            raise ProblemError(ProblemType.NO_RESULT, detail)
        self._totals: Document = totals
        self._start = self._start_of(result["group"])
        last = read_millionths(totals["periods"][-1]["end"])
        self._end: Exact = self._batch.group.end(self._start) or last + _ROUNDING

    def span_of(self, figure: CashFigure, week: int | None) -> Span:
        """Finds what money a figure counts. For the minimum, that reads every order."""
        if figure is CashFigure.MINIMUM_CASH:
            return self._until_the_low()
        periods = self._periods(week)
        is_last = periods[-1] is self._totals["periods"][-1]
        end = self._end if is_last else read_millionths(periods[-1]["end"])
        if figure is CashFigure.CLOSING_CASH:
            return Span(end)
        after = read_millionths(periods[0]["start"]) or -1
        return Span(end, after, direction=1 if figure is CashFigure.CASH_IN else -1)

    def down_to_orders(self, figure: CashFigure, week: int | None, span: Span) -> BreakdownDocument:
        """Breaks the figure down as far as its orders, in the figure's currency."""
        by_subsidiary: defaultdict[str | None, list[ShareDocument]] = defaultdict(list)
        for item in self._items():
            ledger = self._ledger(item)
            by_subsidiary[item.subsidiary] += [
                self._converted(replace(share, shares=UNSET, item=item.index), ledger)
                for share in ledger.shares(span)
            ]
        shares = [_of_a_subsidiary(name, own) for name, own in by_subsidiary.items() if own]
        if not self._is_group:
            shares = [share for own in by_subsidiary.values() for share in own]
        amount = self._stored(figure, week)
        remainder = amount_text(amount - total_of(shares))
        return BreakdownDocument(amount_text(amount), self._totals["currency"], shares, remainder)

    def down_to_payments(self, item: Item, span: Span) -> BreakdownDocument:
        """Breaks one order's share down to its payments, in the order's currency."""
        ledger = self._ledger(item)
        shares, currency = ledger.shares(span), ledger.order.currency or self._totals["currency"]
        return BreakdownDocument(amount_text(total_of(shares)), currency, shares, "0")

    def _start_of(self, group: Document | None) -> date | None:
        if group:
            return date.fromisoformat(group["start_date"]) if group["start_date"] else None
        # Without a group curve the start is not stored, but it follows from a date and its time.
        if not (until := self._totals.get("booked_until_date")):
            return None
        days = max(0, -(-read_millionths(self._totals["booked_until"]) // UNIT) - 1)
        return date.fromordinal(date.fromisoformat(until).toordinal() - days)

    def _periods(self, week: int | None) -> list[Document]:
        periods: list[Document] = self._totals["periods"]
        if week is None:
            return periods
        weeks = group_weeks({"start_date": self._start and self._start.isoformat()}, periods)
        if week > len(weeks):
            raise ProblemError(ProblemType.NOT_FOUND, f"The curve's last week is {len(weeks)}.")
        return weeks[week - 1]

    def _stored(self, figure: CashFigure, week: int | None) -> int:
        if figure is CashFigure.MINIMUM_CASH:
            return read_millionths(self._totals[figure])
        if figure is CashFigure.CLOSING_CASH:
            return read_millionths(self._periods(week)[-1]["close"])
        return sum(read_millionths(period[figure]) for period in self._periods(week))

    def _until_the_low(self) -> Span:
        """The low's exact time is that of a flow. It counts the payments there if they lower it."""
        stored = read_millionths(self._totals["minimum_at"])
        jumps: defaultdict[Exact, Exact] = defaultdict(int)
        for time, jump in self._instants():
            if -_ROUNDING <= time - stored <= _ROUNDING:
                jumps[time] += jump
        time = min(jumps, default=stored)
        return Span(time, includes_end=jumps[time] < 0)

    def _instants(self) -> Iterator[tuple[Exact, Exact]]:
        for ledger in map(self._ledger, self._items()):
            rate = self._rate(ledger) or UNIT
            yield from ((time, jump * rate) for time, jump in ledger.instants(self._end))

    def _ledger(self, item: Item) -> OrderLedger:
        order = load_item(json_text.decode(self._batch.orders[item.index].text), None)
        return OrderLedger(order, json_text.decode(item.result), self._start)

    def _rate(self, ledger: OrderLedger) -> int | None:
        currency = ledger.order.currency
        if currency is None or currency == self._totals["currency"]:
            return None
        return self._batch.group.exchange_rates[currency]

    def _converted(self, share: ShareDocument, ledger: OrderLedger) -> ShareDocument:
        if (rate := self._rate(ledger)) is None:
            return share
        return replace(
            share,
            amount=amount_text(share_of(read_millionths(share.amount), rate, UNIT)),
            own_amount=share.amount,
            own_currency=ledger.order.currency,
            rate=amount_text(rate),
        )


def _of_a_subsidiary(name: str | None, orders: list[ShareDocument]) -> ShareDocument:
    """If all its orders are in one other currency, it also has its amount in that."""
    share, first = gathered(ShareKind.SUBSIDIARY, name, orders), orders[0]
    if first.rate is UNSET or any(each.own_currency != first.own_currency for each in orders):
        return share
    own = amount_text(sum(read_millionths(each.own_amount) for each in orders))
    return replace(share, own_amount=own, own_currency=first.own_currency, rate=first.rate)
