"""Strict, bounded marshmallow fields whose errors say what is wanted."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from enum import StrEnum
from typing import Any, TypeVar

from marshmallow import ValidationError, fields

from schemas.limits import HORIZON, MOST_MACHINES
from schemas.numbers import DECIMAL_PATTERN, UNIT, amount_text, read_millionths
from schemas.problems import MOST_FAULTS
from schemas.validation import nearest, quoted, refusal

Value = TypeVar("Value")
Member = TypeVar("Member", bound=StrEnum)
JsonSchema = dict[str, Any]

_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}").fullmatch


class Strict(fields.Field[Value]):
    """A field that is wholly defined by `read`, so that long lists can call it directly."""

    wanted: str

    def read(self, value: Any) -> Value:
        """Reads a JSON value, or raises an error that says what is wanted."""
        raise NotImplementedError

    def json_schema(self) -> JsonSchema:
        """Describes the values that `read` accepts, for the OpenAPI document."""
        return {"type": "string"}

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Value:
        return self.read(value)

    def make_error(self, key: str, **kwargs: Any) -> ValidationError:
        """Words marshmallow's own errors like ours."""
        if key == "required":
            return refusal("required", f"This field is required. Send {self.wanted}.")
        return refusal("invalid", f"Send {self.wanted}.")


