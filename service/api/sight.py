"""How much of a run a key sees: all of it, its own orders in it, or nothing."""

from flask import g, request
from marshmallow import ValidationError

from schemas.kinds import KINDS
from schemas.problems import ProblemError, ProblemType
from schemas.queries import ItemQuery
from service.api.access import caller
from service.api.backend import backend
from worker.store.runs import no_such_run

# The routes that a key may use on its own part of a run. Any other needs the whole run.
_BY_ITEM = frozenset(
    {
        *("runs.read_request", "runs.read_as_given"),
        *("exports.read_chart", "exports.read_csv", "exports.read_workbook"),
    }
)
_BY_SUBSIDIARY = "runs.list_items"
_ITEM = ItemQuery().fields["item"]


def refuse_unseen_run() -> None:
    """Answers a request for what the key may not see as if the run were not there."""
    if not request.view_args:
        return
    run_id = request.view_args["id"]
    try:
        backend().store.runs.refuse_unseen(run_id, caller())
        g.sees_whole_run = True
    except ProblemError as problem:
        if problem.type is not ProblemType.NOT_FOUND:
            raise
        if not _asks_for_its_own(run_id):
            raise no_such_run() from None


def sees_whole_run() -> bool:
    """Tells whether this request may be told what concerns the run as a whole."""
    return bool(g.get("sees_whole_run"))


def _asks_for_its_own(run_id: str) -> bool:
    store = backend().store
    run = store.runs.get(run_id, with_result=False)
    own: set[str | None] = set(filter(caller().covers, run.subsidiaries))
    if not own or not KINDS[run.kind].has_items:
        return False
    if request.endpoint == _BY_SUBSIDIARY:
        return _sent_once("subsidiary") in own
    if request.endpoint not in _BY_ITEM:
        return False
    try:
        item = _ITEM.deserialize(_sent_once("item"))
    except ValidationError:
        return False
    return item is not None and store.items.subsidiary_of(run, item) in own


def _sent_once(parameter: str) -> str | None:
    values = request.args.getlist(parameter)
    return values[0] if len(values) == 1 else None
