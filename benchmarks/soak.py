"""A bounded load of every kind on loopback, with kills and failovers.

It fails if a run is lost or doubled, or if memory grows. Times are reported, not judged.
"""

import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median, quantiles

import click

from benchmarks.report import duration, header, require, row
from benchmarks.soak_faults import Faults
from benchmarks.soak_load import Load
from tests.support.processes import Service, alive, serving
from tests.support.sentinels import replicated
from worker.store.connection import connect

_DOWN_AFTER_MS = 5000  # As docs/redis.md advises.
_MOST_GROWTH = 1.05  # Over the last undisturbed stretch.
_FEWEST_TO_JUDGE_MEMORY = 20_000  # With fewer runs, the processes are still warming up.


def _megabytes(service: Service) -> int:
    """Proportional, so that pages shared after a fork count once."""
    ours = [
        process for process in alive(service.process.family()) if "valkey" not in process.name()
    ]
    return sum(process.memory_full_info().pss for process in ours) // 10**6


def _row(numbers: range, faults: int, rate: float, latencies: list[float], memory: str) -> None:
    cuts = quantiles(latencies, n=100, method="inclusive")
    times = map(duration, (cuts[49], cuts[94], cuts[98], max(latencies)))
    row(f"{numbers.start + 1:,} to {numbers.stop:,}", faults, f"{rate:.0f}", *times, memory)


def _miscounted(service: Service, stored: dict[str, dict]) -> set[str]:
    """The batches and nights with an item too many or too few."""
    return {
        run["id"]
        for run in stored.values()
        if run["kind"] in ("batch", "nightly")
        and run["state"] == "succeeded"
        and {service.run(run)["result"]["succeeded"], len(service.items(run, state="succeeded"))}
        != {run["progress"]["total"]}
    }


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in sorted(counts.items())) or "none"


def _report_faults(faults: Faults) -> None:
    print(f"Killed: {_listed(faults.killed)}.")
    for queue, resumed in faults.resumed_after.items():
        if resumed:
            print(
                f"Kills that left {queue} work unfinished: {len(resumed)}. It resumed after a "
                f"median of {duration(median(resumed))}, and at most {duration(max(resumed))} "
                "(target 10 s)."
            )
    if faults.back_after:
        times = ", ".join(map(duration, faults.back_after))
        print(f"After each failover, service was back in {times} (target 30 s).")


def _report_runs(service: Service, load: Load) -> None:
    traffic = load.traffic
    stored = traffic.stored()
    lost, doubled = traffic.lost(stored), traffic.doubled(stored) | _miscounted(service, stored)
    states = Counter(run["state"] for run in stored.values())
    print(f"Accepted {len(traffic.accepted):,}, {_listed(states)}, ", end="")
    print(f"lost {len(lost)}, doubled {len(doubled)}.")
    print(f"Kinds: {_listed(Counter(run['kind'] for run in stored.values()))}.")
    require(not lost and not doubled, f"lost {sorted(lost)[:5]}, doubled {sorted(doubled)[:5]}")
    require(not traffic.unanswered and set(states) == {"succeeded"}, "a run did not succeed")


@click.command()
@click.option("--runs", default=100_000, type=click.IntRange(100, 200_000))
@click.option("--kills", default=200, type=click.IntRange(0, 1000))
@click.option("--failovers", default=5, type=click.IntRange(0, 50), help="0 for no Sentinel.")
def main(runs: int, kills: int, failovers: int) -> None:
    """Half of the runs go undisturbed, since a kill would hide any growth in memory."""
    with ExitStack() as running:
        folder = Path(running.enter_context(tempfile.TemporaryDirectory()))
        group = None
        if failovers:
            group = running.enter_context(replicated(folder, down_after_ms=_DOWN_AFTER_MS))
        # The clock's own night is a day away, so that every run is one that a client sent.
        night = f"{datetime.now(UTC) - timedelta(minutes=1):%H:%M}"
        url = group.url if group else ""
        service = running.enter_context(serving(folder, redis_url=url, nightly_at=night))
        load, memory = Load(service), []
        header("Runs", "Faults", "Runs a second", "Median", "95%", "99%", "Longest", "Memory after")
        marks = [0, runs // 6, runs // 3, runs // 2]
        for numbers in map(range, marks, marks[1:]):
            outcome = load.send(numbers)
            memory.append(_megabytes(service))
            _row(numbers, 0, *outcome, f"{memory[-1]} MB")
        false_takeovers = service.metric("redeliveries_total")

        numbers, faults = range(runs // 2, runs), Faults(service, load, group)
        with ThreadPoolExecutor(1) as striker:
            load.hold_from(numbers.start)
            striking = striker.submit(faults.strike, numbers, kills, failovers)
            try:
                outcome = load.send(numbers)
            except BaseException:
                faults.stop.set()
                raise
            striking.result()
        _row(numbers, kills + failovers, *outcome, "")

        print()
        _report_faults(faults)
        print(f"False takeovers in the undisturbed half: {false_takeovers:.0f}.")
        _report_runs(service, load)
        used = connect(url or service.redis_url).info()["used_memory"]
        print(f"Redis holds {used / runs / 1000:.1f} kB for each run that it keeps.")
        require(not false_takeovers, "work was queued again while nothing was killed")
        is_flat = memory[-1] <= memory[-2] * _MOST_GROWTH
        require(is_flat or runs < _FEWEST_TO_JUDGE_MEMORY, "memory grew by more than 5%")


if __name__ == "__main__":
    main()
