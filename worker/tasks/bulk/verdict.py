"""Says of a group's exact curve whether it keeps the floor, and what is proved about it."""

from fractions import Fraction
from math import ceil, inf

from schemas.documents.batches import CurveFiguresDocument, GroupDocument
from schemas.documents.figures import minimum_text, shortfall_text
from schemas.documents.schedules import ExplanationDocument
from schemas.group import Group, GroupPolicy
from schemas.numbers import Exact, amount_text
from schemas.schedule import Status, interest_on
from worker.solver.group.curve import Outline
from worker.store.work import MEETING, OutputKind, Outputs
from worker.tasks.bulk.sums import BatchSums
from worker.tasks.bulk.together import Verdict, decode


def curve_figures(outline: Outline, group: Group, end: Exact) -> CurveFiguresDocument:
    """Writes the figures by which a group's plans are compared."""
    figures = CurveFiguresDocument(
        minimum_text(outline.minimum_cash), amount_text(outline.average_cash)
    )
    if group.annual_rate is not None:
        figures.value = amount_text(_value(outline, group, end))
    return figures


def verdict_of(outputs: Outputs) -> Verdict:
    """Reads what the last meeting left."""
    return decode(outputs(OutputKind.DRAFT)[MEETING], Verdict)


def add_verdict(
    document: GroupDocument, group: Group, outline: Outline, sums: BatchSums, verdict: Verdict
) -> None:
    """Adds what a group that was planned together has beyond a plain sum."""
    floor, ceiling = group.group_floor, inf if verdict.ceiling is None else verdict.ceiling
    document.policy, document.trade_off = group.policy, verdict.trade_off
    document.cash_floor = None if floor is None else amount_text(floor)
    document.bound = document.explanation = None
    if not sums.has_every_repeat:
        document.status = Status.UNKNOWN
    elif floor is not None and outline.minimum_cash < floor:
        is_refuted = verdict.is_safest or ceiling < floor
        document.status = Status.INFEASIBLE if is_refuted else Status.UNKNOWN
        document.explanation = _shortage(outline, floor, verdict) if is_refuted else None
    elif group.policy is GroupPolicy.MAX_MINIMUM:
        is_proved = verdict.is_safest and verdict.gap == 0
        document.status = Status.OPTIMAL if is_proved else Status.FEASIBLE
        highest = amount_text(ceil(ceiling)) if ceiling < inf else None
        document.bound = document.minimum_cash if verdict.is_safest else highest
    else:
        document.status = Status.OPTIMAL if verdict.gap == 0 else Status.FEASIBLE
        is_value = group.policy is GroupPolicy.MAX_VALUE
        figure = _value(outline, group, sums.end) if is_value else outline.average_cash
        if verdict.gap is not None:
            bound = ceil(figure + Fraction(verdict.gap)) if verdict.gap else figure
            document.bound = amount_text(bound)


def _value(outline: Outline, group: Group, end: Exact) -> Exact:
    return outline.closing_cash + interest_on(outline.average_cash, group.annual_rate or 0, end)


def _shortage(outline: Outline, floor: int, verdict: Verdict) -> ExplanationDocument:
    best, shortfall = (
        minimum_text(outline.minimum_cash),
        shortfall_text(floor - outline.minimum_cash),
    )
    detail = (
        f"No plans keep the group's cash at or above {amount_text(floor)}. The best minimum "
        f"{'is' if verdict.is_safest else 'found is'} {best}. Raise the credit line by {shortfall}."
    )
    return ExplanationDocument(detail, best_minimum_cash=best, shortfall=shortfall)
