"""Fills an empty Odoo with two companies. `odoo shell` runs it, and gives it `env`.

tests/odoo/seeded.py has the sums that it comes to.
"""

import json
from datetime import date, datetime, time, timedelta

env = globals()["env"]
TODAY = date.today()


def day(count):
    return TODAY + timedelta(days=count)


def noon(count):
    return datetime.combine(day(count), time(12))


class Plant:
    """One company, and the records that it is given."""

    def __init__(self, name, currency, zone, friday_ends):
        env.ref(f"base.{currency}").active = True
        self.company = env["res.company"].create({"name": name})
        env.user.company_ids |= self.company
        env["account.chart.template"].try_loading("generic_coa", self.company, install_demo=False)
        self.company.currency_id = env.ref(f"base.{currency}")
        self.env = env(context={"allowed_company_ids": self.company.ids})
        env["product.pricelist"].search([("company_id", "=", self.company.id)]).unlink()
        self.warehouse = self.find("stock.warehouse") or self.make("stock.warehouse", name=name)
        self.warehouse.write({"code": name[:3].upper()})
        self.warehouse.manu_type_id.sequence_id.prefix = f"{name[0]}/MO/"
        self.prices = self.make(
            "product.pricelist", name=name, currency_id=self.company.currency_id.id
        )
        shifts = [(at, 8, 12) for at in range(5)] + [(at, 13, 17) for at in range(4)]
        self.calendar = self.calendar_of(zone, [*shifts, (4, 13, friday_ends)])
        self.taxes = {
            use: self.make("account.tax", name=f"{use} 20", amount=20, type_tax_use=use)
            for use in ("sale", "purchase")
        }

    def make(self, model, **values):
        own = {"company_id": self.company.id} if "company_id" in self.env[model]._fields else {}
        return self.env[model].create(own | values)

    def find(self, model, *domain):
        return self.env[model].search([("company_id", "=", self.company.id), *domain], limit=1)

    def calendar_of(self, zone, shifts):
        rows = [
            (0, 0, {"name": "Shift", "dayofweek": str(at), "hour_from": start, "hour_to": end})
            for at, start, end in shifts
        ]
        return self.make("resource.calendar", name="Hours", tz=zone, attendance_ids=rows)

    def centre(self, name, rate, **more):
        fields = {"costs_hour": rate, "resource_calendar_id": self.calendar.id} | more
        return self.make("mrp.workcenter", name=name, **fields)

    def part(self, name, price, stock=0, supplier=None, delay=0, to_order=False):
        offers = (
            [(0, 0, {"partner_id": supplier.id, "price": price, "delay": delay})]
            if supplier
            else []
        )
        part = self.product(name, to_order, standard_price=price, seller_ids=offers)
        if stock:
            self.env["stock.quant"]._update_available_quantity(
                part, self.warehouse.lot_stock_id, stock
            )
        return part

    def product(self, name, to_order=True, **more):
        taxes = {
            "taxes_id": self.taxes["sale"].ids,
            "supplier_taxes_id": self.taxes["purchase"].ids,
        }
        routes = TO_ORDER.ids if to_order else []
        return self.make(
            "product.product", name=name, is_storable=True, route_ids=routes, **taxes | more
        )

    def made(self, name, parts, steps, to_order=True):
        product = self.product(name, to_order)
        self.make(
            "mrp.bom",
            product_tmpl_id=product.product_tmpl_id.id,
            bom_line_ids=[
                (0, 0, {"product_id": part.id, "product_qty": each}) for part, each in parts
            ],
            operation_ids=[
                (
                    0,
                    0,
                    {
                        "name": step,
                        "workcenter_id": centre.id,
                        "time_cycle_manual": minutes,
                        "sequence": at,
                    },
                )
                for at, (step, centre, minutes) in enumerate(steps)
            ],
        )
        return product

    def sell(self, customer, product, quantity, price, due, terms, prices=None):
        line = {"product_id": product.id, "product_uom_qty": quantity, "price_unit": price}
        sale = self.make(
            "sale.order",
            partner_id=customer.id,
            payment_term_id=terms.id,
            commitment_date=due is not None and noon(due),
            order_line=[(0, 0, line)],
            pricelist_id=(prices or self.prices).id,
        )
        sale.action_confirm()
        order = self.find(
            "mrp.production",
            ("product_id", "=", product.id),
            ("sale_line_id", "=", sale.order_line.id),
        )
        for each in order | order._get_children():
            each.date_start = datetime.now().replace(microsecond=0)
        return sale, order

    def produce(self, product, quantity):
        return self.make("mrp.production", product_id=product.id, product_qty=quantity)

    def invoice(self, kind, partner, amount, due):
        line = {"name": "Earlier work", "price_unit": amount, "tax_ids": []}
        dates = {"invoice_date": day(min(0, due)), "invoice_date_due": day(due)}
        invoice = self.make(
            "account.move",
            move_type=kind,
            partner_id=partner.id,
            invoice_payment_term_id=False,
            invoice_line_ids=[(0, 0, line)],
            **dates,
        )
        invoice.action_post()
        return invoice

    def deposit(self, amount):
        bank = self.find("account.journal", ("type", "=", "bank")).default_account_id
        equity = self.env["account.account"].search([("account_type", "=", "equity")], limit=1)
        lines = [
            {"account_id": bank.id, "debit": amount},
            {"account_id": equity.id, "credit": amount},
        ]
        self.make("account.move", line_ids=[(0, 0, line) for line in lines]).action_post()


