"""Each worker's pulse: it reports that it consumes, and sweeps up lost work."""

from contextlib import suppress
from typing import Any

from celery import Celery, bootsteps
from celery.worker import state
from redis import ConnectionError, RedisError

from worker.runtime.broker import publish
from worker.runtime.logs import log
from worker.runtime.metrics import Metrics
from worker.runtime.queues import Queue
from worker.store import Store

_PULSE_SECONDS = 1.0
_PULSES_UNTIL_DEAF = 8


def pulse_step(
    store: Store, celery: Celery, metrics: Metrics, queue: Queue, processes: int
) -> type:
    """A step of the consumer, so it runs in its event loop and only while that is connected."""

    class Pulse(bootsteps.StartStopStep):  # type: ignore[misc]
        requires = ("celery.worker.consumer.tasks:Tasks",)
        timer: Any = None
        tasks_taken = idle_pulses = 0

        def start(self, consumer: Any) -> None:
            self.idle_pulses = 0
            self.beat(consumer.hostname)
            self.timer = consumer.timer.call_repeatedly(
                _PULSE_SECONDS, self.beat, (consumer.hostname,)
            )

        def beat(self, worker: str) -> None:
            with suppress(RedisError):
                self.listen()
                self.sweep()
                store.vitals.report_alive(worker)
            if self.idle_pulses >= _PULSES_UNTIL_DEAF:
                # A connection can die without a word. This error makes Celery open a new one.
                self.idle_pulses = 0
                raise ConnectionError("messages wait, but none arrives")

        def listen(self) -> None:
            """Counts the pulses for which a process was free, yet a message went untaken."""
            taken = sum(state.total_count.values())
            free = taken == self.tasks_taken and len(state.reserved_requests) < processes
            deaf = free and store.vitals.messages_waiting(queue)
            self.tasks_taken, self.idle_pulses = taken, self.idle_pulses + 1 if deaf else 0

        def sweep(self) -> None:
            store.work.tidy()
            lost = store.work.sweep()
            publish(celery, lost)
            metrics.redeliveries.inc(len(lost))
            for task in lost:
                log.warning("task queued again", run_id=task.run_id, part=task.part)

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

        def shutdown(self, consumer: Any) -> None:
            self.stop(consumer)
            with suppress(RedisError):
                store.vitals.report_gone(consumer.hostname)

    return Pulse
