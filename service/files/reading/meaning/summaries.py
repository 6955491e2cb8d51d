"""Finds a project plan's summary tasks, which only add up the tasks beneath them."""

from itertools import accumulate
from math import isclose

from schemas.problems import invalid
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.figures import Figures
from service.files.reading.words.texts import says_summary
from service.files.reading.words.vocabulary import key, keys

# An outline by any other header may be a priority or a bill of materials.
_SURELY_OUTLINES = keys(
    "outline level, outline number, gliederungsebene, gliederungsnummer, niveau hierarchique, "
    "nivel de esquema"
)
_DEEPEST = 50


def find_summaries(
    table: SourceTable, figures: Figures, positions: list[int], is_named: bool
) -> dict[int, list[int]]:
    """By the position of each summary, those of the tasks beneath it."""
    flags = figures.cells.get("summary")
    flagged = {position for position in positions if flags and says_summary(flags[position])}
    levels = _levels(table, figures, positions)
    if len(set(levels)) < 2:
        return {position: [] for position in flagged}
    is_sure = "outline_level" in table.columns and (
        is_named or key(table.header("outline_level")) in _SURELY_OUTLINES
    )
    ends = _ends(levels)
    is_leaf = [end == place + 1 for place, end in enumerate(ends)]
    sums = {}
    for field in ("cost", "price"):
        own = (float(figures.values[field][position] or 0) for position in positions)
        sums[field] = [
            0,
            *accumulate(value * leaf for value, leaf in zip(own, is_leaf, strict=True)),
        ]
    summaries: dict[int, list[int]] = {position: [] for position in flagged}
    for place, position in enumerate(positions):
        if is_leaf[place]:
            continue
        tasks = [positions[at] for at in range(place + 1, ends[place]) if is_leaf[at]]
        is_a_summary = is_sure or position in flagged
        unequal = [
            field
            for field, running in sums.items()
            if (claimed := float(figures.values[field][position] or 0))
            and not isclose(claimed, running[ends[place]] - running[place], abs_tol=0.05)
        ]
        if is_a_summary and unequal:
            detail = (
                f"This is a summary task, but its {unequal[0]} is not the sum of the tasks beneath "
                "it. Move the difference to one of them, or send an empty column.outline_level to "
                "plan every row as a job."
            )
            parameter = "column.outline_level"
            raise invalid(table.fault("conflict", detail, unequal[0], position, parameter, ("",)))
        has_money = any(float(figures.values[field][position] or 0) for field in sums)
        if is_a_summary or (has_money and not unequal and len(tasks) > 1):
            summaries[position] = tasks
    return summaries


def _levels(table: SourceTable, figures: Figures, positions: list[int]) -> list[int]:
    """From a level, a number such as 1.2.3, or else the indent of the name."""
    if texts := figures.cells.get("outline_level"):
        own = [texts[position] for position in positions]
        if all(text.isascii() and text.isdigit() and len(text) < 4 for text in own):
            return [min(int(text), _DEEPEST) for text in own]
        return [min(text.rstrip(".").count("."), _DEEPEST) for text in own]
    if (column := table.columns.get("name")) is None or table.is_export:
        return []
    names = ("".join(table.rows[position][column : column + 1]) for position in positions)
    return [min(len(name) - len(name.lstrip()), _DEEPEST) for name in names]


def _ends(levels: list[int]) -> list[int]:
    """For each row, the place of the next that is not beneath it."""
    ends = [len(levels)] * len(levels)
    above: list[int] = []
    for place, level in enumerate(levels):
        while above and levels[above[-1]] >= level:
            ends[above.pop()] = place
        above.append(place)
    return ends
