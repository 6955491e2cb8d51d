"""What customers will still pay for each manufacturing order."""

from collections import defaultdict
from decimal import Decimal

from msgspec import Struct

from service.connectors.odoo.assumptions import Assumptions
from service.connectors.odoo.records import ZERO, Production, SaleLine, SaleOrder
from service.connectors.odoo.routes import parts_by_order
from service.connectors.odoo.snapshot import CompanyData


class Proceeds(Struct, frozen=True):
    """An order's part of a sale, with tax, in the company's currency."""

    price: Decimal
    sale: SaleOrder


def proceeds_of(data: CompanyData, assumptions: Assumptions) -> dict[int, Proceeds]:
    """By the order's id. What is invoiced is left out, as it is already cash or an open invoice."""
    parts = {part for each in parts_by_order(data.supply).values() for part in each}
    makers = defaultdict(list)
    for production in data.plant.productions.values():
        line = data.sales.lines.get(production.sale_line_id or 0)
        # A sub-assembly may point to the sale of its parent.
        if line and production.state != "draft" and production.id not in parts:
            makers[line.id].append(production)
    kept = _shares_left_to_pay(data)
    proceeds = {}
    for key, productions in makers.items():
        line = data.sales.lines[key]
        sale = data.sales.orders[line.order_id]
        if sale.state == "cancel":
            continue
        value = max(ZERO, _uninvoiced(line)) * kept[sale.id] / sale.currency_rate
        for production, share in _shares_of_the_line(data, line, productions, assumptions):
            proceeds[production.id] = Proceeds(data.rounded(value * share), sale)
    return proceeds


def _uninvoiced(line: SaleLine) -> Decimal:
    quantity = line.product_uom_qty
    return line.price_total * (quantity - line.qty_invoiced_posted) / quantity if quantity else ZERO


def _shares_left_to_pay(data: CompanyData) -> dict[int, Decimal]:
    """By sale: its down payments and its discount lines come off all its other lines alike."""
    owed: dict[int, Decimal] = defaultdict(Decimal)
    off: dict[int, Decimal] = defaultdict(Decimal)
    for line in data.sales.lines.values():
        amount = _uninvoiced(line)
        (owed if amount > 0 else off)[line.order_id] += abs(amount)
    for payment in data.sales.down_payments.values():
        off[payment.order_id] += payment.amount_invoiced
    return {key: max(ZERO, 1 - off[key] / (owed[key] or 1)) for key in data.sales.orders}


def _shares_of_the_line(
    data: CompanyData, line: SaleLine, productions: list[Production], assumptions: Assumptions
) -> list[tuple[Production, Decimal]]:
    """Invoices are taken to be for the goods that were made first."""
    if own := [each for each in productions if each.product_id == line.product_id]:
        made = [each.product_qty * data.units[each.product_uom_id].factor for each in own]
        unit = data.units[line.product_uom_id or own[0].product_uom_id].factor
        whole = max((line.product_uom_qty - line.qty_invoiced_posted) * unit, sum(made, ZERO))
        return [(each, quantity / (whole or 1)) for each, quantity in zip(own, made, strict=True)]
    names = (production.name for production in productions)
    assumptions.add("The orders that make a kit share its price equally.", *names)
    return [(production, Decimal(1) / len(productions)) for production in productions]
