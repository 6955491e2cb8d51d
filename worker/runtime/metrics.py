"""Prometheus metrics. Every process counts in one shared file, and a scrape adds it up."""

from collections.abc import Iterable

from prometheus_client import CollectorRegistry
from prometheus_client.registry import Collector

from schemas.run import Kind, State
from schemas.schedule import Schedule
from worker.runtime.metric_types import CounterSeries, FileCollector, HistogramSeries, Labelled
from worker.runtime.queues import Queue


def _counter(name: str, meaning: str, *labels: str) -> Labelled[CounterSeries]:
    return Labelled(CounterSeries, name, meaning, *labels)


def _histogram(name: str, meaning: str, *labels: str) -> Labelled[HistogramSeries]:
    return Labelled(HistogramSeries, name, meaning, *labels)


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
        self.redeliveries = _counter(
            "redeliveries_total", "Work queued again by the sweep."
        ).labels()
        self.gave_way = _counter("gave_way_total", "Pauses of a search for other work.", "queue")
        self.paused = _counter("gave_way_seconds_total", "Time in those pauses.", "queue")
        self.callbacks = _counter("callback_attempts_total", "Callbacks tried.", "outcome")
        self._orders = _counter("orders_solved_total", "Orders solved.", "policy", "status")
        self._solve_duration = _histogram("solve_duration_seconds", "Time in search.", "policy")
        self._jobs = _counter("jobs_scheduled_total", "Jobs in the orders solved.").labels()
        # A series must exist at 0 for its first increase to be seen.
        for queue in Queue:
            self.gave_way.labels(queue)
            self.paused.labels(queue)
        for outcome in ("delivered", "failed", "given_up"):
            self.callbacks.labels(outcome)
        for kind in Kind:
            for state in State:
                if state.ended:
                    self.runs.labels(kind, state)

    def count_solved(self, schedules: Iterable[Schedule]) -> None:
        for schedule in schedules:
            self._orders.labels(schedule.policy, schedule.status).inc()
            self._solve_duration.labels(schedule.policy).observe(schedule.solve_seconds)
            self._jobs.inc(len(schedule.plan.jobs))


def scrape_registry(*collectors: Collector) -> CollectorRegistry:
    registry = CollectorRegistry()
    for collector in (FileCollector(), *collectors):
        registry.register(collector)
    return registry
