"""Who may call. A service without keys is for its own machine only."""

from ipaddress import ip_address
from urllib.parse import urlsplit

from flask import request

from schemas.problems import ProblemError, ProblemType


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def refuse_foreigners() -> None:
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
