"""Makes a company's order book: one shop, with its cash."""

from datetime import date
from decimal import Decimal
from typing import Any

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from schemas.limits import MOST_INSTALMENTS
from schemas.order import Weekday
from service.connectors.odoo.assumptions import Assumptions
from service.connectors.odoo.cash import cash_events
from service.connectors.odoo.components import Buyer, Shopping
from service.connectors.odoo.plan_clock import PlanClock, PlantHours
from service.connectors.odoo.prices import Proceeds, proceeds_of
from service.connectors.odoo.records import ZERO, Production
from service.connectors.odoo.routes import Route, in_running_order, routes_of
from service.connectors.odoo.shop import Shopfloor
from service.connectors.odoo.snapshot import CompanyData
from service.connectors.odoo.terms import Delay, PaymentTerms

Document = dict[str, Any]

REFERENCE = "Odoo"


class BookRules(Struct, frozen=True):
    """What Odoo does not know."""

    late_fee_rate: Decimal | None = None  # The share of its price that a job loses each day late.
    overdue_days: int = 30


class CompanyBook(Struct, frozen=True):
    """A company's one order, and why any manufacturing order is not in it."""

    order: Document
    left_out: list[str]


def make_book(
    data: CompanyData, start: date, rules: BookRules, assumptions: Assumptions
) -> CompanyBook:
    """Makes the book of a plan that starts on this day."""
    hours, routes = PlantHours(data.plant), routes_of(data)
    proceeds = proceeds_of(data, assumptions)
    promised = {
        key: [each.sale.commitment_date for each in sold if each.sale.commitment_date]
        for key, sold in proceeds.items()
    }
    dues = {key: hours.day_of(min(dates)) for key, dates in promised.items() if dates}
    buyer = Buyer(data, start, hours.day_of, assumptions)
    shopping = buyer.shopping(_deadlines(routes, dues))
    routes = {key: _with_stock_parts(key, routes, shopping[key]) for key in routes}
    order: Document = {
        "reference": REFERENCE,
        "currency": data.currency.name,
        "start_date": str(start),
        "opening_cash": str(data.rounded(data.ledger.cash)),
        "overdue": "accept",
        "cash_events": cash_events(data, start, buyer.arrivals, rules.overdue_days, assumptions),
        "jobs": [],
    }
    left_out = [
        _why_left_out(production, proceeds.get(key, []), data)
        for key, production in data.plant.productions.items()
        if key not in routes
    ]
    if not routes:
        return CompanyBook(order, left_out)
    clock = plan_clock(hours, start)
    releases = {
        key: each.ready
        for key, each in shopping.items()
        if each.ready and not any(step.has_begun for step in routes[key].steps)
    }
    floor = Shopfloor(data, routes, hours, clock, assumptions)
    floor.place_as_planned(releases)
    money = _JobMoney(data, routes, rules, assumptions)
    jobs = [
        {
            "id": route.production.name,
            "name": data.products[route.production.product_id].display_name[:1000],
            "external_id": key,
            **money.of(route, proceeds.get(key, []), shopping[key], dues.get(key)),
            **({"release": str(releases[key])} if key in releases else {}),
            **(
                {"after": [routes[part].production.name for part in route.parts]}
                if route.parts
                else {}
            ),
            "operations": [floor.operation(step) for step in route.steps],
        }
        for key, route in sorted(routes.items(), key=lambda each: floor.first_start(each[1]))
    ]
    calendar = {
        "workdays": [day.value for number, day in enumerate(Weekday) if number in clock.weekdays],
        "holidays": sorted(map(str, clock.holidays)),
    }
    shop = {"duration_unit": "minutes", "calendar": calendar, "machines": floor.machines()}
    return CompanyBook(order | shop | {"jobs": jobs}, left_out)


def plan_clock(hours: PlantHours, start: date) -> PlanClock:
    """The plan's days are those of the calendar that most work centres have."""
    assert hours.usual
    return PlanClock(start, hours.usual.weekdays(), set(hours.usual.holidays(start)))


