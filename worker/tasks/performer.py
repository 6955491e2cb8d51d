"""The one Celery task: claim, solve, store."""

import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from celery import Celery
from redis import RedisError
from structlog.contextvars import bound_contextvars

from schemas import json_text
from schemas.limits import Limits
from schemas.problems import Notice
from schemas.run import State
from worker.runtime.broker import publish
from worker.runtime.logs import log
from worker.runtime.metrics import Metrics
from worker.solver.stop import Budget, Stop, UnwantedError
from worker.store import Store
from worker.store.work import SUMMARY, WHOLE, Claim, Outputs
from worker.tasks.failures import as_problem, refuse_exhausted
from worker.tasks.kinds import ANSWERS, SPLIT_KINDS
from worker.tasks.lease import keep_lease

_RETRY_SECONDS = 0.5

Value = TypeVar("Value")


class Performer:
    def __init__(
        self, store: Store, celery: Celery, metrics: Metrics, limits: Limits, leaving: Stop
    ) -> None:
        self._work = store.work
        self._celery = celery
        self._metrics = metrics
        self._limits = limits
        self._leaving = leaving

    def perform(self, run_id: str, part: str, queued_at: int) -> None:
        with bound_contextvars(run_id=run_id, part=part):
            try:
                if claim := self._work.claim(run_id, part, queued_at):
                    with keep_lease(self._work, claim) as lost:
                        self._attempt(claim, lambda: lost() or self._leaving())
            except RedisError as error:
                log.warning("Redis is away; the sweep will queue the task again", cause=str(error))

    def _attempt(self, claim: Claim, interrupted: Stop) -> None:
        if claim.waited_seconds is not None:
            self._metrics.queue_wait.labels(claim.kind).observe(claim.waited_seconds)
        budget = Budget(interrupted=interrupted)
        try:
            if claim.task.part in (WHOLE, SUMMARY):
                self._conclude(claim, budget)
            else:
                self._advance(claim, budget)
        except UnwantedError:
            publish(self._celery, self._work.hand_back(claim))
            log.info("task interrupted")
        except RedisError:
            raise
        except Exception as error:
            self._finish(claim, State.FAILED, as_problem(error).document())

    def _conclude(self, claim: Claim, budget: Budget) -> None:
        refuse_exhausted(claim.attempt)
        if claim.task.part == SUMMARY:
            answer = SPLIT_KINDS[claim.kind].summarise(claim.input, self._outputs(claim))
        else:
            answer = ANSWERS[claim.kind](json_text.decode(claim.input), budget)
        budget.leave_if_interrupted()
        if self._finish(claim, State.SUCCEEDED, answer.result, answer.warnings):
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

    def _finish(
        self, claim: Claim, state: State, document: object, warnings: Sequence[Notice] = ()
    ) -> bool:
        encoded = json_text.encode(document)
        seconds = self._patiently(lambda: self._work.finish(claim, state, encoded, warnings))
        if seconds is None:
            log.info("result dropped, as the lease is gone")
            return False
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
