"""Tells the lines that a report prints under its table from jobs that lack their figures."""

import re
from collections.abc import Sequence

from service.files.reading.grid import Grid
from service.files.reading.words.dates import read_date
from service.files.reading.words.numerals import read_numeral
from service.files.reading.words.vocabulary import folded

_DIGIT = re.compile(r"\d")
_PAGE = re.compile(
    r"\W*(?:page|seite|pagina|blatt) ?\d+(?: ?(?:of|von|sur|de|di|van|/) ?\d+)?\W*"
).fullmatch
_FOOTER_WORDS = re.compile(
    r"\b(?:print(?:ed)?|generated|exported|created|run (?:on|by|date)|page|report|records?|rows?"
    r"|entries|count|filters?|source|notes?|confidential|copyright|user|gedruckt|erstellt|seite"
    r"|stand|datensatze|anzahl|imprime|genere|impreso|generado|stampato|pagina)\b|^[©*#]|^\W+$"
)
_MOST_ROWS = 50


def has_figure(row: list[str], columns: Sequence[int]) -> bool:
    """Tells whether these cells hold a number, or digits in two of them, however badly written."""
    cells = [row[column].strip() for column in columns if column < len(row)]
    return any(map(read_numeral, cells)) or sum(bool(_DIGIT.search(cell)) for cell in cells) > 1


def is_page_number(row: list[str]) -> bool:
    """Tells whether a row only says which page this is."""
    return bool(_PAGE(folded(" ".join(row)[:100])))


def footer_start(grid: Grid, first: int, figures: Sequence[int]) -> int:
    """The position of the first row under the table, or the number of rows if there is none."""
    start = len(grid.rows)
    for position in range(len(grid.rows) - 1, max(first, len(grid.rows) - _MOST_ROWS), -1):
        row = grid.rows[position]
        filled = [text for cell in row if (text := cell.strip())]
        is_worded = _FOOTER_WORDS.search(folded(filled[0][:200])) or read_date(filled[0])
        is_a_count = is_worded and len(filled) == 2 and filled[0].endswith(":")
        if has_figure(row, figures) and not is_a_count:
            break
        stands_apart = grid.numbers[position] > grid.numbers[position - 1] + 1
        # A job that lacks its figures still has an id, and that is seldom a sentence.
        is_a_sentence = len(filled[0].split()) >= (3 if stands_apart else 6)
        if (is_worded and (stands_apart or len(filled) <= 3)) or is_a_sentence:
            start = position
    return start
