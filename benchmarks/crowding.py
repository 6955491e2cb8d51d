"""How soon others are answered while one client wants too much."""

import json
import time
from collections.abc import Callable
from statistics import median

from benchmarks.families import paper
from benchmarks.report import duration, header, require, row
from benchmarks.service import warm_service
from tests.faults.test_rough_bodies import JSON, packed, peak_megabytes
from tests.faults.test_rough_clients import MANNERS, rough_clients
from tests.support.orders import hard_order
from tests.support.processes import Api, Service

_TURNS = 20


def _seconds(action: Callable[[], object], turns: int = _TURNS) -> list[float]:
    times = []
    for _ in range(turns):
        began = time.perf_counter()
        action()
        times.append(time.perf_counter() - began)
    return times


def _report(name: str, times: list[float], quiet: list[float]) -> None:
    row(name, duration(median(times)), duration(max(times)), f"{median(times) / median(quiet):.1f}")


def _beside_long_searches(service: Service) -> None:
    def small_order() -> None:
        service.result(paper(20, 0) | {"subsidiary": "paint"})

    quiet = _seconds(small_order)
    runs = [service.submit(hard_order(time_limit=600, subsidiary="press")) for _ in range(8)]
    time.sleep(3)
    crowded = _seconds(small_order)
    for run in runs:
        service.post(f"/v1/runs/{run['id']}/cancel")
    _report("A 20-job order", quiet, quiet)
    _report("The same, beside another subsidiary's eight long searches", crowded, quiet)


def _beside_rough_clients(service: Service) -> None:
    def ask_for_health() -> None:
        with Api(service.port) as api:
            require(api.get("/healthz").is_success, "/healthz")

    quiet, crowded = _seconds(ask_for_health), []
    for request in MANNERS.values():
        with rough_clients(service.port, request, 300):
            crowded += _seconds(ask_for_health)
    _report("`/healthz`, with a new client", quiet, quiet)
    _report("The same, beside 300 clients that linger or stall", crowded, quiet)


def _bomb(service: Service) -> None:
    body, headers = packed("numbers", b'{"jobs":%b}'), JSON | {"Content-Encoding": "gzip"}

    def send() -> None:
        answer = service.post("/v1/schedules", content=body, headers=headers)
        require(answer.status_code == 422, "the bomb was not refused")

    print(f"\nA gzip body of 15 million numbers is refused in {duration(max(_seconds(send, 3)))},")
    print(f"with the API at {peak_megabytes(service):.0f} MB.")


def _largest_workbook(service: Service) -> None:
    body = json.dumps({"orders": [paper(50, seed) | {"policy": "spt"} for seed in range(10_000)]})
    run = service.post("/v1/batches?wait=60", content=body, headers=JSON).json()
    while service.run(run, wait=60)["state"] in ("queued", "running"):
        pass

    def download() -> None:
        answer = service.get(f"/v1/runs/{run['id']}/export.xlsx", timeout=300)
        require(answer.is_success, "the workbook")

    print(f"The workbook of 500,000 jobs takes {duration(_seconds(download, 1)[0])}.")


def crowding() -> None:
    with warm_service(2) as service:
        header("Call", "Median", "Slowest", "Median, against the quiet one")
        _beside_long_searches(service)
        _beside_rough_clients(service)
        _bomb(service)
        _largest_workbook(service)
