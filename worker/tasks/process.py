"""Runs one Celery worker on one queue."""

import gc
import mmap
import os
import warnings
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning

from worker.runtime.broker import TASK_NAME, create_celery
from worker.runtime.logs import log
from worker.runtime.metrics import Metrics
from worker.runtime.queues import Queue
from worker.runtime.settings import Settings
from worker.solver.warming import (
    FOR_GROUPS,
    FOR_LATE_PAYERS,
    FOR_LINES,
    FOR_SHOPS,
    compile_in_the_background,
    warm_up_for,
)
from worker.store import Store
from worker.store.vitals import worker_name
from worker.tasks.performer import Performer
from worker.tasks.recovery import pulse_step

_BULK_NICENESS = 10  # A batch gives way to single orders on the same cores.


def run_worker(settings: Settings, queue: Queue, processes: int) -> int:
    """Consume until told to stop. Returns the exit status."""
    if queue is Queue.BULK:
        os.nice(_BULK_NICENESS)
    warm_up_for(FOR_LINES)  # Before the fork, so that every child has these kernels.
    # An order for one line need not wait for these.
    compile_in_the_background((*FOR_SHOPS, *FOR_GROUPS, *FOR_LATE_PAYERS))
    store, celery, metrics = Store(settings), create_celery(settings), Metrics()
    leaving = mmap.mmap(-1, 1)  # Shared with the children, who then hand their work back.
    performer = Performer(store, celery, metrics, settings.limits, leaving=lambda: bool(leaving[0]))

    def work(*_named_task: object) -> None:
        performer.perform(queue)  # Whose turn it is matters, not which part the message names.

    def leave(**_: Any) -> None:
        leaving[0] = 1

    celery.task(name=TASK_NAME)(work)
    celery.steps["consumer"].add(pulse_step(store, celery, metrics, queue, processes))
    signals.worker_shutting_down.connect(leave, weak=False)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # Keeps Celery off our handlers.
    # Celery's warning to root is about pickle, which this app never accepts.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    worker = celery.Worker(
        hostname=worker_name(queue, os.getpid()),
        queues=[queue.value],
        concurrency=processes,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    log.info("worker starting", queue=queue, processes=processes)
    gc.freeze()  # The children's collector then leaves the parent's pages shared.
    worker.start()
    return int(worker.exitcode or 0)
