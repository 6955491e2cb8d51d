"""Exact numbers: amounts and times are counted in millionths, and never pass through a float."""

import re
from collections.abc import Collection
from decimal import ROUND_HALF_EVEN, Context, Decimal, InvalidOperation
from fractions import Fraction
from math import gcd, lcm

PLACES = 6
UNIT = 1_000_000

# Millionths of a currency unit or of a day. A Fraction appears only where a division leaves one.
Exact = int | Fraction

_MOST_DIGITS = 36
_CONTEXT = Context(prec=_MOST_DIGITS + PLACES + 1, rounding=ROUND_HALF_EVEN)
_MILLIONTH = Decimal(1).scaleb(-PLACES)
_SHORT_DECIMAL = re.compile(r"(-?[0-9]{1,18})(?:\.([0-9]{1,6}))?").fullmatch
DECIMAL_PATTERN = r"^[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?$"
_ANY_DECIMAL = re.compile(DECIMAL_PATTERN).fullmatch
_FLOAT_SAFE = 10**15  # A float prints back any decimal of up to 15 digits.


def read_millionths(value: object) -> int:
    """Read a JSON number or a decimal string, rounding half-even.

    Raises ValueError for anything else, and OverflowError from 10^36 on.
    """
    if type(value) is int:
        if abs(value) >= 10**_MOST_DIGITS:
            raise OverflowError
        return value * UNIT
    if not isinstance(value, str | Decimal):
        raise ValueError
    text = str(value)
    if short := _SHORT_DECIMAL(text):
        whole, places = short.groups("")
        return int(whole + places.ljust(PLACES, "0"))
    if not _ANY_DECIMAL(text := text.strip()):
        raise ValueError
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise OverflowError from None
    if number and number.adjusted() >= _MOST_DIGITS:
        raise OverflowError
    return int(number.quantize(_MILLIONTH, context=_CONTEXT).scaleb(PLACES, _CONTEXT))


def share_of(amount: Exact, part: Exact, whole: Exact) -> Exact:
    """Works out amount × part / whole, as an integer where it is one, since those are quicker."""
    top = amount.numerator * part.numerator * whole.denominator
    bottom = amount.denominator * part.denominator * whole.numerator
    quotient, rest = divmod(top, bottom)
    return Fraction(top, bottom) if rest else quotient


def common_unit(values: Collection[Exact]) -> Exact:
    """The largest of which all the values are whole multiples."""
    top = gcd(*(value.numerator for value in values)) or 1
    bottom = lcm(*{value.denominator for value in values})
    return top if bottom == 1 else Fraction(top, bottom)


def amount_text(millionths: Exact) -> str:
    """A plain decimal without exponent or trailing zeros, rounded half-even."""
    rounded = millionths if type(millionths) is int else _rounded(millionths)
    whole, part = divmod(abs(rounded), UNIT)
    text = f"{whole}.{part:06d}".rstrip("0") if part else str(whole)
    return "-" + text if rounded < 0 else text


def time_number(millionths: Exact) -> int | float | Decimal:
    """A value that JSON writes as a number with exactly these digits."""
    rounded = millionths if type(millionths) is int else _rounded(millionths)
    if rounded % UNIT == 0:
        return rounded // UNIT
    return rounded / UNIT if abs(rounded) < _FLOAT_SAFE else Decimal(amount_text(rounded))


def _rounded(fraction: Exact) -> int:
    """The same as `round`, in a third of the time."""
    bottom = fraction.denominator
    quotient, rest = divmod(2 * fraction.numerator + bottom, 2 * bottom)
    return quotient - (not rest and quotient % 2)
