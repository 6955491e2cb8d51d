"""The query parameters that settle what a file leaves open."""

import codecs
import re
from collections.abc import Mapping
from contextlib import suppress

from msgspec import Struct

from schemas.problems import Fault, invalid
from schemas.validation import quoted
from service.files.reading.words.texts import split_list
from service.files.reading.words.vocabulary import FIELDS, REQUIRED, key

DECIMAL_MARKS = (".", ",")
DATE_ORDERS = ("dmy", "mdy")
DAYS_PER_WEEK = ("5", "6", "7", "4")
SHORT_DATES = ("dates", "days")
HIDDEN_ROWS = ("skip", "include")
ENCODINGS = ("utf-8", "utf-16", *(f"windows-{page}" for page in range(1250, 1259)))

READING_PARAMETERS: dict[str, str] = {
    "decimal": "The file's decimal mark, a point or a comma, where its numbers leave that open.",
    "date_order": "Whether dates put the day first (dmy) or the month (mdy), where that is open.",
    "encoding": "The encoding of a text file without a byte-order mark, such as windows-1250.",
    "sheet": "The name of the workbook's sheet that holds the jobs, or its number from 1.",
    "per_unit": "Which of cost, price and duration are for one unit of the quantity, or none.",
    "days_per_week": "The working days in a week, where durations count in weeks.",
    "short_dates": "Whether a due or release such as 19.03 is a date (dates) or a number (days).",
    "hidden_rows": "Whether a workbook's hidden rows are jobs (include) or not (skip).",
    "ignore": "Headers and sheets to leave out without a doubt, with commas or as a JSON array.",
    **{
        f"column.{field}": f"The header or number of the column for {field}; nothing ignores it."
        for field in FIELDS
    },
}

# Python also has codecs, such as punycode and rot13, in which nobody saves a table.
_CHARACTER_SET = re.compile(r"utf-(8|16|32)|ascii|cp\d|iso8859|mac-|koi8|gb|big5|shift_jis|euc|tis")


class Options(Struct, frozen=True):
    """The sender's answers to what a file leaves open."""

    decimal: str | None
    date_order: str | None
    encoding: str | None
    sheet: str | None
    headers: dict[str, str]  # By field. An empty one ignores the field.
    per_unit: tuple[str, ...] | None = None
    days_per_week: str | None = None
    short_dates: str | None = None
    hidden_rows: str | None = None
    ignored: frozenset[str] = frozenset()  # As keys.

    def ignores(self, name: str) -> bool:
        """Tells whether the sender has said that this column or sheet is of no use."""
        return bool(self.ignored) and key(name) in self.ignored


def read_options(parameters: Mapping[str, str]) -> Options:
    """Reads the parameters, or refuses a value that is not known."""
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
        _per_unit(parameters.get("per_unit", "")),
        _choice(parameters, "days_per_week", DAYS_PER_WEEK),
        _choice(parameters, "short_dates", SHORT_DATES),
        _choice(parameters, "hidden_rows", HIDDEN_ROWS),
        frozenset(filter(None, map(key, split_list(parameters.get("ignore", ""))))),
    )


def _per_unit(text: str) -> tuple[str, ...] | None:
    fields = tuple(name for part in text.lower().split(",") if (name := part.strip()))
    if fields != ("none",) and not set(fields) <= set(REQUIRED):
        detail = f"{quoted(text)} is not known. Send none, or some of cost,price,duration."
        raise invalid(Fault("invalid", detail, parameter="per_unit", choices=("none", *REQUIRED)))
    return fields or None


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
