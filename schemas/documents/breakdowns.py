"""What a figure of a batch or a nightly run is made of."""

import datetime
from enum import StrEnum

from msgspec import UNSET, Struct, UnsetType

from schemas.documents.figures import Amount, Days


class CashFigure(StrEnum):
    """A figure that can be broken down."""

    MINIMUM_CASH = "minimum_cash"
    CLOSING_CASH = "closing_cash"
    CASH_IN = "cash_in"
    CASH_OUT = "cash_out"


class ShareKind(StrEnum):
    """What a share of a figure stands for."""

    SUBSIDIARY = "subsidiary"
    ORDER = "order"
    LATER_EVENTS = "later_events"
    OPENING_CASH = "opening_cash"
    JOB = "job"
    PAYMENT = "payment"
    PURCHASE = "purchase"
    SETUP = "setup"
    RUNNING_COST = "running_cost"
    CASH_EVENTS = "cash_events"
    CASH_EVENT = "cash_event"


class ShareDocument(Struct):
    """A share of a figure. Its own shares, if it has any, add up to its amount exactly."""

    kind: ShareKind
    label: str | None
    amount: Amount
    shares: "list[ShareDocument] | UnsetType" = UNSET
    item: int | UnsetType = UNSET  # Of an order and its later events.
    at: Days | UnsetType = UNSET  # From the batch's start.
    date: datetime.date | UnsetType = UNSET
    late_fee: Amount | UnsetType = UNSET  # What has come off a payment.
    # Where the amount was converted:
    own_amount: Amount | UnsetType = UNSET
    own_currency: str | UnsetType = UNSET
    rate: Amount | UnsetType = UNSET


class BreakdownDocument(Struct):
    """A figure, which is the sum of its shares and the remainder."""

    amount: Amount
    currency: str | None
    shares: list[ShareDocument]
    remainder: Amount  # What rounding each payment to 6 places leaves.
