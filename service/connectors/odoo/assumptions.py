"""What a book takes for granted, gathered so that each thing is said once."""

from collections.abc import Iterator

_MOST_NAMED = 5


class Assumptions:
    """Each sentence, with the orders or work centres that it concerns."""

    def __init__(self) -> None:
        self._subjects: dict[str, dict[str, None]] = {}

    def add(self, sentence: str, *subjects: str) -> None:
        """Records a sentence, or more subjects for it."""
        self._subjects.setdefault(sentence, {}).update(dict.fromkeys(subjects))

    def lines(self) -> Iterator[str]:
        """Writes each, with the first of its subjects."""
        for sentence, subjects in self._subjects.items():
            more = len(subjects) - _MOST_NAMED
            named = ", ".join(list(subjects)[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
            yield f"{sentence} ({named})" if named else sentence
