"""The only code that knows Redis keys. docs/architecture.md lists them."""

from worker.runtime.settings import Settings
from worker.store.books import Books
from worker.store.callbacks import Callbacks
from worker.store.connection import connect
from worker.store.items import Items
from worker.store.replication import confirmed
from worker.store.runs import Runs
from worker.store.searches import Searches
from worker.store.vitals import Vitals
from worker.store.work import Work

_ANSWER_SECONDS = 2  # How long a request waits for the replicas.
_ENDING_SECONDS = 8  # A worker can wait out a replica's death, and so count the ending it stored.


class Store:
    """Everything that is kept in Redis, on one pool of connections."""

    def __init__(self, settings: Settings) -> None:
        self.redis = connect(settings.redis_url)
        # Whatever a client or a callback can learn goes through this one.
        visible = confirmed(self.redis, settings, _ANSWER_SECONDS)
        self.runs = Runs(visible, settings)
        self.work = Work(self.redis, settings, confirmed(self.redis, settings, _ENDING_SECONDS))
        self.items = Items(visible, self.runs, self.work)
        self.searches = Searches(self.redis)
        self.books = Books(visible, settings)
        self.callbacks = Callbacks(visible)
        self.vitals = Vitals(self.redis)
