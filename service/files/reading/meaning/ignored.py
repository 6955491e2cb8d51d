"""Says which columns were read, and doubts those left out that look like money, time or terms."""

import re
from collections.abc import Collection, Iterator

from schemas.problems import Notice, doubt
from schemas.validation import quoted
from service.files.reading.documents.plan_terms import HEADER as TERMS_HEADER
from service.files.reading.layout.claims import claims_of, is_per_unit
from service.files.reading.layout.columns import filled_texts
from service.files.reading.layout.headers import listed
from service.files.reading.layout.table import SourceTable
from service.files.reading.parameters import Options
from service.files.reading.words.dates import read_date
from service.files.reading.words.numerals import read_numeral
from service.files.reading.words.payment_terms import read_terms
from service.files.reading.words.units import (
    currency_in,
    has_scale,
    is_part_of_the_cost,
    time_unit,
    unit_called,
)
from service.files.reading.words.vocabulary import FIELDS, folded, words

_MOST_DOUBTS = 10
_MOST_SAMPLED = 50
_MONEY = re.compile(
    r"cost|price|amount|value|\bfees?\b|penalt|discount|\btax|\bvat\b|deposit|paid|invoiced"
    r"|revenue|total|charge|freight|retention|overhead|labou?r|\bmaterials?\b|kosten|preis|betrag"
    r"|wert|strafe|rabatt|skonto|steuer|mwst|cout|prix|montant|penalite|precio|importe|prezzo"
    r"|subcontract|fremdleistung|sconto|remise|korting|penale|boete|damages"
)
_TIME = re.compile(
    r"duration|time\b|hours|\bdays\b|minutes|delay|\blag\b|wait|set ?up|changeover|dauer|zeit"
    r"|duree|temps|delai|duracion|tiempo|plazo|durata"
)
_DUE = re.compile(
    r"\bdue|deadline|deliver|ship|promis|request|need|liefer|termin|livr|entrega|consegna|^req by"
)
_TERMS = re.compile(r"\bterms?\b|payment|\bpay\b|credit|zahlung|kondition|paiement|pago|pagament")
_MACHINES = re.compile(
    r"^(?:line|linie|ligne|linea|cell|resource(?: names?)?|ressource|equipment)$"
)
_STATUS = re.compile(
    r"stat(?:us)?$|^state$|statut|estado|^active$|closed|complete|cancel|actual (?:finish|end)"
)
_PRICE_UNIT = re.compile(r"^(?:per|pe|price unit|price per|preiseinheit)$")
_PARENT = re.compile(r"^parent(?: id| task)?$")
_UNIT_IN_A_TITLE = re.compile(r"\b(?:in|en) (\w+)|\b([kmt](?:eur|usd|gbp|chf))\b|('000)")
_SPAN = re.compile(r"\d[\d.,]* ?(\w+)").fullmatch
# What an export works out, and a reader should leave.
_RESULTS = re.compile(
    r"position|start|end|\w+_date|days_late|cash_(?:before|low|after)|fee_paid|setup_(?:start|cost)"
    r"|index|state|status|error|(?:average|minimum)_cash"
).fullmatch


def column_notices(
    table: SourceTable, options: Options, unit: object, also_read: Collection[int]
) -> Iterator[Notice]:
    """Lists the columns that were read, and those that were not."""
    read = [f"{field} from {quoted(table.header(field))}" for field in table.columns]
    if "id" not in table.columns:
        read.insert(0, "id from the row number")
    if TERMS_HEADER in table.headers:
        read.append(f"the order's terms from {quoted(TERMS_HEADER)}")
    detail = f"Read {', '.join(read)}. To change one, send column.<field>."
    if unit is None:
        detail += " Durations count as days, unless you send duration_unit."
    yield Notice("columns_read", detail)
    used = {*table.columns.values(), *also_read}
    unused = [
        column
        for column, header in enumerate(table.headers)
        if column not in used
        and header != TERMS_HEADER
        and (header or any(row[column].strip() for row in table.rows if column < len(row)))
    ]
    if unused:
        headers = [table.headers[column] or "(no header)" for column in unused]
        detail = f"These columns were left out: {listed(headers)}."
        yield Notice("ignored_column", f"{detail} To use one, name it with column.<field>.")
    dismissed = _dismissed(table, options)
    doubts = (_doubt(table, column) for column in unused if column not in dismissed)
    yield from list(filter(None, doubts))[:_MOST_DOUBTS]
    yield from _doubt_of_titles(table, unit)
    yield from () if "id" in options.headers else _doubt_of_the_id(table, unused)
    if table.is_export and "index" in table.headers:
        detail = (
            "A batch's export lacks its orders' opening cash, terms and machines. To plan an order "
            "again as it was, send back its own export, from ?item=."
        )
        yield doubt("incomplete_export", detail)


