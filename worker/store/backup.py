"""A snapshot of the whole server, taken as a new replica would take it."""

from typing import BinaryIO

from redis import ResponseError

from worker.store.connection import Redis

_PATIENCE_SECONDS = 60  # The server sends a line feed each second while it prepares.


def write_snapshot(redis: Redis, target: BinaryIO) -> None:
    """Writes all the server's data to a file, in RDB format."""
    connection = redis.connection_pool.get_connection()
    try:
        connection.send_command("SYNC")
        connection._sock.settimeout(_PATIENCE_SECONDS)  # redis-py cannot read this kind of answer.
        with connection._sock.makefile("rb") as answer:
            while (head := answer.readline()) == b"\n":
                pass
            if not head.startswith(b"$"):
                raise ResponseError(head.decode(errors="replace").strip())
            left = int(head[1:])
            while left:
                if not (piece := answer.read(min(left, 2**20))):
                    raise ResponseError("the snapshot was cut short")
                left -= target.write(piece)
    finally:
        connection.disconnect()
