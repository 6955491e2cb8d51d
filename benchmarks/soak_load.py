"""The soak's clients, and the tiny runs of every kind that they send."""

import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.families import paper, tight, with_terms
from benchmarks.group_families import group_of_lines
from benchmarks.report import require
from benchmarks.shop_families import job_shop
from schemas.results import Document
from tests.support.processes import Service
from tests.support.shops import shop_with
from tests.support.traffic import Traffic

_CLIENTS = 8
_SUBSIDIARIES = 3


def _group(seed: int) -> Document:
    """Lines under a floor that the first plans break, for most seeds."""
    return group_of_lines(_SUBSIDIARIES, 4, seed) | {"group_floor": -5000, "group_time_limit": 0.2}


def _mix() -> list[tuple[int, str, list[Document | None]]]:
    """How many runs in a thousand go to each route, and the bodies to draw from."""
    seeds, briefly = range(20), {"time_limit": 0.05}
    study = {"sizes": [5], "opening_cash": [0], "tolerances": [0], "instances": 2}
    return [
        (830, "schedules", [paper(20, seed) for seed in range(50)]),
        (40, "schedules", [with_terms(6, seed) for seed in seeds]),
        (5, "schedules", [tight(200, seed) | briefly for seed in range(5)]),
        (15, "schedules", [shop_with(("due", "late_fee"), seed) | briefly for seed in seeds]),
        (5, "schedules", [job_shop(4, seed) | briefly for seed in seeds]),
        (40, "comparisons", [paper(20, seed) for seed in seeds]),
        (40, "frontiers", [paper(10, seed) for seed in seeds]),
        (10, "batches", [{"orders": [paper(20, seed) for seed in range(30)]}]),
        (5, "batches", [_group(seed) for seed in seeds]),
        (5, "studies", [study | {"seed": seed} for seed in seeds]),
        (5, "nightly", [None]),
    ]


class Load:
    """Sends numbered runs. The same number always gives the same request."""

    def __init__(self, service: Service) -> None:
        self.traffic = Traffic(service)
        self.done = 0
        self._mix = _mix()
        self._held_from = float("inf")
        self._progress = threading.Condition()
        group = _group(0)
        answers = [
            service.put(f"/v1/order-books/{order.pop('subsidiary')}", json={"orders": [order]})
            for order in group.pop("orders")
        ]
        for answer in (*answers, service.put("/v1/group", json=group)):
            require(answer.is_success, f"the night's data was refused: {answer.text}")

    def send(self, numbers: range) -> tuple[float, list[float]]:
        """Returns the runs a second, and each run's time from its first POST to its result."""
        started, clients = time.monotonic(), ThreadPoolExecutor(_CLIENTS)
        try:
            latencies = list(clients.map(self._one_run, numbers))
        finally:
            clients.shutdown(wait=False, cancel_futures=True)
        return len(numbers) / (time.monotonic() - started), latencies

    def hold_from(self, number: float) -> None:
        """Keeps later runs back, so that they are not used up before the faults are."""
        with self._progress:
            self._held_from = number
            self._progress.notify_all()

    def _one_run(self, number: int) -> float:
        with self._progress:
            self._progress.wait_for(lambda: number < self._held_from)
        require(not self.traffic.unanswered, f"no answer for runs {self.traffic.unanswered}")
        draw = random.Random(number)
        ((_, route, bodies),) = draw.choices(self._mix, [share for share, _, _ in self._mix])
        seconds = self.traffic.send(number, route, draw.choice(bodies))
        with self._progress:
            self.done += 1
        return seconds
