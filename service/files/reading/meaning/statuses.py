"""Tells the rows that are done or cancelled from open work."""

from collections.abc import Iterator

from schemas.problems import Notice, doubt
from schemas.validation import quoted
from service.files.reading.layout.headers import listed
from service.files.reading.layout.table import SourceTable
from service.files.reading.words.texts import PLACEHOLDERS, read_flag
from service.files.reading.words.vocabulary import key, keys, words

_CLOSED = keys(
    "done, complete, completed, finished, closed, ended, delivered, shipped, "
    "fulfilled, archived, technically completed, technically complete, reported as finished, "
    "cancel, cancelled, canceled, void, voided, deleted, rejected, aborted, scrapped, lost, "
    "erledigt, abgeschlossen, technisch abgeschlossen, fertig, beendet, geschlossen, geliefert, "
    "storniert, abgebrochen, geloscht, fait, termine, terminee, cloture, cloturee, livre, "
    "annule, annulee, hecho, terminado, terminada, completado, completada, finalizado, "
    "finalizada, cerrado, cerrada, cancelado, cancelada, anulado, anulada, completato, concluso, "
    "chiuso, fatto, annullato, gereed, voltooid, afgesloten, geannuleerd, concluido"
)
_OPEN = keys(
    "open, new, active, not started, to do, pending, waiting, ready, confirmed, submitted, "
    "approved, planned, firm planned, firmed, scheduled, created, released, started, in progress, "
    "progress, in process, work in progress, wip, working, running, in production, late, overdue, "
    "delayed, on schedule, future task, stock reserved, waiting for components, "
    "waiting for another wo, blocked, offen, neu, geplant, fest geplant, bestatigt, freigegeben, "
    "eroffnet, in arbeit, in bearbeitung, nicht begonnen, bereit, ouvert, confirme, planifie, "
    "lance, en cours, pret, abierto, confirmado, planificado, pendiente, en progreso, en proceso, "
    "en curso, aperto, confermato, pianificato, in corso, gepland, "
    "ferme, in fertigung"
)
# SAP lists several of its codes in one cell, in English or in German.
_CLOSED_CODES = frozenset(words("teco clsd dlv dlfl dlt tabg abgs glft lovm lokz"))
_OPEN_CODES = frozenset(words("crtd rel prel erof frei"))


def closed_rows(cells: dict[str, list[str]], positions: list[int]) -> dict[int, str]:
    """By position, why each of these rows is no open work."""
    reasons: dict[int, str] = {}
    for field, is_closed in (
        ("status", _says_closed),
        ("closed", read_flag),
        ("progress", _is_all),
    ):
        texts = cells.get(field, [])
        closed = set(filter(is_closed, set(texts)))
        for position in (
            position for position in positions if closed and texts[position] in closed
        ):
            why = f"has the status {quoted(texts[position])}" if field == "status" else "is closed"
            reasons.setdefault(position, why)
    return reasons


def says_open(cells: dict[str, list[str]], position: int) -> bool:
    """Tells whether a row that is not closed has a status of its own."""
    return any(cells[field][position] for field in cells.keys() & {"status", "closed", "progress"})


def status_doubts(
    table: SourceTable, cells: dict[str, list[str]], positions: list[int]
) -> Iterator[Notice]:
    """Points out the rows that were kept, though they may not be all to do."""
    statuses = dict.fromkeys(cells["status"][at] for at in positions) if "status" in cells else {}
    if unknown := [text for text in statuses if not _says_open(text) and not _says_closed(text)]:
        detail = (
            f"Rows whose {quoted(table.header('status'))} is {listed(unknown)} were planned as "
            "open work. Delete those that are not, or send an empty column.status if all are."
        )
        yield doubt("doubtful_status", detail, "column.status", "")
    shares = cells.get("progress")
    if begun := [at for at in positions if shares and shares[at].strip("0.,% ")]:
        detail = (
            f"Row {table.numbers[begun[0]]} is partly done, and was planned whole. Give the "
            "duration and cost that remain, and send an empty column.progress."
        )
        yield doubt("doubtful_status", detail, "column.progress", "")


def _phrase(status: str) -> str:
    """Without a code in front, as in "90 - Closed"."""
    return key(status).lstrip("0123456789")


def _says_closed(status: str) -> bool:
    is_coded = status.isupper() and all(len(word) <= 4 for word in words(status))
    is_named = _phrase(status) in _CLOSED or status.lower() in ("fermé", "fermée")  # Not "ferme".
    return is_named or (
        is_coded and words(status)[:1] != ["not"] and not _CLOSED_CODES.isdisjoint(words(status))
    )


def _says_open(status: str) -> bool:
    is_coded = not _OPEN_CODES.isdisjoint(words(status))
    is_negated = words(status)[:1] in (["not"], ["nicht"], ["non"], ["awaiting"])
    return is_negated or status.lower() in PLACEHOLDERS or _phrase(status) in _OPEN or is_coded


def _is_all(progress: str) -> bool:
    whole, _, places = progress.rstrip("% ").replace(",", ".").partition(".")
    return whole == "100" and not places.strip("0")
