"""Stores a validated request as a run, and answers with it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from flask import Response, request, url_for
from msgspec import Raw
from msgspec.structs import replace
from redis import RedisError
from structlog.contextvars import bind_contextvars

from schemas import json_text
from schemas.problems import Fault, invalid
from schemas.run import NULL
from service.api.access import caller, refuse_others
from service.api.answers import json_response
from service.api.backend import backend
from worker.runtime.addresses import may_call_back
from worker.runtime.broker import publish
from worker.store.runs import Idempotency, Submission

_LONGEST_KEY = 255


def accept(
    submission: Submission, query: Mapping[str, Any], asked: bytes | None = None
) -> Response:
    """`asked` is what an idempotency key stands for, if that is not the stored request."""
    refuse_others(*submission.subsidiaries)
    wait, callback_url = query["wait"], query.get("callback_url")
    if callback_url is not None:
        _check_callback(callback_url)
        submission = replace(submission, callback_url=callback_url)
    idempotency = _idempotency(asked or submission.request, callback_url)
    run, tasks = backend().store.runs.submit(submission, idempotency)
    bind_contextvars(run_id=run.id)
    publish(backend().celery, tasks)
    if wait:
        with suppress(RedisError):  # The run is stored, so the client must learn its id.
            run = backend().endings.wait(run.id, wait)
    response = json_response(run, 200 if wait and run.state.ended else 202)
    response.headers["Location"] = url_for("runs.read_run", id=run.id)
    return response


def _check_callback(url: str) -> None:
    if not may_call_back(url, backend().settings.webhook_hosts):
        detail = (
            "Send an http or https URL whose host the operator lists in CASHLINE_WEBHOOK_HOSTS."
        )
        raise invalid(Fault("host_not_allowed", detail, parameter="callback_url"))


def _idempotency(asked: bytes, callback_url: str | None) -> Idempotency | None:
    key = request.headers.get("Idempotency-Key")
    if key is None:
        return None
    if not 0 < len(key) <= _LONGEST_KEY:
        detail = f"Send a key of 1 to {_LONGEST_KEY} characters, such as a UUID."
        raise invalid(Fault("invalid", detail, parameter="Idempotency-Key"))
    return Idempotency(
        caller().key_digest.hex() + key,
        json_text.encode_canonical([_canonical(asked), callback_url]),
    )


def _canonical(asked: bytes) -> Any:
    """Decodes a request, but a batch's orders one at a time: together they may take gigabytes."""
    fields = json_text.members(asked) or {}
    if not (orders := json_text.elements(fields.pop("orders", NULL))):
        return json_text.decode(asked)
    texts = [Raw(json_text.encode_canonical(json_text.decode(order))) for order in orders]
    return {name: json_text.decode(value) for name, value in fields.items()} | {"orders": texts}
