"""The clock: Celery beat, asking every few seconds whether a night is due."""

import signal
import sys
from typing import Any

from celery import beat
from redis import RedisError

from schemas.problems import ProblemError
from worker.runtime.broker import create_celery, publish
from worker.runtime.logs import log
from worker.runtime.settings import Settings
from worker.store import Store
from worker.tasks.nightly import start_night_if_due

_TICK_SECONDS = 2


def run_beat(settings: Settings) -> None:
    store, celery = Store(settings), create_celery(settings)

    def tick() -> None:
        try:
            publish(celery, start_night_if_due(store, settings, store.vitals.moment()))
        except (RedisError, ProblemError) as error:
            log.warning("the clock will try again", cause=str(error))

    class Clock(beat.Scheduler):  # type: ignore[misc]
        """Stores the run itself, since a message could be lost. Its memory is in Redis."""

        producer = None

        def setup_schedule(self) -> None:
            self.add(name="nightly", task="nightly", schedule=_TICK_SECONDS)

        def apply_entry(self, entry: Any, producer: Any = None) -> None:
            tick()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))
    tick()
    log.info("clock started", at=str(settings.nightly_at), timezone=str(settings.timezone))
    beat.Service(celery, scheduler_cls=Clock).start()
