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


Making = tuple[Production, Decimal]  # An order, and how much of a sale's line it makes.


def proceeds_of(data: CompanyData, assumptions: Assumptions) -> dict[int, list[Proceeds]]:
    """By the order's id. What is invoiced is left out, as it is already cash or an open invoice."""
    kept = _shares_left_to_pay(data)
    proceeds = defaultdict(list)
    for key, makings in _makers_by_line(data).items():
        line = data.sales.lines[key]
        sale = data.sales.orders[line.order_id]
        if sale.state == "cancel":
            sentence = (
                "An order whose sale is cancelled is still made. Cancel it too, if it is not."
            )
            assumptions.add(sentence, *(production.name for production, _ in makings))
            continue
        value = max(ZERO, _uninvoiced(line)) * kept[sale.id] / sale.currency_rate
        for production, share in _shares_of_the_line(data, line, makings, assumptions):
            proceeds[production.id].append(Proceeds(data.rounded(value * share), sale))
    return dict(proceeds)


def _makers_by_line(data: CompanyData) -> dict[int, list[Making]]:
    parts = {part for each in parts_by_order(data.supply).values() for part in each}
    makers = defaultdict(list)
    for order in data.plant.productions.values():
        if order.state == "draft":
            continue
        left = order.product_qty * data.units[order.product_uom_id].factor
        # A sub-assembly may point to the sale of its parent.
        if order.sale_line_id in data.sales.lines and order.id not in parts:
            makers[order.sale_line_id or 0].append((order, left))
        for shipment in data.sales.shipments.get(order.id, ()):
            made = min(left, shipment.product_uom_qty * data.units[shipment.product_uom].factor)
            if shipment.product_id == order.product_id and made > 0:
                makers[shipment.sale_line_id].append((order, made))
                left -= made
    return makers


def _uninvoiced(line: SaleLine) -> Decimal:
    """A credit note that only lowers the price takes back the quantity too, so both must agree."""
    if not (quantity := line.product_uom_qty):
        return ZERO
    by_quantity = line.price_total * (quantity - line.qty_invoiced_posted) / quantity
    return min(by_quantity, line.price_total - line.amount_invoiced, key=abs)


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
    data: CompanyData, line: SaleLine, makings: list[Making], assumptions: Assumptions
) -> list[tuple[Production, Decimal]]:
    """Invoices are taken to be for the goods that were made first."""
    if own := [(order, made) for order, made in makings if order.product_id == line.product_id]:
        unit = data.units[line.product_uom_id or own[0][0].product_uom_id].factor
        uninvoiced = (line.product_uom_qty - line.qty_invoiced_posted) * unit
        whole = max(uninvoiced, sum((made for _, made in own), ZERO))
        return [(order, made / (whole or 1)) for order, made in own]
    names = (order.name for order, _ in makings)
    assumptions.add("The orders that make a kit share its price equally.", *names)
    return [(order, Decimal(1) / len(makings)) for order, _ in makings]
