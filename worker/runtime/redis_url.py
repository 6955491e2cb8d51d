"""The one reading of CASHLINE_REDIS_URL. Neither redis-py nor Celery ever sees the URL itself."""

import math
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

from msgspec import Struct

REDIS_TIMEOUT_SECONDS = 2  # How long any role waits for Redis to answer, unless the URL says.

HostPort = tuple[str, int]

_SENTINEL_SCHEMES = ("redis+sentinel", "rediss+sentinel", "sentinel")
_SCHEMES = ("redis", "rediss", "unix", *_SENTINEL_SCHEMES)
_FORMS = (
    "Set it to a URL such as redis://:password@host:6379/0, rediss://host, unix:///path "
    "or redis+sentinel://:password@host1:26379,host2:26379/mymaster/0."
)
_ENCODE = "Percent-encode any of / ? # [ ] in a password."


class RedisUrlError(ValueError):
    """What is wrong with a URL, and its remedy. It never holds a value, which may be a secret."""


class RedisAddress(Struct, frozen=True):
    """Where Redis is, and how to speak to it."""

    hosts: tuple[HostPort, ...] = ()  # The server, or the sentinels.
    socket_path: str | None = None
    primary_name: str | None = None  # What the sentinels call the primary. None without them.
    tls: bool = False
    options: tuple[tuple[str, Any], ...] = ()  # By redis-py's names, with the sentinels' own.

    def __repr__(self) -> str:
        # No password, yet not the same for two addresses: Celery tells its pools apart by this.
        return f"RedisAddress({self.socket_path or self.hosts}, {hash(self):x})"


