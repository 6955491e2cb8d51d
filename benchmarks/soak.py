"""A bounded mixed load on loopback, with random kills. It fails if a run is lost or doubled."""

import random
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import quantiles

import click
import httpx
import psutil

from benchmarks.families import paper, tight, with_terms
from benchmarks.report import duration, header, require, row
from tests.support.processes import Api, Service, alive, serving

_CLIENTS = 8
_PATIENCE_SECONDS = 120  # For any one run.
_BATCH_ORDERS = 30
_MIX = {
    ("schedules", "paper"): 84,
    ("schedules", "terms"): 5,
    ("schedules", "tight"): 1,
    ("comparisons", "paper"): 4,
    ("frontiers", "paper"): 4,
    ("batches", "batch"): 2,
}


class Load:
    def __init__(self, service: Service) -> None:
        self.service = service
        self.accepted: dict[str, str] = {}  # Run ids, by reference.
        self.states: Counter[str] = Counter()
        self._local = threading.local()
        self._bodies = {
            "paper": [paper(20, seed) for seed in range(50)],
            "terms": [with_terms(10, seed) for seed in range(20)],
            "tight": [tight(200, seed) | {"time_limit": 0.2} for seed in range(5)],
            "batch": [{"orders": [paper(20, seed) for seed in range(_BATCH_ORDERS)]}],
        }

    def send(self, numbers: range) -> tuple[float, list[float]]:
        """Returns the runs a second, and each run's time from its first POST to its result."""
        started = time.monotonic()
        with ThreadPoolExecutor(_CLIENTS) as clients:
            latencies = list(clients.map(self._one_run, numbers))
        return len(numbers) / (time.monotonic() - started), latencies

    def _one_run(self, number: int) -> float:
        draw, started = random.Random(number), time.monotonic()
        ((route, family),) = draw.choices(list(_MIX), list(_MIX.values()))
        body = draw.choice(self._bodies[family]) | {"reference": number}
        headers = {"Idempotency-Key": str(number)}
        run = self._call(started, "POST", f"/v1/{route}", json=body, headers=headers)
        if run:
            self.accepted[str(number)] = run["id"]
        while run and not run["finished_at"]:
            run = self._call(started, "GET", f"/v1/runs/{run['id']}")
        self.states[run["state"] if run else "lost"] += 1
        return time.monotonic() - started

    def _call(self, started: float, method: str, path: str, **options: object) -> dict | None:
        api = self._local.__dict__.get("api") or Api(self.service.port)
        self._local.api = api
        while time.monotonic() < started + _PATIENCE_SECONDS:
            with suppress(httpx.TransportError):
                answer = api.request(method, path, params={"wait": 10}, **options)
                if answer.status_code != 503:
                    return answer.json() if answer.is_success else None
            time.sleep(0.2)
        return None


def _kill_at_random(load: Load, numbers: range, kills: int, over: threading.Event) -> Counter[str]:
    """Spread evenly over the runs. Any process but the supervisor may be hit."""
    draw, killed = random.Random(0), Counter[str]()
    while killed.total() < kills and not over.wait(0.1):
        if load.states.total() > numbers.start + len(numbers) * killed.total() / kills:
            with suppress(psutil.NoSuchProcess):
                by_role: dict[str, list[psutil.Process]] = {}
                for process in alive(load.service.process.family()[1:]):
                    by_role.setdefault(_role(process), []).append(process)
                name = sorted(by_role)[killed.total() % len(by_role)]
                draw.choice(by_role[name]).kill()
                killed[name] += 1
    return killed


def _role(process: psutil.Process) -> str:
    words = process.cmdline()
    return next(
        (name for name in ("api", "beat", "interactive", "bulk", "callbacks") if name in words),
        "Redis",
    )


def _megabytes(service: Service) -> int:
    """Proportional, so that pages shared after a fork count once."""
    ours = [
        process for process in alive(service.process.family()) if "valkey" not in process.name()
    ]
    return sum(process.memory_full_info().pss for process in ours) // 10**6


def _all_runs(service: Service) -> list[dict]:
    runs, query = [], {"limit": 1000}
    while True:
        page = service.get("/v1/runs", params=query).json()
        runs += page["items"]
        if not page["next_cursor"]:
            return runs
        query["cursor"] = page["next_cursor"]


def _count_doubled(service: Service, runs: list[dict]) -> int:
    """A request with two runs, a run that ended twice, or a batch with an item too many or few."""
    endings = Counter(line["run_id"] for line in service.log if line["event"] == "run ended")
    doubled = len(runs) - len({run["reference"] for run in runs}) + endings.total() - len(endings)
    for run in runs:
        if run["kind"] == "batch":
            counts = {
                service.run(run)["result"]["succeeded"],
                len(service.items(run, state="succeeded")),
            }
            doubled += counts != {_BATCH_ORDERS}
    return doubled


@click.command()
@click.option("--runs", default=20_000, type=click.IntRange(100, 200_000))
@click.option("--kills", default=36, type=click.IntRange(1, 1000))
def main(runs: int, kills: int) -> None:
    """Half of the runs go undisturbed, since a kill would hide any growth in memory."""
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as service:
        load, over = Load(service), threading.Event()
        header("Runs", "Kills", "Runs a second", "Median", "95%", "99%", "Longest", "Memory after")
        marks = [0, runs // 6, runs // 3, runs // 2, runs]
        for numbers in map(range, marks, marks[1:]):
            with ThreadPoolExecutor(1) as killer:
                killing = killer.submit(
                    _kill_at_random, load, numbers, kills * (numbers.stop == runs), over
                )
                rate, latencies = load.send(numbers)
                if numbers.stop == runs:
                    over.set()
            cuts = quantiles(latencies, n=100)
            times = map(duration, (cuts[49], cuts[94], cuts[98], max(latencies)))
            label = f"{numbers.start + 1:,} to {numbers.stop:,}"
            row(label, killing.result().total(), f"{rate:.0f}", *times, f"{_megabytes(service)} MB")
        stored = _all_runs(service)
        succeeded = {run["id"] for run in stored if run["state"] == "succeeded"}
        lost = len(
            set(load.accepted.values()) - {run["id"] for run in stored if run["finished_at"]}
        )
        doubled, used = _count_doubled(service, stored), service.redis().info()["used_memory"]
        print(f"\nAccepted {len(load.accepted):,}, succeeded {len(succeeded):,}, ", end="")
        print(f"lost {lost}, doubled {doubled}.")
        print(
            f"Killed: {', '.join(f'{name} {count}' for name, count in killing.result().items())}."
        )
        print(f"Redis holds {used / runs / 1000:.1f} kB for each run that it keeps.")
        require(len(succeeded) == runs and not lost and not doubled, "a run was lost or doubled")


if __name__ == "__main__":
    main()
