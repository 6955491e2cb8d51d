"""Counters and histograms that count in the metric file, and the collector that reads them."""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import Generic, TypeVar

from prometheus_client import Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from worker.runtime import metric_file

_BUCKETS = (
    *(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5),
    *(1, 2.5, 5, 10, 30, 60, 180, 600, float("inf")),
)


def _key(kind: str, name: str, meaning: str, labels: dict[str, str], part: int = 0) -> bytes:
    """Says all that a scrape needs, since the process that scrapes may count nothing itself."""
    return json.dumps([kind, f"cashline_{name}", meaning, list(labels.items()), part]).encode()


class CounterSeries:
    """A counter with its labels set. It exists, at 0, from when it is made."""

    def __init__(self, name: str, meaning: str, labels: dict[str, str]) -> None:
        self._key = _key("counter", name, meaning, labels)
        self.inc(0)

    def inc(self, amount: float = 1) -> None:
        """Adds to the count."""
        metric_file.add((self._key, amount))


class HistogramSeries:
    """A histogram of seconds with its labels set: a count for each bucket, and then the sum."""

    def __init__(self, name: str, meaning: str, labels: dict[str, str]) -> None:
        parts = range(len(_BUCKETS) + 1)
        self._keys = [_key("histogram", name, meaning, labels, part) for part in parts]

    def observe(self, seconds: float) -> None:
        """Counts one duration."""
        metric_file.add((self._keys[bisect_left(_BUCKETS, seconds)], 1), (self._keys[-1], seconds))


Counted = TypeVar("Counted", CounterSeries, HistogramSeries)


class Labelled(Generic[Counted]):
    """A metric that has a series for each set of values of its labels."""

    def __init__(self, kind: type[Counted], name: str, meaning: str, *labels: str) -> None:
        self._kind: type[Counted] = kind
        self._name, self._meaning, self._labels = name, meaning, labels
        self._series: dict[tuple[object, ...], Counted] = {}

    def labels(self, *values: object) -> Counted:
        """Gives the series of these values, and makes it if it is new."""
        if values not in self._series:
            labels = dict(zip(self._labels, map(str, values), strict=True))
            self._series[values] = self._kind(self._name, self._meaning, labels)
        return self._series[values]


class FileCollector(Collector):
    """Reads what all the role's processes have counted."""

    def collect(self) -> Iterator[Metric]:
        series: defaultdict[tuple[str, str, str, tuple[tuple[str, str], ...]], list[float]]
        series = defaultdict(lambda: [0.0] * (len(_BUCKETS) + 1))
        for key, value in metric_file.totals().items():
            kind, name, meaning, labels, part = json.loads(key)
            series[name, kind, meaning, tuple(map(tuple, labels))][part] = value
        metrics: dict[str, Metric] = {}
        for (name, kind, meaning, labels), parts in sorted(series.items()):
            metric = metrics.setdefault(name, Metric(name.removesuffix("_total"), meaning, kind))
            if kind == "counter":
                metric.add_sample(name, dict(labels), parts[0])
            else:
                _add_histogram(metric, dict(labels), parts)
        yield from metrics.values()


def _add_histogram(metric: Metric, labels: dict[str, str], parts: list[float]) -> None:
    so_far = 0.0
    for bound, count in zip(_BUCKETS, parts, strict=False):
        so_far += count
        edge = floatToGoString(bound)  # type: ignore[no-untyped-call]
        metric.add_sample(f"{metric.name}_bucket", labels | {"le": edge}, so_far)
    metric.add_sample(f"{metric.name}_count", labels, so_far)
    metric.add_sample(f"{metric.name}_sum", labels, parts[-1])
