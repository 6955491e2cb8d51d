"""Compiles the kernels, or loads them from the cache, before any order's clock runs."""

from schemas.order import Job, Order
from worker.solver.kernel import best_sequence
from worker.solver.stop import never
from worker.solver.terms.engine import Engine
from worker.solver.terms.windows import Windows


def warm_up(core: bool = True, terms: bool = True) -> None:
    if core:
        best_sequence([1, 2], [1, 1], [1, 0], never)
    if terms:
        order = Order((Job("", 1, 1, 1),), has_terms=True)
        Engine(order, Windows(order)).warm_up()
