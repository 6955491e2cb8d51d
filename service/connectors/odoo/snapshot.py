"""Reads all that a company's book is made of, with a few dozen calls whatever its size."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from msgspec import Struct

from service.connectors.odoo import records as r
from service.connectors.odoo.json2 import Domain, Odoo

_ENDED = ["done", "cancel"]


class Plant(Struct, frozen=True):
    """The open work, and where and when it can run."""

    productions: dict[int, r.Production]
    work_orders: dict[int, r.WorkOrder]
    routing_steps: dict[int, r.RoutingStep]
    work_centres: dict[int, r.WorkCentre]
    calendars: dict[int, r.WorkingCalendar]
    attendances: dict[int, r.Attendance]
    leaves: dict[int, r.Leave]  # Without the work orders' own slots.


class Sales(Struct, frozen=True):
    """The sales that the open work is for."""

    orders: dict[int, r.SaleOrder]
    lines: dict[int, r.SaleLine]
    down_payments: dict[int, r.DownPayment]
    shipments: dict[int, list[r.Shipment]]  # By order, for those that name no sale, as if merged.


class Supply(Struct, frozen=True):
    """What the open work needs, and what is in stock, on order or on offer."""

    needs: dict[int, r.StockMove]
    sources: dict[int, r.StockMove]  # The open moves that those come from, at any remove.
    components: dict[int, r.Component]
    offers: dict[int, r.Offer]
    taxes: dict[int, r.Tax]
    orders: dict[int, r.PurchaseOrder]
    lines: dict[int, r.PurchaseLine]
    bill_lines: dict[int, r.BillLine]  # Those of draft bills, and of down payments.

    def is_ordered(self, line: r.PurchaseLine) -> bool:
        """Tells a confirmed purchase from a request for quotation."""
        return self.orders[line.order_id].state == "purchase"

    def is_closed(self, line: r.PurchaseLine) -> bool:
        """Tells whether no more goods will come, as each receipt is done or cancelled."""
        is_open = self.orders[line.order_id].receipt_status in ("pending", "partial")
        return line.qty_received_method == "stock_moves" and not is_open


class Accounts(Struct, frozen=True):
    """The cash at hand, and what is owed either way."""

    cash: Decimal
    in_transit: Decimal  # Payments that no bank statement has matched yet.
    unmatched_statement_lines: int
    open_items: dict[int, r.OpenItem]


class CompanyData(Struct, frozen=True):
    """One company, as Odoo has it now."""

    company: r.Company
    plant: Plant
    sales: Sales
    supply: Supply
    ledger: Accounts
    currencies: dict[int, r.CurrencyRate]
    units: dict[int, r.UnitOfMeasure]
    products: dict[int, r.ProductName]
    partners: dict[int, r.Partner]
    term_lines: dict[int, r.TermLine]

    @property
    def currency(self) -> r.CurrencyRate:
        return self.currencies[self.company.currency_id]

    def rounded(self, amount: Decimal) -> Decimal:
        """An amount to the smallest coin of the company's currency."""
        return round(amount, self.currency.decimal_places) + 0  # Adding 0 clears the sign of -0.


def read_company(odoo: Odoo, company: r.Company, today: date) -> CompanyData:
    """Reads a company's open work and money."""
    own = company.id
    plant = read_plant(odoo, own, today)
    sales, supply = _read_sales(odoo, own, plant), _read_supply(odoo, own, plant)
    partners = [sale.partner_id for sale in sales.orders.values()]
    partners += (offer.partner_id for offer in supply.offers.values())
    currencies = sorted(
        {company.currency_id, *(each.currency_id for each in supply.offers.values())}
    )
    return CompanyData(
        company,
        plant,
        sales,
        supply,
        _read_ledger(odoo, own),
        odoo.search(r.CurrencyRate, own, ["|", ["active", "=", True], ["id", "in", currencies]]),
        odoo.search(r.UnitOfMeasure, own, []),
        odoo.linked(r.ProductName, own, (each.product_id for each in plant.productions.values())),
        odoo.linked(r.Partner, own, partners),
        odoo.search(r.TermLine, own, []),
    )


def read_plant(odoo: Odoo, own: int, today: date) -> Plant:
    """Reads a company's open work, its work centres and their calendars."""
    is_open, is_own = ["state", "not in", _ENDED], ["company_id", "in", [own, False]]
    productions = odoo.search(r.Production, own, [is_open, is_own])
    work_orders = odoo.among(r.WorkOrder, own, "production_id", productions, is_open)
    used = {each.workcenter_id for each in work_orders.values()}
    centres = odoo.search(r.WorkCentre, own, [is_own])
    centres = {key: each for key, each in centres.items() if each.active or key in used}
    calendars = odoo.linked(
        r.WorkingCalendar, own, (c.resource_calendar_id for c in centres.values())
    )
    is_work = [["display_type", "=", False], ["day_period", "!=", "lunch"]]
    resources = [centre.resource_id for centre in centres.values()]
    since = str(today - timedelta(days=2))
    coming = [["date_to", ">=", since], is_own]
    leaves = odoo.search(r.Leave, own, [["resource_id", "in", [*resources, False]], *coming])
    slots = odoo.call(
        r.WorkOrder.model,
        "search_read",
        own,
        domain=[["leave_id.date_to", ">=", since]],
        fields=["leave_id"],
        load=None,
    )
    for slot in slots:
        leaves.pop(slot["leave_id"], None)
    attendances = odoo.among(r.Attendance, own, "calendar_id", calendars, *is_work)
    steps = odoo.among(
        r.RoutingStep, own, "id", (each.operation_id for each in work_orders.values())
    )
    return Plant(productions, work_orders, steps, centres, calendars, attendances, leaves)


