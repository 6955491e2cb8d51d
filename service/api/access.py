"""Who may call. A service without keys is for its own machine only."""

from urllib.parse import urlsplit

from flask import g, request

from schemas.problems import ProblemError, ProblemType
from service.api.backend import backend
from worker.runtime.addresses import is_loopback
from worker.runtime.keys import Caller, find_caller

# These show no business data. Every other route needs a key, without having to say so.
OPEN_BLUEPRINTS = ("health", "pages")


def admit() -> None:
    keys = backend().settings.api_keys
    if not keys:
        _refuse_foreigners()
        g.caller = Caller()
    elif request.blueprint not in OPEN_BLUEPRINTS:
        scheme, _, key = request.headers.get("Authorization", "").partition(" ")
        g.caller = find_caller(keys, key.strip()) if scheme.lower() == "bearer" else None
        if g.caller is None:
            detail = (
                "Send a known key in the header Authorization: Bearer <key>. "
                "The command line takes it from CASHLINE_API_KEY."
            )
            raise ProblemError(ProblemType.UNAUTHORIZED, detail)


def caller() -> Caller:
    found: Caller = g.caller
    return found


def refuse_others(*subsidiaries: str | None) -> None:
    if not caller().covers(*subsidiaries):
        own = ", ".join(sorted(caller().subsidiaries or ()))
        detail = f"This key may only send orders whose subsidiary is one of: {own}."
        raise ProblemError(ProblemType.FORBIDDEN, detail)


def _refuse_foreigners() -> None:
    """A web page can make a browser call loopback, but not hide its Origin or its Host."""
    host = request.headers.get("Host", "localhost")
    origin = request.headers.get("Origin")
    if not is_loopback(_hostname(f"//{host}")):
        detail = "This service answers only on its own machine. Call it as 127.0.0.1 or localhost."
        raise ProblemError(ProblemType.FORBIDDEN, detail)
    if origin is not None and origin.partition("://")[2] != host:
        detail = "This service refuses calls from other web pages. Leave out the Origin header."
        raise ProblemError(ProblemType.FORBIDDEN, detail)


def _hostname(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""
