"""Sorts what results have to say into doubts, which come first, and notes."""

from collections.abc import Iterable, Sequence

from schemas.problems import Notice
from schemas.results import Document

_MOST_LISTED = 100


def is_doubt(warning: Document) -> bool:
    """Tells whether a warning may make the figures wrong. Of an old one, its code tells."""
    severity: str = warning.get("severity") or str(Notice(warning["code"], "").severity)
    return severity == "doubt"


def doubts_of(results: Sequence[Document], of_the_run: Sequence[Document] = ()) -> list[str]:
    """Lists the doubts of a run, such as those about its file, and those of its results."""
    return _listed(each["detail"] for each in _warnings(results, of_the_run) if is_doubt(each))


def notes_of(results: Sequence[Document], of_the_run: Sequence[Document] = ()) -> list[str]:
    """Lists why there is no valid plan, the other warnings, and what each plan breaks."""
    notes = [why["detail"] for result in results if (why := result.get("explanation"))]
    notes += [each["detail"] for each in _warnings(results, of_the_run) if not is_doubt(each)]
    for result in results:
        whose = f"{result['policy']}: " if len(results) > 1 else ""
        notes += [whose + violation["detail"] for violation in result.get("violations", ())]
    return _listed(notes)


def _warnings(results: Sequence[Document], of_the_run: Sequence[Document]) -> list[Document]:
    return [*of_the_run, *(each for result in results for each in result.get("warnings", ()))]


def _listed(texts: Iterable[str]) -> list[str]:
    distinct = list(dict.fromkeys(texts))
    left_out = len(distinct) - _MOST_LISTED
    return distinct[:_MOST_LISTED] + [f"And {left_out:,} more."] * (left_out > 0)
