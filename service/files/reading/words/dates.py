"""Every day that one cell's date could be. The whole file then decides between them."""

import re
from datetime import date
from typing import NamedTuple

from service.files.reading.words.numerals import in_ascii
from service.files.reading.words.vocabulary import words

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAY = re.compile(
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|mo|di|mi|do|fr|sa|so"
    r"|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch"
).fullmatch
_FILLERS = frozenset({"st", "nd", "rd", "th", "er", "of", "de", "del"})
_TIME_OF_DAY = re.compile(
    r"(?:T|,? +(?:at )?)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?: ?[ap]\.?m\.?| uhr)?"
    r"(?: ?(?:Z|UTC|GMT))?(?: ?[+-][0-9]{2}(?::?[0-9]{2})?)?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(
    r"([0-9]{4}) ?[-/.年년] ?([0-9]{1,2}) ?[-/.月월] ?([0-9]{1,2}) ?[.日일]?"
).fullmatch
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})(?:T[0-9]{4,6}Z?)?").fullmatch
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})\.?").fullmatch
_PIECE = re.compile(r"[0-9]+|[a-z]+|\S")
_HIJRI_YEARS = range(1300, 1500)
_LONGEST = 60
_DAYS_OVERDUE = 92


class DateReadings(NamedTuple):
    """An ISO date for each order of day and month under which the text is a date."""

    day_first: str | None
    month_first: str | None


def read_date(text: str) -> DateReadings | None:
    """Reads a date that has a year. A time of day is dropped."""
    if len(text) > _LONGEST:
        return None
    text = in_ascii(text).removeprefix("'").removesuffix("*")  # Primavera stars a constraint.
    if ":" in text:
        text = _TIME_OF_DAY.sub("", text)
    first, _, rest = text.partition(" ")
    if _WEEKDAY(first.rstrip(".,").lower()):
        text = rest.strip()
    if found := _YEAR_LAST(text):
        one, _, other, year = found.groups()
        readings = DateReadings(_iso(year, other, one), _iso(year, one, other))
        return readings if any(readings) else None
    found = _YEAR_FIRST(text) or _COMPACT(text)
    day = _iso(*found.groups()) if found else _with_month_name(text)
    return DateReadings(day, day) if day else None


def read_short_date(text: str, start: date) -> DateReadings | None:
    """Reads a date without a year, as the one from three months before the start to nine after."""
    earliest = date.fromordinal(max(1, start.toordinal() - _DAYS_OVERDUE))
    mark = next((mark for mark in "./-" if mark in text), " ")
    years = [f"{text.rstrip('.')}{mark}{earliest.year + more}" for more in (0, 1)]
    readings = list(filter(None, map(read_date, years)))
    in_reach = (
        next((day for each in readings if (day := each[way]) and day >= str(earliest)), None)
        for way in (0, 1)
    )
    found = DateReadings(*in_reach)
    return found if any(found) else None


def _with_month_name(text: str) -> str | None:
    pieces = [piece for piece in _PIECE.findall(" ".join(words(text))) if piece not in _FILLERS]
    numbers = [piece for piece in pieces if piece.isascii() and piece.isdigit()]
    if len(pieces) != 3 or len(numbers) != 2:
        return None
    name = next(piece for piece in pieces if piece not in numbers)
    months = [at for at, names in enumerate(_MONTH_NAMES, 1) if f" {name}" in f" {names}"]
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    if len(name) < 3 or len(months) != 1 or len(year) not in (2, 4) or len(day) > 2:
        return None
    return _iso(year, str(months[0]), day)


def _iso(year: str, month: str, day: str) -> str | None:
    full_year = int(year) + (2000 if len(year) == 2 else 0)
    try:
        found = date(full_year, int(month), int(day))
    except ValueError:
        return None
    return None if full_year in _HIJRI_YEARS else found.isoformat()
