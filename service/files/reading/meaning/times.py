"""Tells dates from counts of days, and both from what only looks like one."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from schemas.problems import Notice, doubt, invalid
from schemas.validation import quoted
from service.files.reading.grid import StoredNumber
from service.files.reading.layout.header_units import header_unit
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.values import Candidates, candidates_of
from service.files.reading.parameters import SHORT_DATES, Options
from service.files.reading.words.dates import DateReadings, read_short_date
from service.files.reading.words.numerals import Numeral
from service.files.reading.words.vocabulary import folded

# As a day count this is 55 years, and as a spreadsheet's serial number the year 1954.
_LEAST_SERIAL = 20_000
# What databases store for no date: the first or the last that they can hold.
_EMPTY_DAYS = frozenset(
    {
        *("0001-01-01", "1753-01-01", "1754-01-01", "1899-12-30", "1899-12-31", "1900-01-01"),
        *("1901-01-01", "1970-01-01", "2999-12-31", "4712-12-31", "9999-01-01", "9999-12-31"),
    }
)
_EMPTY_TEXT = re.compile(
    r"(?:0{8}|0+[-/.]0+[-/.]0+|0?[01][-/.]0?[01][-/.]1900|1900-01-00|9{8}|17530101|00010101)"
    r"(?:[ t][0:.]+)?|false|na|nat|nan|\\n|tbd|tba"
).fullmatch
_WEEK = re.compile(
    r"(?:\d{2,4}[-/ ]?)?(?:[kc]w|w|wk|week|woche|s|sem|semaine|semana)[-. ]*\d\d?"
    r"(?:[-/., ]+\d{2,4})?|\d\d?\.? ?kw(?: \d{2,4})?|\d\d?[./]20\d\d|20\d\d[-/]\d\d?"
).fullmatch
_DAY_AND_MONTH = re.compile(r"(?:[0-2]?\d|3[01])[.,](?:0[1-9]|1[0-2])").fullmatch
_SURELY_SHORT = re.compile(
    r"\d\d?\.\d\d?\.|0[1-9]\.\d\d|\d\d?[/-]\d\d?|\d\d?\.?[- ]?[a-z]{3,9}\.?|[a-z]{3,9}\.? \d\d?"
).fullmatch
_TIME_OF_DAY = re.compile(r"[ T](?!00:00)\d\d?:\d\d")


def time_candidates(
    table: SourceTable,
    field: str,
    texts: list[str],
    options: Options,
    fields: Mapping[str, Any],
    notices: list[Notice],
) -> list[Candidates]:
    """Lists what each cell of a due, release or start could mean. It blanks the empty dates."""
    candidates = candidates_of(texts, dates=True)
    if table.is_export and not any(header.endswith("_date") for header in table.headers):
        return candidates  # The plan has no dates, so these are counts of days.
    if emptied := _blank_empty_dates(texts, candidates):
        detail = f"In {quoted(table.header(field))}, {quoted(emptied)} was read as no date."
        notices.append(Notice("read_as", detail))
    if field == "start" and any(map(_TIME_OF_DAY.search, set(texts))):
        detail = (
            f"The times of day in {quoted(table.header(field))} were dropped, so the plan as given "
            "may overlap. Give each start in days, such as 2.5, or send an empty column.start."
        )
        notices.append(doubt("doubtful_date", detail, "column.start", ""))
    if header_unit(table, field):
        return candidates
    _refuse_weeks_and_serials(table, field, texts, candidates)
    if not table.is_export and (short := _short_dates(table, field, texts, candidates, options)):
        start = _start_date(table, field, texts, short[0], fields)
        readings = {text: read_short_date(text, start) for text in {texts[at] for at in short}}
        for position in short:
            candidates[position] = readings[texts[position]]
        detail = (
            f"Dates such as {quoted(texts[short[0]])} have no year, so each was read as the one "
            "from three months before the start to nine months after it. Add the year to be sure."
        )
        notices.append(doubt("doubtful_date", detail))
    return candidates


def _blank_empty_dates(texts: list[str], candidates: list[Candidates]) -> str | None:
    """Returns the first of them."""
    readings = dict(zip(texts, candidates, strict=True))
    has_dates = any(isinstance(each, DateReadings) for each in readings.values())
    empty = [
        text
        for text, each in readings.items()
        if _EMPTY_TEXT(text[:50].lower())
        or (isinstance(each, DateReadings) and not _EMPTY_DAYS.isdisjoint(each))
        or (
            has_dates and text == "0" and sum(type(one) is Numeral for one in readings.values()) < 2
        )
    ]
    wanted = set(empty)
    for position in (position for position, text in enumerate(texts) if text in wanted):
        texts[position], candidates[position] = "", None
    return empty[0] if empty else None


def _refuse_weeks_and_serials(
    table: SourceTable, field: str, texts: list[str], candidates: list[Candidates]
) -> None:
    for text, each in dict(zip(texts, candidates, strict=True)).items():
        if isinstance(each, DateReadings):
            continue
        if _WEEK(text[:50].lower()) and not (each and table.is_export):
            cause = "is a calendar week or a month, which leaves the day open. Write it as a date"
        elif each and min(float(value) for value in each[:2] if value) >= _LEAST_SERIAL:
            cause = "may be a date that lost its format. Write it as a date"
        else:
            continue
        remedy = ", or add (days) to the header if it is days" if each else ""
        detail = f"{quoted(text)} {cause}, such as 2027-03-01{remedy}."
        raise invalid(table.fault("ambiguous_date", detail, field, texts.index(text)))


def _short_dates(
    table: SourceTable, field: str, texts: list[str], candidates: list[Candidates], options: Options
) -> list[int]:
    """The positions of the dates that lack a year."""
    readings = dict(zip(texts, candidates, strict=True))
    numbers = [text for text, each in readings.items() if type(each) is Numeral]
    sure = {
        text
        for text in readings
        if _SURELY_SHORT(folded(text[:20])) and read_short_date(text, date(2028, 1, 1))
    }
    # A spreadsheet stores 19.10 as 19.1.
    padded = {
        text: f"{text}0" if isinstance(text, StoredNumber) and text.endswith(".1") else text
        for text in numbers
    }
    likely = {text for text in numbers if _DAY_AND_MONTH(padded[text])}
    if options.short_dates == "days":
        sure, likely = sure - set(numbers), set()
    if likely - sure and not sure and not options.short_dates:
        if len(likely) < len(numbers) or not any(map(_DAY_AND_MONTH, likely)):
            return []
        detail = (
            f"{quoted(numbers[0])} may be a day and a month, or a number of days. "
            "Write it with its year, or send short_dates as 'dates' or 'days'."
        )
        position = texts.index(numbers[0])
        raise invalid(
            table.fault("ambiguous_date", detail, field, position, "short_dates", SHORT_DATES)
        )
    short = [position for position, text in enumerate(texts) if text in sure or text in likely]
    for position in short:
        texts[position] = padded.get(texts[position], texts[position]).replace(",", ".")
    return short


def _start_date(
    table: SourceTable, field: str, texts: list[str], position: int, fields: Mapping[str, Any]
) -> date:
    with suppress(ValueError):
        return date.fromisoformat(str(fields.get("start_date")))
    detail = f"{quoted(texts[position])} has no year. Add one, or send start_date to count from."
    raise invalid(table.fault("ambiguous_date", detail, field, position, "start_date"))
