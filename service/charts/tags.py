"""Labels for the jobs of a shop whose bars are too short to hold them, in rows below each lane."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec import Struct

from schemas.results import Document
from service.charts.lettering import shortened, width_of
from service.charts.scales import Scale

MOST_LABELLED = 80  # Jobs, on a line as in a shop.
_WIDEST, _BESIDE_LEADER, _APART = 150, 3, 3


class Tag(Struct, frozen=True):
    """A job's label, at the foot of a line down from one of its bars. Lengths are in pixels."""

    text: str
    machine: str
    row: int  # From 0, next to the lane.
    leader: float
    left: float
    right: float


def bar_edges(across: Scale, operation: Document) -> tuple[float, float]:
    """Gives the left edge of an operation's bar, and its width."""
    left, right = (across.clamped(float(operation[edge])) for edge in ("start", "end"))
    return left, max(1.0, right - left - 0.6)


def fits_on_bar(job: Document, width: float) -> bool:
    """Tells whether a bar of this width can hold its job's id."""
    return width_of(job["id"]) + 2 <= width


def tags_for(jobs: Sequence[Document], across: Scale) -> dict[int, Tag]:
    """Tags each job that has no label on a bar, wherever a row is free nearest to a lane."""
    if len(jobs) > MOST_LABELLED:
        return {}
    tags: dict[int, Tag] = {}
    by_machine: defaultdict[str, list[Tag]] = defaultdict(list)
    for index, job in enumerate(jobs):
        if not any(fits_on_bar(job, bar_edges(across, each)[1]) for each in job["operations"]):
            tag = tags[index] = min(_places(job, across, by_machine), key=lambda each: each.row)
            by_machine[tag.machine].append(tag)
    return tags


def _places(job: Document, across: Scale, by_machine: defaultdict[str, list[Tag]]) -> Iterator[Tag]:
    text = shortened(job["id"], min(_WIDEST, (across.last_pixel - across.first_pixel) / 2.2))
    length = width_of(text) + _BESIDE_LEADER
    for operation in job["operations"]:
        edge, width = bar_edges(across, operation)
        leader = edge + width / 2
        left = leader if leader + length <= across.last_pixel else leader - length
        taken = {
            other.row
            for other in by_machine[operation["machine"]]
            if other.left < left + length + _APART and left < other.right + _APART
        }
        row = min(set(range(len(taken) + 1)) - taken)
        yield Tag(text, operation["machine"], row, leader, left, left + length)
