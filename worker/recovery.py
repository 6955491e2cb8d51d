"""Each worker's pulse: it reports that it consumes, and sweeps up lost work."""

from contextlib import suppress
from typing import Any

from celery import Celery, bootsteps
from redis import RedisError

from worker.broker import publish
from worker.logs import log
from worker.metrics import Metrics
from worker.store import Store

_PULSE_SECONDS = 1.0


def pulse_step(store: Store, celery: Celery, metrics: Metrics) -> type:
    """A step of the consumer, so it runs in its event loop and only while that is connected."""

    def pulse(worker: str) -> None:
        with suppress(RedisError):
            store.vitals.report_alive(worker)
            lost = store.work.sweep()
            publish(celery, lost)
            metrics.redeliveries.inc(len(lost))
            for task in lost:
                log.warning("task queued again", run_id=task.run_id, part=task.part)

    class Pulse(bootsteps.StartStopStep):  # type: ignore[misc]
        requires = ("celery.worker.consumer.tasks:Tasks",)
        timer: Any = None

        def start(self, consumer: Any) -> None:
            pulse(consumer.hostname)
            self.timer = consumer.timer.call_repeatedly(_PULSE_SECONDS, pulse, (consumer.hostname,))

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

        def shutdown(self, consumer: Any) -> None:
            self.stop(consumer)
            with suppress(RedisError):
                store.vitals.report_gone(consumer.hostname)

    return Pulse
