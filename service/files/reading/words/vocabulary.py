"""The fields that a column can hold, and the headers by which each is known."""

import re
import unicodedata

from schemas import field_table
from schemas.field_table import Measure, names
from service.files.reading.words.synonyms import ORDER_NUMBER, SIDE_SHEETS, SYNONYMS

REQUIRED = ("duration", "cost", "price")
JOB_FIELDS = tuple(name for name in names(field_table.JOB_FIELDS) if name != "operations")
# The columns that hold an operation's fields, where they are not named alike.
OPERATION_COLUMNS = {
    "name": "operation",
    "external_id": "operation_id",
    "family": "operation_family",
}
OWN_COST = "job_cost"
OF_A_ROUTING = (*OPERATION_COLUMNS.values(), "operation_no", OWN_COST)
OF_A_SHOP = ("family", "operation_id", "operation_family", *field_table.OPERATION_FIELDS)
GROUPING = ("subsidiary", "reference")
# Each column that describes the whole order, and the order's field that it fills.
ORDER_VALUES = {
    "opening_cash": "opening_cash",
    "cash_floor": "cash_floor",
    "plan_start": "start_date",
}
TERMS_IN_WORDS = ("payment_terms", "supplier_terms")
# These say how to read a row's other cells, or whether the row is a job at all.
HINTS = (
    *("quantity", "unit", "setup_time", "setup_unit", "currency"),
    *("status", "closed", "progress", "outline_level", "summary"),
)
FIELDS = (*JOB_FIELDS, *OF_A_ROUTING, *GROUPING, *ORDER_VALUES, *TERMS_IN_WORDS, *HINTS)
# The further columns of `column.cost=A + B`.
COST_PARTS = tuple(f"part {number} of the cost" for number in range(2, 10))

AMOUNTS = (
    *names(field_table.JOB_FIELDS, Measure.MONEY),
    *("opening_cash", "cash_floor", OWN_COST, *COST_PARTS),
)
SHARES = {"deposit": "price", "upfront_cost": "cost"}  # Each may be a percentage of its whole.
DAYS = names(field_table.JOB_FIELDS, Measure.DAYS)
NUMBERS = (*DAYS, *AMOUNTS, "quantity", "setup_time")
TIMES = names(field_table.JOB_FIELDS, Measure.TIME)
IN_JSON = (*names(field_table.JOB_FIELDS, Measure.INSTALMENTS), "durations", "costs")
TEXTS = tuple(field for field in FIELDS if field not in (*NUMBERS, *TIMES, "plan_start"))

# Together, these headers mark a table that Cashline wrote.
EXPORT_HEADERS = frozenset({"cash_before", "cash_low", "cash_after"})

# Persian text is typed with either the Persian or the Arabic form of two letters.
_SAME_LETTERS = str.maketrans({"ي": "ی", "ك": "ک", "#": " no "})
_WORD = re.compile(r"[^\W_]+")
_LONGEST_HEADER = 200


def folded(text: str) -> str:
    """The text without case or accents."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return text.casefold()


def words(text: str) -> list[str]:
    """The words of a header or a label, without case, accents or punctuation."""
    return _WORD.findall(folded(text[:_LONGEST_HEADER]).translate(_SAME_LETTERS))


def key(text: str) -> str:
    """The words of a header run together, by which two spellings of it match."""
    return "".join(words(text))


def keys(phrases: str) -> frozenset[str]:
    """The keys of phrases that have commas between them."""
    return frozenset(filter(None, map(key, phrases.split(","))))


def _claims() -> dict[str, dict[str, int]]:
    claims: dict[str, dict[str, int]] = {}
    for field in FIELDS:
        for rank, headers in enumerate([field, *SYNONYMS.get(field, "").split(";")]):
            for name in keys(headers):
                claims.setdefault(name, {}).setdefault(field, rank)
    return claims


CLAIMS = _claims()  # By a header's key: the fields that it may hold, and its rank for each.
ORDER_NUMBER_KEYS = keys(ORDER_NUMBER)
_SIDE_SHEET_FIELDS = {name: field for field, each in SIDE_SHEETS.items() for name in keys(each)}


def side_sheet_field(sheet_name: str) -> str | None:
    """What a sheet of this name holds beside the jobs, if anything."""
    return _SIDE_SHEET_FIELDS.get(key(sheet_name))
