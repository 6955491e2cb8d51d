"""Clients that send runs through any outage, and remember what they were told."""

import threading
import time
from collections import Counter
from contextlib import suppress

import httpx

from tests.support.processes import Api

_PATIENCE_SECONDS = 180  # For any one run.


class Traffic:
    """What clients have sent to a service, and seen of it. Any thread may send."""

    def __init__(self, service):
        self.service = service
        self.accepted = set()  # Run ids.
        self.endings = {}  # By run id, as first seen.
        self.unanswered = []  # The keys of requests that were refused, or whose run never ended.
        self._local = threading.local()

    def send(self, key, route, body):
        """Sees one run to its end. Returns the seconds from the first POST."""
        started = time.monotonic()
        headers = {"Idempotency-Key": str(key)}
        run = self._call(started, "POST", f"/v1/{route}", json=body, headers=headers)
        if run:
            self.accepted.add(run["id"])
        while run and not run["finished_at"]:
            run = self._call(started, "GET", f"/v1/runs/{run['id']}")
        if run:
            self.endings[run["id"]] = _ending(run)
        else:
            self.unanswered.append(key)
        return time.monotonic() - started

    def stored(self):
        """Every run that the service has, by id."""
        runs, query = {}, {"limit": 1000}
        while True:
            page = self._call(time.monotonic(), "GET", "/v1/runs", params=query)
            runs |= {run["id"]: run for run in page["items"]}
            if not page["next_cursor"]:
                return runs
            query["cursor"] = page["next_cursor"]

    def lost(self, stored):
        """The runs that were acknowledged, and are gone or unfinished."""
        return self.accepted - {id for id, run in stored.items() if run["finished_at"]}

    def doubled(self, stored):
        """The runs that no client was told of, or that ended twice, or not as a client saw."""
        logged = Counter(
            line["run_id"] for line in self.service.log if line["event"] == "run ended"
        )
        changed = {id for id, run in stored.items() if self.endings.get(id) != _ending(run)}
        return changed | {id for id, count in logged.items() if count > 1}

    def _call(self, started, method, path, params=None, **options):
        api = self._local.api = getattr(self._local, "api", None) or Api(self.service.port)
        while time.monotonic() < started + _PATIENCE_SECONDS:
            with suppress(httpx.TransportError):
                answer = api.request(method, path, params=params or {"wait": 10}, **options)
                if answer.status_code != 503:
                    return answer.json() if answer.is_success else None
            time.sleep(0.2)
        return None


def _ending(run):
    return run["state"], run["finished_at"]
