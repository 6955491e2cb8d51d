"""What a header says beyond its field: a unit of time, a scale, a rate or a currency."""

import re

from service.files.reading.words.currencies import CODES, Currency, currency_of
from service.files.reading.words.synonyms import COST_PART_WORDS
from service.files.reading.words.vocabulary import folded, words

_UNIT_NAMES = {
    "days": "d day days dy dys workday workdays wd t tag tage tagen at arbeitstage j jour jours "
    "dia dias giorno giorni gg dag dagen روز",
    "hours": "h hr hrs hour hours hur std stunde stunden arbeitsstunden "
    " heure heures hora horas ora ore uur uren "
    "ساعت",
    "minutes": "min mins minute minutes minuten minuto minutos minuti دقیقه",
    "seconds": "sec secs second seconds sek sekunden secondes segundos secondi",
    "weeks": "w wk wks week weeks kw cw woche wochen semaine semaines semana semanas settimane "
    "هفته",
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
_SCALED_SIGN = re.compile(r"\bT ?[€$£]|[万千億亿]")
_RATE = re.compile(r"\b(?:per|pro|je|each|unit)\b|/", re.IGNORECASE)
_PER = re.compile(r"(?:/|\b(?:per|pro|je|par|por)\b) ?([a-z]+)")
_PER_UNIT = re.compile(
    r"(?:\b(?:per|pro|je|par|por)[ _]|/ ?|_per_)"
    r"(?:units?|pieces?|pcs?|items?|parts?|each|ea|stuck|stk|st|einheit|unite|unidad|pieza|pezzo)\b"
    r"|\b(?:each|ea)\b|\(unit\)"
)
_PERCENT_WORDS = frozenset(words("percent percentage pct prozent pourcentage porcentaje share"))
_PLAIN_REMARKS = frozenset(
    words(
        "planned plan est estimated expected total net required optional remaining working "
        "work calendar business in s soll geplant operations operation"
    )
)
_PAST_WORDS = frozenset(
    words("actual actuals real ist date spent booked variance reel reelle effettivo ytd")
)
_ONE_OFF_WORDS = frozenset(
    words("flat fixed once off lump onetime oneoff total pauschal einmalig forfait fija unica")
)
_COST_WORDS = frozenset(words("cost costs kosten cout couts coste costes costo costi"))
_COST_PARTS = frozenset(COST_PART_WORDS.split())


def without_remarks(header: str) -> str:
    """A header without what stands in its brackets."""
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
    is_named = word == "in" or word in TIME_UNITS or word in _PERCENT_WORDS
    return is_named or word.upper() in CODES or _is_scale(word)


def _is_scale(word: str) -> bool:
    scaled = _SCALED_CODE(word)
    # "Mall" and "tall" are words, not millions and thousands of lek.
    code = (scaled[1] or scaled[2]).upper() if scaled else ""
    return bool(_SCALE(word)) or (code in CODES and code != "ALL")


def is_rate(header: str) -> bool:
    """Tells "Cost (per hour)" from the job's cost."""
    per = _PER.search(folded(header))
    return bool(_RATE.search(remarks(header)) or (per and per[1] in TIME_UNITS))


def without_per_unit(header: str) -> str | None:
    """Turns "Price per piece" into "price". None if the header says no such thing."""
    rest, count = _PER_UNIT.subn(" ", folded(header))
    return rest if count else None


def is_percent(header: str) -> bool:
    """Tells whether a header or a cell's label speaks of a percentage."""
    return "%" in header or not _PERCENT_WORDS.isdisjoint(words(header))


def is_of_the_past(header: str) -> bool:
    """Tells "Cost (actual)" from what is planned."""
    return not _PAST_WORDS.isdisjoint(words(remarks(header)))


def is_one_off(header: str) -> bool:
    """Tells whether a fee's header says that it is paid once."""
    return not _ONE_OFF_WORDS.isdisjoint(words(header)) or "one time" in " ".join(words(header))


def is_part_of_the_cost(header: str) -> bool:
    """Tells "Material cost" and "Cost (labour)" from the whole."""
    said = set(words(header)) - ({"operations"} & set(words(remarks(header))))
    is_a_cost = not _COST_WORDS.isdisjoint(said) or any(word.endswith("kosten") for word in said)
    return is_a_cost and not _COST_PARTS.isdisjoint(said) and said.isdisjoint(("center", "centre"))


def remarks_a_part(header: str) -> bool:
    """Tells whether a header's brackets make it a part, as in "Cost (material)"."""
    return is_part_of_the_cost(f"cost ({remarks(header)})")


def time_unit(header: str) -> str | None:
    """The unit of time that a header names, in its brackets or at its end."""
    header = without_per_unit(header) or header
    remarked, last = words(remarks(header)), words(without_remarks(header))[-1:]
    if short := {"s": "seconds", "mn": "minutes", "mm ss": "minutes"}.get(" ".join(remarked)):
        return short
    # Outside brackets, "at" ends a header such as "Due at".
    named = [*remarked, *(word for word in last if word != "at")]
    return next((TIME_UNITS[word] for word in named if word in TIME_UNITS), None)


def unit_called(label: str) -> str | None:
    """The unit of time that a cell, or the end of one, names."""
    said = [word for word in words(label) if word not in ("working", "work", "business")]
    if len(said) == 2 and said[1] == "s":  # As in "hour(s)".
        said.pop()
    short = {"m": "minutes", "mn": "minutes", "s": "seconds"}
    return TIME_UNITS.get(said[0], short.get(said[0])) if len(said) == 1 else None


def has_unknown_remark(header: str) -> bool:
    """Tells whether a duration's brackets hold something that may be a unit."""
    said = words(remarks(without_per_unit(header) or header))
    return any(word not in _PLAIN_REMARKS and word not in _PAST_WORDS for word in said)


def has_scale(header: str) -> bool:
    """Tells whether amounts count in thousands, cents or the like."""
    return bool(_SCALED_SIGN.search(header)) or any(map(_is_scale, words(header)))


def currency_in(header: str) -> Currency | None:
    """The currency that a header names."""
    remark = remarks(header).removeprefix("in ")
    # Outside brackets only capitals are a code, as "all" and "try" are also words.
    last = header.replace("_", " ").split()[-1:]
    bare = [word for word in last if word == word.upper() or word in ("eur", "usd", "gbp")]
    return next(filter(None, map(currency_of, [remark, *remark.split(), *bare])), None)
