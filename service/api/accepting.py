"""Stores a validated request as a run, and answers with it."""

from contextlib import suppress

from flask import Response, request, url_for
from redis import RedisError
from structlog.contextvars import bind_contextvars

from schemas import json_text
from schemas.problems import Fault, invalid
from service.api.answers import json_response
from service.api.backend import backend
from worker.broker import publish
from worker.store.runs import Idempotency, Submission

_LONGEST_KEY = 255


def accept(submission: Submission, wait: float, asked: bytes | None = None) -> Response:
    """`asked` is what an idempotency key stands for, if that is not the stored request."""
    run, tasks = backend().store.runs.submit(submission, _idempotency(asked or submission.request))
    bind_contextvars(run_id=run.id)
    publish(backend().celery, tasks)
    if wait:
        with suppress(RedisError):  # The run is stored, so the client must learn its id.
            run = backend().endings.wait(run.id, wait)
    response = json_response(run, 200 if wait and run.state.ended else 202)
    response.headers["Location"] = url_for("runs.read_run", id=run.id)
    return response


def _idempotency(asked: bytes) -> Idempotency | None:
    key = request.headers.get("Idempotency-Key")
    if key is None:
        return None
    if not 0 < len(key) <= _LONGEST_KEY:
        detail = f"Send a key of 1 to {_LONGEST_KEY} characters, such as a UUID."
        raise invalid(Fault("invalid", detail, parameter="Idempotency-Key"))
    return Idempotency(key, json_text.encode_canonical(json_text.decode(asked)))
