"""A marshmallow field for long lists of objects."""

from collections.abc import Callable
from typing import Any

from marshmallow import ValidationError

from schemas.fields import Strict, Value, read_each
from schemas.validation import StrictSchema, refusal


class Records(Strict[tuple[Value, ...]]):
    """A list of objects, each loaded by a schema of Strict fields and then built.

    `Schema.load` visits every field of every object, which costs several times the reading
    itself. So an object first goes straight to the readers of the fields that it has, and only
    one that they do not all accept takes the long way, which also words the errors.
    """

    def __init__(
        self,
        schema: StrictSchema,
        build: Callable[..., Value],
        noun: str,
        most: int | None = None,
        least: int = 0,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.schema = schema
        self.build = build
        self.most, self.least = most, least
        self.wanted = f"a list of at least one {noun}" if least else f"a list of {noun}s"
        self._readers = {
            name: field.read for name, field in schema.fields.items() if isinstance(field, Strict)
        }
        self._required = {name for name, field in schema.fields.items() if field.required}

    def read(self, value: Any) -> tuple[Value, ...]:
        if not isinstance(value, list) or len(value) < self.least:
            raise self.make_error("invalid")
        if self.most is not None and len(value) > self.most:
            raise refusal("over_limit", f"Send at most {self.most:,}. Merge or drop some.")
        return read_each(value, self._read_record)

    def _read_record(self, given: Any) -> Value:
        readers = self._readers
        try:
            loaded = {name: readers[name](value) for name, value in given.items()}
        except (AttributeError, KeyError, ValidationError):
            return self.build(**self.schema.load(given))
        if not loaded.keys() >= self._required or self.schema.lacking(loaded):
            loaded = self.schema.load(given)
        return self.build(**loaded)
