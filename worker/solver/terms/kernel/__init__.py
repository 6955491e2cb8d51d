"""The compiled search for orders with line terms.

Time is in whole ticks. `work` is working time, which stands still on a day off. Cash is counted
from the opening cash. A sequence's value is the area that its jobs add under the cash curve.
"""
