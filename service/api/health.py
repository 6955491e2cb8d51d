"""The routes that machines watch."""

from flask import Blueprint, Response
from prometheus_client import generate_latest

from schemas.documents.answers import Health
from service.api.answers import json_response
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.gauges import StoreGauges
from worker.runtime.metrics import scrape_registry

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
@Endpoint(Health)
def alive() -> Response:
    """Tell whether the process lives."""
    return json_response({"status": "ok"})


@blueprint.get("/readyz")
@Endpoint(Health)
def ready() -> Response:
    """Tell whether Redis answers."""
    backend().store.redis.ping()
    return json_response({"status": "ok"})


@blueprint.get("/metrics")
@Endpoint("text/plain")
def metrics() -> Response:
    """Read the Prometheus metrics."""
    text = generate_latest(scrape_registry(StoreGauges(backend().store)))
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")