def _deadlines(routes: dict[int, Route], dues: dict[int, date]) -> dict[int, date]:
    """A sub-assembly has that of its parent."""
    deadlines = {key: dues.get(key, date.max) for key in routes}
    parts = {key: route.parts for key, route in routes.items()}
    for key in reversed(in_running_order(parts, int)):
        for part in parts[key]:
            deadlines[part] = min(deadlines[part], deadlines[key])
    return deadlines


def _with_stock_parts(key: int, routes: dict[int, Route], shopping: Shopping) -> Route:
    """An order also waits for those that make its components for stock, unless it has begun."""
    route = routes[key]
    makers = () if any(step.has_begun for step in route.steps) else shopping.makers & routes.keys()
    return replace(route, parts=sorted({*route.parts, *makers}))


def _why_left_out(production: Production, proceeds: list[Proceeds], data: CompanyData) -> str:
    if production.state == "draft":
        return f"{production.name} is a draft. Confirm it to have it planned."
    reason = (
        "has no work left. Close it, and invoice it"
        if production.state == "to_close"
        else "has no open work orders, and so no duration. Give it an operation"
    )
    if price := sum(each.price for each in proceeds):
        reason += f"; until then its {price:,} {data.currency.name} is not in the plan"
    return f"{production.name} {reason}."


class _JobMoney:
    """Writes what a job brings and what it buys."""

    def __init__(
        self, data: CompanyData, routes: dict[int, Route], rules: BookRules, said: Assumptions
    ) -> None:
        self._data, self._rules, self._assumptions = data, rules, said
        self._terms = PaymentTerms(data.term_lines, data.rounded)
        self._parts = {part for route in routes.values() for part in route.parts}
        said.add("A work centre's cost per hour is cash that leaves while it works.")

    def of(
        self, route: Route, proceeds: list[Proceeds], shopping: Shopping, due: date | None
    ) -> Document:
        fields: Document = {"price": "0", "cost": str(sum(shopping.payments.values(), ZERO))}
        if purchases := [(amount, delay) for delay, amount in shopping.payments.items()]:
            fields["purchases"] = _instalments(purchases)
        if proceeds:
            return fields | self._sold(route.production.name, proceeds, due)
        if route.production.id not in self._parts:
            sentence = (
                "An order without a sale is for stock: it takes machines and cash, and brings none."
            )
            self._assumptions.add(sentence, route.production.name)
        return fields

    def _sold(self, name: str, proceeds: list[Proceeds], due: date | None) -> Document:
        price, rate = sum((each.price for each in proceeds), ZERO), self._rules.late_fee_rate
        partner = self._data.partners[max(proceeds, key=lambda each: each.price).sale.partner_id]
        customer = partner.commercial_company_name or partner.display_name or str(partner.id)
        fields: Document = {"price": str(price), "customer": customer[:200]}
        if len(proceeds) > 1:
            self._assumptions.add("An order for several sales is due with the earliest.", name)
        self._assumptions.add(
            "A sale is invoiced, with tax, when its order ends. Sales that no open order makes, "
            "and payments to the tax office, are not in the plan."
        )
        payments = [
            part
            for each in proceeds
            for part in self._terms.split(
                each.sale.payment_term_id, each.price, each.sale.currency_rate
            )
        ]
        if payments:
            fields["payments"] = _instalments(payments)
        if due is None:
            self._assumptions.add("A sale without a delivery date has no due date.", name)
            return fields
        fee = self._data.rounded(price * rate) if rate else None
        if not rate:
            self._assumptions.add("Delivery dates are hard, as there is no --late-fee-rate.")
        # A job that is paid in full would otherwise be free to be as late as it likes.
        return fields | {"due": str(due)} | ({"late_fee": str(fee)} if fee else {})


def _instalments(parts: list[tuple[Decimal, Delay]]) -> list[Document]:
    """Past the most that a job may have, the smallest join the last of the others."""
    if len(parts) > MOST_INSTALMENTS:
        parts = sorted(parts, key=lambda part: part[0], reverse=True)
        rest = sum((amount for amount, _ in parts[MOST_INSTALMENTS - 1 :]), ZERO)
        parts = [*parts[: MOST_INSTALMENTS - 1], (rest, parts[MOST_INSTALMENTS - 1][1])]
    return [{"amount": str(amount), **msgspec.to_builtins(delay)} for amount, delay in parts]
