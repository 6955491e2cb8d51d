"""Settings: CASHLINE_* variables, checked once at start."""

import os
from base64 import b64decode
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime, time, tzinfo
from enum import StrEnum
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from marshmallow import ValidationError, validates_schema
from msgspec import Struct

from schemas.fields import Choice, Count, Millionths, Strict, Text
from schemas.limits import MOST_RATE, Limits
from schemas.numbers import UNIT, amount_text
from schemas.problems import ProblemError
from schemas.validation import StrictSchema, load_query, refusal, refusal_at
from worker.runtime.addresses import may_call_back
from worker.runtime.keys import Caller, Keys
from worker.runtime.redis_url import RedisUrlError, parse_redis_url

PREFIX = "CASHLINE_"
_TLS_FILES = ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile")


class SettingsError(Exception):
    pass


class LogLevel(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


class Settings(Struct, frozen=True):
    redis_url: str = ""
    redis_replicas: int | None = None  # How many must confirm. None is 1 under Sentinel, else 0.
    embedded_memory_mb: int = 2048
    retention_days: int = 14 * UNIT  # In millionths, so that part of a day is exact.
    lease_seconds: int = 7
    log_level: LogLevel = LogLevel.INFO
    nightly_at: time = time(2)
    timezone: tzinfo = UTC
    api_keys: tuple[Caller, ...] = ()
    webhook_hosts: frozenset[str] = frozenset()
    webhook_secret: bytes = b""
    nightly_callback_url: str | None = None
    limits: Limits = Limits()
    annual_rate: int | None = None

    @property
    def order_defaults(self) -> dict[str, str]:
        """The fields that each order gets unless it has its own."""
        return {} if self.annual_rate is None else {"annual_rate": amount_text(self.annual_rate)}

    @property
    def retention_milliseconds(self) -> int:
        return self.retention_days * 86_400_000 // UNIT


class RedisUrl(Strict[str]):
    wanted = "a URL such as redis://:password@host:6379/0"

    def read(self, value: Any) -> str:
        try:
            address = parse_redis_url(value)
        except RedisUrlError as error:
            raise refusal("invalid", str(error)) from None
        for name, path in address.options:
            if name in _TLS_FILES and not os.access(path, os.R_OK):
                raise refusal("invalid", f"Set its {name} to a path that this user can read.")
        return str(value)


class TimeOfDay(Strict[time]):
    wanted = "a time of day, such as 02:00"

    def read(self, value: Any) -> time:
        for layout in ("%H:%M", "%H:%M:%S"):
            with suppress(ValueError):
                return datetime.strptime(value, layout).time()
        raise self.make_error("invalid")


class Timezone(Strict[tzinfo]):
    wanted = "the name of a time zone, such as Europe/Berlin"

    def read(self, value: Any) -> tzinfo:
        try:
            return ZoneInfo(value)
        except (ValueError, KeyError, OSError):
            raise self.make_error("invalid") from None


class KeysFile(Strict[tuple[Caller, ...]]):
    wanted = f"the path of a readable file of {Keys.wanted}"

    def read(self, value: Any) -> tuple[Caller, ...]:
        try:
            return Keys().read(Path(value).read_text("utf-8-sig"))
        except (OSError, UnicodeError, ValidationError):
            raise self.make_error("invalid") from None


class Hosts(Strict[frozenset[str]]):
    wanted = "host names with commas between them, such as erp.example.com,10.0.0.5:8443"

    def read(self, value: Any) -> frozenset[str]:
        if "/" in value or "*" in value:
            raise self.make_error("invalid")
        return frozenset(value.lower().replace(",", " ").split())


class Secret(Strict[bytes]):
    wanted = "whsec_ followed by base64, such as the output of `openssl rand -base64 32`"

    def read(self, value: Any) -> bytes:
        with suppress(ValueError):
            encoded = value.strip().removeprefix("whsec_").rstrip("=")
            if secret := b64decode(encoded + "=" * (-len(encoded) % 4), validate=True):
                return secret
        raise self.make_error("invalid")


class SettingsSchema(StrictSchema):
    redis_url = RedisUrl()
    redis_replicas = Count(0, 100)
    embedded_memory_mb = Count(4, 10**7)
    retention_days = Millionths(least=1, most=36_500 * UNIT)
    lease_seconds = Count(2, 3600)
    log_level = Choice(LogLevel)
    nightly_at = TimeOfDay()
    timezone = Timezone()
    api_keys = Keys()
    api_keys_file = KeysFile()
    webhook_hosts = Hosts()
    webhook_secret = Secret()
    nightly_callback_url = Text()
    annual_rate = Millionths(least=0, most=MOST_RATE)

    @validates_schema
    def refuse_contradictions(self, loaded: dict[str, Any], **_: Any) -> None:
        if loaded.get("redis_replicas") and "redis_url" not in loaded:
            detail = f"The embedded server has no replica. Unset this, or set {PREFIX}REDIS_URL."
            raise refusal_at("conflict", detail, "redis_replicas")
        if "api_keys" in loaded and "api_keys_file" in loaded:
            raise refusal_at("conflict", f"Unset this or {PREFIX}API_KEYS.", "api_keys_file")
        if loaded.get("webhook_hosts") and "webhook_secret" not in loaded:
            detail = f"Callbacks must be signed. Send {Secret.wanted}."
            raise refusal_at("required", detail, "webhook_secret")
        url = loaded.get("nightly_callback_url")
        if url and not may_call_back(url, loaded.get("webhook_hosts", ())):
            detail = f"Send an http or https URL whose host is in {PREFIX}WEBHOOK_HOSTS."
            raise refusal_at("invalid", detail, "nightly_callback_url")


_LIMITS = {f"max_{name}": Count(1, 10**12) for name in Limits.__struct_fields__}
_SCHEMA = SettingsSchema.from_dict(dict(_LIMITS))()
VARIABLES = [PREFIX + name.upper() for name in _SCHEMA.fields]


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    given = {
        name: value for name in _SCHEMA.fields if (value := environment.get(PREFIX + name.upper()))
    }
    try:
        loaded = load_query(_SCHEMA, given)
    except ProblemError as problem:
        lines = (
            f"{PREFIX}{str(fault.parameter).upper()}: {fault.detail.replace('Send', 'Set it to')}"
            for fault in problem.faults
        )
        raise SettingsError("\n".join(lines)) from None
    if "api_keys_file" in loaded:
        loaded["api_keys"] = loaded.pop("api_keys_file")
    limits = {name.removeprefix("max_"): loaded.pop(name) for name in _LIMITS if name in loaded}
    return Settings(**loaded, limits=Limits(**limits))
