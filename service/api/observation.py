"""A metric, a log line and the protective headers for each request."""

from time import perf_counter

from flask import Response, g, request
from structlog.contextvars import bind_contextvars, clear_contextvars

from service.api.backend import backend
from worker.runtime.logs import log

_METHODS = {"GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS", "PATCH"}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def start() -> None:
    g.started = perf_counter()
    clear_contextvars()
    if request.view_args and "id" in request.view_args:
        bind_contextvars(run_id=request.view_args["id"][:100])


def record(response: Response) -> Response:
    seconds = perf_counter() - g.started
    # Labels come from fixed sets, never from what the client typed.
    route = request.url_rule.rule if request.url_rule else "unmatched"
    route = route.replace("<", "{").replace(">", "}")
    method = request.method if request.method in _METHODS else "other"
    metrics = backend().metrics
    metrics.http_requests.labels(route, method, response.status_code).inc()
    metrics.http_duration.labels(route, method).observe(seconds)
    write = log.debug if request.blueprint == "health" else log.info
    write(
        "request",
        method=method,
        route=route,
        status=response.status_code,
        seconds=round(seconds, 6),
    )
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers.setdefault("Cache-Control", "no-store")
    return response
