"""Which network addresses are trusted."""

from collections.abc import Collection
from ipaddress import ip_address

import httpx


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def may_call_back(url: str, hosts: Collection[str]) -> bool:
    """Read by the parser that will send to it, so that the two cannot see different hosts."""
    try:
        parsed = httpx.URL(url)
        host = parsed.host
    except (httpx.InvalidURL, ValueError):
        return False
    port = parsed.port or {"http": 80, "https": 443}.get(parsed.scheme)
    host = f"[{host}]" if ":" in host else host
    plain = parsed.scheme in ("http", "https") and not parsed.userinfo
    return plain and (host in hosts or f"{host}:{port}" in hosts)
