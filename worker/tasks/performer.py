"""The one Celery task: claim, solve, store."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from celery import Celery
from redis import RedisError
from structlog.contextvars import bound_contextvars

from schemas import json_text
from schemas.limits import Limits
from schemas.run import State
from worker.runtime.broker import publish
from worker.runtime.logs import log
from worker.runtime.metrics import Metrics
from worker.runtime.queues import Queue
from worker.solver.stop import Budget, Stop, UnwantedError
from worker.store import Store
from worker.store.work import SUMMARY, WHOLE, Claim, Outputs
from worker.tasks.answer import Answer
from worker.tasks.audience import Audience
from worker.tasks.failures import as_problem, refuse_exhausted
from worker.tasks.giving_way import Host
from worker.tasks.kinds import ANSWERS, SPLIT_KINDS
from worker.tasks.lease import keep_lease

_RETRY_SECONDS = 0.5

Value = TypeVar("Value")


@contextmanager
def _outage_logged() -> Iterator[None]:
    try:
        yield
    except RedisError as error:
        log.warning("Redis is away; the sweep will queue the task again", cause=str(error))


class Performer:
    """Claims parts, solves them, and stores what comes of them."""

    def __init__(
        self, store: Store, celery: Celery, metrics: Metrics, limits: Limits, leaving: Stop
    ) -> None:
        self._store, self._work = store, store.work
        self._celery = celery
        self._metrics = metrics
        self._limits = limits
        self._leaving = leaving

    def perform(self, queue: Queue) -> None:
        """Does the part whose turn it is."""
        with _outage_logged():
            if claim := self._work.claim(queue):
                self._hold(claim, depth=0)

    def _hold(self, claim: Claim, depth: int) -> None:
        """`depth` counts the paused searches in this process."""
        host = Host(self._work, claim, depth, lambda guest: self._receive(guest, depth + 1))
        with (
            bound_contextvars(run_id=claim.task.run_id, part=claim.task.part),
            _outage_logged(),
            keep_lease(self._store, claim) as lease,
        ):
            budget = Budget(
                interrupted=lambda: lease.is_lost() or self._leaving() or host.must_leave()
            )
            if claim.task.part == WHOLE:
                budget.onlooker = Audience(self._store.searches, claim, lease.is_stopped)
            self._attempt(claim, budget)

    def _receive(self, guest: Claim, depth: int) -> None:
        began = time.monotonic()
        self._hold(guest, depth)
        self._metrics.gave_way.labels(guest.task.queue).inc()
        self._metrics.paused.labels(guest.task.queue).inc(time.monotonic() - began)

    def _attempt(self, claim: Claim, budget: Budget) -> None:
        if not claim.is_trial:
            self._count_wait(claim)
        try:
            if claim.task.part in (WHOLE, SUMMARY):
                self._conclude(claim, budget)
            else:
                self._advance(claim, budget)
        except UnwantedError:
            publish(self._celery, self._work.hand_back(claim))
            log.info("too long for a trial" if claim.is_trial else "task interrupted")
        except RedisError:
            raise
        except Exception as error:
            self._finish(claim, State.FAILED, Answer(as_problem(error).document()))

    def _count_wait(self, claim: Claim) -> None:
        if claim.waited_seconds is not None:
            self._metrics.queue_wait.labels(claim.kind).observe(claim.waited_seconds)

    def _conclude(self, claim: Claim, budget: Budget) -> None:
        refuse_exhausted(claim.attempt)
        if claim.task.part == SUMMARY:
            answer = SPLIT_KINDS[claim.kind].summarise(claim.input, self._outputs(claim))
        else:
            answer = ANSWERS[claim.kind](json_text.decode(claim.input), budget)
        budget.leave_if_interrupted()
        if self._finish(claim, State.SUCCEEDED, answer):
            self._metrics.count_solved(answer.schedules)

    def _advance(self, claim: Claim, budget: Budget) -> None:
        work, outputs = SPLIT_KINDS[claim.kind], self._outputs(claim)
        advance, schedules = work.solve_part(claim, outputs, self._limits, budget)
        budget.leave_if_interrupted()
        tasks = self._patiently(lambda: self._work.advance(claim, advance))
        if tasks is not None:
            publish(self._celery, tasks)
            self._metrics.count_solved(schedules)
            log.info("part done", orders=advance.done, new_parts=len(advance.parts))

    def _outputs(self, claim: Claim) -> Outputs:
        return lambda kind: dict(self._work.outputs(claim.task.run_id, kind))

    def _finish(self, claim: Claim, state: State, answer: Answer) -> bool:
        outcome = json_text.encode(answer.result), answer.warnings, answer.floor
        seconds = self._patiently(lambda: self._work.finish(claim, state, *outcome))
        if seconds is None:
            log.info("result dropped, as the lease is gone")
            return False
        if claim.is_trial:
            self._count_wait(claim)
        self._metrics.runs.labels(claim.kind, state).inc()
        self._metrics.run_duration.labels(claim.kind).observe(seconds)
        log.info("run ended", kind=claim.kind, state=state, seconds=seconds, attempt=claim.attempt)
        return True

    def _patiently(self, write: Callable[[], Value]) -> Value:
        """Finished work is worth keeping until Redis is back."""
        while True:
            try:
                return write()
            except RedisError:
                if self._leaving():
                    raise
                time.sleep(_RETRY_SECONDS)
