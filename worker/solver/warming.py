"""Compiles the kernels, or loads them from the cache, before any order's clock runs."""

from collections.abc import Callable, Sequence
from functools import cache
from multiprocessing import get_context
from pathlib import Path

from schemas.order import Order
from worker.solver.group.annealer import warm_up_group
from worker.solver.line.kernel import best_sequence
from worker.solver.native.cache import cache_folder
from worker.solver.policies import search_for
from worker.solver.shop.warming import warm_up_annealing, warm_up_proving
from worker.solver.stop import Budget, never, search_clock
from worker.solver.terms import TermsSearch
from worker.solver.terms.warming import warm_up_local_search, warm_up_passes, warm_up_stress

Step = Callable[[], None]


def _warm_up_bare_model() -> None:
    best_sequence([1, 2], [1, 1], [1, 0], never)


FOR_A_BARE_LINE = (_warm_up_bare_model,)
FOR_TERMS = (warm_up_passes, warm_up_local_search)
FOR_LINES = (*FOR_A_BARE_LINE, *FOR_TERMS)
FOR_SHOPS = (warm_up_annealing, warm_up_proving)
FOR_LATE_PAYERS = (warm_up_stress,)
FOR_GROUPS = (warm_up_group,)


def warm_up(order: Order | None = None) -> None:
    """Readies every kernel, or just the one that this order needs."""
    if order is None:
        warm_up_for((*FOR_LINES, *FOR_LATE_PAYERS, *FOR_GROUPS, *FOR_SHOPS))
    elif order.machines:
        warm_up_for(FOR_SHOPS)
    elif order.late_payers:
        warm_up_for((*FOR_TERMS, *FOR_LATE_PAYERS))
    else:
        warm_up_for(FOR_TERMS if search_for(order) is TermsSearch else FOR_A_BARE_LINE)


def started_clock(order: Order, budget: Budget) -> Budget:
    """Readies an order's kernel, and only then starts its time limit."""
    with search_clock.paused():
        warm_up(order)
    return budget.at_most(order.time_limit)


@cache
def warm_up_for(steps: Sequence[Step]) -> None:
    """Takes these steps, once. If they must compile, a second process starts from the other end."""
    marker = _marker(steps)
    context = get_context("fork")
    helper = None
    if marker and not marker.exists() and len(steps) > 1 and not context.current_process().daemon:
        helper = context.Process(target=_take, args=(steps[::-1],), daemon=True)
        helper.start()
    _take(steps)
    if helper:
        helper.join()
    if marker:
        marker.touch()


def compile_in_the_background(steps: Sequence[Step]) -> None:
    """Fills the cache in another process, unless that has been done."""
    if (marker := _marker(steps)) and not marker.exists():
        get_context("fork").Process(target=warm_up_for, args=(steps,), daemon=True).start()


def _take(steps: Sequence[Step]) -> None:
    for step in steps:
        step()


def _marker(steps: Sequence[Step]) -> Path | None:
    """A file that says that these steps have filled the cache, as the code now stands."""
    folder = cache_folder(Path(__file__))
    return folder and folder / "-".join(step.__name__ for step in steps)
