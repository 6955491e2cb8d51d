"""The soak's kills and failovers, and how long the service takes to get over each."""

import random
import threading
import time
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import cycle

import psutil

from benchmarks.families import paper
from benchmarks.soak_load import Load
from tests.support.orders import hard_order
from tests.support.processes import Service, alive
from tests.support.sentinels import Replicated, until
from worker.runtime.settings import Settings
from worker.store.connection import PREFIX, connect, run_key
from worker.store.work import WHOLE

_WORKERS = ("interactive", "bulk")
_ROLES = ("api", "beat", *_WORKERS, "callbacks")
_LEASES = f"{PREFIX}leases"


class Faults:
    """Harms only the service's own processes, and the servers that the soak started."""

    def __init__(self, service: Service, load: Load, group: Replicated | None) -> None:
        self.killed: Counter[str] = Counter()
        # By queue, the seconds from a kill until its work was claimed anew.
        self.resumed_after: dict[str, list[float]] = {queue: [] for queue in _WORKERS}
        self.back_after: list[float] = []  # Seconds from a primary's death until a new run ended.
        self.stop = threading.Event()
        self._service, self._load, self._group = service, load, group
        self._redis = connect(group.url if group else service.redis_url)
        self._roles = cycle(_ROLES if group else (*_ROLES, "Redis"))
        self._draw = random.Random(0)
        self._orphans: dict[str, bytes] = {}  # The leases that were held at some kill.

    def strike(self, numbers: range, kills: int, failovers: int) -> None:
        """Spreads the faults evenly over these runs."""
        plan = sorted(
            ((turn + 0.5) / count, is_failover)
            for count, is_failover in ((kills, False), (failovers, True))
            for turn in range(count)
        )
        marks = [
            numbers.start + len(numbers) * step // (len(plan) + 1) for step in range(len(plan))
        ]
        watches: list[Future[None]] = []
        try:
            with ThreadPoolExecutor(32) as watchers:
                for mark, (_, is_failover) in zip(marks, plan, strict=True):
                    self._load.hold_from(mark + max(1, len(numbers) // (len(plan) + 1)))
                    if is_failover:
                        wait(watches)  # Or the outage would count as their time.
                        self._group.await_readiness()
                    while self._load.done < mark and not self.stop.wait(0.01):
                        pass
                    if self.stop.is_set():
                        return
                    if is_failover:
                        self._fail_over()
                    else:
                        watches.append(watchers.submit(self._time_takeover, *self._kill(watchers)))
                self._load.hold_from(numbers.stop)
            for watch in watches:
                watch.result()
        finally:
            self._load.hold_from(numbers.stop)

    def _fail_over(self) -> None:
        primary = self._group.primary
        began = time.monotonic()
        primary.kill()
        self._load.traffic.send(f"failover {len(self.back_after)}", "schedules", paper(20, 0))
        self.back_after.append(time.monotonic() - began)
        primary.start()  # The sentinels make it the replica.

    def _kill(self, watchers: ThreadPoolExecutor) -> tuple[str, float, dict[str, bytes]]:
        """Kills a process of the next role. Returns the role, the time and the leases held."""
        role = next(self._roles)
        if role in _WORKERS:
            self._occupy(role, watchers)
        until(lambda: self._kill_one(role))
        self.killed[role] += 1
        killed_at = time.monotonic()
        held = until(lambda: [self._leases()])[0] if role in _WORKERS else {}
        leases = dict(held.items() - self._orphans.items())
        self._orphans |= leases
        return role, killed_at, leases

    def _occupy(self, queue: str, senders: ThreadPoolExecutor) -> None:
        """Starts a search of a second. Tiny runs alone leave a kill little to interrupt."""
        order = hard_order(time_limit=1)
        request = ("batches", {"orders": [order]}) if queue == "bulk" else ("schedules", order)
        sent = senders.submit(self._load.traffic.send, f"kill {self.killed.total()}", *request)

        def is_searching() -> bool:
            earlier = self._leases().items()
            time.sleep(0.2)
            return any(
                task.endswith(f":{WHOLE}") != (queue == "bulk")
                for task, _ in earlier & self._leases().items()
                if task not in self._orphans
            )

        until(lambda: sent.done() or is_searching())

    def _kill_one(self, role: str) -> bool:
        with suppress(psutil.NoSuchProcess):
            family = alive(self._service.process.family()[1:])
            if not (victims := [each for each in family if _role(each) == role]):
                return False
            # Mostly a worker's busiest process, and otherwise any, such as their parent.
            at_work = role in _WORKERS and self.killed[role] % 4 != 3
            (_busiest(victims) if at_work else self._draw.choice(victims)).kill()
            return True
        return False

    def _leases(self) -> dict[str, bytes]:
        tasks = [task.decode() for task in self._redis.zrange(_LEASES, 0, -1)]
        return {task: token for task in tasks if (token := self._state(task)[0])}

    def _state(self, task: str) -> list[bytes | None]:
        """A part's lease, and its input, which is there until it is done."""
        run_id, _, part = task.partition(":")
        return self._redis.hmget(run_key(run_id), f"lease:{part}", f"part:{part}")

    def _time_takeover(self, role: str, killed_at: float, leases: dict[str, bytes]) -> None:
        def taken_or_done(task: str) -> bool:
            token, part = self._state(task)
            return part is None or token not in (None, leases[task])

        until(lambda: all(map(taken_or_done, leases)))
        seconds = time.monotonic() - killed_at
        if seconds > Settings().lease_seconds / 2:  # Otherwise living workers held them all.
            self.resumed_after[role].append(seconds)


def _busiest(processes: list[psutil.Process]) -> psutil.Process:
    before = {each: each.cpu_times().user for each in processes}
    time.sleep(0.1)
    return max(processes, key=lambda each: each.cpu_times().user - before[each])


def _role(process: psutil.Process) -> str:
    words = process.cmdline()
    return "Redis" if "valkey" in process.name() else next((r for r in _ROLES if r in words), "")
