"""Calls every entry point of the kernel, so that each is compiled or loaded."""

from functools import partial

from schemas.order import Job, Order
from worker.solver.native.compiler import new_progress
from worker.solver.stop import Budget
from worker.solver.terms.dates import LineDeadlines
from worker.solver.terms.kernel.descent import NEARBY
from worker.solver.terms.kernel.relaxation import highest_values
from worker.solver.terms.kernel.replay import greedy_sequence
from worker.solver.terms.lagrangian import Lagrangian
from worker.solver.terms.local_search import LocalSearch
from worker.solver.terms.model import Model
from worker.solver.terms.passes import NONE_YET, Passes
from worker.solver.terms.pool import Pool
from worker.solver.terms.windows import Windows


def warm_up_terms() -> None:
    """Takes the smallest order through every step."""
    order, budget = Order((Job("", 1, 1, 1, release=1),), terms=frozenset({"release"})), Budget()
    windows = Windows(order)
    model = Model(order, windows)
    pool, level = Pool(model), model.level(-1)
    start = pool.learn(LineDeadlines(order, windows, model.line).sequence)
    assert start is not None
    model.set_floor(level)
    with new_progress(budget) as progress:
        greedy_sequence(model.line, start.ranks, progress)
    passes, local = Passes(model, windows.last_end), LocalSearch(model, pool)
    passes.solve_the_sets()
    for width in (1, 0):
        passes.run(width, NONE_YET, budget)
    for method in (local.anneal, local.kick):
        local.apply(partial(method, effort=1), start, level, budget)
    local.apply(partial(local.descend, scope=NEARBY), start, level, budget)
    lagrangian = Lagrangian(model.line, windows.last_end, start.ranks)
    lagrangian.bound(start.value, -1, budget)
    highest_values(model.line, lagrangian.prices, 1)
