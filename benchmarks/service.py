"""The running service: batches, a single order's latency, and the study."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from marshmallow import Schema, fields

from benchmarks.empty_task import empty_round_trip
from benchmarks.families import paper
from benchmarks.report import duration, header, peak_megabytes, require, row
from tests.support.processes import Service, serving

_ORDERS, _JOBS = 10_000, 20
_TURNS = 3


class PlainJob(Schema):
    id = fields.String(required=True)
    duration = fields.Decimal(required=True)
    cost = fields.Decimal(required=True)
    price = fields.Decimal(required=True)


def _timed(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def _post(service: Service, route: str, body: bytes, wait: int = 60) -> dict:
    headers = {"Content-Type": "application/json"}
    run = service.post(f"/v1/{route}?wait={wait}", content=body, headers=headers).json()
    require(not wait or (run["state"] == "succeeded" and not run["result"].get("failed")), route)
    return run


@contextmanager
def warm_service(workers: int) -> Iterator[Service]:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder), "--workers", workers) as service,
    ):
        _post(service, "studies", b'{"instances": 1}')
        yield service


def batches() -> None:
    orders = [
        paper(_JOBS, seed) | {"reference": seed, "subsidiary": f"plant {seed % 20}"}
        for seed in range(_ORDERS)
    ]
    large, small = (json.dumps({"orders": some}).encode() for some in (orders, orders[:1000]))
    jobs = [job for order in orders for job in order["jobs"]]
    with warm_service(2) as two, warm_service(1) as one:
        before = two.redis().info()["used_memory"]
        trials = [
            lambda: PlainJob(many=True).load(jobs),
            lambda: _post(two, "batches", large),
            lambda: _post(two, "batches", small),
            lambda: _post(one, "batches", large),
        ]
        turns = [[_timed(trial) for trial in trials] for _ in range(_TURNS)]
        stored = two.redis().info()["used_memory"] - before
        peak = max(peak_megabytes(process.pid) for process in two.process.family())
        study = _timed(lambda: _post(two, "studies", b"{}"))
    loading, whole, tenth, alone = map(median, zip(*turns, strict=True))
    header("Work", "Time", "The first, as a multiple of it")
    for work, seconds in (
        ("10,000 orders of 20 jobs, two worker processes", whole),
        ("Loading those jobs with a four-field marshmallow schema", loading),
        ("1,000 of the orders", tenth),
        ("All of them, one worker process", alone),
        ("The paper's study", study),
    ):
        row(work, duration(seconds), f"{whole / seconds:.2f}")
    per_job = stored / (_TURNS * (_ORDERS + 1000) * _JOBS)
    print(f"\nRedis keeps {per_job:.0f} bytes a job. The largest process peaked at {peak} MB.")


def latency() -> None:
    order = json.dumps(paper(_JOBS, 0)).encode()
    batch = json.dumps({"orders": [paper(_JOBS, seed) for seed in range(_ORDERS)]}).encode()
    with warm_service(2) as service, empty_round_trip(service.redis_url) as round_trip:

        def call() -> float:
            return _timed(lambda: _post(service, "schedules", order))

        turns = [(_timed(round_trip), call()) for _ in range(500)]
        run, under_load = _post(service, "batches", batch, wait=0), []
        while service.run(run)["state"] != "succeeded":
            under_load.append(call())
    empty, quiet = map(median, zip(*turns, strict=True))
    header("Call", "Median", "Against the first")
    for name, seconds in (
        ("An empty Celery task and its result, on the same store", empty),
        ("A 20-job order, HTTP to HTTP", quiet),
        ("The same, during a batch of 10,000", median(under_load)),
    ):
        row(name, duration(seconds), f"{seconds / empty:.1f}")
    print(f"\nThe slowest of {len(under_load)} during the batch took {duration(max(under_load))}.")
