"""The types that every kernel uses."""

from typing import Any

import numpy as np

Array = Any  # numba gives records attributes, which numpy's types cannot express.
Record = Any

MEMORY_BYTES = 600 * 2**20  # The most that one search may hold.

# What a kernel and its caller tell each other while it runs.
PROGRESS = np.dtype(
    [
        ("best", "f8"),  # The value of the best sequence found.
        ("least_gain", "f8"),  # A bound must beat `best` by this much to be worth following.
        ("noise", "f8"),  # The most that rounding can have moved a value.
        ("dropped", "f8"),  # The best bound that this pass had no room for.
        ("work", "i8"),  # Steps since the stop callback was last asked.
        ("stop_callback", "i8"),
        ("stopped", "i8"),
    ]
)

NEVER = np.iinfo(np.int64).max