def terms(name, *lines):
    rows = [
        (0, 0, {"value": "percent", "value_amount": share, "nb_days": days, "delay_type": kind})
        for share, days, kind in lines
    ]
    return env["account.payment.term"].create({"name": name, "company_id": False, "line_ids": rows})


def partner(name):
    return env["res.partner"].create({"name": name, "is_company": True, "company_id": False})


def user(login, *groups):
    """Makes a user of both companies, and returns its key."""
    companies = works.company | tools.company
    fields = {"company_ids": companies.ids, "company_id": companies[0].id}
    groups = [env.ref(group).id for group in ("base.group_user", *groups)]
    made = env["res.users"].create({"name": login, "login": login, "group_ids": groups} | fields)
    keys = env["res.users.apikeys"].with_user(made).sudo()
    return keys._generate(None, "Cashline", datetime.now() + timedelta(days=30))


TO_ORDER = env.ref("stock.route_warehouse0_mto")
TO_ORDER.write({"active": True, "product_selectable": True})
NET_30 = terms("Net 30", (100, 30, "days_after"))
NET_45 = terms("Net 45", (100, 45, "days_after"))
IN_TWO = terms("In two", (30, 0, "days_after"), (70, 10, "days_after_end_of_month"))
rail, yard, mill = partner("Rail & <Road>"), partner("Boat yard"), partner("Steel mill")

works = Plant("Nord Works", "EUR", "Europe/Berlin", friday_ends=15)
works.make("res.currency.rate", currency_id=env.ref("base.USD").id, rate=1.25, name=day(-1))
mill.with_company(works.company).property_supplier_payment_term_id = NET_45
spare = works.centre("Mill 2", 120)
slow = works.centre("Old mill", 30, time_efficiency=50)
saw = works.centre("Saw", 60)
milling = works.centre("Mill 1", 90, alternative_workcenter_ids=(spare | slow).ids)
two_shifts = works.calendar_of("Europe/Berlin", [(at, 6, 22) for at in range(5)])
paint = works.centre("Paint", 30, resource_calendar_id=two_shifts.id)
monday = 7 - TODAY.weekday()
works.make(
    "resource.calendar.leaves",
    name="Holiday",
    date_from=noon(monday + 2) - timedelta(hours=12),
    date_to=noon(monday + 2) + timedelta(hours=10),
)
works.make(
    "resource.calendar.leaves",
    name="Repair",
    calendar_id=works.calendar.id,
    resource_id=saw.resource_id.id,
    date_from=noon(monday + 8) - timedelta(hours=12),
    date_to=noon(monday + 8) + timedelta(hours=10),
)
steel = works.part("Steel", 100, stock=10, supplier=mill, delay=2)
motor = works.part("Motor", 500, supplier=mill, to_order=True)
frame = works.made("Frame", [(steel, 4)], [("Cut", saw, 120)])
press = works.made(
    "Press", [(frame, 1), (motor, 1)], [("Mill", milling, 300), ("Paint", paint, 60)]
)
gate = works.made("Gate", [(steel, 2)], [("Cut", saw, 90), ("Mill", milling, 200)])
shelf = works.made("Shelf", [(steel, 1)], [("Cut", saw, 37.5)], to_order=False)
sign = works.made("Sign", [(works.part("Foil", 5, stock=9), 1)], [])
works.deposit(20_000)

