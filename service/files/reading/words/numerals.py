"""Every value that one cell's number could have. The whole file then decides between them."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from service.files.reading.words.currencies import Currency, currency_of

_ZEROS = "٠۰०০๐０"
_TO_ASCII = str.maketrans(
    {chr(ord(zero) + digit): str(digit) for zero in _ZEROS for digit in range(10)}
    | dict.fromkeys("−–—‐‑‒－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("’‘ʼ´٬", "'")
    | dict.fromkeys("\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u2066\u2067\u2069\ufeff", "")
    | {"،": ",", "，": ",", "．": "."}
)
_ARABIC_MARK = "٫"
_LONGEST = 100

# The short way for most cells: no grouping, and no three places that could be taken for it.
_PLAIN = re.compile(r"(?:0|[1-9][0-9]*)(\.(?:[0-9]{1,2}|[0-9]{4,}))?").fullmatch
_PARTS = re.compile(
    r"([^0-9]*?)([.,٫]?[0-9](?:[0-9.,٫' ]*[0-9])?)(?:[eE]([+-]?[0-9]{1,3})|[.,]--?|[.,])?([^0-9]*)"
).fullmatch
_GROUPS = (
    r"[1-9][0-9]{0,2}(?P<a>@)[0-9]{3}(?:(?P=a)[0-9]{3})*"  # In thousands,
    r"|[1-9][0-9]?(?P<b>@)(?:[0-9]{2}(?P=b))+[0-9]{3}"  # in lakhs and crores,
    r"|[1-9][0-9]{0,3}(?P<c>@)[0-9]{4}(?:(?:(?P=c)[0-9]{4})+|(?=[.,]))"  # or in ten thousands.
)
_WITH_MARK = {
    mark: re.compile(
        rf"([0-9]*|{_GROUPS.replace('@', f'[{other} {chr(39)}]')})(?:[{mark}](?P<places>[0-9]+))?"
    ).fullmatch
    for mark, other in (".,", ",.")
}


class Numeral(NamedTuple):
    """A plain decimal for each decimal mark under which the text is a number."""

    with_point: str | None
    with_comma: str | None
    currency: Currency | None = None


def in_ascii(text: str) -> str:
    """With the digits, dashes and spaces of other scripts replaced."""
    return text if text.isascii() else text.translate(_TO_ASCII).strip()


def read_numeral(text: str) -> Numeral | None:
    if len(text) > _LONGEST:
        return None
    if plain := _PLAIN(text):
        if plain[1] is None:
            return Numeral(text, text)
        return Numeral(text.rstrip("0").rstrip("."), None)
    text = in_ascii(text).removeprefix("'")
    if not (parts := _PARTS(text)):
        return _accounting_zero(text)
    before, body, exponent, after = parts.groups()
    if before and body[0] == "." and before[-1].isalpha():  # The point of "Rs.500" is no mark.
        body = body[1:]
    if (affixes := _affixes(before, after)) is None:
        return None
    sign, currency = affixes
    if _ARABIC_MARK in body:
        point = comma = _plain(sign, body.replace(_ARABIC_MARK, "."), ".", exponent)
    else:
        point, comma = _plain(sign, body, ".", exponent), _plain(sign, body, ",", exponent)
    return Numeral(point, comma, currency) if point or comma else None


def _accounting_zero(text: str) -> Numeral | None:
    """The accounting format shows zero as a dash beside the currency sign."""
    currency = currency_of(text.replace("-", "")) if text.count("-") == 1 else None
    return Numeral("0", "0", currency) if currency else None


@lru_cache(maxsize=256)
def _affixes(before: str, after: str) -> tuple[str, Currency | None] | None:
    """The sign and the currency, from what stands around the digits."""
    around = f"{before}0{after}"
    signs = re.sub(r"[^-+()0]", "", around)
    if signs not in ("0", "+0", "-0", "0-", "(0)"):
        return None
    currencies = [currency_of(name) for name in re.split(r"[-+()0]", around) if name.strip()]
    known = [currency for currency in currencies if currency]
    if len(known) < len(currencies) or (known and not frozenset.intersection(*known)):
        return None
    return "" if signs in ("0", "+0") else "-", frozenset.intersection(*known) if known else None


def _plain(sign: str, body: str, mark: str, exponent: str | None) -> str | None:
    if not (found := _WITH_MARK[mark](body)):
        return None
    whole, places = found[1], found["places"]
    if separator := found["a"] or found["b"] or found["c"]:
        if exponent:
            return None
        whole = whole.replace(separator, "")
    if exponent:
        whole, _, places = f"{Decimal(f'{whole}.{places or 0}e{exponent}'):f}".partition(".")
    whole, places = whole.lstrip("0") or "0", places and places.rstrip("0")
    text = f"{whole}.{places}" if places else whole
    return text if text == "0" else sign + text
