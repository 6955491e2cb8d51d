"""The kernel's data, as numpy records."""

import numpy as np

JOB = np.dtype(
    [
        ("duration", "f8"),
        ("profit", "i8"),
        ("need", "i8"),
        ("pace", "f8"),  # Duration per unit of profit.
        ("key", "i8"),  # Random bits; those of a set's jobs combine to its hash.
        # Scratch space of the bound:
        ("left", "i8"),  # Profit still to earn.
        ("split_end", "i8"),  # Profit earned when the job ends.
        ("split_value", "f8"),  # Value gathered by then.
    ]
)

# Jobs in the order in which they become affordable, and one last entry that never does.
UNLOCK = np.dtype([("need", "i8"), ("job", "i4"), ("best_job_left", "i4")])

# The best known way to finish one set of jobs. A bit set of its ready jobs goes with it.
NODE = np.dtype(
    [
        ("earned", "i8"),
        ("key", "i8"),
        ("value", "f8"),
        ("bound", "f8"),  # No sequence that starts this way is worth more.
        ("parent", "i4"),  # A position in the trail.
        ("job", "i4"),  # The job finished last.
        ("unlocked", "i8"),  # How many jobs have become affordable.
    ]
)

# All that is kept of a node after its layer: enough to read its sequence backwards.
STEP = np.dtype([("parent", "i4"), ("job", "i4")])

# A job of a node's prefix, with what the jobs after it in that prefix add up to.
RECENT = np.dtype(
    [
        ("duration", "f8"),
        ("profit", "i8"),
        ("need", "i8"),
        ("earned_before", "i8"),
        ("later_duration", "f8"),
        ("later_profit", "i8"),
        ("later_spare", "i8"),  # The least by which any of them exceeded its need.
    ]
)
