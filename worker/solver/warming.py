"""Compiles the kernels, or loads them from the cache, before any order's clock runs."""

from schemas.order import Order
from worker.solver.line.kernel import best_sequence
from worker.solver.policies import search_for
from worker.solver.stop import never
from worker.solver.terms import TermsSearch
from worker.solver.terms.warming import warm_up_terms


def warm_up(order: Order | None = None) -> None:
    """Readies every kernel, or just the one that this order needs."""
    if order is None or search_for(order) is not TermsSearch:
        best_sequence([1, 2], [1, 1], [1, 0], never)
    if order is None or search_for(order) is TermsSearch:
        warm_up_terms()
