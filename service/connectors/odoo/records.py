"""The records that are read from Odoo, each with just the fields that are needed.

Fields have Odoo's names. A link is an id, an empty value is None, and a time is in UTC.
"""

from datetime import date as Day  # noqa: N812 - some records have a field called date.
from datetime import datetime
from decimal import Decimal
from typing import ClassVar

from msgspec import Struct

ZERO = Decimal(0)


class OdooRecord(Struct, frozen=True, kw_only=True):
    """A row of one of Odoo's models."""

    model: ClassVar[str]
    id: int


class Company(OdooRecord, frozen=True, kw_only=True):
    model = "res.company"
    name: str
    currency_id: int

    @property
    def book(self) -> str:
        """The name of its order book."""
        return self.name.lower()


class CurrencyRate(OdooRecord, frozen=True, kw_only=True):
    model = "res.currency"
    name: str
    decimal_places: int = 2
    rate: Decimal = Decimal(1)  # What one unit of the company's currency buys.
    rate_ids: tuple[int, ...] = ()


class UnitOfMeasure(OdooRecord, frozen=True, kw_only=True):
    model = "uom.uom"
    factor: Decimal


class Production(OdooRecord, frozen=True, kw_only=True):
    model = "mrp.production"
    name: str
    state: str
    product_id: int
    product_qty: Decimal
    product_uom_id: int
    sale_line_id: int | None = None
    date_start: datetime | None = None
    date_finished: datetime | None = None


class WorkOrder(OdooRecord, frozen=True, kw_only=True):
    model = "mrp.workorder"
    name: str
    state: str
    production_id: int
    workcenter_id: int
    operation_id: int | None = None
    sequence: int = 0
    duration_expected: Decimal = ZERO  # In minutes, as is the next.
    duration: Decimal = ZERO
    date_start: datetime | None = None
    date_finished: datetime | None = None
    leave_id: int | None = None  # Its slot in the work centre's calendar.
    blocked_by_workorder_ids: tuple[int, ...] = ()

    @property
    def has_begun(self) -> bool:
        return self.state == "progress" or self.duration > 0

    @property
    def minutes_left(self) -> Decimal:
        return max(ZERO, round(self.duration_expected - self.duration, 2))


class RoutingStep(OdooRecord, frozen=True, kw_only=True):
    model = "mrp.routing.workcenter"
    workcenter_id: int


class WorkCentre(OdooRecord, frozen=True, kw_only=True):
    model = "mrp.workcenter"
    name: str
    active: bool = False
    resource_id: int
    resource_calendar_id: int | None = None
    costs_hour: Decimal = ZERO
    alternative_workcenter_ids: tuple[int, ...] = ()
    time_efficiency: Decimal = Decimal(100)
    time_start: Decimal = ZERO
    time_stop: Decimal = ZERO
    capacity_ids: tuple[int, ...] = ()


class WorkingCalendar(OdooRecord, frozen=True, kw_only=True):
    model = "resource.calendar"
    tz: str = "UTC"
    two_weeks_calendar: bool = False


class Attendance(OdooRecord, frozen=True, kw_only=True):
    model = "resource.calendar.attendance"
    calendar_id: int
    dayofweek: str  # "0" is Monday.
    hour_from: Decimal = ZERO
    hour_to: Decimal = ZERO
    week_type: str | None = None


class Leave(OdooRecord, frozen=True, kw_only=True):
    model = "resource.calendar.leaves"
    calendar_id: int | None = None
    resource_id: int | None = None
    date_from: datetime
    date_to: datetime


class StockMove(OdooRecord, frozen=True, kw_only=True):
    """A component that an order takes, or what an order or a purchase brings."""

    model = "stock.move"
    product_id: int
    product_qty: Decimal = ZERO  # In the product's unit.
    product_uom_qty: Decimal = ZERO  # In the move's own, as is the next.
    quantity: Decimal = ZERO  # Reserved or used.
    raw_material_production_id: int | None = None
    production_id: int | None = None
    purchase_line_id: int | None = None
    move_orig_ids: tuple[int, ...] = ()
    created_purchase_line_ids: tuple[int, ...] = ()


