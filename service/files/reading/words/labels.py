"""Parts a cell such as "4 hrs" or "30%" into its number and what is written after it."""

import re
from collections.abc import Callable
from functools import cache

from service.files.reading.grid import LabelledNumber
from service.files.reading.words.numerals import in_ascii

Labels = dict[int, str]  # By a row's position.

_LABELLED = re.compile(r"~? ?([^\d]{0,4}\d(?:[\d.,٫' ]*\d)?)\s*([^\d]{1,30})").fullmatch


def take_labels(texts: list[str], meaning: Callable[[str], str | None]) -> Labels:
    """Leaves just the number in each cell whose label has a meaning, and returns those meanings."""
    known = cache(meaning)
    labels: Labels = {}
    for position, text in enumerate(texts):
        if isinstance(text, LabelledNumber):
            if label := known(text.label):
                labels[position] = label
        elif text and not text[-1].isdigit() and len(text) < 100:
            found = _LABELLED(in_ascii(text))
            if found and (label := known(found[2])):
                texts[position], labels[position] = found[1], label
    return labels
