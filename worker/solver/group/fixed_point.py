"""Sums over many orders, where exact fractions would grow without end."""

from fractions import Fraction

from schemas.numbers import Exact

# A slope that is off in its last bit, over 10^9 days and a million jobs, moves a sum by 2^-26 of
# a millionth. Snapping to 2^-20 then restores every sum that is a whole number of millionths.
BITS = 96
_SNAP_BITS = 20


def fixed(value: Exact) -> int:
    """Converts an exact value to fixed point."""
    return (value.numerator << BITS) // value.denominator


def snapped(value: int) -> int:
    """Removes a sum's rounding error, so that equal sums compare equal."""
    noise = BITS - _SNAP_BITS
    return (value + (1 << noise - 1)) >> noise << noise


def exact(value: int) -> Fraction:
    """Converts a fixed-point sum back."""
    return Fraction(snapped(value), 1 << BITS)


def rounded(value: int) -> int:
    """Converts a fixed-point sum to the nearest whole millionth, and a half to the even one."""
    whole, rest = divmod(snapped(value), 1 << BITS)
    return whole + (rest + whole % 2 > 1 << BITS - 1)


def rounded_down(value: int) -> int:
    """Converts a fixed-point sum to the whole millionth below it."""
    return snapped(value) >> BITS
