"""The record of the rows that were left out."""

from itertools import islice, pairwise

from schemas.problems import Notice
from schemas.validation import quoted

_MOST_DESCRIBED = 20
_MOST_NUMBERED = 30


class Skipped:
    """Gathers the rows that are no jobs, each with the reason."""

    def __init__(self) -> None:
        self._rows: list[tuple[int, list[str], str]] = []
        self._empty: list[range] = []

    def add(self, number: int, row: list[str], reason: str) -> None:
        self._rows.append((number, row, reason))

    def add_empty(self, filled: list[int]) -> None:
        """Records the gaps between these row numbers."""
        self._empty += [range(one + 1, other) for one, other in pairwise(filled) if other > one + 1]

    def notices(self) -> list[Notice]:
        rows = sorted(self._rows, key=lambda entry: entry[0])
        details = [
            f"Row {number} was left out, as it {reason}: {_glimpse(row)}."
            for number, row, reason in rows[:_MOST_DESCRIBED]
        ]
        if rest := [number for number, _, _ in rows[_MOST_DESCRIBED:]]:
            numbers = _numbered(rest, len(rest))
            details.append(f"More rows that are no open jobs were left out: {numbers}.")
        if self._empty:
            first = list(islice((number for gap in self._empty for number in gap), _MOST_NUMBERED))
            numbers = _numbered(first, sum(map(len, self._empty)))
            details.append(f"Empty rows were left out: {numbers}.")
        return [Notice("skipped_row", detail) for detail in details]


def _glimpse(row: list[str]) -> str:
    return quoted(" | ".join(islice(filter(None, map(str.strip, row)), 10)))


def _numbered(numbers: list[int], count: int) -> str:
    more = f" and {count - _MOST_NUMBERED:,} more" if count > _MOST_NUMBERED else ""
    return f"row{'s' * (count > 1)} {', '.join(map(str, numbers[:_MOST_NUMBERED]))}{more}"
