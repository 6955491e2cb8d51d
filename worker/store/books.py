"""Order books, and which nights they have been run."""

from datetime import date, datetime

import msgspec
from msgspec import Raw, Struct
from msgspec.structs import replace

from schemas.batch import Entry
from schemas.kinds import KINDS
from schemas.problems import Notice, ProblemError, ProblemType
from schemas.run import Kind
from worker.runtime.settings import Settings
from worker.store.blobs import pack, unpack
from worker.store.connection import (
    FORMAT,
    PREFIX,
    Redis,
    moment,
    refuse_newer,
    script,
    store_full,
    unconfirmed,
)
from worker.store.work import FloorOutcome

_HEADINGS, _ORDERS, _NIGHTLY = f"{PREFIX}books", f"{PREFIX}book_orders", f"{PREFIX}nightly"
_GROUP = f"{PREFIX}group"
_ADDED_TO_AN_ORDER = 90  # Bytes: the night gives it a subsidiary, a date, a rate and a currency.


class Book(Struct, frozen=True, omit_defaults=True):
    """A subsidiary's order book. It encodes as the public document."""

    subsidiary: str
    updated_at: datetime
    order_count: int
    job_count: int
    version: int
    orders: list[Raw] | None = None  # Left out of a list.
    warnings: tuple[Notice, ...] = ()  # How its file was read, in the answer to a PUT.


class Books:
    """The stored order books."""

    def __init__(self, redis: Redis, settings: Settings) -> None:
        self._redis = redis
        self._gauges = unconfirmed(redis)  # Metrics are most wanted when a replica is silent.
        self._retention = settings.retention_milliseconds
        self._delete = script(redis, "delete_book")
        self._miss_night = script(redis, "miss_night")
        self._put = script(redis, "put_book")
        self._pass_night = script(redis, "pass_night")

    def put(self, subsidiary: str, entries: list[Entry]) -> Book:
        """Replaces a subsidiary's book."""
        text = msgspec.json.encode([entry.text for entry in entries])
        orders = pack(text)
        jobs = sum(entry.job_count for entry in entries)
        # The book itself, the night's request and parts, and the room for its result.
        unpacked = len(text) + len(entries) * (_ADDED_TO_AN_ORDER + len(subsidiary))
        night_bytes = 3 * len(orders) + unpacked * KINDS[Kind.NIGHTLY].result_size
        outcome, heading = self._put(subsidiary, len(entries), jobs, orders, night_bytes)
        if outcome == b"night_too_large":
            detail = (
                "With this book, a night of all the books would not fit even into an empty Redis, "
                "so the earlier book stays. Give Redis more memory, or send less."
            )
            raise ProblemError(ProblemType.STORE_FULL, detail)
        if outcome == b"store_full":
            raise store_full()
        return _book(subsidiary, heading)

    def get(self, subsidiary: str) -> Book:
        """Reads a book with its orders."""
        reads = self._redis.pipeline().hget(_HEADINGS, subsidiary).hget(_ORDERS, subsidiary)
        heading, orders = reads.execute()
        if heading is None:
            raise no_such_book()
        return _book(subsidiary, heading, orders)

    def delete(self, subsidiary: str) -> None:
        """Removes a book."""
        self.get(subsidiary)
        self._delete(subsidiary, self._retention)

    def heading(self, subsidiary: str) -> Book | None:
        """Reads a book without its orders."""
        heading = self._redis.hget(_HEADINGS, subsidiary)
        return heading and _book(subsidiary, heading)

    def group(self) -> bytes | None:
        """The group's fields for the nightly run, as JSON."""
        stored_format, fields = self._redis.hmget(_GROUP, ("format", "fields"))
        refuse_newer(stored_format or FORMAT)
        return fields and bytes(fields)

    def put_group(self, fields: bytes) -> None:
        """Replaces the group's fields."""
        self.group()
        self._redis.hset(_GROUP, mapping={"format": FORMAT, "fields": fields})

    def delete_group(self) -> None:
        """Removes the group's fields."""
        self._redis.delete(_GROUP)

    def headings(self) -> list[Book]:
        """Lists the books by name, without their orders."""
        stored = sorted(self._redis.hgetall(_HEADINGS).items())
        return [_book(name.decode(), heading) for name, heading in stored]

    def order_count(self) -> int:
        """Counts the orders in all the books."""
        headings = map(msgspec.json.decode, self._gauges.hvals(_HEADINGS))
        return sum(heading.get("orders", 0) for heading in headings)

    def snapshot(self) -> list[Book]:
        """All the books as they stood at one instant, by name."""
        headings, orders = self._redis.pipeline().hgetall(_HEADINGS).hgetall(_ORDERS).execute()
        return [_book(name.decode(), headings[name], orders[name]) for name in sorted(headings)]

    def last_night(self) -> date | None:
        """The latest night that a clock has dealt with."""
        night = self._redis.hget(_NIGHTLY, "last_night")
        return date.fromisoformat(night.decode()) if night else None

    def pass_night(self, night: date) -> None:
        """Marks a night as dealt with, though it had no run."""
        self._pass_night(night.isoformat())

    def miss_night(self, night: date, cause: str) -> None:
        """Records why a night could not be stored, until one is."""
        self._miss_night(night.isoformat(), cause)

    def missed_night(self) -> str | None:
        """Says which night is missing and why, if one is."""
        night, cause = self._gauges.hmget(_NIGHTLY, ("missed_night", "missed_because"))
        return night and f"The night of {night.decode()} has not run. {cause.decode()}"

    def last_floor(self) -> FloorOutcome:
        """How the latest night that succeeded stands to the group's floor."""
        return msgspec.json.decode(self._gauges.hget(_NIGHTLY, "floor") or b"{}", type=FloorOutcome)

    def last_success_seconds(self) -> float:
        """When a nightly run last succeeded, as a Unix time, or 0."""
        return int(self._gauges.hget(_NIGHTLY, "succeeded_at") or 0) / 10**6


def no_such_book() -> ProblemError:
    """Makes the answer for a book that is not there."""
    detail = "This subsidiary has no order book. See GET /v1/order-books."
    return ProblemError(ProblemType.NOT_FOUND, detail)


def _book(subsidiary: str, heading: bytes, orders: bytes | None = None) -> Book:
    stored = msgspec.json.decode(heading)
    refuse_newer(stored["format"])
    counts = stored["orders"], stored["jobs"], stored.get("version", 1)
    book = Book(subsidiary, moment(stored["updated_at"]), *counts)
    if orders is None:
        return book
    return replace(book, orders=msgspec.json.decode(unpack(orders), type=list[Raw]))
