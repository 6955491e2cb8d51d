"""What there is of each component, or will be: in stock, on order, or being made."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from msgspec import Struct

from service.connectors.odoo.records import ZERO, PurchaseLine
from service.connectors.odoo.snapshot import CompanyData


class Lot(Struct):
    """Some of a product, in its own unit. With neither source, it is in stock."""

    quantity: Decimal
    purchase: PurchaseLine | None = None
    production: int | None = None


class Stockroom:
    """Hands out each product's lots: first the stock, then purchases by date, then what is made."""

    def __init__(self, data: CompanyData) -> None:
        supply = data.supply
        self._lots: dict[int, list[Lot]] = defaultdict(list)
        for component in supply.components.values():
            self._lots[component.id].append(Lot(max(ZERO, component.free_qty)))
        for line in sorted(
            supply.lines.values(), key=lambda each: each.date_planned or datetime.min
        ):
            is_coming = supply.is_ordered(line) and not supply.is_closed(line)
            if is_coming and line.product_id and line.product_qty > line.qty_received:
                coming = line.product_uom_qty * (1 - line.qty_received / line.product_qty)
                self._lots[line.product_id].append(Lot(coming, purchase=line))
        for made in data.plant.productions.values():
            part = supply.components.get(made.product_id)
            sale = data.sales.lines.get(made.sale_line_id or 0)
            is_sold = sale and sale.product_id == made.product_id
            if part and made.state != "draft" and not is_sold:
                unit = data.units[made.product_uom_id].factor / data.units[part.uom_id].factor
                self._lots[part.id].append(Lot(made.product_qty * unit, production=made.id))

    def set_aside(
        self, product: int, quantity: Decimal, purchases: set[int], makers: set[int]
    ) -> None:
        """Takes what was bought or is made for one order out of the others' reach."""
        for lot in self._lots[product]:
            if lot.production in makers or (lot.purchase and lot.purchase.id in purchases):
                taken = min(quantity, lot.quantity)
                lot.quantity, quantity = lot.quantity - taken, quantity - taken

    def take(self, product: int, quantity: Decimal, order: int) -> Iterator[Lot]:
        """Yields the parts of lots that cover as much as there is. No order supplies itself."""
        for lot in self._lots[product]:
            if (taken := min(quantity, lot.quantity)) > 0 and lot.production != order:
                lot.quantity, quantity = lot.quantity - taken, quantity - taken
                yield Lot(taken, lot.purchase, lot.production)
