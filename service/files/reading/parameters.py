"""The query parameters that settle what a file leaves open."""

import codecs
import re
from collections.abc import Mapping
from contextlib import suppress

from msgspec import Struct

from schemas.problems import Fault, invalid
from schemas.validation import quoted
from service.files.reading.vocabulary import FIELDS

DECIMAL_MARKS = (".", ",")
DATE_ORDERS = ("dmy", "mdy")
ENCODINGS = ("utf-8", "utf-16", *(f"windows-{page}" for page in range(1250, 1259)))

READING_PARAMETERS: dict[str, str] = {
    "decimal": "The file's decimal mark, a point or a comma, where its numbers leave that open.",
    "date_order": "Whether dates put the day first (dmy) or the month (mdy), where that is open.",
    "encoding": "The encoding of a text file without a byte-order mark, such as windows-1250.",
    "sheet": "The name of the workbook's sheet that holds the jobs, or its number from 1.",
    **{
        f"column.{field}": f"The header of the column for {field}, or nothing to ignore the field."
        for field in FIELDS
    },
}

# Python also has codecs, such as punycode and rot13, in which nobody saves a table.
_CHARACTER_SET = re.compile(r"utf-(8|16|32)|ascii|cp\d|iso8859|mac-|koi8|gb|big5|shift_jis|euc|tis")


class Options(Struct, frozen=True):
    decimal: str | None
    date_order: str | None
    encoding: str | None
    sheet: str | None
    headers: dict[str, str]  # By field. An empty one ignores the field.


def read_options(parameters: Mapping[str, str]) -> Options:
    return Options(
        _choice(parameters, "decimal", DECIMAL_MARKS),
        _choice(parameters, "date_order", DATE_ORDERS),
        _encoding(parameters.get("encoding", "").strip()),
        parameters.get("sheet") or None,
        {
            field: parameters[f"column.{field}"].strip()
            for field in FIELDS
            if f"column.{field}" in parameters
        },
    )


def _choice(parameters: Mapping[str, str], name: str, choices: tuple[str, ...]) -> str | None:
    value = parameters.get(name, "").strip().lower()
    if value and value not in choices:
        detail = f"{quoted(value)} is not known. Send {' or '.join(map(quoted, choices))}."
        raise invalid(Fault("invalid", detail, parameter=name, choices=choices))
    return value or None


def _encoding(name: str) -> str | None:
    if not name:
        return None
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(re.sub(r"(?i)^windows-?", "cp", name[:40])).name
        if _CHARACTER_SET.match(codec):
            return codec
    detail = f"{quoted(name)} is not a known encoding. Send one such as utf-8 or windows-1252."
    raise invalid(Fault("invalid", detail, parameter="encoding", choices=ENCODINGS))
