"""Currency signs and codes."""

from schemas.currencies import COMMON_CODES

Currency = frozenset[str]  # The codes that a sign may stand for.

CODES = COMMON_CODES | {"IRT"}  # The toman has no ISO code.

_SIGNS = {
    "$ dollar dollars": "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP UYU BRL",
    "us$ $us": "USD",
    "c$ ca$": "CAD",
    "a$ au$": "AUD",
    "nz$": "NZD",
    "s$": "SGD",
    "hk$": "HKD",
    "nt$": "TWD",
    "mx$": "MXN",
    "r$": "BRL",
    "€ euro euros": "EUR",
    "£": "GBP EGP",
    "¥ ￥": "JPY CNY",
    "円": "JPY",
    "元 rmb cn¥": "CNY",
    "₹": "INR",
    "rs ₨": "INR PKR LKR NPR",
    "₩ 원": "KRW",
    "₽ руб р": "RUB",
    "₴ грн": "UAH",
    "₺ tl": "TRY",
    "₪": "ILS",
    "₫": "VND",
    "฿": "THB",
    "₱": "PHP",
    "₦": "NGN",
    "₸": "KZT",
    "zł": "PLN",
    "kč": "CZK",
    "ft": "HUF",
    "lei": "RON",
    "лв": "BGN",
    "kr": "SEK NOK DKK ISK",
    "fr sfr": "CHF",
    "r": "ZAR",
    "rp": "IDR",
    "rm": "MYR",
    "﷼ ریال ريال": "IRR SAR QAR OMR YER",
    "تومان": "IRT",
    "ر.س": "SAR",
    "د.إ": "AED",
}
_CURRENCIES = {code.lower(): frozenset([code]) for code in CODES} | {
    sign: frozenset(codes.split()) for signs, codes in _SIGNS.items() for sign in signs.split()
}


def currency_of(text: str) -> Currency | None:
    return _CURRENCIES.get(text.replace(" ", "").rstrip(".").lower())