def _dismissed(table: SourceTable, options: Options) -> set[int]:
    """The columns that the sender has turned down, by name or by choosing another."""
    unasked = Options(None, None, None, None, {})
    claims = claims_of(table.headers, unasked)
    overruled = (*options.headers, "opening_cash", "cash_floor", "plan_start")
    return {
        column for field in overruled if field in FIELDS for column in claims.get(field, ())
    } | {
        column
        for column, header in enumerate(table.headers)
        if options.ignores(header)
        or (table.is_export and _RESULTS(header))
        or (is_per_unit(header) and any(column in rivals for rivals in claims.values()))
    }


def _doubt(table: SourceTable, column: int) -> Notice | None:
    header = table.headers[column]
    texts = [text for text in filled_texts(table, column) if text.strip("0.,:%")][:_MOST_SAMPLED]
    if not texts or not (found := _likeness(table, " ".join(words(header)), header, texts)):
        return None
    looks_like, field = found
    name = header or str(column + 1)
    use = f"name it with column.{field}" if field else "work it into the columns that were read"
    detail = (
        f"The column {quoted(name)} looks like {looks_like}, and was left out. "
        f"If it bears on the plan, {use}. If not, name it with ignore."
    )
    return doubt("ignored_column", detail, f"column.{field}" if field else "ignore", name)


def _likeness(
    table: SourceTable, said: str, header: str, texts: list[str]
) -> tuple[str, str | None] | None:
    """What a column looks like, and the field that it may hold."""

    def unless_read(field: str) -> str | None:
        return None if field in table.columns else field

    numerals = [read_numeral(text) for text in texts]
    has_numbers = sum(map(bool, numerals)) * 2 >= len(texts)
    spans = [found and unit_called(found[1]) for found in map(_SPAN, texts)]
    has_dates = any(map(read_date, texts))
    if _DUE.search(said) and "due" not in table.columns and (has_dates or has_numbers):
        return "due dates", "due"
    if _STATUS.search(said) and not _TERMS.search(said):
        return None if "status" in table.columns else ("a status", "status")
    if _PRICE_UNIT.search(said) and "quantity" in table.columns and set(texts) != {"1"}:
        return "the number of units that a price is for", None
    if _PARENT.search(said) and "id" in table.columns:
        is_an_outline = not set(texts).isdisjoint(table.cells(table.columns["id"]))
        return ("an outline, in which parents may sum their tasks", None) if is_an_outline else None
    if has_dates or _STATUS.search(said) or _is_in_the_total(table, header):
        return None
    is_worded_terms = not has_numbers and not all(spans) and all(map(read_terms, texts))
    if _TERMS.search(said) or is_worded_terms:
        is_of_suppliers = re.search("suppl|vendor|purchas|lieferant|fournis|proveed", said)
        return "payment terms", unless_read(
            "supplier_terms" if is_of_suppliers else "payment_terms"
        )
    has_currency = any(each and each.currency for each in numerals)
    is_money = (_MONEY.search(said) or currency_in(header)) and not re.search("cent(er|re)", said)
    if has_currency or (is_money and (has_numbers or texts[0].endswith("%"))):
        is_an_id = said in ("material", "materials") and all(text.isdigit() for text in texts)
        return None if is_an_id else ("money", None)
    if all(spans) or ((_TIME.search(said) or time_unit(header)) and texts[0][0].isdigit()):
        return "a length of time", None
    if _MACHINES.search(said) and len(texts) > 1 and not has_numbers:
        return None if "machine" in table.columns else ("machines", "machine")
    return None


def _is_in_the_total(table: SourceTable, header: str) -> bool:
    whole = table.header("cost")
    return (
        is_part_of_the_cost(header) and "total" in words(whole) and not is_part_of_the_cost(whole)
    )


def _doubt_of_the_id(table: SourceTable, unused: list[int]) -> Iterator[Notice]:
    """If operations count as jobs, their order's price counts once for each."""
    ids = table.cells(table.columns["id"]) if "id" in table.columns else []
    if table.columns.keys().isdisjoint(("operation", "operation_no")) or len(set(ids)) < len(ids):
        return
    prices = table.cells(table.columns["price"])
    for column in unused:
        labels = table.cells(column)
        if all(labels) and len(set(zip(labels, prices, strict=True))) == len(set(labels)) < len(
            labels
        ):
            name = table.headers[column] or str(column + 1)
            detail = (
                f"Each row was read as a job, but rows that share their {quoted(name)} share their "
                "price too. If they are one job's operations, name that column with column.id."
            )
            yield doubt("doubtful_amount", detail, "column.id", name)
            return


def _doubt_of_titles(table: SourceTable, unit: object) -> Iterator[Notice]:
    for title in (" ".join(row)[:300].strip() for row in table.titles):
        for found in _UNIT_IN_A_TITLE.finditer(folded(title)):
            word = found[found.lastindex or 0]
            detail = f"The line {quoted(title)} names a unit, which was not applied."
            if len(word) > 3 and (has_scale(word) or word == "'000"):
                yield doubt("doubtful_unit", f"{detail} Give whole amounts.")
            elif unit is None and (named := unit_called(word)) in ("hours", "minutes"):
                remedy = "If it is that of the durations, send duration_unit."
                yield doubt("doubtful_unit", f"{detail} {remedy}", "duration_unit", str(named))
