"""Plans a batch in this process, through the parts that workers would take."""

from collections import defaultdict

from schemas import json_text
from schemas.batch import load_batch, with_group_defaults
from schemas.limits import Limits
from schemas.run import Kind
from worker.runtime.queues import Queue, Task
from worker.solver.stop import Budget
from worker.store.work import MEETING, Claim, OutputKind
from worker.tasks.bulk.chunks import solve_part
from worker.tasks.bulk.splitting import batch_submission
from worker.tasks.bulk.summary import summarise_batch


def planned(document):
    """Gives the batch's result, with its `items` and the run's `warnings` put into it."""
    text = json_text.encode(document)
    request, batch = with_group_defaults(text, load_batch(text, None), {})
    split = batch_submission(Kind.BATCH, request, batch).split
    parts, outputs, done = dict(split.parts), defaultdict(dict), 0
    while done < split.order_count:
        name, part = parts.popitem() if parts else (MEETING, split.brief)
        claim = Claim(Task("run", name, Queue.BULK, 0), "", Kind.BATCH, part, 1, None, 0)
        advance, _ = solve_part(claim, lambda kind: dict(outputs[kind]), Limits(), Budget())
        parts, done = parts | advance.parts, done + advance.done
        for kind, json in advance.outputs.items():
            outputs[kind][name] = json
    answer = summarise_batch(split.brief, outputs.__getitem__)
    items = [item for json in outputs[OutputKind.ITEMS].values() for item in json_text.decode(json)]
    return json_text.decode(json_text.encode(answer.result)) | {
        "items": sorted(items, key=lambda item: item["index"]),
        "warnings": [warning.code for warning in answer.warnings],
    }
