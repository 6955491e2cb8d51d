"""Puts the totals of a batch's chunks on one clock, and adds them up in one currency."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from itertools import islice, takewhile

from msgspec import Struct

from schemas.cash_events import repeat_times
from schemas.group import Group
from schemas.numbers import UNIT, Exact
from worker.tasks.bulk.totals import Totals, TotalsKey, add_encoded

MOST_LATER_REPEATS = 1_000_000


class Sum(Struct, frozen=True):
    """The totals of some orders. Its amounts mean nothing if their currencies cannot be added."""

    totals: Totals
    currencies: set[str | None]
    currency: str | None
    has_amounts: bool


class BatchSums:
    """Time 0 is the earliest `start_date`, and every curve ends at `end`."""

    def __init__(self, group: Group, outputs: Iterable[bytes]) -> None:
        self._group = group
        self._by_key: defaultdict[TotalsKey, Totals] = defaultdict(Totals)
        for json in outputs:
            add_encoded(self._by_key, json)
        self.start = min((key.start_date for key in self._by_key if key.start_date), default=None)
        ends = (
            curve.horizon + self.shift_of(key.start_date)
            for key, totals in self._by_key.items()
            for curve in totals.curves.values()
        )
        self.end: Exact = max(0, group.end(self.start) or 0) or max(ends, default=0)
        self.has_every_repeat = self._repeat_to_the_end()

    def shift_of(self, start_date: date | None) -> int:
        """When an order with this date starts."""
        return (start_date - self.start).days * UNIT if self.start and start_date else 0

    def of_the_group(self) -> Sum:
        """Adds up all the orders."""
        return self._sum(self._by_key)

    def by_subsidiary(self) -> dict[str | None, Sum]:
        """Adds up each subsidiary's orders, by name. Those without one come last."""
        keys = defaultdict(list)
        for key in self._by_key:
            keys[key.subsidiary].append(key)
        names = sorted(keys, key=lambda name: (name is None, name))
        return {name: self._sum(keys[name]) for name in names}

    def _sum(self, keys: Collection[TotalsKey]) -> Sum:
        group, total = self._group, Totals()
        solved = (key for key in keys if self._by_key[key].counted)
        currencies = {key.currency or group.currency for key in solved}
        rates = group.rates_for(currencies)
        for key in keys:
            rate = (rates or {}).get(key.currency or group.currency, UNIT)
            total.add(self._by_key[key], self.shift_of(key.start_date), rate)
        for curve in total.curves.values():
            curve.end_at(self.end)
        return Sum(total, currencies, group.currency_of(currencies), bool(rates) or not currencies)

    def _repeat_to_the_end(self) -> bool:
        room = MOST_LATER_REPEATS
        for key, totals in sorted(self._by_key.items(), key=lambda each: str(each[0])):
            last = (self.end - self.shift_of(key.start_date)) // 1
            for (event, since), count in totals.endless.items():
                wanted = takewhile(last.__ge__, repeat_times(event, key.start_date, since))
                events = [(time, event.amount * count) for time in islice(wanted, room + 1)]
                if (room := room - len(events)) < 0:
                    return False
                for curve in totals.curves.values():
                    curve.add_later(events)
        return True
