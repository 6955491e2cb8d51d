"""One subsidiary's part of the result of a batch or a night."""

from flask import Response
from msgspec import Raw, Struct
from msgspec.json import decode

from schemas import json_text
from schemas.kinds import KINDS
from schemas.problems import ProblemError, ProblemType
from schemas.run import NULL, Run
from service.api.backend import backend
from service.charts.batch import subsidiary_chart


class _Entry(Struct):
    subsidiary: str | None


class _Clock(Struct):
    start_date: str | None


class _Parts(Struct):
    """Just what is needed of a result, whose other periods may be many."""

    subsidiaries: list[Raw]
    group: _Clock | None


def totals_of(run: Run, subsidiary: str) -> Raw:
    """Finds a subsidiary's entry in a run's result. It is null while there is no result."""
    parts = decode(run.result, type=_Parts | None)
    entries = parts.subsidiaries if parts else []
    return next(
        (each for each in entries if decode(each, type=_Entry).subsidiary == subsidiary), NULL
    )


def subsidiary_chart_of(run_id: str, subsidiary: str, width: int) -> Response:
    """Draws a subsidiary's own curve. Of the group, it shows nothing but the calendar."""
    with backend().export_lanes.small.turn():
        run = backend().store.runs.get(run_id)
        if not KINDS[run.kind].has_items or subsidiary not in run.subsidiaries:
            detail = "This is no batch or night with orders of this subsidiary. Read the run."
            raise ProblemError(ProblemType.NOT_FOUND, detail)
        if (totals := json_text.decode(totals_of(run, subsidiary))) is None:
            detail = f"Only a run that has succeeded has curves, and this one is {run.state}."
            remedy = "Start it again." if run.state.ended else "Ask again when it has ended."
            raise ProblemError(ProblemType.NO_RESULT, f"{detail} {remedy}")
        group = decode(run.result, type=_Parts).group
        chart = subsidiary_chart(totals, group.start_date if group else None, width)
    return Response(chart, mimetype="image/svg+xml")
