"""The only code that knows Redis keys. docs/architecture.md lists them."""

from worker.runtime.settings import Settings
from worker.store.books import Books
from worker.store.callbacks import Callbacks
from worker.store.connection import connect
from worker.store.items import Items
from worker.store.runs import Runs
from worker.store.vitals import Vitals
from worker.store.work import Work


class Store:
    """Everything that is kept in Redis, on one pool of connections."""

    def __init__(self, settings: Settings) -> None:
        self.redis = connect(settings.redis_url)
        self.runs = Runs(self.redis, settings)
        self.work = Work(self.redis, settings)
        self.items = Items(self.redis, self.runs, self.work)
        self.books = Books(self.redis, settings)
        self.callbacks = Callbacks(self.redis)
        self.vitals = Vitals(self.redis)
