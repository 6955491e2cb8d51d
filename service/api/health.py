"""The routes that machines watch."""

from flask import Blueprint, Response
from prometheus_client import generate_latest

from service.api.answers import json_response
from service.api.backend import backend
from worker.metrics import StoreGauges, scrape_registry

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
def alive() -> Response:
    return json_response({"status": "ok"})


@blueprint.get("/readyz")
def ready() -> Response:
    backend().store.redis.ping()
    return json_response({"status": "ok"})


@blueprint.get("/metrics")
def metrics() -> Response:
    text = generate_latest(scrape_registry(StoreGauges(backend().store)))
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")
