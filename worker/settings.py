"""Settings: CASHLINE_* variables, checked once at start."""

import os
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime, time, tzinfo
from enum import StrEnum
from typing import Any
from zoneinfo import ZoneInfo

from msgspec import Struct
from redis.connection import parse_url

from schemas.fields import Choice, Count, Millionths, Strict
from schemas.limits import Limits
from schemas.numbers import UNIT
from schemas.problems import ProblemError
from schemas.validation import StrictSchema, load_query

PREFIX = "CASHLINE_"


class SettingsError(Exception):
    pass


class LogLevel(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


class Settings(Struct, frozen=True):
    redis_url: str = ""
    retention_days: int = 14 * UNIT  # In millionths, so that part of a day is exact.
    lease_seconds: int = 15
    log_level: LogLevel = LogLevel.INFO
    nightly_at: time = time(2)
    timezone: tzinfo = UTC
    limits: Limits = Limits()

    @property
    def retention_milliseconds(self) -> int:
        return self.retention_days * 86_400_000 // UNIT


class RedisUrl(Strict[str]):
    wanted = "a URL such as redis://:password@host:6379/0, rediss://host or unix:///path"

    def read(self, value: Any) -> str:
        try:
            parse_url(value)  # type: ignore[no-untyped-call]
        except ValueError:
            raise self.make_error("invalid") from None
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


class SettingsSchema(StrictSchema):
    redis_url = RedisUrl()
    retention_days = Millionths(least=1, most=36_500 * UNIT)
    lease_seconds = Count(2, 3600)
    log_level = Choice(LogLevel)
    nightly_at = TimeOfDay()
    timezone = Timezone()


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
    limits = {name.removeprefix("max_"): loaded.pop(name) for name in _LIMITS if name in loaded}
    return Settings(**loaded, limits=Limits(**limits))
