"""A shop in the kernel's records and units."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import inf

import numpy as np
from msgspec.structs import replace

from schemas.instalments import Sized, even_cost
from schemas.numbers import UNIT, Exact, common_unit
from schemas.order import Job, Order
from schemas.schedule import Placement
from schemas.shop.dispatching import Dispatcher, within_links
from schemas.timeline import Timeline, horizon
from worker.solver.cash_flows import late_fee, signed_instalments
from worker.solver.native.ledger import Lateness
from worker.solver.native.records import Array
from worker.solver.native.units import (
    MoneyUnit,
    flow_records,
    kernel_calendar,
    lateness_of,
    link_slices,
    payment_times,
)
from worker.solver.search import Aim
from worker.solver.shop.kernel.money import IDS_OF_AN_OPERATION
from worker.solver.shop.kernel.records import EVENT, FACTS, FAR, JOB, MODE, OPERATION, Shop
from worker.solver.shop.kernel.windows import fit_windows
from worker.solver.shop.machines import machine_tables

_ROUNDING = 2e-16  # What an operation on floats can lose, as a share.


class ShopModel:
    """Converts a shop to the kernel's records and units, and the kernel's figures back.

    A *plan* is a row of a mode and a start for each operation.
    """

    def __init__(self, order: Order) -> None:
        self.order, self.jobs = order, within_links(order, order.jobs)
        self.indices = {job.id: index for index, job in enumerate(self.jobs)}
        self._timeline, end = Timeline(order.workdays), horizon(order)
        dues = {job.due for job in order.jobs if job.late_fee and job.due and job.due > 0}
        self.tick = common_unit({order.time_step, order.finish_by, *dues, *payment_times(order)})
        self.step, self._horizon = order.time_step // self.tick, end // self.tick
        turnover = _turnover(order, end)
        self._money = MoneyUnit([1], turnover, self._horizon)
        self.turnover = float(self._money.count(turnover)) + 1
        self.shop = self._shop(end)
        self.flow_count = int(self.shop.jobs["first_id"][-1]) + 25 + len(order.cash_events) + 1
        self.cash_noise = _ROUNDING * (self.flow_count + 100) * self.turnover
        self.final_deadlines = self.shop.jobs["deadline"].copy()
        self.set_deadlines(self.final_deadlines)
        self.aim_at(Aim.AVERAGE)

    def aim_at(self, aim: Aim) -> None:
        """Makes the kernel's values stand for this aim."""
        self.aim, rate = aim, self.order.annual_rate or 0
        area_weight, closing_weight, self._worth = 1.0, 0.0, self._money.size / self._horizon
        if aim is Aim.VALUE and rate:
            year = Fraction(365 * UNIT * UNIT, rate * self.tick)
            closing_weight, self._worth = float(year), self._money.size / year
        elif aim is Aim.VALUE:
            area_weight, closing_weight, self._worth = 0.0, 1.0, self._money.size
        first_weight = closing_weight + area_weight * self._horizon
        self.shop.facts["first_weight"], self.shop.facts["area_weight"] = first_weight, area_weight
        self.value_noise = self.cash_noise * first_weight

    def lateness(self) -> Lateness:
        """Which of the ledger's flows may come late."""
        shop = self.shop
        terms = shop.modes[shop.operations["first_mode"][shop.jobs["first"]]]
        flows = (shop.flows[each["first_flow"] : each["last_flow"]] for each in terms)
        own = zip(self.jobs, shop.jobs["first_id"].tolist(), flows, strict=True)
        return lateness_of(self.order, self.tick, own)

    def set_deadlines(self, deadlines: Array) -> None:
        """Gives the kernel these hard dates, for the end of each job's last operation."""
        self.shop.jobs["deadline"] = deadlines
        fit_windows(self.shop)

    def deadline_for(self, job: Job, time: Exact) -> int:
        """The latest end of a job's last operation that lets it be done by this time."""
        work = self._timeline.work_by(time - job.operations[-1].wait_after)
        return max(-FAR // 4, min(FAR // 4, work // self.order.time_step * self.step))

    def end_of(self, job: Job, done: int) -> Exact:
        """The time at which a job is done if its last operation ends here."""
        return self._timeline.end_of(done * self.tick) + job.operations[-1].wait_after

    def level(self, floor: Exact | None) -> float:
        """Converts a floor, less the noise, so that no plan that keeps it is turned away."""
        units = (
            -inf if floor is None else float((floor - self.order.opening_cash) / self._money.size)
        )
        return -inf if units < -self.turnover else units - self.cash_noise

    def money(self, units: float) -> Fraction:
        """Converts an amount back to millionths."""
        return Fraction(units) * self._money.size

    def cash(self, level: float) -> Fraction:
        """Converts a level back to millionths."""
        return self.order.opening_cash + self.money(level)

    def worth(self, value: float) -> Fraction:
        """Converts a difference of values to millionths of the aim."""
        return Fraction(value) * self._worth

    def plan_of(self, placements: Iterable[Placement]) -> Array:
        """Converts placements. A start that is off the step goes on to the next."""
        shop, plan = self.shop, np.empty((len(self.shop.operations), 2), np.int64)
        firsts, first_modes = shop.jobs["first"].tolist(), shop.operations["first_mode"].tolist()
        for placed in placements:
            index = firsts[self.indices[placed.job.id]] + placed.operation
            eligible = self._eligible[index]
            way = eligible.index(placed.machine) if placed.machine in eligible else 0
            steps = -(-self._timeline.work_by(placed.start) // self.order.time_step)
            plan[index] = first_modes[index] + way, steps * self.step
        return plan

    def placements(self, plan: Array) -> list[Placement]:
        """Converts a plan back. Fixed operations stay where they are, whatever it says."""
        fixed = self.shop.operations["fixed"]
        starts = np.where(fixed >= 0, fixed, plan[:, 1]).tolist()
        places = zip(starts, self.shop.modes["machine"][plan[:, 0]].tolist(), strict=True)
        return [
            Placement(job, self._timeline.start_of(_whole(start * self.tick)), index, machine)
            for job in self.jobs
            for index, (start, machine) in zip(range(len(job.operations)), places, strict=False)
        ]

    def _shop(self, end: Exact) -> Shop:
        order, tick = self.order, self.tick
        families = {row.to: None for row in order.setups.values()} | {
            row.source: None for row in order.setups.values()
        }
        families |= {each.family: None for job in order.jobs for each in job.operations}
        numbers = {family: number for number, family in enumerate(filter(None, families))}
        instalments: list[Sized] = []
        operations, modes = self._operations(numbers, instalments)
        flows = flow_records(instalments, tick, self._money)
        jobs, links = self._jobs(operations, modes, flows)
        facts = np.zeros(1, FACTS)
        facts["step"], facts["horizon"] = self.step, self._horizon
        facts["typical_duration"] = np.minimum.reduceat(
            modes["duration"], operations["first_mode"]
        ).mean()
        events = [(each.at // tick, self._money.count(each.amount)) for each in order.cash_events]
        return Shop(
            facts,
            jobs,
            operations,
            modes,
            flows,
            links,
            *machine_tables(order, numbers, tick, self._money),
            np.array(events, EVENT),
            kernel_calendar(order, tick, end, flows),
        )

    def _operations(
        self, families: Mapping[str, int], instalments: list[Sized]
    ) -> tuple[Array, Array]:
        order, count, held = self.order, self._money.count, self._held()
        ticks = cache(lambda days: days // self.tick)
        modes: list[tuple[object, ...]] = []
        operations, self._eligible = [], []
        for number, job in enumerate(self.jobs):
            terms = cache(lambda cost: self._terms(replace(job, cost=cost), instalments))  # noqa: B023
            for index, step in enumerate(job.operations):
                machine, fixed = held.get((job.id, index), (None, -1))
                self._eligible.append(step.eligible if machine is None else (machine,))
                first_mode = len(modes)
                for position in self._eligible[-1]:
                    on = order.machines[position]
                    own_cost = job.costs.get(on.id, job.cost) if job.costs else job.cost
                    modes.append(
                        (
                            position,
                            ticks(step.days_on(on)),
                            count(step.cost_on(on)),
                            0,
                            *terms(own_cost),
                        )
                    )
                family = families[step.family] if step.family else -1
                ends = index == 0, index + 1 == len(job.operations)
                wait = step.wait_after // self.tick
                operations.append(
                    (
                        number,
                        first_mode,
                        len(modes),
                        family,
                        *ends,
                        step.is_begun,
                        0,
                        wait,
                        fixed,
                        0,
                        0,
                    )
                )
        return np.array(operations, OPERATION), np.array(modes, MODE)

    def _terms(self, job: Job, instalments: list[Sized]) -> tuple[int, int, int]:
        first = len(instalments)
        instalments += signed_instalments(job)
        return self._money.count(even_cost(job)), first, len(instalments)

    def _held(self) -> dict[tuple[str, int], tuple[int, int]]:
        """The machine and start of each fixed operation, and of each pinned job's."""
        order = self.order
        stays = {job.id for job in order.jobs if any(each.fixed for each in job.operations)}
        if not stays and not order.pinned:
            return {}
        return {
            key: (machine, work // self.tick)
            for key, (machine, work) in Dispatcher(order).held().items()
        }

    def _jobs(self, operations: Array, modes: Array, flows: Array) -> tuple[Array, Array]:
        given, jobs, tick = self.jobs, np.zeros(len(self.jobs), JOB), self.tick
        edges = np.array([*accumulate((len(job.operations) for job in given), initial=0)])
        jobs["first"], jobs["last"] = edges[:-1], edges[1:] - 1
        jobs["release"] = [self._timeline.work_by(job.release) // tick for job in given]
        jobs["deadline"] = [self.deadline_for(job, self.order.finish_by) for job in given]
        dues = [
            min(max(0, job.due or 0), self.order.finish_by)
            if job.late_fee
            else self.order.finish_by
            for job in given
        ]
        jobs["due"] = [due // tick for due in dues]
        jobs["unfined_end"] = list(map(self.deadline_for, given, dues))
        jobs["fee_rate"] = [
            float((job.late_fee or 0) * tick / (UNIT * self._money.size)) for job in given
        ]
        terms = modes[operations["first_mode"][jobs["first"]]]
        ids = (terms["last_flow"] - terms["first_flow"]).astype(np.int64)
        jobs["first_id"] = IDS_OF_AN_OPERATION * len(operations) + ids.cumsum() - ids
        links = link_slices([[self.indices[other] for other in job.after] for job in given], jobs)
        _share_out(jobs, operations, modes, flows)
        return jobs, links


def _whole(time: Exact) -> Exact:
    return time.numerator if time.denominator == 1 else time


def _turnover(order: Order, end: Exact) -> Exact:
    dearest_setup = max((row.cost for row in order.setups.values()), default=0)
    total: Exact = sum(abs(event.amount) for event in order.cash_events)
    for job in order.jobs:
        total += job.price + max((job.cost, *(job.costs or {}).values())) + late_fee(job, end)
        total += sum(
            max((each.cost, *(each.costs or {}).values())) + dearest_setup
            for each in job.operations
        )
    return total


def _share_out(jobs: Array, operations: Array, modes: Array, flows: Array) -> None:
    """Works out the money that goes with each operation, and so whether it floats."""
    of_job, first_modes = operations["job"], operations["first_mode"]
    shortest = np.minimum.reduceat(modes["duration"], first_modes).astype(float)
    longest = np.add.reduceat(
        np.maximum.reduceat(modes["duration"], first_modes).astype(float), jobs["first"]
    )
    # What is not sure to be paid earlier counts with the last operation, which is the kindest.
    shares = shortest / longest[of_job]
    shares[jobs["last"]] += 1 - np.add.reduceat(shares, jobs["first"])
    modes["least_cost"] = modes["cost"] + modes["spread"] * shares.repeat(
        operations["last_mode"] - first_modes
    )
    net = -np.minimum.reduceat(modes["least_cost"], first_modes)
    terms = modes[first_modes[jobs["first"]]]
    for anchors, on_end in ((jobs["first"], False), (jobs["last"], True)):
        sums = np.append(0, (flows["amount"] * (flows["on_end"] == on_end)).cumsum())
        net[anchors] += sums[terms["last_flow"]] - sums[terms["first_flow"]]
    jobs["profit"] = np.add.reduceat(net, jobs["first"])
    # A job that loses money is best put off as a whole.
    operations["floats"] = ((net <= 0) | (jobs["profit"][of_job] < 0)) & (operations["fixed"] < 0)
