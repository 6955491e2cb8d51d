"""Times a pull, a night and an apply on a real Odoo with 2,000 more manufacturing orders."""

import tempfile
import time
from pathlib import Path

from tests.odoo.server import real_odoo
from tests.support.processes import CASHLINE, Process, serving

SALES, LINES = 100, 20
MORE = f"""
centres = [tools.centre(f"Cell {{at}}", 50 + at) for at in range(40)]
goods = [
    tools.made(f"Good {{at}}", [(brass, 1 + at % 3)], [
        (f"Step {{step}}", centres[(at + 7 * step) % 40], 20 + 5 * (at % 9)) for step in range(3)
    ])
    for at in range(40)
]
for number in range({SALES}):
    lines = [
        (0, 0, {{"product_id": goods[(number + at) % 40].id, "product_uom_qty": 1 + at % 4,
                 "price_unit": 400 + 30 * at}})
        for at in range({LINES})
    ]
    tools.make("sale.order", partner_id=rail.id, payment_term_id=NET_30.id, order_line=lines,
               pricelist_id=tools.prices.id, commitment_date=noon(20 + number)).action_confirm()
    env.cr.commit()
    env.invalidate_all()
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as name, real_odoo(MORE) as erp, serving(Path(name)) as api:
        settings = {"url": api.url, "odoo_state_dir": name, **erp.settings}

        def timed(*words: str) -> None:
            began = time.monotonic()
            command = Process([CASHLINE, "odoo", *words], Path(name) / "out", **settings)
            command.popen.wait()
            print(
                f"{words[0]}: {time.monotonic() - began:.1f} s. {command.output.splitlines()[-1]}"
            )

        timed("pull", "--annual-rate", "0.12", "--group-currency", "EUR")
        began = time.monotonic()
        run = api.post("/v1/nightly").json()
        while api.run(run, wait=60)["state"] in ("queued", "running"):
            pass
        print(f"night: {time.monotonic() - began:.1f} s. {api.run(run)['result']['statuses']}")
        timed("apply")
        timed("apply")


if __name__ == "__main__":
    main()
