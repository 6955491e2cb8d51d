"""The exact evaluator. Searches only propose placements; every figure comes from here."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from schemas.numbers import Exact
from schemas.order import Job, Order
from schemas.schedule import JobFlows, MachineUse, Placement, Plan, ScheduledJob, ShopFigures
from schemas.timeline import Timeline, horizon
from worker.solver.cash_curve import CashCurve, Corner
from worker.solver.cash_flows import cash_flows
from worker.solver.placing import as_sent, line_up
from worker.solver.stress import stress_of


def evaluate(order: Order, sequence: Sequence[Job]) -> Plan:
    """Works out the figures of an order whose jobs run in this sequence."""
    if not order.has_terms:
        return _without_terms(order, sequence)
    return _with_terms(order, line_up(order, sequence))


def plan_as_given(order: Order) -> Plan:
    """Works out the figures of the plan that was sent, which gains are measured against."""
    if order.jobs and not order.machines:
        return evaluate(order, order.jobs)
    return score(order, as_sent(order))


def score(order: Order, placements: Sequence[Placement]) -> Plan:
    """Works out the figures of an order whose jobs are placed so."""
    if not order.jobs:
        return _without_jobs(order)
    if not order.has_terms:
        return _without_terms(order, [placed.job for placed in placements])
    return _with_terms(order, placements)


def _without_jobs(order: Order) -> Plan:
    """Its horizon is 0, so its figures are its cash at that time."""
    cash = order.opening_cash + sum(event.amount for event in order.cash_events)
    curve: list[Corner] = [(0, each) for each in dict.fromkeys((order.opening_cash, cash))]
    figures = cash, min(cash, order.opening_cash), 0, cash, 0, 0
    return Plan([], curve, *figures, order.start_date, order.annual_rate, currency=order.currency)


def _without_terms(order: Order, sequence: Sequence[Job]) -> Plan:
    """The same figures as `_with_terms` gives, in one quick pass."""
    time: Exact = 0
    minimum_at: Exact = 0
    twice_area: Exact = 0
    total_completion_time: Exact = 0
    cash = minimum = order.opening_cash
    curve: list[tuple[Exact, Exact]] = [(time, cash)]
    scheduled = []
    for job in sequence:
        end = time + job.duration
        low = cash - job.cost
        after = low + job.price
        scheduled.append(ScheduledJob(job, time, end, cash, low, after))
        curve.append((end, low))
        if job.price:
            curve.append((end, after))
        if low < minimum:
            minimum, minimum_at = low, end
        twice_area += job.duration * (cash + low)
        total_completion_time += end
        time, cash = end, after
    average = Fraction(twice_area, 2 * time)
    return Plan(
        scheduled,
        curve,
        average,
        minimum,
        minimum_at,
        cash,
        time,
        total_completion_time,
        order.start_date,
        order.annual_rate,
        currency=order.currency,
    )


def _with_terms(order: Order, placements: Sequence[Placement]) -> Plan:
    end, jobs = horizon(order), list(cash_flows(order, placements))
    spending = [each for flows in jobs for each in flows.spending]
    cash = CashCurve(
        order.opening_cash, _lumps(order, jobs), spending, Timeline(order.workdays), end
    )
    curve = cash.corners()
    minimum_at, minimum = curve[_lowest(curve, levels := _levels(curve), 0, len(curve))]
    overruns = order.machines and any(flows.end > order.finish_by for flows in jobs)
    return Plan(
        jobs=list(_scheduled(jobs, curve, levels)),
        curve=curve,
        average_cash=cash.average(),
        minimum_cash=minimum,
        minimum_at=minimum_at,
        closing_cash=curve[-1][1],
        horizon=end,
        total_completion_time=sum(flows.end for flows in jobs),
        start_date=order.start_date,
        annual_rate=order.annual_rate,
        currency=order.currency,
        late_fees=sum(flows.fee for flows in jobs if flows.fee),
        late_jobs=sum(each.job.due is not None and each.end > each.job.due for each in jobs),
        shop=_shop_figures(order, jobs) if order.machines else None,
        stress=stress_of(order.late_payers, curve, jobs) if order.late_payers else None,
        uncounted=_final_cash(order, jobs) - curve[-1][1] if overruns else 0,
    )


def _final_cash(order: Order, jobs: list[JobFlows]) -> Exact:
    spent = sum(each.amount for flows in jobs for each in flows.spending)
    return order.opening_cash + sum(_lumps(order, jobs).values()) - spent


def _shop_figures(order: Order, jobs: list[JobFlows]) -> ShopFigures:
    turns: list[list[tuple[Exact, str, int]]] = [[] for _ in order.machines]
    busy: list[Exact] = [0] * len(turns)
    setup_costs, work_ends = 0, max(flows.end for flows in jobs)
    for flows in jobs:
        for index, each in enumerate(flows.operations):
            turns[each.machine].append((each.begin, flows.job.id, index))
            busy[each.machine] += each.done - (each.setup.begin if each.setup else each.begin)
            setup_costs += each.setup.cost if each.setup else 0
    available = Timeline(order.workdays).work_by(work_ends)
    machines = [
        MachineUse(machine.id, [turn[1:] for turn in sorted(own)], Fraction(time, available))
        for machine, own, time in zip(order.machines, turns, busy, strict=True)
    ]
    return ShopFigures(machines, order.finish_by, order.time_step, work_ends, setup_costs)


def _lumps(order: Order, jobs: list[JobFlows]) -> dict[Exact, Exact]:
    """What arrives at each instant, netted."""
    lumps: defaultdict[Exact, Exact] = defaultdict(int)
    for event in order.cash_events:
        lumps[event.at] += event.amount
    for flows in jobs:
        for payment in flows.payments:
            lumps[payment.at] += payment.amount
        for purchase in (*flows.purchases, *flows.setups_at_once):
            lumps[purchase.at] -= purchase.amount
    # A job's end is a corner of the curve, even if it comes after a wait and nothing is paid.
    return {flows.end: 0 for flows in jobs} | {at: amount for at, amount in lumps.items() if amount}


def _levels(curve: list[Corner]) -> list[int]:
    """Each corner's cash in whole millionths, which compare much more quickly than fractions."""
    return [cash.numerator // cash.denominator for _, cash in curve]


def _lowest(curve: list[Corner], levels: list[int], first: int, beyond: int) -> int:
    """The position of the first corner with the lowest cash in this range."""
    least = min(levels[first:beyond])
    rivals = (at for at in range(levels.index(least, first), beyond) if levels[at] == least)
    return min(rivals, key=lambda at: curve[at][1])


def _scheduled(
    jobs: list[JobFlows], curve: list[Corner], levels: list[int]
) -> Iterator[ScheduledJob]:
    after = {time: position for position, (time, _) in enumerate(curve)}
    starting: defaultdict[Exact, Exact] = defaultdict(int)
    for flows in jobs:
        starting[flows.start] += _paid_at_start(flows)
    for flows in jobs:
        # The curve stops at the horizon, which a shop's plan may overrun.
        first, last = (after.get(time, len(curve) - 1) for time in (flows.start, flows.end))
        jumps_at_end = curve[last - 1][0] == flows.end
        yield ScheduledJob(
            job=flows.job,
            start=flows.start,
            end=flows.end,
            cash_before=_less(curve[first][1], starting[flows.start] * (flows.start in after)),
            cash_low=curve[_lowest(curve, levels, first, max(first, last - jumps_at_end) + 1)][1],
            cash_after=_less(curve[last][1], starting.get(flows.end, 0) * (flows.end in after)),
            flows=flows,
        )


def _less(cash: Exact, amount: Exact) -> Exact:
    return cash - amount if amount else cash


def _paid_at_start(flows: JobFlows) -> Exact:
    """What a job's own start brings in at that instant, less what it costs."""
    received = sum(lump.amount for lump in flows.payments if lump.at == flows.start)
    outgoings = (*flows.purchases, *flows.setups_at_once)
    return received - sum(lump.amount for lump in outgoings if lump.at == flows.start)
