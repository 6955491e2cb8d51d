"""Takes machines that are alike as one pool of seats, which makes the relaxation much quicker."""

from collections import defaultdict

import numpy as np

from worker.solver.native.records import Array
from worker.solver.shop.kernel.records import Shop


class Pools:
    """The shop with one machine standing in for each pool. The others have no modes or seats."""

    def __init__(self, shop: Shop, may_pool: bool) -> None:
        self._whole = shop
        operations, modes = shop.operations.copy(), shop.modes.copy()
        owners = np.arange(len(operations)).repeat(
            operations["last_mode"] - operations["first_mode"]
        )
        is_free = operations["fixed"][owners] < 0
        first_alike: dict[object, int] = {}
        stand_ins = np.arange(len(shop.machines))
        for position, machine in enumerate(shop.machines if may_pool else ()):
            own = (modes["machine"] == position) & is_free
            if machine["first_down"] == machine["last_down"] and own.any():
                work = (
                    owners[own].tobytes(),
                    *(modes[name][own].tobytes() for name in ("duration", "cost", "spread")),
                )
                stand_ins[position] = first_alike.setdefault(work, position)
        self._stand_ins, self.seats = stand_ins, np.bincount(stand_ins, minlength=len(stand_ins))
        kept = (stand_ins[modes["machine"]] == modes["machine"]) | ~is_free
        modes["machine"] = stand_ins[modes["machine"]]
        counts = np.bincount(owners[kept], minlength=len(operations))
        operations["last_mode"] = counts.cumsum()
        operations["first_mode"] = operations["last_mode"] - counts
        self.shop = shop._replace(operations=operations, modes=modes[kept])

    def pooled(self, plan: Array) -> Array:
        """The pool of each operation of a plan."""
        return self._stand_ins[self._whole.modes["machine"][plan[:, 0]]]

    def seated(self, plan: Array) -> Array:
        """Gives each operation of a pooled plan the seat that is free first."""
        whole, seated = self._whole, plan.copy()
        machines, durations = whole.modes["machine"].tolist(), whole.modes["duration"].tolist()
        pools, stand_ins = self.shop.modes["machine"][plan[:, 0]].tolist(), self._stand_ins.tolist()
        free: defaultdict[int, int] = defaultdict(int)
        slices = whole.operations[["first_mode", "last_mode"]].tolist()
        for index in plan[:, 1].argsort().tolist():
            seats = (
                mode for mode in range(*slices[index]) if stand_ins[machines[mode]] == pools[index]
            )
            mode = seated[index, 0] = min(seats, key=lambda mode: free[machines[mode]])
            free[machines[mode]] = max(free[machines[mode]], plan[index, 1]) + durations[mode]
        return seated