def _whole(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise ValueError
    return int(text)


def _seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def _one_of(**meanings: Any) -> Callable[[str], Any]:
    return lambda text: meanings[text.lower().removeprefix("cert_")]


_NO = dict.fromkeys(("false", "no", "off", "0", "f", "n"), False)
_YES = dict.fromkeys(("true", "yes", "on", "1", "t", "y"), True)
_TEXT = str, "text"
_WHOLE = _whole, "a whole number"
_SECONDS = _seconds, "a number of seconds above 0"
_FLAG = _one_of(**_NO, **_YES), "true or false"
_TLS_TEXTS = ("ca_certs", "ca_path", "ca_data", "certfile", "keyfile", "password", "ciphers")

# Each option's reader, and what that wants.
_OPTIONS: dict[str, tuple[Callable[[str], Any], str]] = {
    "db": _WHOLE,
    "port": _WHOLE,
    "username": _TEXT,
    "password": _TEXT,
    "client_name": _TEXT,
    "socket_timeout": _SECONDS,
    "socket_connect_timeout": _SECONDS,
    "socket_keepalive": _FLAG,
    "health_check_interval": _WHOLE,
    "max_connections": _WHOLE,
    "protocol": (_one_of(**{"2": 2}), "2, the only one that Celery speaks"),
    "retry_on_timeout": (_one_of(**_NO), "false, as a write that timed out may have been made"),
    "sentinel_username": _TEXT,
    "sentinel_password": _TEXT,
    "ssl_cert_reqs": (
        _one_of(required="required", optional="optional", none="none"),
        "required, optional or none",
    ),
    "ssl_check_hostname": _FLAG,
    **{f"ssl_{name}": _TEXT for name in _TLS_TEXTS},
}


def parse_redis_url(url: str) -> RedisAddress:
    """Reads a URL, or refuses it. No part of it is silently dropped."""
    scheme, separator, _ = url.partition("://")
    if not separator or scheme not in _SCHEMES:
        raise RedisUrlError(_FORMS)
    parts, authority = _split(url)
    try:
        return _address(scheme, parts, authority)
    except RedisUrlError:
        if scheme != "unix" and "@" not in authority and "@" in url:
            # A password has spilled into the rest, so even an option's name may be a piece of it.
            raise RedisUrlError(f"{_FORMS} {_ENCODE}") from None
        raise


def _split(url: str) -> tuple[SplitResult, str]:
    """Cuts the hosts out first, as urlsplit takes no list of IPv6 addresses."""
    rest = url.strip().partition("://")[2]
    end = min((rest.index(mark) for mark in "/?#" if mark in rest), default=len(rest))
    return urlsplit(f"//host{rest[end:]}"), rest[:end]


def _address(scheme: str, parts: SplitResult, authority: str) -> RedisAddress:
    if "@" in parts.fragment:
        raise RedisUrlError(f"{_FORMS} {_ENCODE}")
    credentials, _, hosts = authority.rpartition("@")
    username, _, password = credentials.partition(":")
    given = [("username", unquote(username)), ("password", unquote(password))]
    given += parse_qsl(parts.query)
    if scheme == "unix":
        if hosts not in ("", "localhost") or not parts.path:
            raise RedisUrlError("Give the socket's whole path, as in unix:///run/redis.sock.")
        return RedisAddress(
            socket_path=unquote(parts.path), options=tuple(_options(scheme, given).items())
        )
    steps = [unquote(step) for step in parts.path.split("/") if step]
    has_sentinels = scheme in _SENTINEL_SCHEMES
    if has_sentinels and not steps:
        raise RedisUrlError("Name the primary after the sentinels, as in host:26379/mymaster/0.")
    if not has_sentinels and "," in hosts:
        raise RedisUrlError("Name one host, or begin with redis+sentinel:// to list sentinels.")
    name = steps.pop(0) if has_sentinels else None
    options = _options(scheme, [*given, ("db", "/".join(steps))])
    port = options.pop("port", None)
    return RedisAddress(
        hosts=tuple(
            dict.fromkeys(
                _host(each, port, 26379 if has_sentinels else 6379) for each in hosts.split(",")
            )
        ),
        primary_name=name,
        tls=scheme.startswith("rediss"),
        options=tuple(options.items()),
    )


def _host(text: str, port_option: int | None, usual_port: int) -> HostPort:
    try:
        parts = urlsplit(f"//{text}")
        host, port = unquote(parts.hostname or "localhost"), parts.port or port_option or usual_port
    except ValueError:
        raise RedisUrlError(f"A host or port cannot be read. {_FORMS} {_ENCODE}") from None
    if port_option not in (None, port) or port > 65535:
        raise RedisUrlError("Remove the option port, and give the port after the host.")
    return host, port


def _options(scheme: str, given: list[tuple[str, str]]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name, text in given:
        if not text:
            continue
        _refuse_misplaced(scheme, name)
        read, wanted = _OPTIONS[name]
        try:
            value = read(text)
        except (ValueError, KeyError):
            raise RedisUrlError(f"Set its {name} to {wanted}.") from None
        if options.setdefault(name, value) != value:
            raise RedisUrlError(f"It gives two values for {name}. Remove one.")
    if options.get("ssl_cert_reqs") == "none" and options.get("ssl_check_hostname"):
        raise RedisUrlError("ssl_check_hostname needs a certificate. Remove ssl_cert_reqs=none.")
    if "ssl_keyfile" in options and "ssl_certfile" not in options:
        raise RedisUrlError("ssl_keyfile needs its certificate. Add ssl_certfile.")
    options.pop("retry_on_timeout", None)
    return options


def _refuse_misplaced(scheme: str, name: str) -> None:
    if name not in _OPTIONS:
        nearest = get_close_matches(name, _OPTIONS, n=1)
        remedy = f"Remove it, or use {nearest[0]}." if nearest else "Remove it."
        raise RedisUrlError(f"Cashline has no option {name[:40]!r}. {remedy}")
    if name.startswith("ssl_") and not scheme.startswith("rediss"):
        raise RedisUrlError(f"{name} is for TLS. Begin with rediss:// or rediss+sentinel://.")
    if name.startswith("sentinel_") and scheme not in _SENTINEL_SCHEMES:
        raise RedisUrlError(f"{name} is for Sentinel. Begin with redis+sentinel://, or remove it.")
    if name in ("port", "socket_keepalive") and scheme == "unix":
        raise RedisUrlError(f"{name} is for TCP, not for a Unix socket. Remove it.")
