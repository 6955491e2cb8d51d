"""The open work as jobs: each order's routing, and the sub-assemblies that it waits for."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from heapq import heapify, heappop, heappush
from typing import Any

from msgspec import Struct

from service.connectors.odoo.records import Production, StockMove, WorkOrder
from service.connectors.odoo.snapshot import CompanyData, Supply


class Route(Struct, frozen=True):
    """A manufacturing order that can be planned."""

    production: Production
    steps: list[WorkOrder]  # Those still open, in the order in which they run.
    parts: list[int]  # The ids of the routes that must end before it starts.


def routes_of(data: CompanyData) -> dict[int, Route]:
    """By the order's id. It leaves out drafts, and orders without open work orders."""
    steps = defaultdict(list)
    for work_order in data.plant.work_orders.values():
        steps[work_order.production_id].append(work_order)
    planned = {
        each.id: each
        for each in data.plant.productions.values()
        if each.state != "draft" and each.id in steps
    }
    parts = parts_by_order(data.supply)

    def planned_parts(order: int, seen: frozenset[int]) -> Iterator[int]:
        for part in parts.get(order, set()) - seen:
            yield from [part] if part in planned else planned_parts(part, seen | {part})

    return {
        key: Route(each, _routing(steps[key]), sorted(set(planned_parts(key, frozenset([key])))))
        for key, each in planned.items()
    }


def parts_by_order(supply: Supply) -> dict[int, set[int]]:
    """By an order's id, those of the orders that make its components."""
    parts: dict[int, set[int]] = defaultdict(set)
    for need in supply.needs.values():
        makers = (move.production_id for move in sources_of(supply, need))
        parts[need.raw_material_production_id or 0].update(filter(None, makers))
    return parts


def sources_of(supply: Supply, need: StockMove) -> list[StockMove]:
    """The open moves that bring a component, however many steps away."""
    found: dict[int, StockMove] = {}
    waiting = [need]
    while waiting:
        for origin in waiting.pop().move_orig_ids:
            if origin in supply.sources and origin not in found:
                found[origin] = supply.sources[origin]
                waiting.append(found[origin])
    return list(found.values())


def waits_of(routes: Mapping[int, Route]) -> dict[int, list[int]]:
    """By a work order's id, those that must end before it starts."""
    waits = {}
    for route in routes.values():
        before = [routes[part].steps[-1].id for part in route.parts]
        for step in route.steps:
            waits[step.id], before = before, [step.id]
    return waits


def in_running_order(waits: Mapping[int, Iterable[int]], rank: Callable[[int], Any]) -> list[int]:
    """Sorts by rank, as far as none comes before one that it waits for."""
    followers, unmet = defaultdict(list), {}
    for key, others in waits.items():
        known = [other for other in others if other in waits]
        unmet[key] = len(known)
        for other in known:
            followers[other].append(key)
    ready = [(rank(key), key) for key, count in unmet.items() if not count]
    heapify(ready)
    order = []
    while ready:
        order.append(key := heappop(ready)[1])
        for follower in followers[key]:
            unmet[follower] -= 1
            if not unmet[follower]:
                heappush(ready, (rank(follower), follower))
    return order


def _routing(steps: list[WorkOrder]) -> list[WorkOrder]:
    by_id = {step.id: step for step in steps}
    waits = {step.id: step.blocked_by_workorder_ids for step in steps}
    return [by_id[key] for key in in_running_order(waits, lambda key: by_id[key].sequence)]
