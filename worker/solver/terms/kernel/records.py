"""The data of the search with terms, as numpy records."""

from typing import NamedTuple

import numpy as np

from worker.solver.native.calendar import Calendar
from worker.solver.native.records import Array

PARTS = 2**30  # A low in the middle of a job is a whole number of units, and this fine a part.

JOB = np.dtype(
    [
        *[(name, "i8") for name in ("duration", "release", "deadline")],  # In working time.
        ("row", "i8"),  # Where its values start in `Line.values`, or -1.
        ("profit", "f8"),
        ("fee_rate", "f8"),  # For each tick.
        ("due", "i8"),  # The fee runs from here.
        ("due_work", "i8"),  # The same in working time.
        ("fee_weight", "f8"),  # What a unit of a fee that is paid at time 0 takes off the value.
        ("is_plain", "i8"),  # No day off or month end moves its payments.
        ("most_fee", "i8"),  # The fee if it ended at the horizon.
        ("spread", "i8"),  # The cost that is paid evenly.
        # Started at `work`, the job is worth at most intercept − slope × work.
        ("intercept", "f8"),
        ("slope", "f8"),
        ("key", "i8"),  # Random bits; those of a set's jobs combine to its hash.
        # Its slice of `Line.flows`. A fee comes off the last.
        *[("first_flow", "i4"), ("last_flow", "i4")],
        # Its slices of `Line.links`: the jobs that it waits for, then those that wait for it.
        *[("first_link", "i4"), ("first_follower", "i4"), ("last_link", "i8")],
    ]
)

PAYMENT = np.dtype([("time", "i8"), ("amount", "i8")])

FACTS = np.dtype(
    [
        ("horizon", "i8"),
        ("last_release", "i8"),
        ("longest_delay", "i8"),  # From a job's end to its last instalment.
        ("is_by_set", "i8"),  # Without fees and delays, cash depends only on which jobs are done.
        ("last_fall", "i8"),  # After this, cash can only rise, so later payments are left out.
        # A sequence's value is area_weight × the area under its curve, less fee_weight × its fees.
        ("area_weight", "f8"),
        ("fee_weight", "f8"),
        *[("has_floor", "i8"), ("floor", "i8"), ("floor_part", "i8")],
        ("late_price", "f8"),  # What local search charges for each tick past a deadline.
        ("any_will_do", "i8"),  # Stop at the first sequence that breaks nothing.
        ("safest", "i8"),  # A sequence's value is its lowest cash instead.
    ]
)


class Line(NamedTuple):
    """One line and its jobs, as the kernel sees them. Cash is counted from the opening cash."""

    facts: Array  # One record.
    jobs: Array  # By falling profit ratio.
    values: Array  # Each start's value, for the jobs whose value is slow to work out.
    flows: Array
    links: Array
    pinned: Array
    by_deadline: Array
    events: Array  # By time, and one last that never comes.
    calendar: Calendar


_STEP = [
    ("parent", "i4"),  # The prefix that is one job shorter. The empty one is at 0.
    ("job", "i4"),
    ("work", "i8"),
]
STEP = np.dtype(_STEP)

# A prefix of a sequence, at the end of its last job and before the payments of that instant.
NODE = np.dtype(
    [
        *_STEP,
        ("value", "f8"),
        ("bound", "f8"),
        ("cash", "i8"),
        ("event", "i4"),  # The first that is still to come.
        *[("low_part", "i4"), ("low", "i8")],
        ("key", "i8"),
    ]
)
