"""What the routes work with, built once for each process."""

from celery import Celery
from flask import current_app
from msgspec import Struct

from service.api.export_turns import ExportLanes
from worker.runtime.metrics import Metrics
from worker.runtime.settings import Settings
from worker.store import Store
from worker.store.endings import Endings


class Backend(Struct, frozen=True):
    settings: Settings
    store: Store
    celery: Celery
    endings: Endings
    metrics: Metrics
    export_lanes: ExportLanes


def backend() -> Backend:
    found: Backend = current_app.extensions["cashline"]
    return found
