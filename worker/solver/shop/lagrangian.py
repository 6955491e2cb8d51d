"""A bound from prices on the machines' time and on cash, and the proofs that it serves."""

from math import ceil, inf

import numpy as np

from worker.solver.native.compiler import new_progress
from worker.solver.native.multipliers import Checkpoints, as_prices, load_of, lowest_bound
from worker.solver.native.prices import Prices
from worker.solver.native.records import Array
from worker.solver.shop.kernel.enumeration import try_every_plan
from worker.solver.shop.kernel.records import Draft, Shop
from worker.solver.shop.kernel.relaxation import Chains, best_chains, cash_at_checkpoints, tabulate
from worker.solver.shop.overloads import shortest_durations
from worker.solver.shop.pooling import Pools
from worker.solver.stop import Budget

_CHEAP_CELLS, _MOST_CELLS = 300_000, 1_500_000  # Modes × cells.
_CELLS_IN_AN_OPERATION = 16  # Finer cells than this are not worth their time, in a large shop.
SMALL = 30  # Up to this many operations, every start gets a cell of its own if memory allows.
_SMOOTHING, _BROAD = 4, 3  # The operations that the broad shape spans each way, and its weight.
_NEWS = 0.05  # The latest plan's share of the running mean.


class ShopLagrangian:
    """The relaxation of a shop under its present aim and deadlines."""

    def __init__(self, shop: Shop, end: int) -> None:
        """No operation ends after `end`."""
        self._pools = Pools(shop, may_pool=len(shop.operations) > SMALL)
        self._shop, self._floor = (shop := self._pools.shop), -inf
        facts, modes = shop.facts[0], len(shop.modes)
        step, fine_enough = int(facts["step"]), facts["typical_duration"] // _CELLS_IN_AN_OPERATION
        fewest = max(
            modes * end / _MOST_CELLS,
            end / 50_000,
            min(fine_enough, modes * end / _CHEAP_CELLS) if len(shop.operations) > SMALL else 0,
        )
        self._cell = max(1, ceil(fewest / step)) * step
        self.is_exact = self._cell == step
        self._cells = cells = end // self._cell + 3
        self._room = np.ravel(
            [
                self._room_on(machine, end) * seats
                for machine, seats in zip(shop.machines, self._pools.seats, strict=True)
            ]
        )
        typical = float(abs(shop.flows["amount"]).sum(dtype=float) / len(shop.jobs))
        self._checkpoints = Checkpoints(shop.calendar, int(facts["horizon"]), shop.events, typical)
        self._multipliers = np.zeros(len(self._room) + len(self._checkpoints.work_by))
        by_operation = (len(shop.operations), cells + 1)
        self._chains = Chains(
            worths=np.empty((modes, cells)),
            followers=np.empty((modes, cells), np.int32),
            nets=np.empty((modes, cells)),
            rests=np.empty(by_operation),
            picks=np.zeros(by_operation, np.int32),
        )
        tabulate(shop, self._prices(self._multipliers), self._chains)
        self._plan = np.zeros((len(shop.operations), 2), np.int64)
        self._mean_starts: Array = None

    def guess_rents(self, plan: Array) -> None:
        """Prices a tick of a busy machine at what it costs to put off the jobs still to come."""
        shop, seats = self._shop, self._pools.seats.clip(1)
        machines, of_job = self._pools.pooled(plan), shop.operations["job"]
        load = np.bincount(machines, shortest_durations(shop), len(shop.machines)) / seats
        shares = (load / load.max())[machines] ** 8
        shares /= np.add.reduceat(shares, shop.jobs["first"])[of_job].clip(0.3)
        rents = np.zeros((len(shop.machines), self._cells))
        slopes = (
            shop.facts["area_weight"]
            * shop.jobs["profit"].clip(0)[of_job]
            * shares
            / seats[machines]
        )
        np.add.at(rents, (machines, np.minimum(plan[:, 1] // self._cell, self._cells - 1)), slopes)
        self._multipliers[: rents.size] = (
            rents[:, ::-1].cumsum(axis=1)[:, ::-1] * self._cell
        ).ravel()

    def bound(self, target: float, floor: float, steps: int, budget: Budget) -> float:
        """Tunes the prices, towards a value that some plan reaches, and gives their bound."""
        self._floor = floor
        if floor == -inf:
            self._multipliers[len(self._room) :] = 0
        bound, self._multipliers = lowest_bound(
            self._relax, self._multipliers, target, steps, budget, self._smoothed
        )
        return bound + 1e-12 * len(self._plan) * float(self._multipliers.sum())

    def refute(self, floor: float, budget: Budget) -> float:
        """Tunes the prices towards a bound below 0, from prices on the cash that is missing."""
        self._floor, rents = floor, len(self._room)
        self._multipliers[rents:] = 1
        self._multipliers[rents:] = self._relax(self._multipliers)[1][rents:] > 0
        if not self._multipliers.any():
            self._multipliers[rents:] = 1
        return self.bound(-0.05 * float(self._multipliers.sum()), floor, 500, budget)

    @property
    def cash_price(self) -> float:
        """What a unit more of floor takes off the bound."""
        return float(self._prices(self._multipliers).weights[0])

    @property
    def mean_plan(self) -> Array:
        """The latest modes, and about where the operations went while the prices were tuned."""
        step = self._shop.facts["step"][0]
        return self._pools.seated(
            np.column_stack(
                (self._plan[:, 0], (self._mean_starts / step).round().astype(np.int64) * step)
            )
        )

    def try_every_plan(
        self,
        draft: Draft,
        wanted: int,
        floor: float,
        to_beat: float,
        least_gain: float,
        budget: Budget,
    ) -> tuple[Array | None, bool]:
        """Gives a plan that beats this figure, if it finds one, and whether it tried them all."""
        self._floor = floor
        if self._relax(self._multipliers)[0] == -inf:
            return None, True
        refund = self._refund(self._multipliers) + 1e-12 * len(self._plan) * float(
            self._multipliers.sum()
        )
        with new_progress(budget) as progress:
            progress["best"], progress["least_gain"] = to_beat, least_gain
            try_every_plan(self._shop, draft, self._chains, refund, wanted, floor, progress)
        return draft.best.copy() if progress["best"][0] > to_beat else None, not progress[
            "stopped"
        ][0]

    def _smoothed(self, direction: Array) -> Array:
        """Good rents change slowly with time, so steps favour the broad shape of the load."""
        of_rents, of_cash = np.split(direction, [len(self._room)])
        rows = of_rents.reshape(-1, self._cells) / self._pools.seats.clip(1)[:, None]
        width = max(1, int(_SMOOTHING * self._shop.facts["typical_duration"][0] / self._cell))
        sums = np.pad(rows, ((0, 0), (width + 1, width))).cumsum(axis=1)
        broad = (sums[:, 2 * width + 1 :] - sums[:, : self._cells]) / (2 * width + 1)
        return np.append(rows + _BROAD * broad, of_cash)

    def _room_on(self, machine: Array, end: int) -> Array:
        down = self._shop.downtimes[machine["first_down"] : machine["last_down"]]
        taken = load_of(
            down["begin"].clip(0, end), down["end"].clip(0, end), self._cell, self._cells
        )
        return (end / self._cell - np.arange(self._cells)).clip(0, 1) - taken

    def _prices(self, multipliers: Array) -> Prices:
        rents, of_cash = np.split(multipliers, [len(self._room)])
        return as_prices(self._cell, rents.reshape(-1, self._cells), self._checkpoints, of_cash)

    def _refund(self, multipliers: Array) -> float:
        """What the prices are worth on all the machines' time, and on the cash above the floor."""
        return float(multipliers @ np.append(self._room, self._checkpoints.spare(self._floor)))

    def _relax(self, multipliers: Array) -> tuple[float, Array]:
        shop, prices, plan = self._shop, self._prices(multipliers), self._plan
        bound = best_chains(shop, prices, self._chains, plan) + self._refund(multipliers)
        if self._mean_starts is None:
            self._mean_starts = plan[:, 1].astype(float)
        self._mean_starts += _NEWS * (plan[:, 1] - self._mean_starts)
        begins = plan[:, 1] + shop.modes["machine"][plan[:, 0]] * self._cells * self._cell
        load = load_of(
            begins, begins + shop.modes["duration"][plan[:, 0]], self._cell, len(self._room)
        )
        shortage = self._checkpoints.shortage(
            self._floor, lambda cash: cash_at_checkpoints(shop, prices, plan, cash)
        )
        return bound, np.append(load - self._room, shortage)
