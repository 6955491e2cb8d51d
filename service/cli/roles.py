"""Starts each role."""

import os
import sys
from pathlib import Path
from typing import BinaryIO

import click

from schemas.run import Kind
from service.launcher.stack import ALL_QUEUES, CALLBACKS, running_stack, worker_children
from service.launcher.startup import (
    checked_settings,
    claimed_address,
    refuse_open_address,
)
from service.launcher.supervisor import supervising
from worker.runtime.metric_file import metric_file
from worker.runtime.queues import Queue


def serve(host: str, port: int, data_folder: Path, workers: int, demo: BinaryIO | None) -> None:
    settings = checked_settings(needs_redis=False)
    refuse_open_address(host, settings)
    url = f"http://{claimed_address(host, port)}"
    click.echo("Starting. If the solver is not yet compiled, this takes up to a minute.", err=True)
    with running_stack(settings, host, port, data_folder, workers) as supervisor:
        if demo:
            from service.cli.output import Output
            from service.cli.solving import solve_file

            click.echo(f"Sending {demo.name} to {url}/v1/schedules\n")
            solve_file(Kind.SCHEDULE, demo, {}, url, Output())
        click.echo(f"\nCashline is serving on {url}. Press Ctrl-C to stop.")
        supervisor.watch()


def api(host: str, port: int) -> None:
    settings = checked_settings(needs_redis=True)
    refuse_open_address(host, settings)
    address = claimed_address(host, port)
    metric_file()  # Before the forks, so that they share it.
    from service.api.server import Server

    Server(settings, address).run()


def worker(processes: int, queue: str | None, metrics_host: str, metrics_port: int | None) -> None:
    settings = checked_settings(needs_redis=True)
    metric_file()  # Before any child starts, so that they share it.
    if queue == CALLBACKS and not metrics_port:
        from worker.tasks.courier import run_courier

        run_courier(settings)
        return
    if queue and not metrics_port:
        from worker.tasks.process import run_worker

        sys.exit(run_worker(settings, Queue(queue), processes))
    # A Celery worker shares its processes among its queues, so each queue gets a worker of its own.
    with supervising() as supervisor:
        if metrics_port:
            _serve_metrics(metrics_host, metrics_port)
        for child in worker_children([queue] if queue else ALL_QUEUES, processes, os.environ):
            supervisor.start(child)
        supervisor.watch()


def beat() -> None:
    from worker.tasks.beat import run_beat

    run_beat(checked_settings(needs_redis=True))


def _serve_metrics(host: str, port: int) -> None:
    from prometheus_client import start_http_server

    from worker.runtime.metrics import scrape_registry

    claimed_address(host, port, flag="--metrics-port")
    start_http_server(port, host, scrape_registry())
