"""The one Celery task: claim, solve, store."""

import time
from collections.abc import Callable
from typing import TypeVar

from celery import Celery
from redis import RedisError
from structlog.contextvars import bound_contextvars

from schemas import json_text
from schemas.problems import ProblemError, ProblemType
from schemas.results import Document
from schemas.run import State
from worker.broker import publish
from worker.kinds import ANSWERS
from worker.lease import keep_lease
from worker.logs import log
from worker.metrics import Metrics
from worker.solver.stop import Budget, Stop, UnwantedError
from worker.store import Store
from worker.store.work import Claim

MOST_ATTEMPTS = 3
_RETRY_SECONDS = 0.5

Value = TypeVar("Value")


class Performer:
    def __init__(self, store: Store, celery: Celery, metrics: Metrics, leaving: Stop) -> None:
        self._work = store.work
        self._celery = celery
        self._metrics = metrics
        self._leaving = leaving

    def perform(self, run_id: str, part: str) -> None:
        with bound_contextvars(run_id=run_id, part=part):
            try:
                if claim := self._work.claim(run_id, part):
                    with keep_lease(self._work, claim) as lost:
                        self._attempt(claim, lambda: lost() or self._leaving())
            except RedisError as error:
                log.warning("Redis is away; the sweep will queue the task again", cause=str(error))

    def _attempt(self, claim: Claim, interrupted: Stop) -> None:
        if claim.waited_seconds is not None:
            self._metrics.queue_wait.labels(claim.kind).observe(claim.waited_seconds)
        try:
            self._solve(claim, interrupted)
        except UnwantedError:
            self._hand_back(claim)
        except ProblemError as problem:
            self._finish(claim, State.FAILED, problem.document())
        except RedisError:
            raise
        except Exception:
            log.exception("the task raised an error")
            detail = "Solving failed. Report this run's id: the worker's log has the cause."
            self._finish(claim, State.FAILED, ProblemError(ProblemType.INTERNAL, detail).document())

    def _solve(self, claim: Claim, interrupted: Stop) -> None:
        if claim.attempt > MOST_ATTEMPTS:
            detail = (
                f"A worker died on each of {MOST_ATTEMPTS} attempts at this order. "
                "Check the workers' memory and logs, then send it again."
            )
            raise ProblemError(ProblemType.ATTEMPTS_EXHAUSTED, detail)
        answer = ANSWERS[claim.kind](json_text.decode(claim.input), Budget(interrupted=interrupted))
        if interrupted():
            raise UnwantedError
        if self._finish(claim, State.SUCCEEDED, answer.result):
            self._metrics.count_solved(answer.schedules)

    def _hand_back(self, claim: Claim) -> None:
        if self._work.hand_back(claim):
            publish(self._celery, [claim.task])
        log.info("task interrupted")

    def _finish(self, claim: Claim, state: State, document: Document) -> bool:
        encoded = json_text.encode(document)
        seconds = self._patiently(lambda: self._work.finish(claim, state, encoded))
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
