"""Lists the money that one planned order moves within a span of its batch's time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice, takewhile

from msgspec import UNSET, Struct
from msgspec.structs import replace

from schemas.cash_events import repeat_times
from schemas.documents.breakdowns import ShareDocument, ShareKind
from schemas.numbers import UNIT, Exact, amount_text, read_millionths, share_of, time_number
from schemas.order import CashEvent, Order
from schemas.results import Document
from schemas.schedule import JobFlows, Lump
from schemas.timeline import Timeline, date_of, first_day, horizon
from worker.solver.cash_flows import cash_flows
from worker.solver.placing import stored_placements
from worker.tasks.bulk.sums import MOST_LATER_REPEATS


class Span(Struct, frozen=True):
    """The money that a figure counts. Times are the batch's, and weeks meet as periods do."""

    end: Exact
    after: Exact = -1  # Below 0, so that payments at the very start count.
    includes_end: bool = True  # A low may come just before the payments of its instant.
    direction: int = 0  # 1 for cash in, -1 for cash out, and 0 for a balance.

    def holds(self, time: Exact) -> bool:
        return self.after < time < self.end or (time == self.end and self.includes_end)

    def counted(self, amount: Exact) -> Exact:
        """What the figure takes of an amount. Cash out is counted as positive."""
        return max(0, amount * self.direction) if self.direction else amount


def total_of(shares: Iterable[ShareDocument]) -> int:
    """Adds up shares as they are written."""
    return sum(read_millionths(each.amount) for each in shares)


def gathered(kind: ShareKind, label: str | None, shares: list[ShareDocument]) -> ShareDocument:
    """Makes one share of several."""
    return ShareDocument(kind, label, amount_text(total_of(shares)), shares)


class OrderLedger:
    """An order's cash flows, as the evaluator dates them, on the clock of its batch."""

    def __init__(self, order: Order, schedule: Document, batch_start: date | None) -> None:
        self.order = order
        own_start = order.start_date
        self._shift = (own_start - batch_start).days * UNIT if own_start and batch_start else 0
        self._horizon, self._timeline = horizon(order), Timeline(order.workdays)
        self._jobs = list(cash_flows(order, stored_placements(order, schedule)))

    def instants(self, end: Exact) -> Iterator[tuple[Exact, Exact]]:
        """Yields each time at which cash jumps or bends, with the jump."""
        for event in (*self.order.cash_events, *self._later_events(end)):
            yield event.at + self._shift, event.amount
        for flows in self._jobs:
            yield from ((lump.at + self._shift, lump.amount) for _, lump in self._lumps(flows))
            for each in flows.spending:
                yield self._timeline.start_of(each.begin) + self._shift, 0
                yield self._timeline.end_of(each.end) + self._shift, 0
        yield self._horizon + self._shift, 0

    def shares(self, span: Span) -> list[ShareDocument]:
        """The order's own share, and that of any events after its horizon."""
        order = self.order
        opening = 0 if span.direction else order.opening_cash
        own = [ShareDocument(ShareKind.OPENING_CASH, None, amount_text(opening))] if opening else []
        for flows in self._jobs:
            if payments := list(self._of_a_job(flows, span)):
                label = " · ".join(filter(None, (flows.job.id, flows.job.name, flows.job.customer)))
                own.append(gathered(ShareKind.JOB, label, payments))
        own += self._of_events(order.cash_events, span)
        later = self._of_events(self._later_events(span.end), span)
        parts = (ShareKind.ORDER, own), (ShareKind.LATER_EVENTS, later)
        return [gathered(kind, order.reference, shares) for kind, shares in parts if shares]

    def _lumps(self, flows: JobFlows) -> Iterator[tuple[ShareKind, Lump]]:
        """Money out is negative here. A shop that overruns loses what falls past its horizon."""
        for kind, sign, lumps in (
            (ShareKind.PURCHASE, -1, flows.purchases),
            (ShareKind.SETUP, -1, flows.setups_at_once),
            (ShareKind.PAYMENT, 1, flows.payments),
        ):
            for lump in lumps:
                if lump.at <= self._horizon:
                    yield kind, lump if sign > 0 else replace(lump, amount=-lump.amount)

    def _of_a_job(self, flows: JobFlows, span: Span) -> Iterator[ShareDocument]:
        since, until = (
            self._timeline.work_by(min(time - self._shift, self._horizon))
            for time in (span.after, span.end)
        )
        spent = sum(
            share_of(each.amount, worked, each.end - each.begin)
            for each in flows.spending
            if (worked := min(until, each.end) - max(since, each.begin)) > 0
        )
        if amount := span.counted(-spent):
            yield ShareDocument(ShareKind.RUNNING_COST, None, amount_text(amount))
        for kind, lump in self._lumps(flows):
            if span.holds(lump.at + self._shift) and (amount := span.counted(lump.amount)):
                share = self._dated(kind, amount, lump.at, lump.day)
                if flows.fee and lump is flows.payments[-1]:
                    share.late_fee = amount_text(flows.fee)
                yield share

    def _of_events(self, events: Iterable[CashEvent], span: Span) -> list[ShareDocument]:
        by_label = defaultdict(list)
        for event in events:
            if span.holds(event.at + self._shift) and (amount := span.counted(event.amount)):
                share = self._dated(ShareKind.CASH_EVENT, amount, event.at, first_day(event.at))
                by_label[event.label].append(replace(share, label=event.label))
        return [
            gathered(ShareKind.CASH_EVENTS, label, shares) if len(shares) > 1 else shares[0]
            for label, shares in by_label.items()
        ]

    def _later_events(self, end: Exact) -> Iterator[CashEvent]:
        yield from self.order.later_events
        last = (end - self._shift) // 1
        for event in self.order.endless_events:
            times = repeat_times(event, self.order.start_date, self._horizon // 1 + 1)
            for time in islice(takewhile(last.__ge__, times), MOST_LATER_REPEATS):
                yield CashEvent(time, event.amount, event.label)

    def _dated(self, kind: ShareKind, amount: Exact, at: Exact, day: int) -> ShareDocument:
        start = self.order.start_date
        return ShareDocument(
            kind,
            None,
            amount_text(amount),
            at=time_number(at + self._shift),
            date=date_of(start, day) if start else UNSET,
        )
