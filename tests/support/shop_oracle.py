"""Every plan of a tiny shop, in whole days. It shares no code with the product."""

from fractions import Fraction
from itertools import product

from tests.support import terms_oracle
from tests.support.terms_oracle import number


def steps(job):
    return job.get("operations") or [job | {"cost": 0, "costs": {}}]


def able(order, step):
    if step.get("fixed"):
        return [step["machine"]]
    every = [machine["id"] for machine in order["machines"]]
    return step.get("machines") or ([step["machine"]] if "machine" in step else every)


def working_days(order):
    return [day for day in range(order["finish_by"]) if terms_oracle.works_on(order, day)]


def ways(order, job):
    """Each way to run a job alone: for each operation, its machine and the days that it takes."""
    days, found = working_days(order), [((), job.get("release", 0))]
    for step in steps(job):
        found = [
            (
                (*earlier, (machine, days[at : at + length])),
                days[at + length - 1] + 1 + step.get("wait_after", 0),
            )
            for earlier, ready in found
            for machine in able(order, step)
            for length in [step.get("durations", {}).get(machine, step["duration"])]
            for at in range(len(days) - length + 1)
            if days[at] >= ready
            and not (step.get("fixed") and days[at] != min(d for d in days if d >= step["start"]))
        ]
    return [(way, end) for way, end in found if end <= order["finish_by"]]


def setup_row(order, machine, source, to):
    rows = [
        row
        for row in order.get("setups", ())
        if row["to"] == to
        and row.get("machine", machine) == machine
        and row.get("from", source) == source
    ]
    needed = source and to and source != to
    return (
        max(rows, key=lambda row: ("machine" in row, "from" in row), default=None)
        if needed
        else None
    )


def set_up(order, plan):
    """The set-ups' lumps and spending, or None if the machines cannot do it."""
    days, lumps, spending = working_days(order), [], []
    for machine in order["machines"]:
        turns = [
            (taken, step.get("family", job.get("family")), step.get("fixed") and step["start"] == 0)
            for job, (way, _) in zip(order["jobs"], plan, strict=True)
            for step, (on, taken) in zip(steps(job), way, strict=True)
            if on == machine["id"]
        ]
        free, family = 0, machine.get("family")
        for taken, wanted, is_begun in sorted(turns, key=lambda turn: turn[0]):
            row = (not is_begun and setup_row(order, machine["id"], family, wanted)) or {}
            length, at = row.get("duration", 0), days.index(taken[0])
            if at - length < free:
                return None
            if any(
                down["from"] <= taken[-1] and days[at - length] < down["to"]
                for down in machine.get("down", ())
            ):
                return None
            spending += [
                (day, day + 1, number(row, "cost") / length) for day in days[at - length : at]
            ]
            lumps += [(taken[0], -number(row, "cost"))] * (not length)
            free, family = at + len(taken), wanted or family
    return lumps, spending


def outcome(order, plan):
    starts = {job["id"]: way[0][1][0] for job, (way, _) in zip(order["jobs"], plan, strict=True)}
    ends = {job["id"]: end for job, (_, end) in zip(order["jobs"], plan, strict=True)}
    if any(
        ends[other] > starts[job["id"]] for job in order["jobs"] for other in job.get("after", ())
    ):
        return None
    if (of_setups := set_up(order, plan)) is None:
        return None
    horizon, (lumps, spending) = terms_oracle.horizon_after(order, order["finish_by"]), of_setups
    lumps += terms_oracle.events(order, horizon)
    for job, (way, end) in zip(order["jobs"], plan, strict=True):
        priced = job | {"cost": job.get("costs", {}).get(way[0][0], job.get("cost", 0))}
        lumps += terms_oracle.lumps_of(order, priced, starts[job["id"]], end)
        own = terms_oracle.even_cost(priced) / sum(len(taken) for _, taken in way)
        for step, (machine, taken) in zip(steps(job), way, strict=True):
            cost = Fraction(step.get("costs", {}).get(machine, step.get("cost", 0)))
            spending += [(day, day + 1, own + cost / len(taken)) for day in taken]
    return terms_oracle.outcome(order, lumps, spending, horizon, ends)


def everything(order):
    """The outcome of every plan that keeps all but the floor and the hard due dates."""
    plans = product(*(ways(order, job) for job in order["jobs"]))
    return [found for plan in plans if (found := outcome(order, plan))]
