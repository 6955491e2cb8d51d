"""Compiles the kernels, or loads them from the cache, before any order's clock runs."""

from schemas.order import Job, Order
from worker.solver.line.kernel import best_sequence
from worker.solver.policies import search_for
from worker.solver.stop import never
from worker.solver.terms import TermsSearch
from worker.solver.terms.engine import Engine
from worker.solver.terms.windows import Windows


def warm_up(order: Order | None = None) -> None:
    """Both kernels, or just the one that this order needs."""
    if order is None or search_for(order) is not TermsSearch:
        best_sequence([1, 2], [1, 1], [1, 0], never)
    if order is None or search_for(order) is TermsSearch:
        smallest = Order((Job("", 1, 1, 1, release=1),), terms=frozenset({"release"}))
        Engine(smallest, Windows(smallest)).warm_up()
