"""Writes a workbook's first sheet: what a finance lead must know first, and then the detail."""

from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import Any

from service.files.writing.appraisal import Appraisal, Figure
from service.files.writing.layout import Table
from service.files.writing.workbook import Fact, Workbook
from service.files.writing.xlsx_cells import Cells, Formats, number_format

_CHART_ROWS = 20
_LINE_CHARACTERS = 110
_FIGURES = ("Against the order as given", "This plan", "As given", "Change", "Which is")


def write_summary(
    cells: Cells, formats: Formats, workbook: Workbook, charts: Iterable[Any]
) -> None:
    """Writes the headline, doubts, gains and costs, and then facts, charts and notes."""
    page, appraisal = _SummaryPage(cells, formats), workbook.appraisal or Appraisal("")
    cells.write_text(0, 0, workbook.title, formats.title, widen=False)
    page.paragraphs([appraisal.headline], formats.loss if appraisal.is_loss else formats.headline)
    page.paragraphs([f"Doubt: {doubt}" for doubt in workbook.doubts], formats.doubt)
    page.paragraphs(appraisal.sentences, formats.sentence)
    page.figures(appraisal.figures)
    # A fact that stands beside the order as given has the same label and column there.
    shown = {figure.label for figure in appraisal.figures}
    facts = [fact for fact in workbook.facts if fact.label not in shown]
    if workbook.overview and not appraisal.figures and workbook.appraisal:
        page.table(workbook.overview)  # It is what the sentences are about.
        page.facts(facts)
    else:
        page.facts(facts)
        page.table(workbook.overview)
    for chart in charts:
        cells.sheet.insert_chart(page.row, 0, chart)
        page.row += _CHART_ROWS
    page.paragraphs(workbook.notes, formats.label)
    cells.fit_columns()
    cells.sheet.hide_gridlines(2)
    if workbook.overview:  # Otherwise it is narrow, and upright it fits one page with its chart.
        cells.sheet.set_landscape()
    cells.sheet.fit_to_pages(1, 0)


class _SummaryPage:
    """Writes blocks from the top down, with an empty row below each."""

    def __init__(self, cells: Cells, formats: Formats) -> None:
        self._cells, self._formats = cells, formats
        self.row = 2

    def paragraphs(self, texts: Iterable[str], look: Any) -> None:
        # A row for each line, since no spreadsheet makes merged cells taller to fit their text.
        lines = [line for text in texts for line in wrap(text, _LINE_CHARACTERS)]
        for line in lines:
            self._cells.write_text(self.row, 0, line, look, widen=False)
            self.row += 1
        self.row += bool(lines)

    def figures(self, figures: Sequence[Figure]) -> None:
        if not figures:
            return
        cells, formats = self._cells, self._formats
        self._header(_FIGURES, on_the_left=[0])
        for figure in figures:
            pattern = number_format(figure.field)
            cells.write_text(self.row, 0, figure.label, formats.label)
            cells.write(self.row, 1, figure.plan, pattern)
            cells.write(self.row, 2, figure.given, pattern)
            if figure.change is not None:
                cells.write(self.row, 3, figure.change, f"+{pattern};-{pattern};{pattern}")
            if figure.merit:
                word, look = (
                    ("better", formats.better) if figure.merit > 0 else ("worse", formats.worse)
                )
                cells.write_text(self.row, 4, word, look)
            self.row += 1
        self.row += 1

    def facts(self, facts: Iterable[Fact]) -> None:
        cells, known = self._cells, [fact for fact in facts if fact.value is not None]
        for fact in known:
            cells.write_text(self.row, 0, fact.label, self._formats.label)
            if isinstance(fact.value, str):
                cells.write_text(self.row, 1, fact.value, self._formats.text_on_the_right)
            else:
                cells.write(self.row, 1, fact.value, number_format(fact.field))
            self.row += 1
        self.row += bool(known)

    def table(self, table: Table | None) -> None:
        if table is None:
            return
        rows = list(table.rows)
        texts = {place for row in rows for place, cell in enumerate(row) if isinstance(cell, str)}
        self._header(table.columns, texts)
        patterns = [number_format(name) for name in table.columns]
        for row in rows:
            for place, cell in enumerate(row):
                self._cells.write(self.row, place, cell, patterns[place])
            self.row += 1
        self.row += 1

    def _header(self, names: Sequence[str], on_the_left: Iterable[int]) -> None:
        formats, left = self._formats, set(on_the_left)
        self._cells.sheet.set_row(self.row, 20)
        for place, name in enumerate(names):
            look = formats.header if place in left else formats.number_header
            self._cells.write_text(self.row, place, name, look)
        self.row += 1
