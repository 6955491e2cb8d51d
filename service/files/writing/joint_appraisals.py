"""What a comparison's policies and a batch's plans gain and cost, in figures and in words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from schemas.numbers import amount_text, read_millionths
from schemas.order import Policy
from schemas.results import Document
from schemas.schedule import Plan
from service.files.writing.appraisal import (
    EXACT,
    Appraisal,
    Figure,
    compared,
    gains_and_costs,
    headline,
    lows,
    money,
    plan_figures,
    proof,
)
from service.gains import Gains

_INVALID = ("violated", "infeasible", "unknown")


def comparison_appraisal(comparison: Document, plans: Mapping[str, Plan]) -> Appraisal:
    """Gives each policy a paragraph, or one to all that come to the same.

    `plans` has the plan of each, by its name.
    """
    baseline, sentences = comparison["baseline"], []
    alike: defaultdict[tuple[tuple[Figure, ...], bool], list[str]] = defaultdict(list)
    for schedule in comparison["schedules"]:
        policy, breaks = schedule["policy"], bool(schedule["violations"])
        if policy == baseline:
            sentences += [f"{policy}, the baseline, breaks a constraint."] * breaks
        else:
            alike[tuple(plan_figures(Gains(plans[policy], plans[baseline]))), breaks].append(policy)
    for (figures, breaks), policies in alike.items():
        subject = "Each of " * (len(policies) > 1) + ", ".join(policies)
        words = [headline(subject, figures, baseline)[0], *gains_and_costs(figures)]
        sentences.append(" ".join(words + ["It breaks a constraint."] * breaks))
    return Appraisal(f"What each policy gains and costs against {baseline}", sentences=sentences)


def batch_appraisal(batch: Document) -> Appraisal | None:
    """Sums a batch up against its orders as given, as far as they were compared."""
    if not batch["succeeded"]:
        return None
    figures, sentences = list(_batch_figures(batch)), list(_standing(batch))
    if figures:
        words = headline("This run", figures, "the orders as given")
        return Appraisal(*words, [*gains_and_costs(figures), *sentences], figures)
    if Policy.AS_GIVEN in batch["policies"]:
        return Appraisal(
            "The gains cannot be added up, as exchange rates are missing.", False, sentences
        )
    return Appraisal(
        "To see what the plans gain and cost, compare with as_given.", False, sentences
    )


def _batch_figures(batch: Document) -> Iterator[Figure]:
    """A result of format 1 has only the sum of the orders' averages."""
    group, given = batch["group"] or {}, batch["policies"].get(Policy.AS_GIVEN, {})
    curve = group.get("as_given", {})
    if "value" in curve:
        yield compared("value", group["value"], curve["value"])
    elif batch.get("value") and given.get("value"):
        yield compared("orders_value", batch["value"], given["value"])
    if (
        batch.get("late_fees")
        and given.get("late_fees")
        and (batch["late_jobs"] or given["late_jobs"])
    ):
        yield compared("late_fees", batch["late_fees"], given["late_fees"])
        yield compared("late_jobs", batch["late_jobs"], given["late_jobs"])
    if curve:
        yield compared("average_cash", group["average_cash"], curve["average_cash"])
        yield from lows(group["minimum_cash"], curve["minimum_cash"])
    elif given.get("average_cash") and not batch.get("currency"):
        total = sum(read_millionths(each["average_cash"] or 0) for each in batch["subsidiaries"])
        yield compared("orders_average", amount_text(total), given["average_cash"])


def _standing(batch: Document) -> Iterator[str]:
    """How far the plans are proved, and what is missing or broken."""
    group, statuses = batch["group"] or {}, batch["statuses"]
    if "status" in group:
        yield proof(group)
        aim = "value" if group["policy"] == Policy.MAX_VALUE else "average_cash"
        price = EXACT.subtract(Decimal(group["alone"][aim]), Decimal(group[aim]))
        if price > 0:
            yield (
                f"Giving way to the group costs {money(price)} in {aim.replace('_', ' ')}, "
                "against each order planned alone."
            )
    else:
        yield f"Orders proved best: {statuses.get('optimal', 0):,} of {batch['succeeded']:,}."
    given = batch["policies"].get(Policy.AS_GIVEN, {}).get("statuses", {})
    for whose, counts in (("as planned", statuses), ("as given", given)):
        if broken := sum(counts.get(status, 0) for status in _INVALID):
            yield f"Orders that break a constraint {whose}: {broken:,}."
    floor, curve = group.get("cash_floor"), group.get("as_given")
    if floor and curve and Decimal(curve["minimum_cash"]) < Decimal(floor):
        yield f"As given, the group falls below its floor of {money(Decimal(floor))}."
    if batch["failed"]:
        yield f"Orders that failed, and are in none of these figures: {batch['failed']:,}."
