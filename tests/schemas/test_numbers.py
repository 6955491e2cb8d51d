from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas import json_text
from schemas.numbers import amount_text, read_millionths, time_number


@pytest.mark.parametrize(
    ("text", "millionths"),
    [
        ("0.1", 100_000),
        ('"-4"', -4_000_000),
        ('"-0.5"', -500_000),
        ('"+.5"', 500_000),
        ("1.5e3", 1_500_000_000),
        ("0.0000005", 0),
        ("0.0000015", 2),
        ("0.00000050000000000000000000000000000000000000000000000001", 1),
        ("1e-999999", 0),
        ("123456789012345678.123456", 123456789012345678_123456),
    ],
)
def test_numbers_are_read_exactly_and_rounded_half_even(text, millionths):
    assert read_millionths(json_text.decode(text.encode())) == millionths


@pytest.mark.parametrize("value", [True, None, [], "", "NaN", "inf", "1,5", "1_000", "0x10", "۱۲"])
def test_what_is_not_a_decimal_is_refused(value):
    with pytest.raises(ValueError):  # noqa: PT011
        read_millionths(value)


@pytest.mark.parametrize("value", ["1e999999", Decimal("1e36"), 10**40, "1e" + "9" * 30])
def test_huge_numbers_are_refused_before_they_are_expanded(value):
    with pytest.raises(OverflowError):
        read_millionths(value)


@pytest.mark.parametrize(
    ("millionths", "text"),
    [
        (0, "0"),
        (-4_000_000, "-4"),
        (100_000_000, "100"),
        (-1, "-0.000001"),
        (Fraction(203_000_000, 24), "8.458333"),
        (Fraction(5, 2), "0.000002"),
        (Fraction(-1, 3), "0"),
    ],
)
def test_amounts_leave_as_plain_decimals(millionths, text):
    assert amount_text(millionths) == text


@given(st.integers(0, 10**21))
def test_times_leave_as_numbers_with_every_digit(millionths):
    assert Fraction(json_text.encode(time_number(millionths)).decode()) * 10**6 == millionths
