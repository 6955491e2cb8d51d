"""The nightly run: all the order books as one batch, once for each local date."""

from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, timedelta

from msgspec.structs import replace

from schemas import json_text
from schemas.batch import (
    Batch,
    footing_of,
    group_faults,
    load_batch,
    with_defaults,
    with_group_defaults,
)
from schemas.order import Policy
from schemas.problems import Notice, ProblemError
from schemas.run import Kind
from schemas.validation import quoted
from worker.runtime.logs import log
from worker.runtime.queues import Task
from worker.runtime.settings import Settings
from worker.store import Store
from worker.store.books import Book, Books
from worker.store.replication import UnconfirmedError
from worker.store.runs import NightDoneError, Submission
from worker.tasks.bulk.splitting import batch_submission

_STALE_HOURS = 36


def nightly_submission(
    books: Books, night: date, now: datetime, settings: Settings
) -> Submission | None:
    """Makes one batch of all the books, or None if they hold no order."""
    snapshot = [book for book in books.snapshot() if book.orders]
    if not snapshot:
        return None
    orders = [
        with_defaults(order, subsidiary=book.subsidiary, start_date=night)
        for book in snapshot
        for order in book.orders or ()
    ]
    fields = {"reference": night, "compare": [Policy.AS_GIVEN], "orders": orders}
    group = json_text.members(books.group() or b"{}") or {}
    request, batch = _as_a_batch(fields | group, settings)
    fresh_since = now - timedelta(hours=_STALE_HOURS)
    warnings = [_stale_warning(book) for book in snapshot if book.updated_at < fresh_since]
    warnings += _past_starts(batch, night)
    if faults := group_faults(batch):
        dropped = {"group_floor", "group_policy"}
        dropped |= {"until" for each in faults if each.pointer == "/until"}
        kept = {name: value for name, value in group.items() if name not in dropped}
        request, batch = _as_a_batch(fields | kept, settings)
        causes = " ".join(f"{each.pointer}: {each.detail}" for each in faults)
        warnings.append(Notice("group_not_applied", f"Each order was planned alone. {causes}"))
    versions = {book.subsidiary: book.version for book in snapshot}
    submission = batch_submission(Kind.NIGHTLY, request, batch, versions)
    return replace(submission, warnings=tuple(warnings))


def _as_a_batch(fields: Mapping[str, object], settings: Settings) -> tuple[bytes, Batch]:
    request = json_text.encode(fields)
    return with_group_defaults(request, load_batch(request, limits=None), settings.order_defaults)


def _past_starts(batch: Batch, night: date) -> Iterator[Notice]:
    starts = (each.start_date for each in map(footing_of, batch.orders) if each)
    if past := [start for start in starts if start and start < night]:
        detail = (
            f"Orders that start before this night: {len(past):,}, the earliest on {min(past)}. "
            "Their plans begin in the past. Leave start_date out of a book, or send it again."
        )
        yield Notice("start_date_in_past", detail)


def _stale_warning(book: Book) -> Notice:
    detail = (
        f"The order book of {quoted(book.subsidiary)} was last sent at "
        f"{book.updated_at:%Y-%m-%d %H:%M} UTC, over {_STALE_HOURS} hours ago. Send it again."
    )
    return Notice("stale_order_book", detail)


def latest_night(settings: Settings, now: datetime) -> date:
    """The last local date whose hour has come."""
    today = now.astimezone(settings.timezone).date()
    # In UTC, an hour that daylight saving skips or repeats is still exactly one instant.
    due = datetime.combine(today, settings.nightly_at, settings.timezone).astimezone(UTC)
    return today if now >= due else today - timedelta(days=1)


def start_night_if_due(store: Store, settings: Settings, now: datetime) -> list[Task]:
    """Safe to call at any time, from any number of clocks. Returns the tasks to publish."""
    night = latest_night(settings, now)
    if night <= (store.books.last_night() or date.min):
        return []
    submission = nightly_submission(store.books, night, now, settings)
    if submission is None:
        store.books.pass_night(night)
        log.info("no nightly run, as the order books hold no order", night=str(night))
        return []
    try:
        run, tasks = store.runs.submit(
            replace(submission, night=night, callback_url=settings.nightly_callback_url)
        )
    except NightDoneError:
        return []
    except UnconfirmedError:
        raise  # The night is stored, and only a replica is late.
    except ProblemError as problem:
        store.books.miss_night(night, f"{problem.detail} The clock keeps trying.")
        raise
    log.info("nightly run queued", night=str(night), run_id=run.id)
    return tasks
