"""What a header says beyond its field: a unit of time, a scale or a currency."""

import re

from service.files.reading.currencies import CODES, Currency, currency_of
from service.files.reading.vocabulary import words

_UNIT_NAMES = {
    "days": "d day days workday workdays wd t tag tage tagen at arbeitstage j jour jours dia dias "
    "giorni روز",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas ore ساعت",
    "minutes": "min mins minute minutes minuten minutos minuti دقیقه",
    "seconds": "sec secs second seconds sek sekunden",
    "weeks": "w wk wks week weeks woche wochen semaines semanas settimane هفته",
    "months": "mo mth month months monat monate mois meses mesi ماه",
    "years": "y yr yrs year years jahre",
    "shifts": "shift shifts schichten",
}
TIME_UNITS = {name: unit for unit, names in _UNIT_NAMES.items() for name in words(names)}

_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_SCALE = re.compile(
    r"k|m|mm|mn|mln|mio|mil|mill|mrd|bn|tsd|ths|thous|x?1?0{2,}s?|(?:hundred|thousand|million"
    r"|billion|lakh|lac|crore|cent)s?|tausend|millionen|miles|milliers|tys|тыс|млн"
    r"|هزار|میلیون|میلیارد"
).fullmatch
_SCALED_CODE = re.compile(r"(?:k|t|m|mm|mn|mio)([a-z]{3})|([a-z]{3})(?:k|m|mm|mn|bn|000)").fullmatch
_SCALED_SIGN = re.compile(r"\bT ?[€$£]|%|[万千億亿]")
_RATE = re.compile(r"\b(?:per|pro|je|each|unit)\b|/", re.IGNORECASE)
_PLAIN_REMARKS = frozenset(
    words(
        "planned plan est estimated expected total net required optional remaining working "
        "work calendar business in s soll geplant"
    )
)


def without_remarks(header: str) -> str:
    return _BRACKETS.sub(" ", header)


def remarks(header: str) -> str:
    """What stands in a header's brackets."""
    return " ".join(_BRACKETS.findall(header))


def stem(header: str) -> str:
    """A header's key without its unit: that of cost for both "Cost (EUR)" and "cost_in_eur"."""
    kept = words(without_remarks(header))
    while len(kept) > 1 and _is_unit(kept[-1]):
        kept.pop()
    return "".join(kept)


def _is_unit(word: str) -> bool:
    return word == "in" or word in TIME_UNITS or word.upper() in CODES or _is_scale(word)


def _is_scale(word: str) -> bool:
    scaled = _SCALED_CODE(word)
    # "Mall" and "tall" are words, not millions and thousands of lek.
    code = (scaled[1] or scaled[2]).upper() if scaled else ""
    return bool(_SCALE(word)) or (code in CODES and code != "ALL")


def is_rate(header: str) -> bool:
    """As in "Cost (per hour)", which is not the job's cost."""
    return bool(_RATE.search(remarks(header)))


def time_unit(header: str) -> str | None:
    remarked, last = words(remarks(header)), words(without_remarks(header))[-1:]
    if remarked == ["s"]:
        return "seconds"
    # Outside brackets, "at" ends a header such as "Due at".
    named = [*remarked, *(word for word in last if word != "at")]
    return next((TIME_UNITS[word] for word in named if word in TIME_UNITS), None)


def has_unknown_remark(header: str) -> bool:
    return any(word not in _PLAIN_REMARKS for word in words(remarks(header)))


def has_scale(header: str) -> bool:
    return bool(_SCALED_SIGN.search(header)) or any(map(_is_scale, words(header)))


def currency_in(header: str) -> Currency | None:
    remark = remarks(header).removeprefix("in ")
    # Outside brackets only capitals are a code, as "all" and "try" are also words.
    last = header.replace("_", " ").split()[-1:]
    bare = [word for word in last if word == word.upper() or word in ("eur", "usd", "gbp")]
    return next(filter(None, map(currency_of, [remark, *remark.split(), *bare])), None)
