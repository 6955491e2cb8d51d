"""Every error leaves as application/problem+json."""

from flask import Response
from redis import RedisError
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from schemas import json_text
from schemas.problems import ProblemError, ProblemType
from worker.runtime.logs import log

_RETRY_AFTER_SECONDS = 5


def respond(error: Exception) -> Response:
    problem = _as_problem(error)
    body = json_text.encode(problem.document())
    response = Response(body, problem.type.status, content_type="application/problem+json")
    if problem.type.status in (429, 503):
        response.headers["Retry-After"] = str(_RETRY_AFTER_SECONDS)
    if problem.type is ProblemType.UNAUTHORIZED:
        response.headers["WWW-Authenticate"] = "Bearer"
    if isinstance(error, MethodNotAllowed):
        response.headers["Allow"] = _allowed(error)
    return response


def _as_problem(error: Exception) -> ProblemError:
    match error:
        case ProblemError():
            return error
        case NotFound():
            detail = "No route has this path. /docs lists them all."
            return ProblemError(ProblemType.NOT_FOUND, detail)
        case MethodNotAllowed():
            return ProblemError(ProblemType.METHOD_NOT_ALLOWED, f"Use one of: {_allowed(error)}.")
        case HTTPException():
            detail = "The request is not well-formed HTTP, or was cut short. Send it again."
            return ProblemError(ProblemType.UNREADABLE, detail)
        case RedisError():
            log.warning("Redis is away", cause=str(error))
            detail = (
                "Redis does not answer. Send the request again shortly, with the same"
                " Idempotency-Key: it may have been stored."
            )
            return ProblemError(ProblemType.STORE_UNAVAILABLE, detail)
    log.error("the request raised an error", exc_info=error)
    return ProblemError(ProblemType.INTERNAL, "Please report this: the API's log has the cause.")


def _allowed(error: MethodNotAllowed) -> str:
    return ", ".join(sorted(error.valid_methods or ()))
