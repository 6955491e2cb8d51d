"""Asks the sentinels which server is the primary, and which could take its place."""

import time
from collections.abc import Mapping
from typing import Any

import redis
from msgspec import Struct

from worker.runtime.redis_url import HostPort

# Far less than it takes to fail over, or for a new replica to catch up and be promoted.
_FRESH_SECONDS = 1
_UNREACHABLE = {"s_down", "o_down", "disconnected"}


class SentinelView(Struct, frozen=True):
    """What one sentinel says."""

    primary: HostPort
    epoch: int  # Each failover raises it.
    has_quorum: bool  # False on the smaller side of a split network.
    calm: bool  # The primary is up, and no failover is under way.
    following: frozenset[HostPort]  # Replicas that had a link to the primary when last asked.
    unreachable: frozenset[HostPort]  # Replicas that it would not promote.


class Sentinels:
    """The sentinels of one primary. It takes no lock, so it is safe across a fork."""

    def __init__(self, name: str, clients: Mapping[HostPort, Any]) -> None:
        self._name = name
        self._clients = clients
        self._order = list(clients)
        self._enough = (len(clients) + 1) // 2
        self._latest: tuple[float, list[SentinelView]] = (-_FRESH_SECONDS, [])
        self._primary: HostPort | None = None
        self._ask_again_at = 0.0
        self._failures = ""

    def primary(self) -> HostPort:
        """The primary's address. While no sentinel answers, it is the last that one gave."""
        if self._primary is None or time.monotonic() > self._ask_again_at:
            self._ask()
        if self._primary is None:
            raise redis.ConnectionError(
                f"No sentinel names a primary for {self._name!r}. Check that name, the hosts and "
                f"sentinel_password in CASHLINE_REDIS_URL. {self._failures}"
            )
        return self._primary

    def successors(self, primary: HostPort, attached: set[HostPort]) -> int | None:
        """Counts the replicas that could replace a primary, given those that it sees itself.

        None unless enough sentinels vouch that it is the primary, and is not being replaced.
        """
        asked_at, views = self._latest
        if time.monotonic() > asked_at + _FRESH_SECONDS:
            views = self._ask()
        views = [view for view in views if view.has_quorum]
        if len(views) < self._enough or not all(
            view.calm and view.primary == primary for view in views
        ):
            return None
        return max(len((attached | view.following) - view.unreachable) for view in views)

    def _ask(self) -> list[SentinelView]:
        started = time.monotonic()
        self._ask_again_at = started + _FRESH_SECONDS  # Other threads need not ask meanwhile.
        views: list[SentinelView] = []
        failures: dict[HostPort, str] = {}
        for host in self._order:
            try:
                views.append(self._view(self._clients[host]))
            except redis.RedisError as error:
                failures[host] = f"{host[0]}:{host[1]}: {error}"
            if sum(view.has_quorum for view in views) >= self._enough:
                break
        self._order = sorted(self._order, key=failures.__contains__)
        self._latest, self._failures = (started, views), " ".join(failures.values())
        if views:
            self._primary = max(views, key=lambda view: view.epoch).primary
        # Sentinels that hang must not take most of a process's time.
        self._ask_again_at = started + max(_FRESH_SECONDS, 5 * (time.monotonic() - started))
        return views

    def _view(self, client: Any) -> SentinelView:
        questions = client.pipeline(transaction=False)
        for question in ("MASTER", "REPLICAS", "CKQUORUM"):
            questions.execute_command("SENTINEL", question, self._name)
        primary, listed, quorum = questions.execute(raise_on_error=False)
        for answer in (primary, listed):
            if isinstance(answer, Exception):
                raise answer
        primary, replicas = _fields(primary), [_fields(each) for each in listed]
        return SentinelView(
            primary=_address(primary),
            epoch=int(primary["config-epoch"]),
            has_quorum=not isinstance(quorum, Exception),
            calm=not _flags(primary) & {*_UNREACHABLE, "failover_in_progress"},
            following=frozenset(
                _address(each) for each in replicas if each.get("master-link-status") == "ok"
            ),
            unreachable=frozenset(
                _address(each) for each in replicas if _flags(each) & _UNREACHABLE
            ),
        )


def _fields(words: list[bytes]) -> dict[str, str]:
    texts = [word.decode() for word in words]
    return dict(zip(texts[::2], texts[1::2], strict=True))


def _address(server: Mapping[str, str]) -> HostPort:
    return server["ip"], int(server["port"])


def _flags(server: Mapping[str, str]) -> set[str]:
    return set(server["flags"].split(","))