def _read_sales(odoo: Odoo, own: int, plant: Plant) -> Sales:
    unsold = (key for key, each in plant.productions.items() if not each.sale_line_id)
    outputs = odoo.among(r.OutputMove, own, "production_id", unsold, ["move_dest_ids", "!=", False])
    waiting = (key for output in outputs.values() for key in output.move_dest_ids)
    is_for_a_sale = [["sale_line_id", "!=", False], ["state", "not in", _ENDED]]
    found = odoo.among(r.Shipment, own, "id", waiting, *is_for_a_sale)
    shipments: dict[int, list[r.Shipment]] = defaultdict(list)
    for output in outputs.values():
        shipments[output.production_id] += filter(None, map(found.get, output.move_dest_ids))
    sold = [each.sale_line_id for each in plant.productions.values()]
    links = odoo.linked(r.SaleLink, own, [*sold, *(each.sale_line_id for each in found.values())])
    orders = odoo.linked(r.SaleOrder, own, (link.order_id for link in links.values()))
    is_a_line = ["display_type", "=", False]
    return Sales(
        orders,
        odoo.among(r.SaleLine, own, "order_id", orders, is_a_line, ["is_downpayment", "=", False]),
        odoo.among(
            r.DownPayment, own, "order_id", orders, is_a_line, ["is_downpayment", "=", True]
        ),
        shipments,
    )


def _read_supply(odoo: Odoo, own: int, plant: Plant) -> Supply:
    is_open, is_own = ["state", "not in", _ENDED], ["company_id", "=", own]
    needs = odoo.among(r.StockMove, own, "raw_material_production_id", plant.productions, is_open)
    sources: dict[int, r.StockMove] = {}
    found = needs
    while found:  # A warehouse may move goods in several steps.
        origins = {origin for move in found.values() for origin in move.move_orig_ids}
        found = odoo.among(r.StockMove, own, "id", origins - sources.keys(), is_open)
        sources |= found
    components = odoo.linked(r.Component, own, (move.product_id for move in needs.values()))
    templates = [component.product_tmpl_id for component in components.values()]
    offers = odoo.among(
        r.Offer, own, "product_tmpl_id", templates, ["company_id", "in", [own, False]]
    )
    adds_a_share = [["amount_type", "=", "percent"], ["price_include", "=", False]]
    taxes = odoo.search(r.Tax, own, [["company_id", "parent_of", own], *adds_a_share])

    is_draft = [["parent_state", "=", "draft"], ["purchase_line_id", "!=", False], is_own]
    bill_lines = odoo.search(r.BillLine, own, is_draft)
    asked = {
        line
        for move in (*needs.values(), *sources.values())
        for line in move.created_purchase_line_ids
    }
    named = sorted(asked | {line.purchase_line_id for line in bill_lines.values()})
    is_a_service = [["qty_received_method", "=", "manual"], ["qty_invoiced", "=", 0]]
    is_unsettled: Domain = [
        "|",
        "|",
        ["receipt_status", "!=", "full"],
        ["invoice_status", "=", "to invoice"],
    ]
    is_unsettled.append(["order_line", "any", is_a_service])
    wanted = ["|", ["order_line", "in", named], "&", ["state", "=", "purchase"], *is_unsettled]
    orders = odoo.search(r.PurchaseOrder, own, [is_own, ["state", "!=", "cancel"], *wanted])
    lines = odoo.among(r.PurchaseLine, own, "order_id", orders, ["display_type", "=", False])
    advances = (line.id for line in lines.values() if line.is_downpayment)
    is_posted = ["parent_state", "=", "posted"]
    bill_lines |= odoo.among(r.BillLine, own, "purchase_line_id", advances, is_posted)
    return Supply(needs, sources, components, offers, taxes, orders, lines, bill_lines)


def _read_ledger(odoo: Odoo, own: int) -> Accounts:
    posted: Domain = [["parent_state", "=", "posted"], ["company_id", "=", own]]

    def total(field: str, *domain: Domain) -> Decimal:
        read = partial(odoo.call, r.OpenItem.model, "formatted_read_group", own)
        (group,) = read(domain=[*posted, *domain], groupby=[], aggregates=[f"{field}:sum"])
        return Decimal(group[f"{field}:sum"] or 0)

    is_owed = ["account_id.account_type", "in", ["asset_receivable", "liability_payable"]]
    is_outstanding = ["account_id.account_type", "in", ["asset_current", "liability_current"]]
    unmatched = [["is_reconciled", "=", False], ["state", "=", "posted"], ["company_id", "=", own]]
    return Accounts(
        total("balance", ["account_id.account_type", "=", "asset_cash"]),
        total("amount_residual", ["payment_id", "!=", False], is_outstanding),
        odoo.call("account.bank.statement.line", "search_count", own, domain=unmatched),
        odoo.search(r.OpenItem, own, [*posted, is_owed, ["amount_residual", "!=", 0]]),
    )
