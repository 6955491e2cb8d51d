"""What a batch or a night says of the group as a whole."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from enum import StrEnum
from typing import Any

from marshmallow import validates_schema
from msgspec import Struct

from schemas.currencies import Currency
from schemas.fields import Choice, Millionths, NumbersBy, Seconds, Time
from schemas.limits import DATED_HORIZON_DAYS, MOST_RATE
from schemas.numbers import UNIT
from schemas.problems import Fault
from schemas.validation import StrictSchema, refusal_at

_MOST_EXCHANGE_RATE = 10**9 * UNIT


class GroupPolicy(StrEnum):
    """What planning together aims for."""

    MAX_AVERAGE = "max_average"
    MAX_VALUE = "max_value"
    MAX_MINIMUM = "max_minimum"


class Group(Struct, frozen=True):
    """The group's fields. Amounts, times and rates are in millionths."""

    group_floor: int | None = None
    group_policy: GroupPolicy | None = None
    annual_rate: int | None = None
    group_time_limit: float = 60
    until: int | date | None = None
    currency: str | None = None
    exchange_rates: Mapping[str, int] = {}

    @property
    def plans_together(self) -> bool:
        """Tells whether an order may have to give way to the others."""
        return self.group_floor is not None or self.group_policy is not None

    @property
    def policy(self) -> GroupPolicy:
        """The policy as sent, or else the default."""
        default = GroupPolicy.MAX_AVERAGE if self.annual_rate is None else GroupPolicy.MAX_VALUE
        return self.group_policy or default

    def rates_for(self, currencies: set[str | None]) -> dict[str | None, int] | None:
        """What a unit of each is worth in a sum of them all, or None if they cannot be added."""
        known: dict[str | None, int] = {None: UNIT, self.currency: UNIT} if self.currency else {}
        known.update(self.exchange_rates.items())
        if currencies <= known.keys():
            return known
        return dict.fromkeys(currencies, UNIT) if len(currencies) == 1 else None

    def currency_of(self, currencies: set[str | None]) -> str | None:
        """The currency of a sum of these: the group's if it can be, or else their only one."""
        if self.currency and currencies <= {None, self.currency, *self.exchange_rates}:
            return self.currency
        return next(iter(currencies)) if len(currencies) == 1 else None

    def end(self, start: date | None) -> int | None:
        """`until` as a time. A date includes its day."""
        if not isinstance(self.until, date):
            return self.until
        return ((self.until - start).days + 1) * UNIT if start else None


class GroupSchema(StrictSchema):
    """The fields of the group."""

    group_floor = Millionths(metadata={"description": "The lowest that the group's cash may go."})
    group_policy = Choice(GroupPolicy, metadata={"description": "What to plan together for."})
    annual_rate = Millionths(
        least=0,
        most=MOST_RATE,
        metadata={"description": "The group's cost of money, and that of orders without one."},
    )
    group_time_limit = Seconds(
        most=86_400, metadata={"description": "Seconds for planning together; 60 by default."}
    )
    until = Time(metadata={"description": "Where the summed curves, and the group's floor, end."})
    currency = Currency(metadata={"description": "The group's, and that of orders without one."})
    exchange_rates = NumbersBy(
        Currency(),
        "currencies",
        Millionths(least=1, most=_MOST_EXCHANGE_RATE),
        metadata={"description": "What a unit of each other currency is worth in the group's."},
    )

    @validates_schema
    def refuse_contradictions(self, loaded: dict[str, Any], **_: Any) -> None:
        """Refuses rates into no currency, and an end that is no later than the start."""
        rates, until = loaded.get("exchange_rates"), loaded.get("until")
        if rates and "currency" not in loaded:
            detail = "These need the currency that they convert to. Send the group's currency."
            raise refusal_at("incomplete", detail, "exchange_rates")
        if rates and rates.get(loaded["currency"], UNIT) != UNIT:
            detail = "This is the group's own currency, so its rate is 1. Leave it out."
            raise refusal_at("conflict", detail, "exchange_rates", loaded["currency"])
        if isinstance(until, int) and until <= 0:
            raise refusal_at("invalid", "This is not after the start. Send a later time.", "until")


GROUP_FIELDS = tuple(GroupSchema().fields)


class Footing(Struct, frozen=True):
    """What decides whether an order can be added to the others."""

    currency: str | None
    start_date: date | None


def rate_faults(group: Group) -> Iterator[Fault]:
    """Yields a fault if the group's policy lacks the cost of money."""
    if group.policy is GroupPolicy.MAX_VALUE and group.annual_rate is None:
        detail = "max_value needs the cost of money. Send the group's annual_rate, such as 0.12."
        yield Fault("incomplete", detail, "/group_policy")


def until_faults(group: Group, footings: Sequence[Footing]) -> Iterator[Fault]:
    """Yields why these orders' curves cannot end at `until`."""
    start = min((each.start_date for each in footings if each.start_date), default=None)
    if isinstance(group.until, date) and not start:
        detail = "A date needs an order with a start_date. Send one, or a number of days."
        yield Fault("incomplete", detail, "/until")
    elif start and (end := group.end(start)) is not None:
        if end <= 0:
            yield Fault(
                "conflict", f"This is before the start, {start}. Send a later one.", "/until"
            )
        elif end // UNIT > min(DATED_HORIZON_DAYS, (date.max - start).days - 1):
            yield Fault("over_limit", "This is too far ahead. Send a nearer time.", "/until")


def together_faults(group: Group, footings: Sequence[Footing]) -> Iterator[Fault]:
    """Yields why these orders cannot be planned together."""
    yield from rate_faults(group)
    currencies = {each.currency or group.currency for each in footings}
    if currencies and (
        group.rates_for(currencies) is None
        or (group.currency and group.currency_of(currencies) != group.currency)
    ):
        yield Fault("incomplete", missing_rates(group, currencies), "/exchange_rates")
    if len({each.start_date is None for each in footings}) > 1:
        field = "group_policy" if group.group_floor is None else "group_floor"
        detail = "Some orders have a start_date and some have none. Give each of them one."
        yield Fault("conflict", detail, f"/{field}")


def missing_rates(group: Group, currencies: set[str | None]) -> str:
    """Says which rates a sum of these currencies needs."""
    codes = sorted(filter(None, currencies - {group.currency, *group.exchange_rates}))
    remedy = "Add to exchange_rates" if group.currency else "Send a currency and exchange_rates"
    return f"There is no exchange rate for {', '.join(codes)}. {remedy}."
