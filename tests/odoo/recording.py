"""Odoo's replies for the seed, as a file, and a server that gives them again.

To record them anew: .venv/bin/python -m tests.odoo.recording
"""

import json
import re
import threading
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from service.connectors.odoo.book import BookRules
from service.connectors.odoo.json2 import Odoo
from service.connectors.odoo.pull import read_books
from tests.odoo.server import real_odoo

FILE = Path(__file__).with_name("replies.json")
KEY = "0123456789abcdef"


def call_key(path, body):
    """The same call on another day has the same key."""
    return re.sub(r"\d{4}-\d\d-\d\d", "DATE", f"{path} {json.dumps(json.loads(body))}")


def record():
    replies, now = {}, datetime.now(UTC).replace(tzinfo=None)

    def keep(response):
        response.read()
        replies[call_key(response.request.url.path, response.request.content)] = response.json()

    with real_odoo() as erp:
        odoo = Odoo(*erp.settings.values())
        odoo._http.event_hooks["response"] = [keep]
        read_books(odoo, [], BookRules(), [], now, print)
    lines = (f"{json.dumps(key)}: {json.dumps(reply)}" for key, reply in replies.items())
    FILE.write_text(
        f'{{"now": "{now:%Y-%m-%dT%H:%M}", "replies": {{\n' + ",\n".join(lines) + "}}\n"
    )


class Replay:
    """Gives the recorded replies, and takes writes as they come, without Odoo's rules."""

    def __init__(self):
        recorded = json.loads(FILE.read_text())
        self.now, self.replies = datetime.fromisoformat(recorded["now"]), recorded["replies"]
        self.writes = 0
        self.fails_at = None  # The number of the write that meets an outage.
        self.url = None

    def rows(self, model, having="id"):
        """The recorded rows themselves, by id, so that a test can change them."""
        found = (each for key, each in self.replies.items() if f"/{model}/search_read" in key)
        return {row["id"]: row for rows in found for row in rows if having in row}

    def answer(self, path, body, authorization):
        *_, model, method = path.split("/")
        if authorization != f"Bearer {KEY}":
            return 401, {"message": "Invalid apikey"}
        if method not in ("write", "unlink"):
            return 200, self.replies[call_key(path, body)]
        self.writes += 1
        if self.writes == self.fails_at:
            return 500, {"message": "The connection to the database was lost"}
        call = json.loads(body)
        for key in call["ids"] if method == "write" else ():
            self.rows(model, "name")[key].update(call["vals"])
        return 200, True


@contextmanager
def replaying():
    replay = Replay()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            status, reply = replay.answer(self.path, body, self.headers["Authorization"])
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(reply).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        replay.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield replay
        finally:
            server.shutdown()


if __name__ == "__main__":
    record()
