"""The built image, with the arguments and probes of the Kubernetes manifests."""

import json
import time
from contextlib import ExitStack

import pytest

from tests.deploy.manifests import SETTINGS, container, probes, resources
from tests.support.orders import ROOT, three_jobs
from tests.support.processes import Api, alive, eventually, free_port, system_redis

pytestmark = pytest.mark.timeout(1800)  # The first test waits for the build.

KEYS = {"CASHLINE_API_KEYS": '{"key": "*"}'}


def client(port):
    api = Api(port)
    api.headers["Authorization"] = "Bearer key"
    return api


def on_loopback(arguments, port):
    changes = {"0.0.0.0": "127.0.0.1", "8000": port, "9100": port}
    return [changes.get(word, word) for word in arguments]


def solve_a_line_and_a_shop(api):
    assert api.result(three_jobs())["sequence"] == ["C", "B", "A"]
    shop = json.loads((ROOT / "examples" / "small-plant.json").read_text())
    run = api.submit(shop | {"time_limit": 2}, wait=60)
    assert run["result"]["status"] in ("optimal", "feasible"), run
    for path in ("/", "/docs", f"/v1/runs/{run['id']}/export.xlsx"):
        api.get(path).raise_for_status()


def assert_stops_cleanly(image, process):
    inside, began = image.processes(process), time.monotonic()
    assert inside, f"nothing runs as the image's user:\n{process.output}"
    image.terminate(process)
    assert time.monotonic() - began < 15
    assert process.popen.returncode == 0, process.output
    assert not alive(inside)


def passes(image, probe, port, settings):
    if "exec" in probe:
        return image.run(probe["exec"]["command"], **settings).returncode == 0
    with Api(port) as role:
        return role.answers(probe["httpGet"]["path"])


def test_the_user_is_not_root_and_cannot_change_the_install(image):
    assert image.run(["id", "-u"]).stdout.strip() == "10001"
    found = image.run(["find", "/opt/cashline", "-writable", "-not", "-type", "l"])
    assert (found.returncode, found.stdout) == (0, "")


def test_the_solver_is_already_compiled(image):
    cache = image.run(["cashline", "compile"], NUMBA_DEBUG_CACHE=1).stdout
    assert "data loaded" in cache
    assert "data saved" not in cache


def test_health_checks_fail_while_no_role_runs(image, tmp_path):
    with system_redis(tmp_path) as url:
        for role in ("api", "worker"):
            command = ["cashline", "health", role, "--port", free_port()]
            assert f"No healthy {role}" in image.run(command, CASHLINE_REDIS_URL=url).stderr


def test_the_default_command_passes_the_health_check_and_refuses_to_run_without_keys(
    image, tmp_path
):
    port = free_port()
    arguments = [*image.config["Cmd"], "--port", port]
    health = [*image.config["Healthcheck"]["Test"][1:], "--port", port]
    with system_redis(tmp_path) as url:
        refused = image.run([*image.config["Entrypoint"], *arguments], CASHLINE_REDIS_URL=url)
        assert "there are no keys" in refused.stderr
        with image.started(on_loopback(arguments, port), CASHLINE_REDIS_URL=url, **KEYS):
            eventually(lambda: image.run(health).returncode == 0)


def test_the_roles_pass_their_probes_solve_orders_and_stop(image, tmp_path):
    with ExitStack() as running:
        url = running.enter_context(system_redis(tmp_path))
        settings = SETTINGS | KEYS | {"CASHLINE_REDIS_URL": url}
        settings["CASHLINE_TIMEZONE"] = "Europe/Berlin"  # It needs the image's time zones.
        image.run(["true"])  # buildah adds its mount points at the first run.
        files, roles, ports = image.files(), {}, {}
        for deployment in resources("Deployment"):
            name = container(deployment)["name"]
            port = ports[name] = free_port()
            arguments = on_loopback(container(deployment)["args"], port)
            roles[name] = running.enter_context(image.started(arguments, **settings))
            for probe in probes(deployment):
                eventually(lambda probe=probe, port=port: passes(image, probe, port, settings))
        roles["clock"].await_output("clock started")

        api = running.enter_context(client(ports["api"]))
        solve_a_line_and_a_shop(api)
        api.put("/v1/order-books/press", json={"orders": [three_jobs()]}).raise_for_status()
        api.result(None, "nightly")
        for queue in ("interactive", "bulk"):
            with Api(ports[queue]) as worker:
                eventually(lambda worker=worker: worker.metric("orders_solved_total"))

        for process in roles.values():
            assert_stops_cleanly(image, process)
        assert image.files() == files, "a read-only root would refuse this"


def test_the_callbacks_worker_serves_the_counter_that_its_alerts_need(image, tmp_path):
    (courier,) = [it for it in map(container, resources("Deployment")) if it["name"] == "callbacks"]
    port = free_port()
    with (
        system_redis(tmp_path) as url,
        image.started(on_loopback(courier["args"], port), CASHLINE_REDIS_URL=url),
        Api(port) as role,
    ):
        eventually(lambda: role.answers("/metrics"), 30)
        eventually(lambda: "cashline_callback_attempts_total" in role.scrape(), 30)


def test_serve_runs_everything_and_keeps_its_runs_over_a_restart(image):
    port = free_port()
    arguments = ["serve", "--port", port, "--workers", 1]
    with client(port) as api:
        with image.started(arguments, **KEYS) as process:
            process.await_output("Cashline is serving")
            solve_a_line_and_a_shop(api)
            run = api.submit(three_jobs(), wait=60)
            assert_stops_cleanly(image, process)
        assert (image.root / "opt" / "data" / "cashline").is_dir()
        with image.started(arguments, **KEYS) as process:
            process.await_output("Cashline is serving")
            assert api.run(run)["state"] == "succeeded"
