"""The fields that a column can hold, and the headers by which each is known."""

import re
import unicodedata

from schemas import field_table
from schemas.field_table import Measure, names

REQUIRED = ("duration", "cost", "price")
_OF_A_SHOP = ("operations", "family", *field_table.OPERATION_FIELDS)
JOB_FIELDS = tuple(name for name in names(field_table.JOB_FIELDS) if name not in _OF_A_SHOP)
GROUPING = ("subsidiary", "reference")
# Each column that describes the whole order, and the order's field that it fills.
ORDER_VALUES = {
    "opening_cash": "opening_cash",
    "cash_floor": "cash_floor",
    "plan_start": "start_date",
}
FIELDS = (*JOB_FIELDS, *GROUPING, *ORDER_VALUES)

AMOUNTS = (*names(field_table.JOB_FIELDS, Measure.MONEY), "opening_cash", "cash_floor")
DAYS = names(field_table.JOB_FIELDS, Measure.DAYS)
NUMBERS = (*DAYS, *AMOUNTS)
TIMES = names(field_table.JOB_FIELDS, Measure.TIME)
INSTALMENTS = names(field_table.JOB_FIELDS, Measure.INSTALMENTS)
LABELS = names(field_table.JOB_FIELDS, Measure.TEXT)[1:]  # All but the id may be blank.
TEXTS = (*names(field_table.JOB_FIELDS, Measure.TEXT, Measure.IDS), *INSTALMENTS, *GROUPING)

# Together, these headers mark a table that Cashline wrote.
EXPORT_HEADERS = frozenset({"cash_before", "cash_low", "cash_after"})

_ORDER_NUMBER = "order, order no, order number, order id, auftrag, auftragsnummer, auftragsnr"

# A semicolon ends a rank. The best rank wins, and two columns of that rank are refused.
# Left out on purpose: unit prices, actual costs, and the start and end dates of an earlier plan.
_SYNONYMS = {
    "id": "job id, job no, job number, job code; work order, work order no, work order number, "
    "work order id, production order, production order no, prod order no, manufacturing order, "
    f"fertigungsauftrag; job; no, nr, number, nummer; code; reference, ref; {_ORDER_NUMBER}",
    "name": "job name; description; item name; product name; material description; product; "
    "item description; title; bezeichnung; beschreibung; item; material",
    "duration": "expected duration, planned duration, estimated duration, processing time, "
    "production time, run time, dauer, duree, duracion, durata; lead time, work, days, hours, "
    "minutes, working days",
    "cost": "costs, total cost, total costs, planned cost, planned costs, total planned costs, "
    "expected cost, estimated cost, job cost, production cost, cost amount, kosten, plankosten, "
    "cout, coste, costo; total operating cost, planned operating cost, operating cost",
    "price": "sales price, sale price, selling price, total price, job price, sales amount, "
    "revenue, planned revenue, order value, net value, sales value, preis, verkaufspreis, erlos, "
    "nettowert, prix, precio, prezzo",
    "due": "due date; deadline, date deadline, due by, due on, delivery date, "
    "expected delivery date, promised date, promised delivery date, liefertermin, termin, "
    "fallig, falligkeit, falligkeitsdatum, echeance; basic finish date, basic fin date, "
    "eckendtermin",
    "late_fee": "late fee per day, late penalty, penalty per day",
    "release": "release date, earliest start, earliest start date, not before, available from",
    "after": "predecessor, predecessors, depends on, blocked by, vorganger",
    "upfront_cost": "upfront, upfront costs",
    "deposit": "down payment, advance payment, prepayment, anzahlung",
    "payment_delay": "days to pay, credit days, zahlungsziel",
    "customer": "customer name, client, kunde, cliente",
    "subsidiary": "company, company code, legal entity, gesellschaft, buchungskreis",
    "reference": f"ref, order reference; {_ORDER_NUMBER}",
    "opening_cash": "opening balance, starting cash",
    "plan_start": "plan start date",
}

# Persian text is typed with either the Persian or the Arabic form of two letters.
_SAME_LETTERS = str.maketrans({"ي": "ی", "ك": "ک", "#": " no "})
_WORD = re.compile(r"[^\W_]+")
_LONGEST_HEADER = 200


def words(text: str) -> list[str]:
    """The words of a header or a label, without case, accents or punctuation."""
    text = text[:_LONGEST_HEADER]
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _WORD.findall(text.casefold().translate(_SAME_LETTERS))


def key(text: str) -> str:
    return "".join(words(text))


def _claims() -> dict[str, dict[str, int]]:
    claims: dict[str, dict[str, int]] = {}
    for field in FIELDS:
        for rank, headers in enumerate([field, *_SYNONYMS.get(field, "").split(";")]):
            for name in filter(None, map(key, headers.split(","))):
                claims.setdefault(name, {}).setdefault(field, rank)
    return claims


CLAIMS = _claims()  # By a header's key: the fields that it may hold, and its rank for each.
ORDER_NUMBER_KEYS = frozenset(map(key, _ORDER_NUMBER.split(",")))


_SIDE_SHEETS = {
    "machines": "machines, work centers, work centres, workstations, maschinen, arbeitsplatze",
    "down": "downtime, downtimes, down, stillstand",
    "setups": "setups, setup, changeovers, rustzeiten, rustmatrix",
    "cash_events": "cash events",
    "instalments": "instalments, installments",
    "settings": "settings, einstellungen",
}
_SIDE_SHEET_FIELDS = {
    key(name): field for field, names in _SIDE_SHEETS.items() for name in names.split(",")
}


def side_sheet_field(sheet_name: str) -> str | None:
    """What a sheet of this name holds beside the jobs, if anything."""
    return _SIDE_SHEET_FIELDS.get(key(sheet_name))
