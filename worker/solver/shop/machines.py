"""A shop's machines, downtimes and set-ups in the kernel's records."""

from collections.abc import Mapping

import numpy as np

from schemas.numbers import Exact
from schemas.order import Order
from schemas.shop.spans import joined_spans
from schemas.timeline import Timeline
from worker.solver.native.records import Array
from worker.solver.native.units import MoneyUnit
from worker.solver.shop.kernel.records import DOWNTIME, MACHINE, SETUP


def machine_tables(
    order: Order, families: Mapping[str, int], tick: Exact, money: MoneyUnit
) -> tuple[Array, Array, Array, Array, Array]:
    """Makes the machines, downtimes, set-ups, their first rows and their times."""
    timeline, positions = (
        Timeline(order.workdays),
        {each.id: at for at, each in enumerate(order.machines)},
    )
    by_day = {machine.units_in_a_day: machine for machine in order.machines}
    machines = []
    downtimes: list[tuple[int, int]] = []
    for machine in order.machines:
        first = len(downtimes)
        downtimes += joined_spans(
            (timeline.work_by(each.start) // tick, timeline.work_by(each.end) // tick)
            for each in machine.down
        )
        # A family that no row and no operation names is like any other of those.
        family = families.get(machine.family, len(families)) if machine.family else -1
        machines.append((family, list(by_day).index(machine.units_in_a_day), first, len(downtimes)))
    rows = sorted(
        order.setups.values(), key=lambda row: (families[row.to], not row.machine, not row.source)
    )
    setups = [
        (
            positions[row.machine] if row.machine else -1,
            families[row.source] if row.source else -1,
            money.count(row.cost),
        )
        for row in rows
    ]
    times = [[machine.days(row.duration) // tick for machine in by_day.values()] for row in rows]
    return (
        np.array(machines, MACHINE),
        np.array(downtimes, DOWNTIME),
        np.array(setups, SETUP),
        np.searchsorted([families[row.to] for row in rows], np.arange(len(families) + 1)),
        np.array(times, np.int64).reshape(len(rows), len(by_day)),
    )
