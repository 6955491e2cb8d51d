"""Odoo's payment terms as instalments."""

from calendar import monthrange
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from decimal import Decimal

from msgspec import Struct

from service.connectors.odoo.records import TermLine


class Delay(Struct, frozen=True, omit_defaults=True):
    """When an instalment falls due, in the fields that Cashline has for that."""

    days: int = 0
    month_end: int | None = None
    then_days: int = 0

    def after(self, day: date) -> date:
        """The due date of an invoice of this day."""
        day += timedelta(days=self.days)
        for months in range(0 if self.month_end is None else self.month_end + 1):
            day += timedelta(days=min(months, 1))
            day = day.replace(day=monthrange(day.year, day.month)[1])
        return day + timedelta(days=self.then_days)


class PaymentTerms:
    """A company's terms, by their ids."""

    def __init__(self, lines: Mapping[int, TermLine], rounded: Callable[[Decimal], Decimal]):
        self._rounded = rounded
        self._lines: dict[int | None, list[TermLine]] = {}
        for line in lines.values():
            self._lines.setdefault(line.payment_id, []).append(line)

    def split(
        self, term: int | None, amount: Decimal, rate: Decimal
    ) -> list[tuple[Decimal, Delay]]:
        """An amount in its instalments. `rate` converts a fixed one to the company's currency."""
        lines = self._lines.get(term, [])
        left, parts = self._rounded(amount), []
        for line in lines[:-1]:  # The last takes the rest, whatever it says.
            fixed, share = line.value_amount / rate, amount * line.value_amount / 100
            part = self._rounded(fixed if line.value == "fixed" else share)
            parts.append((min(part, left, key=abs), _delay(line)))
            left -= parts[-1][0]
        return [
            each for each in (*parts, (left, _delay(lines[-1]) if lines else Delay())) if each[0]
        ]


def _delay(line: TermLine) -> Delay:
    days = max(0, line.nb_days)
    match line.delay_type:
        case "days_after_end_of_month":
            return Delay(0, 0, days)
        case "days_after_end_of_next_month":
            return Delay(0, 1, days)
        case "days_end_of_month_on_the":
            return Delay(
                days, 0, int(line.days_next_month) if line.days_next_month.isdigit() else 1
            )
    return Delay(days)
