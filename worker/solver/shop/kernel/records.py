"""The data of the search for shops, as numpy records."""

from typing import NamedTuple

import numpy as np

from worker.solver.native.calendar import Calendar
from worker.solver.native.ledger import Ledger
from worker.solver.native.records import Array

FAR = 2**62  # Later than any plan.

# One way to run an operation.
MODE = np.dtype(
    [
        ("machine", "i8"),
        ("duration", "i8"),
        ("cost", "f8"),
        ("least_cost", "f8"),  # With the part of the job's own cost that surely goes with it.
        # The job's own even cost and its slice of `Shop.flows`, which only `costs` makes vary.
        ("spread", "f8"),
        *[("first_flow", "i4"), ("last_flow", "i4")],
    ]
)

OPERATION = np.dtype(
    [
        *[(name, "i4") for name in ("job", "first_mode", "last_mode", "family")],
        *[(name, "i2") for name in ("is_first", "is_last", "is_begun")],
        ("floats", "i2"),  # Its money is mostly going out, so it runs as late as it can.
        ("wait", "i8"),  # In calendar time.
        ("fixed", "i8"),  # Its start, or -1.
        *[("head", "i8"), ("latest_end", "i8")],  # What the routing and the links allow.
    ]
)

JOB = np.dtype(
    [
        *[("first", "i4"), ("last", "i4")],  # Its operations, both included.
        # Its slices of `Shop.links`: the jobs that it waits for, then those that wait for it.
        *[("first_link", "i4"), ("first_follower", "i4"), ("last_link", "i4")],
        ("position", "i4"),  # In the order.
        ("release", "i8"),
        ("deadline", "i8"),  # For the end of its last operation.
        ("unfined_end", "i8"),  # The same, for paying no fee.
        *[("due", "i8"), ("fee_rate", "f8")],  # In calendar time.
        ("profit", "f8"),
        ("first_id", "i8"),  # Of its flows in the ledger.
    ]
)

MACHINE = np.dtype([(name, "i4") for name in ("family", "day_length", "first_down", "last_down")])
DOWNTIME = np.dtype([("begin", "i8"), ("end", "i8")])
SETUP = np.dtype([("machine", "i4"), ("source", "i4"), ("cost", "f8")])  # -1 stands for any.
EVENT = np.dtype([("time", "i8"), ("amount", "f8")])

FACTS = np.dtype(
    [
        ("step", "i8"),
        ("horizon", "i8"),
        # A unit of money that arrives at time t adds first_weight − area_weight × t to the value.
        ("first_weight", "f8"),
        ("area_weight", "f8"),
        ("typical_duration", "f8"),
    ]
)


class Shop(NamedTuple):
    """A shop as the kernel sees it. Cash is counted from the opening cash."""

    facts: Array  # One record.
    jobs: Array  # Each comes after those that it waits for.
    operations: Array
    modes: Array
    flows: Array
    links: Array
    machines: Array
    downtimes: Array
    setups: Array  # By the family that they change to, and then with the most specific first.
    first_setups: Array  # By that family.
    setup_times: Array  # By row, and by the length of the machine's day.
    events: Array
    calendar: Calendar


# An operation's place in a draft. After the operations come a slot that heads each machine's
# chain, and one that ends them all.
SLOT = np.dtype(
    [
        *[(name, "i4") for name in ("index", "mode", "machine")],
        *[("before", "i4"), ("behind", "i4")],  # Its neighbours on the machine.
        ("family", "i4"),  # What the machine is set up for after it.
        ("key", "f8"),  # About its middle. The sequence is sorted by this.
        ("duration", "i8"),
        *[("setup", "i8"), ("setup_cost", "f8")],
        ("hold", "i8"),  # It waits for cash until then.
        ("early", "i8"),  # Its earliest start in this sequence.
        ("start", "i8"),
        ("move", "i8"),  # The last move that touched it.
    ]
)

SCORE = np.dtype(
    [("value", "f8"), ("late", "f8"), ("new_value", "f8"), ("new_late", "f8"), ("move", "i8")]
)

STATE = np.dtype(
    [
        ("value", "f8"),
        ("late", "f8"),  # The ticks by which deadlines and fixed starts are missed.
        ("best", "f8"),  # The value of the best valid plan.
        *[("late_price", "f8"), ("shortfall_price", "f8")],
        ("floats", "i8"),  # Whether operations may run later than they must.
        ("watched_work", "i8"),  # A job that starts later is not in the ledger.
        ("last_short", "i8"),  # About the position at which cash is short for the last time.
        ("move", "i8"),  # Counts the moves tried.
        ("last_valid", "i8"),  # The last of them that left the plan valid.
        *[("touched", "i8"), ("changed", "i8")],  # The lengths of those lists.
        *[("low", "i8"), ("high", "i8")],  # The stretch of the sequence that the move sorted.
        ("seed", "u8"),
    ]
)


# One stage of an annealing.
STAGE = np.dtype(
    [
        ("steps", "i8"),
        ("heat", "f8"),
        ("doubt", "f8"),  # How much better than its estimate a move may turn out.
        *[("least_late_price", "f8"), ("least_shortfall_price", "f8")],
        ("most_relief", "f8"),  # The most that a move may lose for a lower shortfall.
        # How a price changes while its constraint is broken, and while it is kept.
        *[("price_rise", "f8"), ("price_fall", "f8")],
        ("focus", "f8"),  # The share of the moves that go to where a constraint is broken.
        ("mends", "i8"),  # Stop at the first valid plan.
    ]
)


class Draft(NamedTuple):
    """A plan that is being changed: a machine for each operation, and one sequence of them all."""

    state: Array  # One record.
    slots: Array
    sequence: Array
    kept_sequence: Array  # As it was before the move.
    positions: Array
    marks: Array  # By position: the last move that needed it timed forwards, and backwards.
    journal: Array  # The slots that the move touched, as they were.
    scores: Array  # By job.
    changed: Array  # The jobs whose operations the move changed.
    best: Array  # The modes and starts of the best valid plan.
    ledger: Ledger