class OutputMove(OdooRecord, frozen=True, kw_only=True):
    """What an order makes, and the moves that wait for it."""

    model = "stock.move"
    production_id: int
    move_dest_ids: tuple[int, ...] = ()


class Shipment(OdooRecord, frozen=True, kw_only=True):
    """A move that delivers a sale."""

    model = "stock.move"
    sale_line_id: int
    product_id: int
    product_uom: int
    product_uom_qty: Decimal = ZERO


class ProductName(OdooRecord, frozen=True, kw_only=True):
    model = "product.product"
    display_name: str


class Component(ProductName, frozen=True, kw_only=True):
    product_tmpl_id: int
    uom_id: int
    is_storable: bool = False
    free_qty: Decimal = ZERO  # In stock, and reserved for nothing.
    standard_price: Decimal = ZERO
    supplier_taxes_id: tuple[int, ...] = ()


class Offer(OdooRecord, frozen=True, kw_only=True):
    model = "product.supplierinfo"
    partner_id: int
    product_tmpl_id: int
    product_id: int | None = None
    product_uom_id: int
    currency_id: int
    sequence: int = 0
    min_qty: Decimal = ZERO
    price: Decimal = ZERO
    discount: Decimal = ZERO
    delay: int = 0  # Days from the order to the delivery.
    date_start: Day | None = None
    date_end: Day | None = None


class Tax(OdooRecord, frozen=True, kw_only=True):
    model = "account.tax"
    amount: Decimal = ZERO


class Partner(OdooRecord, frozen=True, kw_only=True):
    model = "res.partner"
    display_name: str = ""
    commercial_company_name: str | None = None
    property_supplier_payment_term_id: int | None = None


class TermLine(OdooRecord, frozen=True, kw_only=True):
    model = "account.payment.term.line"
    payment_id: int
    value: str
    value_amount: Decimal = ZERO
    delay_type: str
    nb_days: int = 0
    days_next_month: str = "0"


class SaleOrder(OdooRecord, frozen=True, kw_only=True):
    model = "sale.order"
    name: str
    state: str
    partner_id: int
    payment_term_id: int | None = None
    currency_rate: Decimal = Decimal(1)
    commitment_date: datetime | None = None


class SaleLink(OdooRecord, frozen=True, kw_only=True):
    model = "sale.order.line"
    order_id: int


class SaleLine(SaleLink, frozen=True, kw_only=True):
    product_id: int | None = None
    product_uom_id: int | None = None
    product_uom_qty: Decimal = ZERO
    qty_invoiced_posted: Decimal = ZERO
    price_total: Decimal = ZERO
    amount_invoiced: Decimal = ZERO


class DownPayment(SaleLink, frozen=True, kw_only=True):
    amount_invoiced: Decimal = ZERO  # Less what a later invoice has deducted.


class PurchaseOrder(OdooRecord, frozen=True, kw_only=True):
    model = "purchase.order"
    name: str
    state: str
    partner_id: int
    payment_term_id: int | None = None
    currency_rate: Decimal = Decimal(1)
    receipt_status: str | None = None
    date_approve: datetime | None = None


class PurchaseLine(OdooRecord, frozen=True, kw_only=True):
    model = "purchase.order.line"
    order_id: int
    product_id: int | None = None
    product_qty: Decimal = ZERO  # In the line's unit, as are those received and billed.
    product_uom_qty: Decimal = ZERO  # In the product's.
    qty_received_method: str | None = None
    qty_received: Decimal = ZERO
    qty_invoiced: Decimal = ZERO  # Draft bills included.
    qty_to_invoice: Decimal = ZERO
    price_total: Decimal = ZERO
    date_planned: datetime | None = None
    is_downpayment: bool = False


class BillLine(OdooRecord, frozen=True, kw_only=True):
    model = "account.move.line"
    purchase_line_id: int
    parent_state: str
    move_type: str
    price_total: Decimal = ZERO


class OpenItem(OdooRecord, frozen=True, kw_only=True):
    """What is still to come of an invoice, or to go for a bill."""

    model = "account.move.line"
    move_name: str = ""
    date: Day
    date_maturity: Day | None = None
    amount_residual: Decimal
