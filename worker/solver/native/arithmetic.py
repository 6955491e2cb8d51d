"""Exact products that are too large for 64 bits."""

import numpy as np

from worker.solver.native.compiler import compiled

MOST_PRODUCT = 2**113


@compiled
def divided_share(amount: int, part: int, whole: int) -> tuple[int, int]:
    """Works out divmod(amount × part, whole), for a product below MOST_PRODUCT.

    A float comes close to the quotient. What it leaves over is small, and so is right even though
    the two products wrap around.
    """
    guess = int(float(amount) * part / whole)
    left = np.int64(np.uint64(amount) * np.uint64(part) - np.uint64(guess) * np.uint64(whole))
    return guess + int(left // whole), int(left % whole)
