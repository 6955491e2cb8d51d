"""Prometheus metrics. Every process writes to files in one folder, and a scrape adds them up."""

from collections.abc import Iterable, Iterator

from prometheus_client import CollectorRegistry, Counter, Histogram
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.metrics_core import Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector
from redis import RedisError

from schemas.run import Kind, State
from schemas.schedule import Schedule
from worker.store import Store

_BUCKETS = (
    *(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5),
    *(1, 2.5, 5, 10, 30, 60, 180, 600),
)


def _counter(name: str, meaning: str, *labels: str) -> Counter:
    return Counter(f"cashline_{name}", meaning, labels, registry=None)


def _histogram(name: str, meaning: str, *labels: str) -> Histogram:
    return Histogram(f"cashline_{name}", meaning, labels, registry=None, buckets=_BUCKETS)


class Metrics:
    def __init__(self) -> None:
        self.http_requests = _counter(
            "http_requests_total", "Requests answered.", "route", "method", "status"
        )
        self.http_duration = _histogram(
            "http_request_duration_seconds", "Time to answer, with any wait.", "route", "method"
        )
        self.runs = _counter("runs_total", "Runs ended.", "kind", "state")
        self.queue_wait = _histogram("queue_wait_seconds", "From acceptance to start.", "kind")
        self.run_duration = _histogram("run_duration_seconds", "From start to end.", "kind")
        self.redeliveries = _counter("redeliveries_total", "Work queued again by the sweep.")
        self._orders = _counter("orders_solved_total", "Orders solved.", "policy", "status")
        self._solve_duration = _histogram("solve_duration_seconds", "Time in search.", "policy")
        self._jobs = _counter("jobs_scheduled_total", "Jobs in the orders solved.")
        # A series must exist at 0 for its first increase to be seen.
        for kind in Kind:
            for state in State:
                if state.ended:
                    self.runs.labels(kind, state)

    def count_solved(self, schedules: Iterable[Schedule]) -> None:
        for schedule in schedules:
            self._orders.labels(schedule.policy, schedule.status).inc()
            self._solve_duration.labels(schedule.policy).observe(schedule.solve_seconds)
            self._jobs.inc(len(schedule.plan.jobs))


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


def scrape_registry(*collectors: Collector) -> CollectorRegistry:
    registry = CollectorRegistry()
    MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    for collector in collectors:
        registry.register(collector)
    return registry
