"""The work centres as machines, and the work orders as operations in today's places."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Any

from schemas.numbers import UNIT, amount_text, common_unit
from service.connectors.odoo.assumptions import Assumptions
from service.connectors.odoo.plan_clock import PlanClock, PlantHours
from service.connectors.odoo.records import WorkCentre, WorkOrder
from service.connectors.odoo.routes import Route, in_running_order, waits_of
from service.connectors.odoo.snapshot import CompanyData

Document = dict[str, Any]
Stretch = tuple[Fraction, Fraction]  # In working days from the start.

_PARTS_OF_A_DAY = 8  # Downtime is widened to these.
_SHORTEST_MINUTES = Decimal(1)  # An operation cannot take no time.


def machine_ids(centres: Mapping[int, WorkCentre]) -> dict[int, str]:
    """A work centre's name, with its id if another has that name too."""
    uses = Counter(centre.name[:180] for centre in centres.values())
    return {
        key: name if uses[name] == 1 else f"{name} #{key}"
        for key, centre in centres.items()
        if (name := centre.name[:180])
    }


class Shopfloor:
    """Writes a company's machines and operations."""

    def __init__(
        self,
        data: CompanyData,
        routes: dict[int, Route],
        hours: PlantHours,
        clock: PlanClock,
        assumptions: Assumptions,
    ) -> None:
        self._data, self._routes, self._hours, self._clock = data, routes, hours, clock
        self._assumptions = assumptions
        self._centres = data.plant.work_centres
        self._ids = machine_ids(self._centres)
        self._steps = {step.id: step for route in routes.values() for step in route.steps}
        self._able = {key: self._able_to_run(step) for key, step in self._steps.items()}
        self._listed = sorted({key for keys in self._able.values() for key in keys})
        self._day = {key: clock.hours_per_day(hours.of[key]) for key in self._listed}
        self._waits = waits_of(routes)
        self._places = self._begun_work()
        self._fixed = set(self._places)
        self._down = {key: self._downtime(key) for key in self._listed}

    def machines(self) -> list[Document]:
        """Those that have work, or may take some."""
        machines = []
        for key in self._listed:
            hours, name = self._hours.of[key], self._centres[key].name
            if not hours.attendances:
                self._assumptions.add("A work centre without working hours never stops.", name)
            down = [
                {"from": self._time(start), "to": self._time(end, is_an_end=True)}
                for start, end in self._down[key]
            ]
            machine = {"id": self._ids[key], "hours_per_day": self._day[key]}
            machines.append(machine | ({"down": down} if down else {}))
        self._assumptions.add("A week's working hours are spread evenly over its working days.")
        return machines

    def place_as_planned(self, releases: Mapping[int, date]) -> None:
        """Takes Odoo's starts, and delays those that have passed or that clash.

        Otherwise today's plan would seem to do at once all that is behind.
        """
        clock, places = self._clock, self._places
        planned = {
            key: clock.work_at(self._hours.of[step.workcenter_id], step.date_start)
            for key, step in self._steps.items()
            if step.date_start
        }
        step_size = self._step_size()
        free: dict[int, Fraction] = defaultdict(Fraction)
        for key, (_, end) in places.items():
            free[self._steps[key].workcenter_id] = max(end, free[self._steps[key].workcenter_id])
        for key in in_running_order(self._waits, lambda key: str(self._steps[key].date_start)):
            step, waits = self._steps[key], self._waits[key]
            if key in places or key not in planned or not all(map(places.__contains__, waits)):
                continue
            release = (releases.get(step.production_id, clock.start) - clock.start).days
            earliest = (clock.work_by(Fraction(release)), *(places[other][1] for other in waits))
            start, length = max(planned[key], free[step.workcenter_id], *earliest), self._days(step)
            for down_start, down_end in self._down[step.workcenter_id]:
                start = down_end if start < down_end and start + length > down_start else start
            if start % step_size:  # Then Cashline takes it as written, to six decimals.
                start = Fraction(ceil(start * UNIT), UNIT)
            if start - planned[key] > Fraction(1, _PARTS_OF_A_DAY):
                self._assumptions.add(
                    "In today's plan, work that is behind or that clashes follows when it can.",
                    self._routes[step.production_id].production.name,
                )
            places[key] = start, start + length
            free[step.workcenter_id] = start + length

    def operation(self, step: WorkOrder) -> Document:
        """Writes a work order."""
        own = step.workcenter_id
        able = self._able[step.id]
        hours = step.minutes_left / 60
        costs = {
            self._ids[key]: str(self._data.rounded(hours * self._centres[key].costs_hour))
            for key in able
        }
        operation: Document = {
            "name": step.name[:1000],
            "external_id": step.id,
            "duration": max(_SHORTEST_MINUTES, step.minutes_left),
            "cost": costs[self._ids[own]],
            "machine": self._ids[own],
        }
        operation |= {"machines": list(costs)} if len(costs) > 1 else {}
        operation |= {"costs": costs} if len(set(costs.values())) > 1 else {}
        if step.id in self._places:
            operation["start"] = self._time(self._places[step.id][0])
        return operation | ({"fixed": True} if step.id in self._fixed else {})

    def first_start(self, route: Route) -> Fraction | float:
        """When today's plan starts an order, if at all."""
        return self._places.get(route.steps[0].id, (float("inf"),))[0]

    def _able_to_run(self, step: WorkOrder) -> list[int]:
        """Its work centre, that of its routing, and their alternatives, where it takes as long."""

        def pace(each: WorkCentre) -> tuple[object, ...]:
            return each.time_efficiency, each.time_start, each.time_stop, each.capacity_ids

        own = self._centres[step.workcenter_id]
        routing = self._data.plant.routing_steps.get(step.operation_id or 0)
        usual = self._centres.get(routing.workcenter_id, own) if routing else own
        others = sorted(
            {usual.id, *usual.alternative_workcenter_ids, *own.alternative_workcenter_ids}
        )
        able = [own.id]
        for other in filter(None, map(self._centres.get, () if step.has_begun else others)):
            if pace(other) != pace(own):
                self._assumptions.add(
                    "An alternative work centre with another efficiency, capacity or set-up time "
                    "is not used.",
                    f"{other.name} for {own.name}",
                )
            elif other.active and other.id != own.id:
                able.append(other.id)
        return able

    def _days(self, step: WorkOrder) -> Fraction:
        minutes = max(_SHORTEST_MINUTES, step.minutes_left)
        return Fraction(minutes) / Fraction(self._day[step.workcenter_id] * 60)

    def _begun_work(self) -> dict[int, Stretch]:
        """It goes on from the start, one at a time on a machine, unless it waits for other work."""
        places: dict[int, Stretch] = {}
        free: dict[int, Fraction] = defaultdict(Fraction)
        for key in in_running_order(self._waits, lambda key: str(self._steps[key].date_start)):
            step, waits = self._steps[key], self._waits[key]
            name = self._routes[step.production_id].production.name
            if step.has_begun and all(map(places.__contains__, waits)):
                start = max([free[step.workcenter_id], *(places[other][1] for other in waits)])
                free[step.workcenter_id] = start + self._days(step)
                places[key] = start, free[step.workcenter_id]
            elif step.has_begun:
                sentence = "Work that began ahead of its turn goes on once the work before it ends."
                self._assumptions.add(sentence, name)
            if step.minutes_left < _SHORTEST_MINUTES:
                self._assumptions.add("A work order with no time left takes a minute.", name)
        return places

    def _downtime(self, centre: int) -> list[Stretch]:
        """The leaves that are no holidays, apart from those that begun work runs into."""
        hours = self._hours.of[centre]
        own = (key for key in self._fixed if self._steps[key].workcenter_id == centre)
        busy_until = max((self._places[key][1] for key in own), default=0)
        down = []
        for leave in hours.leaves:
            start, end = (self._clock.work_at(hours, instant) for instant in leave)
            first = max(floor(start * _PARTS_OF_A_DAY), ceil(busy_until * _PARTS_OF_A_DAY))
            last = ceil(end * _PARTS_OF_A_DAY)
            if end - start > Fraction(1, 1000) and last > first:
                down.append((Fraction(first, _PARTS_OF_A_DAY), Fraction(last, _PARTS_OF_A_DAY)))
        return down

    def _step_size(self) -> Fraction:
        """A multiple of the plan's `time_step`, to which Cashline rounds the starts near it."""
        lengths = {self._days(step) for step in self._steps.values()}
        edges = {edge for spans in self._down.values() for span in spans for edge in span}
        return Fraction(common_unit({Fraction(1), *lengths, *edges}))

    def _time(self, work: Fraction, is_an_end: bool = False) -> Decimal:
        return Decimal(amount_text(self._clock.time_of(work, is_an_end) * UNIT))
