"""Celery's Redis transport, on Cashline's own connections instead of those it makes from a URL."""

from typing import Any

import kombu
from kombu.transport import redis as stock
from redis import ConnectionError, ConnectionPool

from worker.runtime.pools import connection_pool, sentinels_of

ADDRESS_OPTION = "cashline_address"
_GLANCE_SECONDS = 1


class PrimaryChannel(stock.Channel):  # type: ignore[misc]
    """A channel to the address in the transport's options."""

    def _get_pool(self, asynchronous: bool = False) -> ConnectionPool:
        def leave_the_poller(connection: Any) -> None:
            if self._registered:
                self._on_connection_disconnect(connection)

        address = self.connection.client.transport_options[ADDRESS_OPTION]
        return connection_pool(address, leave_the_poller if asynchronous else None)


class PrimaryTransport(stock.Transport):  # type: ignore[misc]
    """A transport whose consumer reconnects once the sentinels name another primary."""

    Channel = PrimaryChannel

    def register_with_event_loop(self, connection: Any, loop: Any) -> None:
        super().register_with_event_loop(connection, loop)
        sentinels = sentinels_of(self.client.transport_options[ADDRESS_OPTION])
        if sentinels is None:
            return

        def leave_a_former_primary() -> None:
            # A consumer only listens, so it would never learn that its server is frozen.
            for channel in self.channels:
                held = channel.client.connection
                if held and (held.host, held.port) != sentinels.primary():
                    channel._in_poll = None  # Or closing would wait for that server's answer.
                    raise ConnectionError("the sentinels name another primary")

        loop.call_repeatedly(_GLANCE_SECONDS, leave_a_former_primary)


class EagerConnection(kombu.Connection):  # type: ignore[misc]
    """A connection that is tried again every 2 s. Celery's own pauses grow to 30 s."""

    def ensure_connection(self, *arguments: Any, **options: Any) -> Any:
        pauses = {"interval_start": 1, "interval_step": 1, "interval_max": 2}
        return super().ensure_connection(*arguments, **pauses | options)
