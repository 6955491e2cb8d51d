"""The metrics that are read from Redis."""

from collections.abc import Iterator

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.metrics_core import Metric
from prometheus_client.registry import Collector
from redis import RedisError

from worker.store import Store


class StoreGauges(Collector):
    """Read from Redis at each scrape, so they are the same on every API process."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        try:
            gauges = list(self._read())
        except RedisError:
            gauges = []
        yield from gauges
        yield GaugeMetricFamily("cashline_redis_up", "1 if Redis answers.", value=bool(gauges))

    def _read(self) -> Iterator[Metric]:
        depth = GaugeMetricFamily("cashline_queue_depth", "Tasks waiting.", labels=["queue"])
        age = GaugeMetricFamily(
            "cashline_oldest_queued_age_seconds", "The longest wait so far.", labels=["queue"]
        )
        for backlog in self._store.vitals.backlogs():
            depth.add_metric([backlog.queue], backlog.depth)
            age.add_metric([backlog.queue], backlog.oldest_seconds)
        yield depth
        yield age
        workers = len(self._store.vitals.workers())
        yield GaugeMetricFamily("cashline_workers", "Workers that consume.", value=workers)
        used, limit = self._store.vitals.memory()
        yield GaugeMetricFamily("cashline_redis_memory_used_bytes", "In use.", value=used)
        yield GaugeMetricFamily("cashline_redis_memory_limit_bytes", "0 for none.", value=limit)
        booked = self._store.books.order_count()
        yield GaugeMetricFamily("cashline_booked_orders", "Orders in the books.", value=booked)
        yield GaugeMetricFamily(
            "cashline_nightly_last_success_timestamp_seconds",
            "When a nightly run last succeeded, or 0.",
            value=self._store.books.last_success_seconds(),
        )
        floor = self._store.books.last_floor()
        missed = bool(self._store.books.missed_night())
        for name, meaning, value in (
            ("nightly_group_floor_kept", "0 if the latest night breaks it.", floor.is_kept),
            ("nightly_group_floor_used_ratio", "Borrowing over the floor.", floor.used_share),
            ("nightly_missed", "1 while a due night cannot be stored.", missed),
            ("callbacks_owed", "Callbacks not yet delivered.", self._store.callbacks.owed()),
            ("redis_replicas", "Replicas of the primary.", self._store.vitals.replicas()),
        ):
            yield GaugeMetricFamily(f"cashline_{name}", meaning, value=value)