sale, order = works.sell(rail, press, 2, 5000, 30, IN_TWO)
advance = works.env["sale.advance.payment.inv"].with_context(active_ids=sale.ids)
advance.create({"advance_payment_method": "percentage", "amount": 25}).create_invoices()
sale.invoice_ids.action_post()
works.find("purchase.order", ("state", "=", "draft")).button_confirm()
order.button_plan()

sale, order = works.sell(yard, gate, 4, 1000, -3, NET_30)
invoice = sale._create_invoices()
invoice.invoice_line_ids.quantity = 1
invoice.action_post()
order.button_plan()
order.workorder_ids[0].write({"duration": 60})

dollars = works.make("product.pricelist", name="Dollars", currency_id=env.ref("base.USD").id)
sale, order = works.sell(rail, gate, 6, 1250, 20, NET_30, dollars)
order.button_plan()
works.sell(yard, press, 1, 4000, None, NET_30)
works.sell(yard, sign, 1, 50, 9, NET_30)
works.produce(shelf, 3).action_confirm()
works.produce(shelf, 1)

works.invoice("out_invoice", yard, 700, -20)
works.invoice("in_invoice", mill, 900, -5)
paid = works.invoice("in_invoice", mill, 1500, 12)
payment = works.env["account.payment.register"].with_context(
    active_model="account.move", active_ids=paid.ids
)
payment.create({"amount": 400}).action_create_payments()

tools = Plant("South Tools", "USD", "America/Chicago", friday_ends=17)
lathe, bench = tools.centre("Lathe", 80), tools.centre("Bench", 40)
brass = tools.part("Brass", 50)
valve = tools.made("Valve", [(brass, 3)], [("Turn", lathe, 240), ("Fit", bench, 120)])
tools.deposit(3000)
for quantity, price, due in ((5, 700, 40), (1, 2500, 25), (3, 600, 35)):
    tools.sell(rail, valve, quantity, price, due, NET_30)[1].button_plan()

# A part made for stock, one that is on order, and an order that two sales were merged into.
seal = tools.part("Seal", 10, supplier=mill, delay=3)
stem = tools.made("Stem", [(brass, 1)], [("Turn", lathe, 30)], to_order=False)
tap = tools.made("Tap", [(stem, 1), (seal, 1)], [("Fit", bench, 60)])
tools.produce(stem, 5).action_confirm()
seals = {"product_id": seal.id, "product_qty": 5, "price_unit": 10, "date_planned": noon(9)}
tools.make("purchase.order", partner_id=mill.id, order_line=[(0, 0, seals)]).button_confirm()
first, second = (
    tools.sell(rail, tap, count, 500, due, NET_30)[1] for count, due in ((2, 45), (3, 50))
)
(first | second).action_merge()

planner = ("mrp.group_mrp_user", "purchase.group_purchase_user", "account.group_account_invoice")
keys = {
    "key": user("cashline", *planner, "sales_team.group_sale_salesman_all_leads"),
    "weak_key": user("salesperson", *planner, "sales_team.group_sale_salesman"),
}
env.cr.commit()
print(json.dumps(keys))
