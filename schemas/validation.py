"""marshmallow, made strict: no unknown fields, and every error has a code and a place."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any

from marshmallow import EXCLUDE, Schema, ValidationError, pre_load, validates_schema

from schemas.problems import MOST_FAULTS, Fault, invalid

_LONGEST_ECHO = 60
_MOST_NAMED = 10


def refusal(code: str, detail: str, choices: tuple[str, ...] | None = None) -> ValidationError:
    """An error for a field to raise. `load` adds its place."""
    return ValidationError([Fault(code, detail, choices=choices)])


def refusal_at(code: str, detail: str, *path: str | int) -> ValidationError:
    """An error for a schema to raise about the field at this path."""
    messages: Any = [Fault(code, detail)]
    for step in reversed(path):
        messages = {step: messages}
    return ValidationError(messages)


def quoted(text: str) -> str:
    """A user's text, short and printable enough to stand in a sentence."""
    return repr(text[:_LONGEST_ECHO] + "…" * (len(text) > _LONGEST_ECHO))


def named(ids: Sequence[str]) -> str:
    """Jobs, as a sentence lists them."""
    names = ", ".join(quoted(job_id) for job_id in ids[:_MOST_NAMED])
    more = f" and {len(ids) - _MOST_NAMED:,} more" if len(ids) > _MOST_NAMED else ""
    return f"job{'s' * (len(ids) > 1)} {names}{more}"


def nearest(name: str, known: Collection[str]) -> str:
    """The remedy for a name that is not one of the known."""
    if close := get_close_matches(name[:_LONGEST_ECHO].lower(), known, n=1, cutoff=0.5):
        return f"Did you mean {close[0]}?"
    return f"Use one of: {', '.join(known)}." if known else "Leave it out."


class StrictSchema(Schema):
    """Reads `null` as not given, and refuses an unknown field with the nearest name."""

    error_messages = {"type": "Send a JSON object here."}  # noqa: RUF012

    class Meta:
        """Leaves unknown fields to `refuse_unknown`, which words the error better."""

        unknown = EXCLUDE

    @pre_load
    def drop_nulls(self, given: Any, **_: Any) -> Any:
        """Takes a field that is null as not given."""
        if not isinstance(given, dict):
            return given
        return {name: value for name, value in given.items() if value is not None}

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def refuse_unknown(self, _loaded: Any, given: Any, **_: Any) -> None:
        """Refuses each unknown field, and names the nearest known one."""
        if not isinstance(given, dict) or given.keys() <= self.fields.keys():
            return
        unknown = islice((name for name in given if name not in self.fields), MOST_FAULTS)
        raise ValidationError({name[:200]: [self._unknown(name)] for name in unknown})

    def lacking(self, given: Mapping[str, Any]) -> Sequence[str]:
        """Names the missing fields that are required only in some cases."""
        return ()

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def refuse_lacking(self, _loaded: Any, given: Any, **_: Any) -> None:
        """Refuses each of those as any required field is refused."""
        if isinstance(given, dict) and (names := self.lacking(self.drop_nulls(given))):
            raise ValidationError(
                {name: self.fields[name].make_error("required").messages for name in names}
            )

    def _unknown(self, name: str) -> Fault:
        remedy = nearest(name, self.fields)
        return Fault("unknown_field", f"{quoted(name)} is not known. {remedy}")


def load(schema: Schema, document: Any) -> Any:
    """Load a body, or raise a problem that points at each bad field."""
    try:
        return schema.load(document)
    except ValidationError as error:
        raise invalid(*islice(_faults(error.messages, ""), MOST_FAULTS)) from None


def load_query(schema: Schema, query: Mapping[str, str]) -> Any:
    """Load query parameters, or raise a problem that names each bad one."""
    try:
        return schema.load(dict(query))
    except ValidationError as error:
        raise invalid(
            *(
                Fault(fault.code, fault.detail, parameter=name, choices=fault.choices)
                for name, messages in error.messages_dict.items()
                for fault in _faults(messages, "")
            )
        ) from None


def _faults(messages: Any, pointer: str) -> Iterator[Fault]:
    if isinstance(messages, dict):
        for key, inner in messages.items():
            step = str(key).replace("~", "~0").replace("/", "~1")
            yield from _faults(inner, pointer if key == "_schema" else f"{pointer}/{step}")
    elif isinstance(messages, list):
        for message in messages:
            yield from _faults(message, pointer)
    elif isinstance(messages, Fault):
        yield Fault(messages.code, messages.detail, pointer, choices=messages.choices)
    else:
        yield Fault("invalid", str(messages), pointer)
