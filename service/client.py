"""Calls a running service."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any
from urllib.parse import quote
from uuid import uuid4

import httpx
import msgspec

from schemas import json_text
from schemas.group import GROUP_FIELDS
from schemas.kinds import KINDS
from schemas.problems import Fault, ProblemError
from schemas.results import Document
from schemas.run import Kind, State
from service.exits import BadInputError, FailedError
from worker.runtime.addresses import is_loopback

_WAIT_SECONDS = 20
_PAUSE_SECONDS = 0.2
_PATIENCE_SECONDS = 60  # For a service that goes away after it has accepted the run.

# Each of Cashline's answers has one of these.
_KNOWN_FIELDS = {"state", "items", "jobs", "order_count", *GROUP_FIELDS}

Watch = Callable[[int, int], None]  # Told how many orders are done, and of how many.


class UnavailableError(FailedError):
    """The service does not answer, or cannot for now."""


class NotFoundError(FailedError):
    """The service has no such run, book or plan."""


def problem_exit(problem: Document, prefix: str = "", hint: str = "") -> FailedError:
    lines = [msgspec.convert(fault, Fault).sentence for fault in problem["errors"]]
    kinds: dict[int, type[FailedError]] = dict.fromkeys((400, 413, 422), BadInputError)
    kinds |= {404: NotFoundError, 503: UnavailableError}
    return kinds.get(problem["status"], FailedError)(
        prefix + ("\n".join(lines) or problem["detail"]) + hint
    )


class Client:
    def __init__(self, url: str) -> None:
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise BadInputError(f"{url} is not a URL. Write it as http://127.0.0.1:8000.")
        key = os.environ.get("CASHLINE_API_KEY", "").strip()
        if not (key.isascii() and key.isprintable()):
            raise BadInputError("CASHLINE_API_KEY has characters that no key has. Correct it.")
        self._url = url
        self._http = httpx.Client(
            base_url=url,
            timeout=_WAIT_SECONDS + 60,
            trust_env=not is_loopback(address.host),
            headers={"Authorization": f"Bearer {key}"} if key else {},
        )

    def run(self, kind: Kind, request: Any, watch: Watch | None = None) -> Document:
        """Submit a request, and return its run once that has succeeded."""
        run = self._call(
            "POST",
            KINDS[kind].route,
            content=json_text.encode(request),
            headers={"Content-Type": "application/json", "Idempotency-Key": str(uuid4())},
        )
        try:
            run = self._follow(run, watch)
        except KeyboardInterrupt:
            with suppress(FailedError):
                self._call("POST", f"/v1/runs/{run['id']}/cancel", timeout=2)
            raise
        if run["state"] != State.SUCCEEDED:
            cause = run["error"]["detail"] if run["error"] else "Send it again if need be."
            raise FailedError(f"Run {run['id']} ended as {run['state']}. {cause}")
        return run

    def request_of(self, run: Document) -> Document:
        """Reads a run's order as the service took it, with its defaults."""
        return self._call("GET", f"/v1/runs/{run['id']}/request")

    def items(self, run: Document, **filters: str) -> Iterator[Document]:
        query: dict[str, Any] = {"limit": 1000, "cursor": "0", **filters}
        while query["cursor"] is not None:
            page = self._call("GET", f"/v1/runs/{run['id']}/items", params=query)
            yield from page["items"]
            query["cursor"] = page["next_cursor"]

    def run_of(self, run_id: str) -> Document:
        """Reads a run."""
        return self._call("GET", f"/v1/runs/{run_id}")

    def has_night(self) -> bool:
        """Tells whether a nightly run is stored."""
        return self._has("/v1/nightly/latest")

    def put_book(self, subsidiary: str, orders: list[Document]) -> None:
        """Replaces a subsidiary's order book."""
        self._put(_book_path(subsidiary), {"orders": orders})

    def book(self, subsidiary: str) -> Document:
        """Reads a subsidiary's order book."""
        return self._call("GET", _book_path(subsidiary))

    def has_book(self, subsidiary: str) -> bool:
        """Tells whether a subsidiary has an order book."""
        return self._has(_book_path(subsidiary))

    def plan_of(self, subsidiary: str) -> Document:
        """Reads a subsidiary's first items from the latest night, once that has ended."""
        return self._call("GET", f"{_book_path(subsidiary)}/plan", params={"wait": 60})

    def group(self) -> Document:
        """Reads the fields that the group has been given."""
        with suppress(NotFoundError):
            return self._call("GET", "/v1/group")
        return {}

    def put_group(self, fields: Document) -> None:
        """Replaces the group's fields."""
        self._put("/v1/group", fields)

    def _has(self, path: str) -> bool:
        with suppress(NotFoundError):
            return bool(self._call("GET", path))
        return False

    def _put(self, path: str, body: Document) -> None:
        headers = {"Content-Type": "application/json"}
        self._call("PUT", path, content=json_text.encode(body), headers=headers)

    def _follow(self, run: Document, watch: Watch | None) -> Document:
        last_answer = time.monotonic()
        query = {"wait": _PAUSE_SECONDS if watch else _WAIT_SECONDS}
        while not State(run["state"]).ended:
            asked = time.monotonic()
            try:
                run = self._call("GET", f"/v1/runs/{run['id']}", params=query)
                last_answer = time.monotonic()
            except UnavailableError as error:
                if time.monotonic() - last_answer > _PATIENCE_SECONDS:
                    raise FailedError(f"{error.message} Run {run['id']} is kept there.") from None
            if watch:
                watch(run["progress"]["done"], run["progress"]["total"])
            if not State(run["state"]).ended:
                time.sleep(max(0, asked + _PAUSE_SECONDS - time.monotonic()))
        return run

    def _call(self, method: str, path: str, **options: Any) -> Document:
        try:
            response = self._http.request(method, path, **options)
            document: Document = json_text.decode(response.content)
        except httpx.HTTPError as error:
            raise UnavailableError(
                f"No answer from {self._url}: {error}. Start `cashline serve`, or correct --url."
            ) from None
        except ProblemError:
            document = {}
        if (
            response.headers.get("Content-Type") == "application/problem+json"
            and "errors" in document
        ):
            raise problem_exit(document)
        if (
            not response.is_success
            or not isinstance(document, dict)
            or not document.keys() & _KNOWN_FIELDS
        ):
            message = f"{self._url} answered {response.status_code}, and not as Cashline does."
            raise UnavailableError(f"{message} Check --url.")
        return document


def _book_path(subsidiary: str) -> str:
    return f"/v1/order-books/{quote(subsidiary, safe='')}"
