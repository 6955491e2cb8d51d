"""The record of each plan that was applied, with the dates that it replaced."""

import os
from datetime import datetime
from hashlib import sha256
from pathlib import Path

import msgspec
from msgspec import Struct

from service.connectors.odoo.json2 import Odoo
from service.connectors.odoo.slots import WorkSlot
from service.exits import FailedError

_MOST_KEPT = 60


class Shift(Struct, frozen=True):
    """One work order's move."""

    work_order: int
    production: int
    name: str
    before: WorkSlot
    after: WorkSlot


class Application(Struct):
    """What applying one night's plan changes in one company."""

    run_id: str
    book_sent_at: str
    number: int  # It counts on from the one before.
    not_before: datetime
    shifts: list[Shift]
    # By id, each order's own start and end, which Odoo moves with its work orders.
    order_dates: dict[int, tuple[datetime | None, datetime | None]]
    # By id, where the book has the work orders that earlier applications of it have moved.
    as_pulled: dict[int, WorkSlot]
    is_whole: bool = False
    format: int = 1


class Journal:
    """A company's applications, a file for each. It is saved before Odoo is written to."""

    def __init__(self, state: Path, odoo: Odoo, company: int) -> None:
        address = sha256(odoo.url.encode()).hexdigest()[:8]
        self.folder = state / f"{odoo.database.replace('/', '_')}-{address}" / f"company-{company}"

    def latest(self) -> Application | None:
        """The last that was begun and not undone."""
        for path in sorted(self.folder.glob("*.json"))[-1:]:
            try:
                return msgspec.json.decode(path.read_bytes(), type=Application)
            except (OSError, msgspec.DecodeError) as error:
                raise FailedError(f"{path} cannot be read: {error}. Move it away.") from None
        return None

    def save(self, application: Application) -> Path:
        """Writes it whole or not at all, and drops the oldest."""
        path = self._path(application)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with (draft := path.with_suffix(".part")).open("wb") as file:
                file.write(msgspec.json.encode(application))
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
            for old in sorted(self.folder.glob("*.json"))[:-_MOST_KEPT]:
                old.unlink()
        except OSError as error:
            cause = f"The earlier dates cannot be saved in {self.folder}: {error.strerror}."
            raise FailedError(f"{cause} Give another --state-dir.") from None
        return path

    def forget(self, application: Application) -> None:
        """Removes one that was undone."""
        self._path(application).unlink()

    def _path(self, application: Application) -> Path:
        return self.folder / f"{application.number:08}.json"
