"""Outlines as SVG path data."""

from collections.abc import Callable, Iterable
from itertools import groupby, pairwise

Spot = tuple[float, float]
Shape = Callable[[float, float, float], str]  # From its centre and its radius.


def pixels(value: float) -> str:
    return f"{value:z.1f}".removesuffix(".0")


def through(spots: Iterable[Spot]) -> str:
    return "M" + " ".join(text for text, _ in groupby(f"{pixels(x)},{pixels(y)}" for x, y in spots))


def thinned(spots: Iterable[Spot]) -> list[Spot]:
    """Of each pixel's column, the first, lowest, highest and last, so that no dip is lost."""
    kept: list[Spot] = []
    for _, together in groupby(spots, lambda spot: int(spot[0])):
        column = list(together)
        heights = [y for _, y in column]
        places = {0, heights.index(min(heights)), heights.index(max(heights)), len(column) - 1}
        kept += (column[place] for place in sorted(places))
    return kept


def clipped(spots: Iterable[Spot], top: float, bottom: float) -> str:
    """The parts of a line between two heights. A clip path would need an id."""
    parts: list[list[Spot]] = []
    for start, end in pairwise(spots):
        if max(start[1], end[1]) < top or min(start[1], end[1]) > bottom:
            continue
        first, last = _pulled_in(start, end, top, bottom), _pulled_in(end, start, top, bottom)
        if not parts or parts[-1][-1] != first:
            parts.append([first])
        parts[-1].append(last)
    return "".join(map(through, parts))


def _pulled_in(spot: Spot, towards: Spot, top: float, bottom: float) -> Spot:
    x, y = spot
    edge = min(bottom, max(top, y))
    return spot if edge == y else (x + (towards[0] - x) * (edge - y) / (towards[1] - y), edge)


def box(left: float, top: float, width: float, height: float) -> str:
    return f"M{pixels(left)},{pixels(top)}h{pixels(width)}v{pixels(height)}h{pixels(-width)}z"


def circle(x: float, y: float, radius: float) -> str:
    arc = f"a{pixels(radius)},{pixels(radius)} 0 1 0 "
    across, back = pixels(2 * radius), pixels(-2 * radius)
    return f"M{pixels(x - radius)},{pixels(y)}{arc}{across},0{arc}{back},0z"


def _polygon(*corners: Spot) -> Shape:
    return lambda x, y, radius: through((x + radius * a, y + radius * b) for a, b in corners) + "z"


def _strokes(*ends: Spot) -> Shape:
    return lambda x, y, radius: "".join(
        through([(x - radius * a, y - radius * b), (x + radius * a, y + radius * b)])
        for a, b in ends
    )


square = _polygon((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9))
diamond = _polygon((0, -1.15), (1.15, 0), (0, 1.15), (-1.15, 0))
triangle = _polygon((0, -1.1), (1.1, 0.9), (-1.1, 0.9))
wedge = _polygon((0, 1.1), (1.1, -0.9), (-1.1, -0.9))
pennant = _polygon((1.1, 0), (-0.9, 1.1), (-0.9, -1.1))
hourglass = _polygon((-1, -1), (1, -1), (-1, 1), (1, 1))
cross = _strokes((1, 1), (1, -1))
plus = _strokes((1.3, 0), (0, 1.3))
