"""Finds total rows: those that are labelled as such, and whose figures sum the jobs beside them."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence

from service.files.reading.layout.table import SourceTable
from service.files.reading.words.vocabulary import REQUIRED

_TOTAL_WORDS = (
    r"(?:sub|grand)?[- ]?tota(?:l|ls|le|li|les|ux|al|lt)|sum|summa|suma|somme|soma|subtotaal"
    r"|(?:zwischen|gesamt|end)?summe|(?:ins)?gesamt|(?:gesamt)?ergebnis|result|razem|celkem"
    r"|toplam|összesen|yhteensä|итого?|всего|جمع|مجموع|المجموع|الإجمالي"
)
_TOTAL = re.compile(rf"\b(?:{_TOTAL_WORDS})\b|[合小总總][计計]|합계|^\*+$", re.IGNORECASE)
_ONLY_TOTAL = re.compile(rf"\W*(?:grand )?(?:{_TOTAL_WORDS})\W*", re.IGNORECASE).fullmatch
_COUNT = re.compile(r"[(\[](\d{1,9})(?: \w+)?[)\]]$")
_LONGEST_LABEL = 200
_MOST_TRIES = 20

Figures = Mapping[str, Sequence[str | None]]


def find_totals(table: SourceTable, cells: Mapping[str, list[str]], figures: Figures) -> set[int]:
    """The positions of the total rows."""
    labelled = _labelled(table, cells, figures)
    totals: set[int] = set()
    if not labelled:
        return totals
    columns = [[float(value or 0) for value in figures[field]] for field in REQUIRED]
    down = range(len(table.rows))
    # Totals stand below or above their jobs, and one of each kind may enclose the other.
    for direction in (down, down[::-1], down):
        if len(totals) < len(labelled):
            rows = (position for position in direction if position not in totals)
            totals |= _summing_earlier_rows(rows, labelled, columns, figures)
    return totals


def looks_like_total(text: str) -> bool:
    return len(text) < 20 and bool(_ONLY_TOTAL(text))


def _labelled(
    table: SourceTable, cells: Mapping[str, list[str]], figures: Figures
) -> dict[int, int]:
    """The rows whose label suggests a total, each with the fewest jobs that it must sum.

    Two jobs are often alike, so it takes a plain label to call a row the total of just one.
    """
    blank = [""] * len(table.rows)
    ids, names = cells.get("id", blank), cells.get("name", blank)
    labelled = {}
    for position, (job_id, name) in enumerate(zip(ids, names, strict=True)):
        if job_id:
            label, says_total = job_id, bool(_TOTAL.search(job_id[:_LONGEST_LABEL]))
        else:
            texts = (cell.strip()[:_LONGEST_LABEL] for cell in table.rows[position])
            label, says_total = name, any(map(_TOTAL.search, texts))
        count = label.endswith((")", "]")) and _COUNT.search(label[-_LONGEST_LABEL:])
        lacks_id = not job_id and "id" in cells
        if not (says_total or count or lacks_id or looks_like_total(name)):
            if not label and "name" in cells:
                labelled[position] = 2
            continue
        is_whole = all(figures[field][position] for field in REQUIRED)
        if says_total:
            is_plain = lacks_id or not (job_id and name) or looks_like_total(label)
            is_plain = is_plain and (lacks_id or not _has_twin(label, ids, names, position))
        elif count:
            is_plain = int(count[1]) == 1 and not (job_id and name)
            is_plain = is_plain and not _has_twin(label, ids, names, position)
        else:
            is_plain = lacks_id and not name
        labelled[position] = 1 if is_plain or not is_whole else 2
    return labelled


def _has_twin(label: str, ids: list[str], names: list[str], position: int) -> bool:
    """Whether a neighbour differs only in a number, as "Bracket (1)" does from "Bracket (2)"."""

    def pattern(text: str) -> str:
        return re.sub(r"\d+", "0", text[:_LONGEST_LABEL])

    beside = [at for at in (position - 1, position + 1) if 0 <= at < len(ids)]
    return bool(label) and any(pattern(ids[at] or names[at]) == pattern(label) for at in beside)


def _summing_earlier_rows(
    positions: Iterable[int],
    labelled: Mapping[int, int],
    columns: list[list[float]],
    figures: Figures,
) -> set[int]:
    """Floats will do, as these sums only tell rows apart and never enter an order."""
    totals = set()
    running: list[list[float]] = [[0.0] for _ in columns]
    for position in positions:
        if position in labelled:
            claims = [
                (sums, text)
                for sums, field in zip(running, REQUIRED, strict=True)
                if (text := figures[field][position])
            ]
            if _sums_the_last_jobs(claims, labelled[position]):
                totals.add(position)
                continue
        for sums, column in zip(running, columns, strict=True):
            sums.append(sums[-1] + column[position])
    return totals


def _sums_the_last_jobs(claims: list[tuple[list[float], str]], fewest: int) -> bool:
    """Each claim is a column's running sums, and what the row says some last jobs add up to."""
    leading = next(((sums, float(text)) for sums, text in claims if float(text)), None)
    if leading is None:
        return False
    sums, claimed = leading
    jobs = len(sums) - 1
    near = bisect_left(sums, sums[-1] - claimed)  # Running sums only rise.
    starts = [0, *range(max(0, near - 1), near + _MOST_TRIES)]
    return any(
        jobs - start >= fewest and all(_adds_up(*claim, start) for claim in claims)
        for start in starts
    )


def _adds_up(sums: list[float], text: str, start: int) -> bool:
    claimed, jobs = float(text), len(sums) - 1 - start
    # Each figure may have been rounded for display, but that never amounts to much of the sum.
    rounding = (jobs + 1) / 2 * 10.0 ** -min(len(text.partition(".")[2]), 9) if jobs > 1 else 0
    slack = min(rounding, abs(claimed) / 1000) + abs(sums[-1]) * 1e-12
    return abs(sums[-1] - sums[start] - claimed) <= slack
