"""Passes releases forwards and deadlines backwards, along the routings and links."""

from worker.solver.native.compiler import entry_point, inlined
from worker.solver.shop.kernel.records import FAR, Shop
from worker.solver.shop.kernel.timing import done_before, ready_after


@entry_point
def fit_windows(shop: Shop) -> None:
    """Writes each operation's head and latest end, with every operation at its shortest."""
    operations = shop.operations
    for job in shop.jobs:
        ready = job.release
        for link in range(job.first_link, job.first_follower):
            last = shop.jobs[shop.links[link]].last
            done = operations[last].head + _shortest(shop, last)
            ready = max(ready, ready_after(shop, done, operations[last].wait))
        for index in range(job.first, job.last + 1):
            operations[index].head = max(ready, operations[index].fixed)
            ready = ready_after(
                shop, operations[index].head + _shortest(shop, index), operations[index].wait
            )
    for index in range(len(operations) - 1, -1, -1):
        operation, job = operations[index], shop.jobs[operations[index].job]
        end = job.deadline if operation.is_last else FAR
        for link in range(
            job.first_follower, job.last_link if operation.is_last else job.first_follower + 1
        ):
            following = shop.jobs[shop.links[link]].first if operation.is_last else index + 1
            begin = operations[following].latest_end - _shortest(shop, following)
            end = min(end, done_before(shop, max(0, begin), operation.wait))
        operation.latest_end = (
            min(end, operation.fixed + _shortest(shop, index)) if operation.fixed >= 0 else end
        )


@inlined
def _shortest(shop: Shop, index: int) -> int:
    shortest = FAR
    for mode in range(shop.operations[index].first_mode, shop.operations[index].last_mode):
        shortest = min(shortest, shop.modes[mode].duration)
    return shortest