class Millionths(Strict[int]):
    """An amount, a time or a ratio, read exactly."""

    def __init__(self, least: int | None = None, most: int | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.least = least
        self.most = most
        lower_end = "" if least is None else f" of at least {amount_text(least)}"
        self.wanted = f'a number{lower_end}, such as 12.5 or "12.5"'

    def json_schema(self) -> JsonSchema:
        ends = {"minimum": self.least, "maximum": self.most}
        limits = {name: end / UNIT for name, end in ends.items() if end is not None}
        return {"type": ["number", "string"], "pattern": DECIMAL_PATTERN, **limits}

    def read(self, value: Any) -> int:
        try:
            millionths = read_millionths(value)
        except ValueError:
            raise self.make_error("invalid") from None
        except OverflowError:
            raise refusal("over_limit", "This number is too large. Use a larger unit.") from None
        if self.least is not None and millionths < self.least:
            raise self.make_error("invalid")
        if self.most is not None and millionths > self.most:
            raise refusal("over_limit", f"Send at most {amount_text(self.most)}.")
        return millionths


class Seconds(Strict[float]):
    """A length of time on the clock."""

    def __init__(self, allow_zero: bool = False, most: int | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.number = Millionths(least=0 if allow_zero else 1, most=most and most * UNIT)
        self.wanted = "a number of seconds" + ("" if allow_zero else " above 0")
        self.number.wanted = self.wanted

    def json_schema(self) -> JsonSchema:
        return self.number.json_schema()

    def read(self, value: Any) -> float:
        return self.number.read(value) / UNIT


class Count(Strict[int]):
    """A whole number, or its digits as a query carries them."""

    def __init__(self, least: int, most: int, **options: Any) -> None:
        super().__init__(**options)
        self.least = least
        self.most = most
        self.wanted = f"a whole number from {least:,} to {most:,}"

    def json_schema(self) -> JsonSchema:
        return {"type": "integer", "minimum": self.least, "maximum": self.most}

    def read(self, value: Any) -> int:
        if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < 30:
            value = int(value)
        if type(value) is not int or value < self.least:
            raise self.make_error("invalid")
        if value > self.most:
            raise refusal("over_limit", f"Send {self.wanted}.")
        return value


class Text(Strict[str]):
    """Free text."""

    longest = 1000
    wanted = f"a string of up to {longest:,} characters"

    def json_schema(self) -> JsonSchema:
        return {"type": "string", "maxLength": self.longest}

    def read(self, value: Any) -> str:
        if not isinstance(value, str) or len(value) > self.longest:
            raise self.make_error("invalid")
        return value


class Id(Strict[str]):
    """A name by which something is known. An integer counts as its digits."""

    longest = 200
    wanted = f"an integer, or a string of 1 to {longest} characters"

    def json_schema(self) -> JsonSchema:
        return {"type": ["string", "integer"], "minLength": 1, "maxLength": self.longest}

    def read(self, value: Any) -> str:
        if type(value) is int:
            value = str(value)
        if not isinstance(value, str) or len(value) > self.longest or not value.strip():
            raise self.make_error("invalid")
        return value


class ForeignId(Strict[str | int]):
    """Another system's id, which keeps its type."""

    wanted = Id.wanted

    def json_schema(self) -> JsonSchema:
        return Id().json_schema()

    def read(self, value: Any) -> str | int:
        text = _ID.read(value)
        return value if type(value) is int else text


_ID = Id()


class Flag(Strict[bool]):
    """True or false."""

    wanted = "true or false"

    def json_schema(self) -> JsonSchema:
        return {"type": "boolean"}

    def read(self, value: Any) -> bool:
        if type(value) is not bool:
            raise self.make_error("invalid")
        return value


class Day(Strict[date]):
    """A date in ISO form."""

    wanted = "a date, such as 2027-03-01"

    def json_schema(self) -> JsonSchema:
        return {"type": "string", "format": "date"}

    def read(self, value: Any) -> date:
        if isinstance(value, str) and _ISO_DATE(value):
            with suppress(ValueError):
                return date.fromisoformat(value)
        raise self.make_error("invalid")


class Time(Strict[int | date]):
    """A number of days from the start, or a date."""

    wanted = "a number of days from the start, or a date such as 2027-03-01"

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.day, self.days = Day(), Millionths(least=-HORIZON, most=HORIZON)
        self.days.wanted = self.wanted

    def json_schema(self) -> JsonSchema:
        return {"anyOf": [self.days.json_schema(), self.day.json_schema()]}

    def read(self, value: Any) -> int | date:
        is_date = isinstance(value, str) and _ISO_DATE(value)
        return self.day.read(value) if is_date else self.days.read(value)


class Choice(Strict[Member]):
    """One member of an enumeration, by name."""

    def __init__(self, members: type[Member], **options: Any) -> None:
        super().__init__(**options)
        self.members = {member.value: member for member in members}
        self.wanted = f"one of: {', '.join(self.members)}"

    def json_schema(self) -> JsonSchema:
        return {"type": "string", "enum": list(self.members)}

    def read(self, value: Any) -> Member:
        if isinstance(value, str) and value in self.members:
            return self.members[value]
        detail = f"Send {self.wanted}."
        if isinstance(value, str):
            detail = f"{quoted(value)} is not known. {nearest(value, self.members)}"
        raise refusal("invalid", detail, choices=tuple(self.members))


class Several(Strict[tuple[Value, ...]]):
    """A list of plain values."""

    def __init__(self, each: Strict[Value], most: int, least: int = 0, **options: Any) -> None:
        super().__init__(**options)
        self.each = each
        self.least = least
        self.most = most
        self.wanted = f"a list of {least} to {most:,} values, each {each.wanted}"

    def json_schema(self) -> JsonSchema:
        each = self.each.json_schema()
        return {"type": "array", "items": each, "minItems": self.least, "maxItems": self.most}

    def read(self, value: Any) -> tuple[Value, ...]:
        if not isinstance(value, list) or len(value) < self.least:
            raise self.make_error("invalid")
        if len(value) > self.most:
            raise refusal("over_limit", f"Send {self.wanted}.")
        return read_each(value, self.each.read)


class NumbersBy(Strict[Mapping[str, int]]):
    """An object of numbers, such as one for each of some machines."""

    def __init__(self, key: Strict[str], keys: str, each: Millionths, **options: Any) -> None:
        super().__init__(**options)
        self.key, self.each = key, each
        self.wanted = f"an object with, for some {keys}, {each.wanted}"

    def json_schema(self) -> JsonSchema:
        return {"type": "object", "additionalProperties": self.each.json_schema()}

    def read(self, value: Any) -> Mapping[str, int]:
        if not isinstance(value, dict) or len(value) > MOST_MACHINES:
            raise self.make_error("invalid")
        numbers = {}
        for key, number in value.items():
            try:
                numbers[self.key.read(key)] = self.each.read(number)
            except ValidationError as error:
                raise ValidationError({str(key)[: Id.longest]: error.messages}) from None
        return numbers


def read_each(values: list[Any], read: Callable[[Any], Value]) -> tuple[Value, ...]:
    """Reads a list, and gathers the errors of its values by position."""
    loaded = []
    errors: dict[Any, Any] = {}
    for position, given in enumerate(values):
        try:
            loaded.append(read(given))
        except ValidationError as error:
            errors[position] = error.messages
            if len(errors) == MOST_FAULTS:
                break
    if errors:
        raise ValidationError(errors)
    return tuple(loaded)
