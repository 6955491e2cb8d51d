"""What each order must still buy, and when its components can be there."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime, timedelta
from decimal import Decimal

from msgspec import Struct

from service.connectors.odoo.assumptions import Assumptions
from service.connectors.odoo.records import ZERO, Component, Offer, PurchaseLine, StockMove
from service.connectors.odoo.routes import sources_of
from service.connectors.odoo.snapshot import CompanyData
from service.connectors.odoo.stock import Stockroom
from service.connectors.odoo.terms import Delay, PaymentTerms


class Shopping(Struct):
    """One order's components that are neither in stock nor ordered."""

    payments: dict[Delay, Decimal] = {}
    ready: date | None = None  # When the last of all its components can be there.
    makers: set[int] = set()  # The orders for stock whose output it takes.


class Buyer:
    """Shares the stock and what is on order among the orders, and prices the rest."""

    def __init__(
        self,
        data: CompanyData,
        start: date,
        day_of: Callable[[datetime], date],
        assumptions: Assumptions,
    ) -> None:
        self._data, self._supply = data, data.supply
        self._start, self._day_of, self._assumptions = start, day_of, assumptions
        self._terms = PaymentTerms(data.term_lines, data.rounded)
        # By purchase line. `shopping` brings some of them forward.
        self.arrivals = {
            key: day_of(line.date_planned)
            for key, line in data.supply.lines.items()
            if line.date_planned
        }
        self._offers = defaultdict(list)
        for offer in sorted(data.supply.offers.values(), key=_odoos_preference):
            self._offers[offer.product_tmpl_id].append(offer)

    def shopping(self, deadlines: dict[int, date]) -> dict[int, Shopping]:
        """By the order's id. The orders with the earliest deadlines get the free stock."""
        lists, stock, short = {key: Shopping() for key in deadlines}, Stockroom(self._data), []
        for need in self._supply.needs.values():
            order, missing = (
                need.raw_material_production_id or 0,
                need.product_qty - self._reserved(need),
            )
            sources = sources_of(self._supply, need)
            lines = self._purchase_lines(need, sources)
            ordered = list(filter(self._supply.is_ordered, lines))
            makers = {source.production_id for source in sources if source.production_id}
            stock.set_aside(need.product_id, missing, {line.id for line in ordered}, makers)
            for line in ordered if order in lists else ():
                self._wait(lists[order], self._arrival(line, deadlines[order]))
            if order in lists and not (ordered or makers):
                short.append((deadlines[order], need.id, missing, lines))
        for deadline, key, quantity, requests in sorted(short, key=lambda each: each[:2]):
            need = self._supply.needs[key]
            shopping = lists[order := need.raw_material_production_id or 0]
            # One that has its own request for quotation takes no stock.
            for lot in () if requests else stock.take(need.product_id, quantity, order):
                quantity -= lot.quantity
                if lot.purchase:
                    self._wait(shopping, self._arrival(lot.purchase, deadline))
                shopping.makers |= {lot.production} if lot.production else set()
            if quantity > 0:
                self._buy(shopping, need, quantity, requests)
        return lists

    def _reserved(self, need: StockMove) -> Decimal:
        """Odoo shows a product that it does not count as always reserved."""
        if not self._supply.components[need.product_id].is_storable or not need.product_uom_qty:
            return ZERO
        return need.product_qty * min(Decimal(1), need.quantity / need.product_uom_qty)

    def _purchase_lines(self, need: StockMove, sources: list[StockMove]) -> list[PurchaseLine]:
        ids = {line for move in (need, *sources) for line in move.created_purchase_line_ids}
        ids |= {move.purchase_line_id for move in sources if move.purchase_line_id}
        return [self._supply.lines[key] for key in sorted(ids) if key in self._supply.lines]

    def _arrival(self, line: PurchaseLine, deadline: date) -> date | None:
        """Odoo may date a purchase on the customer's deadline, whenever it could arrive."""
        if not line.date_planned or line.qty_received >= line.product_qty:
            return None
        planned = self.arrivals[line.id]
        if abs(planned - deadline) > timedelta(days=1):
            return planned
        order = self._supply.orders[line.order_id]
        self._assumptions.add(
            "A purchase that is dated on its customer's deadline arrives after the supplier's lead "
            "time instead. Confirm that with the supplier.",
            order.name,
        )
        component = self._supply.components.get(line.product_id or 0)
        offer = self._offer(component, line.product_uom_qty) if component else None
        ordered_on = self._day_of(order.date_approve) if order.date_approve else self._start
        arrival = min(planned, ordered_on + timedelta(days=offer.delay if offer else 0))
        self.arrivals[line.id] = arrival
        return arrival

    def _wait(self, shopping: Shopping, day: date | None) -> None:
        if day and day > (shopping.ready or self._start):
            shopping.ready = day

    def _buy(
        self, shopping: Shopping, need: StockMove, quantity: Decimal, requests: list[PurchaseLine]
    ) -> None:
        component = self._supply.components[need.product_id]
        offer = self._offer(component, quantity)
        if request := next((each for each in requests if each.product_uom_qty), None):
            order = self._supply.orders[request.order_id]
            term, rate = order.payment_term_id, order.currency_rate
            price = request.price_total / request.product_uom_qty / rate
        else:
            price, term, rate = self._listed(component, offer)
        self._wait(shopping, self._start + timedelta(days=offer.delay) if offer else None)
        self._assumptions.add(
            "Components that are neither in stock nor ordered are billed at their job's start."
        )
        for amount, delay in self._terms.split(term, price * quantity, rate):
            shopping.payments[delay] = shopping.payments.get(delay, ZERO) + amount

    def _listed(
        self, component: Component, offer: Offer | None
    ) -> tuple[Decimal, int | None, Decimal]:
        """A unit's price with tax in the company's currency, its terms, and the exchange rate."""
        data, taxes = self._data, self._supply.taxes
        with_tax = 1 + sum(
            taxes[key].amount for key in component.supplier_taxes_id if key in taxes
        ) / Decimal(100)
        if offer is None or not offer.price:
            self._assumptions.add(
                "A component without a supplier's price costs its standard price.",
                component.display_name,
            )
        if offer is None:
            return component.standard_price * with_tax, None, Decimal(1)
        rate = data.currencies[offer.currency_id].rate
        units = data.units[component.uom_id].factor / data.units[offer.product_uom_id].factor
        price = offer.price * (1 - offer.discount / 100) * units / rate or component.standard_price
        return (
            price * with_tax,
            data.partners[offer.partner_id].property_supplier_payment_term_id,
            rate,
        )

    def _offer(self, component: Component, quantity: Decimal) -> Offer | None:
        """The first that holds for this quantity, or else the first at all."""
        units = self._data.units
        valid = [
            offer
            for offer in self._offers[component.product_tmpl_id]
            if offer.product_id in (None, component.id)
            and (offer.date_start or date.min) <= self._start <= (offer.date_end or date.max)
        ]
        wanted = quantity * units[component.uom_id].factor
        fitting = (at for at in valid if at.min_qty * units[at.product_uom_id].factor <= wanted)
        return next(fitting, valid[0] if valid else None)


def _odoos_preference(offer: Offer) -> tuple[int, Decimal, Decimal]:
    return offer.sequence, -offer.min_qty, offer.price
