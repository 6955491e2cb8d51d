"""Reads payment terms in words, such as "Net 30" or "30% now, balance 60 days".

Every word must be known. So terms that say more than instalments can hold are refused, not cut.
"""

import re
from decimal import Decimal
from functools import lru_cache

from msgspec import Struct
from msgspec.structs import replace

from service.files.reading.words.numerals import in_ascii
from service.files.reading.words.vocabulary import folded

# Each phrase becomes a token. The longer ones come first.
_PHRASES = {
    "NEXT_END": r"end of (?:the )?(?:following|next) month|eonm|eofm|ende (?:des )?folgemonats?"
    r"|fin d[eu] mois (?:suivant|prochain)|fin(?:al)? del? (?:mes (?:siguiente|proximo)"
    r"|(?:siguiente|proximo) mes)|fine (?:del )?mese (?:successivo|prossimo)|einde volgende maand",
    "MONTH_END": r"end of (?:the )?(?:current |this |invoice )?month|month(?:'?s)?[- ]end|eom|cm"
    r"|current month|monatsende|ende des monats|ultimo|fin d[eu] mois|fdm|fin(?:al)? del? mes"
    r"|fine mese|(?:df|j)?f\.? ?m\b|einde maand",
    "NEXT_MONTH": r"(?:following|next) month|mfi|prox|folgemonats?|mois suivant|mes siguiente",
    "BEFORE": r"before|prior to|vor|avant|antes",
    "END": r"versand|receipt|delivery|completion|shipment|shipping|dispatch|c\.?o\.?d|lieferung"
    r"|erhalt|nachnahme|reception|livraison|entrega|consegna|rimessa diretta",
    "DEPOSIT": r"down|deposit|anzahlung|acompte|acconto|aanbetaling",
    "START": r"(?:in )?advance|up[- ]?front|pre-?pa(?:id|y|yment)|pro[- ]?forma|order|start|signing"
    r"|cia|cwo|pia|vorkasse|vorauskasse|vorauszahlung|voraus|auftrag|auftragserteilung"
    r"|bestellung|avance|commande|anticip(?:o|ado|ato)|adelantado|pedido|ordine"
    r"|vooruitbetaling",
    "NOW": r"now|immediate(?:ly)?|cash|sofort|jetzt|bar|immediat(?:ement)?|maintenant|comptant"
    r"|inmediato|ahora|contado|immediato|subito|contanti|direct|contant",
    "REST": r"balance|rest|remainder|remaining|restbetrag|restzahlung|solde|reste|resto|saldo",
    "AFTER": r"after|from|nach|ab|apres|despues|dopo|na",
    "DAYS": r"days?|dys|d|tagen?|tag|tg|t|jours?|jrs|j|dias?|giorni|gg|dagen",
    "WEEKS": r"weeks?|wks?|w|wochen?|semaines?|semanas?",
    "NET": r"net|netto?|nets|neto|nt|n",
    "DAY_OF_MONTH": r"st|nd|rd|th",
    "ON": r"on the|le|am|zum",
    "": r"payments?|payable|pay|paid|due|terms?|within|in|on|upon|at|by|with|of|the|and|then|to"
    r"|invoice|invoicing|date|credit|calendar|full|strictly|zahlbar|zahlung|fallig|innerhalb|von"
    r"|bei|ohne abzug|rein|rechnungsdatum|rechnung|rechnungserhalt|des|und|paiement|a|la|de|du|et"
    r"|sous|facture|pago|al|y|el|factura|fecha|pagamento|alla|all|data fattura|d\.? ?f|e"
    r"|binnen|rb|riba",
}
_TOKEN = re.compile(
    r"(?P<PERCENT>\d{1,3}(?:[.,]\d{1,2})?) ?(?:%|percent\b|prozent\b)|(?P<NUMBER>\d{1,4})|"
    + "|".join(f"(?P<{name or 'FILLER'}>{each})(?![a-z])" for name, each in _PHRASES.items())
    + r"|(?P<GAP>[\s,;:+.'()/&_-]+)"
)
# A discount for paying early, as in "2/10 net 30" or "14 Tage 2% Skonto, 30 Tage netto".
_RATE = r"\d(?:[.,]\d+)? ?"
_DAYS = r"(?:(?:within|innerhalb|in|sous) )?\d\d? ?(?:days|tagen?|jours)?"
_NAMED = r"(?:skonto|discount|escompte)"
_OFFER = (
    rf"(?:{_RATE}% ?{_NAMED}?[ /]*{_DAYS}(?: {_NAMED})?|{_DAYS},? {_RATE}% ?{_NAMED}|{_RATE}/\d\d?)"
)
_DISCOUNT = re.compile(
    rf"^(?:{_OFFER}[,; ]+)+(?:sonst |otherwise )?(?=n(?:et|etto)?[ /]?\d|\d+ \w+ net)"
    rf"|[,; (]+(?=.*{_NAMED}){_OFFER}\)?$"
)
_EQUAL_PARTS = re.compile(r"(?:rb )?(\d+(?:/\d+)+|\d+(?:-\d+){2,})(.*)").fullmatch
_LONGEST = 200

_NO_DELAY = ("PERCENT", "REST", "START", "DEPOSIT", "BEFORE", "END", "NOW")

Token = tuple[str, str]


class Term(Struct, frozen=True):
    """One instalment. Without a share, it takes the rest."""

    share: Decimal | None = None
    on_start: bool = False
    days: int = 0
    month_end: int | None = None
    then_days: int = 0


