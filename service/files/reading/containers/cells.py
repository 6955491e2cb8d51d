"""Turns the typed cells of any workbook into the texts of a grid."""

import math
from datetime import datetime, timedelta
from decimal import Decimal

from service.files.reading.containers.cell_formats import PLAIN, CellFormat, Display
from service.files.reading.grid import LabelledNumber, StoredNumber

DAY_ZERO = datetime(1899, 12, 30)
SECONDS_A_DAY = 86_400
_DAYS_TO_1904 = 1462
_DAYS_TO_10000 = 2_958_466
_FIRST_LIKELY_DATE = 10_000  # In 1927. As a length of time, it would be 27 years.
_NUMBER = Display.NUMBER  # An enum's member is slow to look up for every cell.
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def number_cell(value: float, cell_format: CellFormat = PLAIN, from_1904: bool = False) -> str:
    """A stored number, with the meaning that its format gives it."""
    if not math.isfinite(value):
        return "#NUM!"
    if cell_format.cases:
        cell_format = cell_format.for_value(value)
    display = cell_format.display
    if display is _NUMBER:
        text = plain_decimal(value)
        if cell_format.label:
            return LabelledNumber(text, cell_format.label)
        if cell_format.zeros and text.isdigit():
            return text.zfill(cell_format.zeros)
        return StoredNumber(text)
    if display is Display.PERCENTAGE:
        return LabelledNumber(f"{Decimal(plain_decimal(value)).scaleb(2):f}", "%")
    if display is Display.ELAPSED or (display is Display.CLOCK and value < _FIRST_LIKELY_DATE):
        return seconds_cell(value * SECONDS_A_DAY)
    if 0 <= value < _DAYS_TO_10000 - _DAYS_TO_1904 * from_1904:
        return _serial_date(value, from_1904)
    return StoredNumber(plain_decimal(value))


def _serial_date(days: float, from_1904: bool) -> str:
    if from_1904 and days:
        days += _DAYS_TO_1904
    elif 1 <= days < 60:  # Excel counts a 29 February 1900.
        days += 1
    return date_cell(DAY_ZERO + timedelta(days=days))


def date_cell(moment: datetime) -> str:
    """An ISO date, with the time of day unless that is midnight."""
    if moment.microsecond >= 500_000 and moment.year < datetime.max.year:
        moment += timedelta(seconds=1)
    return moment.isoformat(" ", "seconds")[:19].removesuffix(" 00:00:00")


def seconds_cell(seconds: float) -> str:
    """A time on the clock, or a length of time."""
    return LabelledNumber(str(round(seconds)), "seconds")


def error_cell(code: int) -> str:
    """The text of an error, by its code in the binary formats."""
    return _ERRORS.get(code, "#N/A")


def plain_decimal(number: float) -> str:
    """The number without an exponent."""
    if number.is_integer() and -1e15 < number < 1e15:
        return str(int(number))
    # Past 15 digits is the noise of binary arithmetic, unless a large amount needs the places.
    text = f"{number:.15g}" if abs(number) < 1e9 else repr(number).removesuffix(".0")
    return f"{Decimal(text):f}" if "e" in text else text
