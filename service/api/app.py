"""The Flask app's factory."""

from flask import Flask

from service.api import (
    access,
    books,
    breakdown,
    exports,
    group,
    health,
    key,
    nights,
    observation,
    pages,
    problems,
    runs,
    submissions,
)
from service.api.backend import Backend
from service.api.export_turns import ExportLanes
from service.api.slashes import SlashConverter, keeping_slashes
from worker.runtime.broker import create_celery
from worker.runtime.metrics import Metrics
from worker.runtime.settings import Settings
from worker.store import Store
from worker.store.endings import Endings

MOST_WAITERS = 100  # For each process.


def create_app(settings: Settings) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.url_map.merge_slashes = False  # A redirect would drop a POST's body.
    app.url_map.converters["default"] = SlashConverter
    app.wsgi_app = keeping_slashes(app.wsgi_app)  # type: ignore[assignment]
    store = Store(settings)
    app.extensions["cashline"] = Backend(
        settings,
        store,
        create_celery(settings),
        Endings(store, MOST_WAITERS),
        Metrics(),
        ExportLanes(),
    )
    app.before_request(observation.start)
    app.before_request(access.admit)
    app.after_request(observation.record)
    app.register_error_handler(Exception, problems.respond)
    for resource in (
        submissions,
        runs,
        exports,
        breakdown,
        books,
        group,
        nights,
        key,
        health,
        pages,
    ):
        app.register_blueprint(resource.blueprint)
    return app
