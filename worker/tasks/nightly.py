"""The nightly run: all the order books as one batch, once for each local date."""

from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

from msgspec.structs import replace

from schemas import json_text
from schemas.batch import load_batch, with_defaults
from schemas.order import Policy
from schemas.problems import Notice
from schemas.run import Kind
from schemas.validation import quoted
from worker.runtime.logs import log
from worker.runtime.queues import Task
from worker.runtime.settings import Settings
from worker.store import Store
from worker.store.books import Book
from worker.store.runs import NightDoneError, Submission
from worker.tasks.bulk.splitting import batch_submission

_STALE_HOURS = 36


def nightly_submission(
    books: list[Book], night: date, now: datetime, settings: Settings
) -> Submission | None:
    """Makes one batch of all the books, or None if they hold no order."""
    orders = [
        with_defaults(
            order, subsidiary=book.subsidiary, start_date=night, **settings.order_defaults
        )
        for book in books
        for order in book.orders or ()
    ]
    if not orders:
        return None
    request = json_text.encode({"reference": night, "compare": [Policy.AS_GIVEN], "orders": orders})
    submission = batch_submission(Kind.NIGHTLY, request, load_batch(request, limits=None))
    fresh_since = now - timedelta(hours=_STALE_HOURS)
    stale = (book for book in books if book.orders and book.updated_at < fresh_since)
    return replace(submission, warnings=tuple(map(_stale_warning, stale)))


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
    submission = nightly_submission(store.books.snapshot(), night, now, settings)
    if submission is None:
        store.books.pass_night(night)
        log.info("no nightly run, as the order books hold no order", night=str(night))
        return []
    with suppress(NightDoneError):
        run, tasks = store.runs.submit(
            replace(submission, night=night, callback_url=settings.nightly_callback_url)
        )
        log.info("nightly run queued", night=str(night), run_id=run.id)
        return tasks
    return []
