"""What is checked and prepared before a role starts."""

import errno
import os
import socket
from difflib import get_close_matches

from redis import RedisError

from service.exits import BadInputError, FailedError
from worker.runtime.addresses import is_loopback
from worker.runtime.logs import configure_logs, log
from worker.runtime.settings import PREFIX, VARIABLES, Settings, SettingsError, read_settings
from worker.store import Store

_CLIENT_VARIABLES = ("CASHLINE_URL", "CASHLINE_API_KEY")


def checked_settings(needs_redis: bool) -> Settings:
    try:
        settings = read_settings()
    except SettingsError as error:
        raise BadInputError(str(error)) from None
    if needs_redis and not settings.redis_url:
        raise BadInputError(
            "CASHLINE_REDIS_URL is not set. Set it to a URL such as redis://127.0.0.1:6379/0, "
            "or run `cashline serve`, which brings its own server."
        )
    configure_logs(settings)
    _warn_of_misspellings()
    if needs_redis:
        _warn_of_risks(settings)
    return settings


def _warn_of_risks(settings: Settings) -> None:
    try:
        for risk in Store(settings).vitals.risks():
            log.warning(risk)
    except RedisError as error:
        log.warning("Redis does not answer yet, so its settings go unchecked", cause=str(error))


def _warn_of_misspellings() -> None:
    """Only a warning, since platforms add variables such as CASHLINE_PORT of their own."""
    known = [*VARIABLES, *_CLIENT_VARIABLES]
    for name in os.environ:
        is_the_connectors = name.startswith(f"{PREFIX}ODOO_")
        if name.startswith(PREFIX) and name not in known and not is_the_connectors:
            nearest = get_close_matches(name, known, n=1, cutoff=0)[0]
            log.warning("this variable is not a setting", variable=name, nearest=nearest)


def refuse_open_address(host: str, settings: Settings) -> None:
    if not is_loopback(host) and not settings.api_keys:
        raise BadInputError(
            f"Listening on {host} would show every plan to the network, as there are no keys. "
            'Set CASHLINE_API_KEYS, such as {"<long random key>": "*"}, or use --host 127.0.0.1.'
        )


def claimed_address(host: str, port: int, flag: str = "--port") -> str:
    """The address as a URL spells it, once it is known to be free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = f"Port {port} is in use. Stop what uses it, or choose another with {flag}."
        else:
            message = f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another."
        raise FailedError(message) from None
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
