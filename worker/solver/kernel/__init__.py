"""The compiled search.

It maximises the sum of duration × (profit earned before the job), where a job may start only once
the profit earned has reached its need. Profits are positive, and a job is known by its rank: its
position by falling profit ratio.
"""

from worker.solver.kernel.entry import best_sequence, warm_up

__all__ = ["best_sequence", "warm_up"]
