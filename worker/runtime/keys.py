"""API keys, and what each may see. Only their digests are kept."""

import hashlib
import hmac
import re
from collections.abc import Sequence
from typing import Any

from marshmallow import ValidationError
from msgspec import Struct

from schemas import json_text
from schemas.fields import Id, Several, Strict
from schemas.problems import ProblemError

_KEY = re.compile(r"[!-~]+").fullmatch
_SUBSIDIARIES = Several(Id(), least=1, most=10_000)


class Caller(Struct, frozen=True):
    key_digest: bytes = b""
    subsidiaries: frozenset[str] | None = None  # None for all.

    def covers(self, *subsidiaries: str | None) -> bool:
        return self.subsidiaries is None or self.subsidiaries.issuperset(subsidiaries)

    @property
    def only_subsidiary(self) -> str | None:
        return min(self.subsidiaries) if self.subsidiaries and len(self.subsidiaries) == 1 else None


class Keys(Strict[tuple[Caller, ...]]):
    """No error may repeat the value."""

    wanted = 'JSON such as {"<key>": "*", "<another>": ["press"]}, with keys of printable ASCII'

    def read(self, value: Any) -> tuple[Caller, ...]:
        try:
            scopes = json_text.decode(value.encode())
            if isinstance(scopes, dict) and scopes and all(map(_KEY, scopes)):
                return tuple(
                    Caller(
                        _digest(key), None if scope == "*" else frozenset(_SUBSIDIARIES.read(scope))
                    )
                    for key, scope in scopes.items()
                )
        except (ProblemError, ValidationError, UnicodeError):
            pass
        raise self.make_error("invalid")


def find_caller(callers: Sequence[Caller], key: str) -> Caller | None:
    """Takes the same time wherever the key stands, and however much of it is right."""
    digest = _digest(key)
    matches = [caller for caller in callers if hmac.compare_digest(caller.key_digest, digest)]
    return matches[0] if matches else None


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()