class Terms(Struct, frozen=True):
    """What a cell's words come to."""

    instalments: tuple[Term, ...]
    has_discount: bool = False


@lru_cache(maxsize=1024)
def read_terms(text: str) -> Terms | None:
    """Reads the words, or returns None if they are not understood in full."""
    said = folded(in_ascii(text)).strip()
    if len(said) > _LONGEST or re.fullmatch(r"0\d+|\d*[.,]\d+|-.*", said):  # 0001 is an ERP's code.
        return None
    said, discounts = _DISCOUNT.subn("", said)
    found = _in_equal_parts(said) or _instalments(_tokens(said) or [])
    return Terms(found, bool(discounts)) if found else None


def _tokens(said: str) -> list[Token] | None:
    tokens, position = [], 0
    while position < len(said):
        if not (found := _TOKEN.match(said, position)) or not found.lastgroup:
            return None
        if found.lastgroup not in ("GAP", "FILLER"):
            tokens.append((found.lastgroup, found[found.lastgroup]))
        position = found.end()
    return tokens


def _in_equal_parts(said: str) -> tuple[Term, ...] | None:
    """As in "30/60/90 days"."""
    if not (found := _EQUAL_PARTS(said)):
        return None
    days = [int(number) for number in re.split("[/-]", found[1])]
    tail = _tokens(found[2])
    if tail is None or days != sorted(set(days)) or any(each % 30 for each in days):
        return None
    terms = [_term([("NUMBER", str(each)), *tail], is_last=True) for each in days]
    if not (known := list(filter(None, terms))):
        return None
    share = round(Decimal(1) / len(days), 6)
    return (*(replace(term, share=share) for term in known[:-1]), known[-1])


def _instalments(tokens: list[Token]) -> tuple[Term, ...] | None:
    clauses: list[list[Token]] = [[]]
    for token in tokens:
        has_size = any(kind in ("PERCENT", "REST") for kind, _ in clauses[-1])
        is_the_rests_size = token[0] == "PERCENT" and [kind for kind, _ in clauses[-1]] == ["REST"]
        names_the_rest = token[0] == "REST" and [kind for kind, _ in clauses[-1]] == ["PERCENT"]
        follows_a_deposit = (
            token[0] in ("NET", "NUMBER")
            and clauses[-1][-1:]
            and (clauses[-1][-1][0] in ("START", "DEPOSIT", "NOW"))
        )
        if has_size and (token[0] in ("PERCENT", "REST") or follows_a_deposit):
            clauses += [] if is_the_rests_size or (names_the_rest and clauses[:-1]) else [[]]
        clauses[-1].append(token)
    terms = [_term(clause, clause is clauses[-1]) for clause in clauses]
    known = list(filter(None, terms))
    if len(known) < len(terms) or any(term.share is None for term in known[:-1]):
        return None
    stated = sum(term.share or 0 for term in known)
    if known[-1].share is None or stated == 1:
        return (*known[:-1], replace(known[-1], share=None)) if stated <= 1 else None
    # "30% deposit" leaves the rest to the end. "50% in 30 days" leaves it open.
    return (*known, Term()) if stated < 1 and all(term.on_start for term in known) else None


def _term(clause: list[Token], is_last: bool) -> Term | None:
    percents = [Decimal(text.replace(",", ".")) for kind, text in clause if kind == "PERCENT"]
    share = percents[0] / 100 if percents else None
    kinds = {kind for kind, _ in clause}
    if ("DEPOSIT" in kinds and share is None) or {"BEFORE", "NUMBER"} <= kinds:
        return None
    if "DEPOSIT" in kinds:
        kinds.add("START")
    if {"START", "NUMBER"} <= kinds and "AFTER" not in kinds:  # As in "10 days in advance".
        return None
    is_a_deposit = share is not None and share < 1 and "REST" not in kinds
    on_start = "START" in kinds or (
        "NOW" in kinds and "END" not in kinds and is_a_deposit and not is_last
    )
    if len(percents) > 1 or {"START", "END"} <= kinds or not kinds - {"PERCENT", "REST"}:
        return None
    timing = [each for each in clause if each[0] not in _NO_DELAY]
    numbers = [int(text) for kind, text in timing if kind == "NUMBER"]
    shape = " ".join(kind for kind, _ in timing if kind not in ("NET", "DAYS"))
    months = 1 if "NEXT_END" in shape else 0
    shape = shape.replace("NEXT_END", "MONTH_END")
    term = Term(share, on_start)
    if shape in ("", "AFTER"):
        return term if "DAYS" not in kinds and kinds & {"START", "END", "NOW"} else None
    if re.fullmatch("NUMBER( WEEKS)?( AFTER)?", shape):
        return replace(term, days=numbers[0] * (7 if "WEEKS" in shape else 1))
    if shape == "MONTH_END":
        return replace(term, month_end=months)
    if shape in ("NUMBER AFTER MONTH_END", "MONTH_END NUMBER", "MONTH_END ON NUMBER"):
        return replace(term, month_end=months, then_days=numbers[0])
    if shape == "NUMBER MONTH_END":
        return replace(term, days=numbers[0], month_end=months)
    if re.fullmatch("(ON )?NUMBER( DAY_OF_MONTH)? NEXT_MONTH", shape):
        return replace(term, month_end=0, then_days=numbers[0])
    if re.fullmatch("NUMBER (MONTH_END( ON)?|ON) NUMBER( DAY_OF_MONTH)?( NEXT_MONTH)?", shape):
        return replace(term, days=numbers[0], month_end=months, then_days=numbers[1])
    return None
