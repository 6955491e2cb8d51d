"""Reads the sheet on which each row gives one of the order's own fields."""

import re
from decimal import Decimal
from typing import Any

from schemas.order import Weekday
from schemas.problems import Notice, doubt, invalid
from schemas.validation import quoted
from service.files.reading.documents.cells import why_unread
from service.files.reading.grid import Grid, LabelledNumber
from service.files.reading.layout.headers import listed
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.figures import plain
from service.files.reading.meaning.values import candidates_of, settled_values
from service.files.reading.parameters import Options
from service.files.reading.result import Place
from service.files.reading.words.labels import take_labels
from service.files.reading.words.texts import split_list
from service.files.reading.words.vocabulary import key

_NUMBERS = (
    *("opening_cash", "cash_floor", "floor_tolerance", "annual_rate", "hours_per_day"),
    *("due_buffer", "time_limit", "late_payers_count", "late_payers_days"),
)
_TIMES = ("start_date", "finish_by")
_TEXTS = ("currency", "overdue", "duration_unit", "policy", "reference", "subsidiary")
_LISTS = ("workdays", "holidays", "pinned")
_SETTINGS = {key(name): name for name in (*_NUMBERS, *_TIMES, *_TEXTS, *_LISTS)}
_NESTED = {
    "workdays": ("calendar", "workdays"),
    "holidays": ("calendar", "holidays"),
    "late_payers_count": ("late_payers", "count"),
    "late_payers_days": ("late_payers", "days"),
}
_WEEK = [day.value for day in Weekday]
_WEEKDAYS = re.compile(r"({0})\w* ?(?:-|–|to) ?({0})\w*".format("|".join(_WEEK)))
_HEADERS = ("setting", "field", "name", "parameter")


def read_settings_sheet(
    name: str, grid: Grid, options: Options
) -> tuple[dict[str, Any], dict[str, Place], list[Notice]]:
    """Returns the fields, the place of each by its name, and what there is to say."""
    fields: dict[str, Any] = {}
    places, unknown = {}, []
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        label, *rest = row[next(at for at, cell in enumerate(row) if cell.strip()) :]
        if not rest or not rest[0].strip() or key(label) in _HEADERS:
            continue
        if not (setting := _SETTINGS.get(key(label))):
            unknown.append(label)
            continue
        table = SourceTable([label], number, {setting: 0}, [rest], [number], [], None, [], name)
        outer, inner = _NESTED.get(setting, (setting, None))
        value = _value(table, setting, options)
        fields[outer] = fields.get(outer, {}) | {inner: value} if inner else value
        places[outer] = Place(number, label, name)
    notices = []
    if fields:
        notices.append(Notice("read_as", f"The sheet {quoted(name)} gave {', '.join(fields)}."))
    if unknown:
        detail = f"On the sheet {quoted(name)}, these settings are not known: {listed(unknown)}."
        notices.append(doubt("ignored_column", f"{detail} Correct or delete them."))
    return fields, places, notices


def _value(table: SourceTable, setting: str, options: Options) -> Any:
    (text,) = table.cells(0)
    if setting in _TEXTS:
        return str(text)
    if setting == "workdays" and (span := _WEEKDAYS.fullmatch(text.lower())):
        return _WEEK[_WEEK.index(span[1]) : _WEEK.index(span[2]) + 1]
    if setting in _LISTS and setting != "holidays":
        return split_list(text.lower() if setting == "workdays" else text)
    texts = split_list(text) if setting == "holidays" else [text]
    is_a_ratio = setting in ("annual_rate", "floor_tolerance")
    in_percent = is_a_ratio and take_labels(texts, lambda label: label if label == "%" else None)
    is_a_number = setting in (*_NUMBERS, "finish_by")
    if is_a_number and not in_percent and isinstance(text, LabelledNumber) and text.label == "%":
        texts = [f"{text}%"]
    values = []
    for each in texts:
        found = candidates_of(
            [each], numbers=is_a_number, dates=setting not in _NUMBERS, money=True
        )
        read = settled_values(table, {setting: [each]}, {setting: found}, options)
        if (value := read.by_field[setting][0]) is None:
            detail = why_unread(setting if is_a_number else "plan_start", each)
            raise invalid(table.fault("invalid", detail, setting, 0))
        if setting == "annual_rate" and not in_percent and Decimal(value) > 1:
            detail = f"{quoted(each)} would be over 100% a year. Write it with its sign, as 12%."
            raise invalid(table.fault("unsupported_unit", detail, setting, 0))
        values.append(plain(Decimal(value) / 100) if in_percent else value)
    return values if setting == "holidays" else values[0]
