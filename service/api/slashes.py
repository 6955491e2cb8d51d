"""Lets a subsidiary's name hold a slash, sent as %2F, which WSGI would take for a separator."""

from collections.abc import Iterable
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.routing import UnicodeConverter

_BOOKS = "/v1/order-books/"
_STAND_IN = "\0"


def keeping_slashes(app: WSGIApplication) -> WSGIApplication:
    """Hides each such slash from the router."""

    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ.get("PATH_INFO", "").startswith(_BOOKS):
            _, found, rest = urlsplit(environ.get("RAW_URI", "")).path.partition(_BOOKS)
            names = (unquote(each, "latin-1").replace("/", _STAND_IN) for each in rest.split("/"))
            if found:
                environ["PATH_INFO"] = _BOOKS + "/".join(names)
        return app(environ, start_response)

    return wrapped


class SlashConverter(UnicodeConverter):
    """Puts them back."""

    def to_python(self, value: str) -> str:
        return value.replace(_STAND_IN, "/")
