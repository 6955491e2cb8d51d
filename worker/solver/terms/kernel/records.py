"""The data of the search with terms, as numpy records."""

from typing import NamedTuple

import numpy as np

from worker.solver.native.records import Array

JOB = np.dtype(
    [
        *[(name, "i8") for name in ("duration", "release", "deadline")],  # In working time.
        ("delay", "i8"),
        ("due", "f8"),  # The fee runs from here.
        ("fee", "f8"),  # For each tick.
        ("first_payment", "f8"),  # The deposit less the up-front cost.
        ("spread", "f8"),  # The cost that is paid evenly.
        ("last_payment", "f8"),
        # Started at `work`, the job is worth at most intercept − slope × work.
        ("intercept", "f8"),
        ("slope", "f8"),
        ("key", "i8"),  # Random bits; those of a set's jobs combine to its hash.
        # Its predecessors are this slice of `Line.links`.
        ("first_link", "i4"),
        ("last_link", "i4"),
    ]
)

PAYMENT = np.dtype([("time", "i8"), ("amount", "f8")])

FACTS = np.dtype(
    [
        ("day", "i8"),  # Ticks in a day, or 0 without a calendar.
        ("horizon", "i8"),
        ("last_release", "i8"),
        ("longest_delay", "i8"),
        ("floor", "f8"),
        ("any_will_do", "i8"),  # Stop at the first sequence that breaks nothing.
        ("safest", "i8"),  # A sequence's value is its lowest cash instead.
    ]
)


class Line(NamedTuple):
    """One line and its jobs, as the kernel sees them."""

    facts: Array  # One record.
    jobs: Array  # By falling profit ratio.
    links: Array
    pinned: Array
    by_deadline: Array
    events: Array  # By time, and one last that never comes.
    days_off: Array  # For each working day, the days off before it.
    days_off_sums: Array  # The sum of `days_off` over the working days before each.
    days_worked: Array  # For each calendar day, the working days before it.


# A prefix of a sequence, at the end of its last job and before the payments of that instant.
_PREFIX = [
    ("parent", "i4"),  # The prefix that is one job shorter. The empty one is at 0.
    ("job", "i4"),
    ("work", "i8"),
]
_CASH = [("value", "f8"), ("cash", "f8"), ("event", "i8")]  # `event` is the first still to come.

STEP = np.dtype(_PREFIX)

NODE = np.dtype(
    [
        *_PREFIX,
        *_CASH,
        ("bound", "f8"),
        ("fees", "f8"),
        ("key", "i8"),
    ]
)

PLACE = np.dtype(
    [
        *_PREFIX,
        *_CASH,
        ("late", "f8"),  # The sum of the ticks by which deadlines are missed.
        ("short", "f8"),  # The sum of each job's shortfall from the floor.
        ("lowest", "f8"),
    ]
)
