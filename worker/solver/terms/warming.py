"""Calls every entry point of the kernel, so that each is compiled or loaded."""

from functools import partial

from msgspec.structs import replace

from schemas.order import Job, LatePayers, Order
from worker.solver.native.compiler import new_progress
from worker.solver.stop import Budget
from worker.solver.terms.dates import LineDeadlines
from worker.solver.terms.kernel.descent import NEARBY
from worker.solver.terms.kernel.relaxation import highest_values
from worker.solver.terms.kernel.replay import greedy_sequence
from worker.solver.terms.lagrangian import Lagrangian
from worker.solver.terms.local_search import LocalSearch
from worker.solver.terms.model import NO_FLOOR, Model
from worker.solver.terms.passes import NONE_YET, Passes
from worker.solver.terms.pool import Pool
from worker.solver.terms.windows import Windows

_SMALLEST = Order((Job("", 1, 1, 1, release=1),), terms=frozenset({"release"}))


def warm_up_passes() -> None:
    """Readies the dates, the passes and the bounds."""
    windows, budget = Windows(_SMALLEST), Budget()
    model = Model(_SMALLEST, windows)
    ranks = LineDeadlines(_SMALLEST, windows, model.line).sequence
    model.set_floor(model.level(-1))
    passes = Passes(model, windows.last_end)
    passes.solve_the_sets()
    for width in (1, 0):
        passes.run(width, NONE_YET, budget)
    lagrangian = Lagrangian(model.line, windows.last_end, ranks)
    lagrangian.bound(0, -1, budget)
    highest_values(model.line, lagrangian.prices, 1)


def warm_up_local_search() -> None:
    """Readies local search, and the rating of sequences."""
    model, budget = Model(_SMALLEST, Windows(_SMALLEST)), Budget()
    pool = Pool(model)
    local = LocalSearch(model, pool)
    start = pool.learn([0])
    assert start is not None
    for method in (local.anneal, local.kick):
        local.apply(partial(method, effort=1), start, NO_FLOOR, budget)
    local.apply(partial(local.descend, scope=NEARBY), start, NO_FLOOR, budget)
    with new_progress(budget) as progress:
        greedy_sequence(model.line, start.ranks, progress)


def warm_up_stress() -> None:
    """Readies what only late payers need."""
    order = replace(_SMALLEST, late_payers=LatePayers(1, 1))
    model = Model(order, windows := Windows(order))
    Pool(model).learn([0])
    Passes(model, windows.last_end).run(0, NONE_YET, Budget())
