"""The compiled search for orders without terms.

It maximises the sum of duration × (profit earned before the job), where a job may start only once
the profit earned has reached its need. Profits are positive, and a job is known by its rank: its
position by falling profit ratio.
"""

from worker.solver.line.kernel.entry import best_sequence

__all__ = ["best_sequence"]
