"""The money that comes and goes whatever the plan: invoices, bills and purchases on order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from schemas.limits import MOST_LISTED
from service.connectors.odoo.assumptions import Assumptions
from service.connectors.odoo.records import ZERO, PurchaseLine
from service.connectors.odoo.snapshot import CompanyData
from service.connectors.odoo.terms import PaymentTerms

LABEL = "Odoo: "  # Tells these events from those that a planner adds.

Owed = tuple[date, Decimal, str]  # When it falls due, how much comes in, and for what.


def cash_events(
    data: CompanyData,
    start: date,
    arrivals: Mapping[int, date],
    overdue_days: int,
    assumptions: Assumptions,
) -> list[dict[str, Any]]:
    """Writes them by date. A label has the date that is due, even where the event has another."""
    ledger, name = data.ledger, data.company.name
    owed = [
        (item.date_maturity or item.date, data.rounded(item.amount_residual), item.move_name)
        for item in ledger.open_items.values()
    ]
    owed += _unbilled(data, start, arrivals, assumptions)
    if in_transit := data.rounded(ledger.in_transit):
        owed.append((start, in_transit, "payments in transit"))
        assumptions.add("Payments that no bank statement shows yet count at the start.", name)
    if ledger.unmatched_statement_lines:
        assumptions.add(
            "Bank statement lines that are not reconciled pay no open invoice or bill. If one "
            "does, that money counts twice: reconcile it.",
            name,
        )
    if len(owed) > MOST_LISTED // 2:
        owed = _by_day(owed)
    events = []
    for due, amount, what in sorted(owed):
        at = max(due, start)
        if due < start and amount > 0:
            at += timedelta(days=overdue_days)
            assumptions.add(
                f"Overdue invoices are paid in {overdue_days} days (--overdue-days).", what
            )
        elif due < start:
            assumptions.add("Overdue bills are paid at the start.", what)
        events.append({"at": str(at), "amount": str(amount), "label": f"{LABEL}{what}, due {due}"})
    return events


def _by_day(owed: list[Owed]) -> list[Owed]:
    sums: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for due, amount, _ in owed:
        sums[due, "invoices" if amount > 0 else "bills"] += amount
    return [(due, amount, what) for (due, what), amount in sums.items()]


def _unbilled(
    data: CompanyData, start: date, arrivals: Mapping[int, date], assumptions: Assumptions
) -> Iterator[Owed]:
    """Confirmed purchases, as far as no posted bill holds them yet."""
    supply, terms = data.supply, PaymentTerms(data.term_lines, data.rounded)
    billed: dict[tuple[int, str], Decimal] = defaultdict(Decimal)
    for bill in supply.bill_lines.values():
        sign = -1 if bill.move_type == "in_refund" else 1
        billed[bill.purchase_line_id, bill.parent_state] += sign * bill.price_total
    by_day: dict[int, dict[date, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    advanced: dict[int, Decimal] = defaultdict(Decimal)
    for line in supply.lines.values():
        order = supply.orders[line.order_id]
        if line.is_downpayment:
            advanced[order.id] += billed[line.id, "posted"]
        elif supply.is_ordered(line):
            day = max(start, arrivals.get(line.id, start))
            unbilled = _not_yet_billed(line, supply.is_closed(line))
            by_day[order.id][day] += unbilled + billed[line.id, "draft"]
    for key, amounts in by_day.items():
        order, total = supply.orders[key], sum(amounts.values(), ZERO)
        share = max(ZERO, 1 - advanced[key] / total) if total > 0 else 1
        for day, amount in amounts.items():
            own = amount * share / order.currency_rate
            for part, delay in terms.split(order.payment_term_id, own, order.currency_rate):
                assumptions.add("A confirmed purchase is billed on the day of its receipt.")
                yield delay.after(day), -part, order.name


def _not_yet_billed(line: PurchaseLine, is_received: bool) -> Decimal:
    """A delivery that was closed short is billed for what came."""
    quantity = line.qty_to_invoice if is_received else line.product_qty - line.qty_invoiced
    return line.price_total * quantity / line.product_qty if line.product_qty else ZERO
