"""The model worked out the slow way, in fractions. It shares no code with the product."""

from fractions import Fraction
from itertools import pairwise, permutations


def figures(order, jobs):
    """The minimum and the average cash of one sequence."""
    cash = lowest = Fraction(order.get("opening_cash", 0))
    area = horizon = 0
    for job in jobs:
        duration, cost = Fraction(job["duration"]), Fraction(job["cost"])
        area += duration * (cash - cost / 2)
        horizon += duration
        lowest = min(lowest, cash - cost)
        cash += Fraction(job["price"]) - cost
    return lowest, area / horizon


def outcomes(order):
    return {figures(order, jobs) for jobs in permutations(order["jobs"])}


def best_average(outcomes, floor):
    return max((average for minimum, average in outcomes if minimum >= floor), default=None)


def tolerance(order):
    """How far from the best `optimal` may be: nothing, unless floats cannot hold the amounts."""
    profits = sum(abs(Fraction(job["price"]) - Fraction(job["cost"])) for job in order["jobs"])
    return profits / 10**10 if profits > 10**6 else 0


def best_average_by_sets(order, floor):
    """A full dynamic programme with no pruning, for whole numbers and up to a dozen jobs."""
    jobs = order["jobs"]
    twice_area = {0: 0}
    cash = {0: order.get("opening_cash", 0)}
    for done in range(2 ** len(jobs)):
        for index, job in enumerate(jobs if done in twice_area else ()):
            more = done | 1 << index
            if more != done and cash[done] - job["cost"] >= floor:
                area = twice_area[done] + job["duration"] * (2 * cash[done] - job["cost"])
                twice_area[more] = max(area, twice_area.get(more, area))
                cash[more] = cash[done] + job["price"] - job["cost"]
    best = twice_area.get(2 ** len(jobs) - 1)
    return None if best is None else Fraction(best, 2 * sum(job["duration"] for job in jobs))


def frontier(outcomes):
    def beaten(point):
        return any(
            other != point and other[0] >= point[0] and other[1] >= point[1] for other in best
        )

    best = dict(sorted(outcomes)).items()
    return sorted(point for point in best if not beaten(point))


def around(curve, time):
    """Cash just before and just after a time."""
    if at := [cash for when, cash in curve if when == time]:
        return at[0], at[-1]
    for (start, first), (end, last) in pairwise(curve):
        if start < time < end:
            return (first + Fraction((last - first) * (time - start), end - start),) * 2
    return (curve[-1][1],) * 2
