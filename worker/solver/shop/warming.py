"""Calls every entry point of the kernel, so that each is compiled or loaded."""

from math import inf

from schemas.order_schema import load_order
from worker.solver.placing import as_sent
from worker.solver.shop.annealer import Annealer
from worker.solver.shop.kernel.enumeration import ANY
from worker.solver.shop.lagrangian import ShopLagrangian
from worker.solver.shop.model import ShopModel
from worker.solver.stop import Budget

_SMALLEST = {"machines": [{"id": "M"}], "jobs": [{"id": "J", "duration": 1, "cost": 1, "price": 1}]}


def warm_up_annealing() -> None:
    """Readies the annealing."""
    model = ShopModel(load_order(_SMALLEST))
    Annealer(model).mend(model.plan_of(as_sent(model.order)), -inf, 1, Budget())


def warm_up_proving() -> None:
    """Readies the bound and the proof."""
    model = ShopModel(load_order(_SMALLEST))
    ShopLagrangian(model.shop, 2).try_every_plan(
        Annealer(model).draft, ANY, -1.0, -1e300, 0, Budget()
    )
