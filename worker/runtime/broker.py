"""The Celery app. Redis holds the truth, so a message only names a task, and may be lost."""

from collections.abc import Iterable

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from worker.runtime.logs import log
from worker.runtime.queues import Task
from worker.runtime.redis_url import parse_redis_url
from worker.runtime.settings import Settings
from worker.runtime.transport import ADDRESS_OPTION, EagerConnection, PrimaryTransport

TASK_NAME = "cashline.work"
_LABEL = "redis://CASHLINE_REDIS_URL"  # Only for Celery's log. The transport has the address.


def create_celery(settings: Settings) -> Celery:
    app = Celery("cashline", set_as_current=False)
    app.conf.update(
        broker_read_url=_LABEL,
        broker_write_url=_LABEL,
        broker_transport=f"{PrimaryTransport.__module__}:{PrimaryTransport.__name__}",
        broker_transport_options={
            ADDRESS_OPTION: parse_redis_url(settings.redis_url),
            "max_retries": 0,  # For publishing. A consumer reconnects for ever.
            "ack_emulation": False,  # Leases do this job, and a full Redis would refuse its writes.
            "priority_steps": [0],  # One list a queue, whose length the sweep can read.
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_pool_limit=128,
        task_publish_retry=False,
        task_ignore_result=True,
        # Together, these stop a task from waiting behind a long one while a process is free.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
    )
    app.amqp.Connection = EagerConnection
    return app


def publish(app: Celery, tasks: Iterable[Task]) -> None:
    """Nudge the workers. What cannot be sent now, the sweep sends later."""
    try:
        for task in tasks:
            app.send_task(
                TASK_NAME, (task.run_id, task.part, task.queued_at), queue=task.queue.value
            )
    except (OperationalError, RedisError, OSError) as error:
        log.warning("publishing failed; the sweep will repeat it", cause=str(error))
