"""A single order's client, as its search sees it: it is shown plans, and may have had enough."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from math import inf

from redis import RedisError

from schemas import json_text
from schemas.order import Order
from schemas.results import written_schedule
from worker.runtime.logs import log
from worker.solver.policies import Solver
from worker.solver.rules import RULES
from worker.solver.so_far import Glimpses
from worker.solver.stop import Budget, Onlooker, Stop, search_clock
from worker.store.searches import Searches
from worker.store.work import Claim

_BETWEEN_SECONDS = 1.0
_MOST_SHARE = 0.04  # Of the search's time.


class Audience(Onlooker):
    """Stores a search's best plan now and then, as often as a small share of its time allows.

    It works inside the search's own check of whether to stop, where no plan is half written.
    """

    def __init__(self, searches: Searches, claim: Claim, is_stopped: Stop) -> None:
        self._searches, self._claim, self._is_stopped = searches, claim, is_stopped
        self._glimpses: Glimpses | None = None
        self._began, self._next_look = 0.0, inf
        self._spent_seconds = self._longest_seconds = 0.0

    def has_had_enough(self) -> bool:
        return self._is_stopped()

    @contextmanager
    def following(self, glimpses: Glimpses) -> Iterator[None]:
        """Shows a search's plans while this lasts."""
        self._glimpses, self._began = glimpses, search_clock()
        self._longest_seconds = glimpses.expected_seconds
        self._plan_next_look()
        try:
            yield
        finally:
            self._glimpses = None

    def look(self) -> None:
        if self._glimpses is None or (began := search_clock()) < self._next_look:
            return
        try:
            if found := self._glimpses.better():
                schedule = json_text.encode(written_schedule(found.schedule))
                self._searches.show_best(self._claim, schedule, found.merit)
        except RedisError:
            self._glimpses.forget()
        except Exception:
            # A kernel cannot pass an error on, and the result matters more than a preview.
            log.exception("the best plan so far cannot be shown")
            self._glimpses = None
        seconds = search_clock() - began
        self._spent_seconds += seconds
        self._longest_seconds = max(self._longest_seconds, seconds)
        self._plan_next_look()

    def _plan_next_look(self) -> None:
        """The search earns each look beforehand, as it may end right after it."""
        earned_at = self._began + (self._spent_seconds + self._longest_seconds) / _MOST_SHARE
        self._next_look = max(search_clock() + _BETWEEN_SECONDS, earned_at)


def showing_plans(order: Order, solver: Solver, budget: Budget) -> AbstractContextManager[None]:
    """Lets the budget's audience, if it has one, follow a search. A rule has no plans so far."""
    if isinstance(budget.onlooker, Audience) and order.policy not in RULES:
        return budget.onlooker.following(Glimpses(order, solver))
    return nullcontext()
