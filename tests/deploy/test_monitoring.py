import json
import re
import subprocess
from math import isfinite

import yaml

from tests.support.orders import ROOT, three_jobs
from tests.support.processes import Api, Process, eventually, free_port, serving, system_program

DEPLOY = ROOT / "deploy"


def test_the_alerts_fire_when_they_should_and_each_has_its_remedy():
    promtool, cases = system_program("promtool"), ROOT / "tests" / "deploy" / "alerts_test.yml"
    subprocess.run(
        [promtool, "check", "config", DEPLOY / "prometheus" / "prometheus.yml"], check=True
    )
    subprocess.run([promtool, "test", "rules", cases], check=True)
    for alert in re.findall(r"alert: (\w+)", (DEPLOY / "prometheus" / "alerts.yml").read_text()):
        assert alert in cases.read_text()
        assert alert in (ROOT / "docs" / "operations.md").read_text()


def test_compose_has_no_default_secret():
    secrets = re.findall(
        r"\$\{(\w*(?:PASSWORD|KEYS|SECRET))(.*?)\}", (DEPLOY / "compose.yaml").read_text()
    )
    assert len(secrets) >= 4
    assert all(rule == ":-" or rule.startswith(":?") for _, rule in secrets)


def test_a_real_prometheus_has_data_for_every_dashboard_query_and_alert(tmp_path):
    program, port = system_program("prometheus"), free_port()
    dashboard = json.loads((DEPLOY / "grafana" / "dashboards" / "cashline.json").read_text())
    waiting = {
        re.sub(r"\$__\w+", "1m", target["expr"])
        for panel in dashboard["panels"]
        for target in panel["targets"]
    }
    waiting |= set(re.findall(r"cashline_\w+", (DEPLOY / "prometheus" / "alerts.yml").read_text()))
    with serving(tmp_path) as service, Api(port) as prometheus:
        job = {
            "job_name": "cashline",
            "static_configs": [{"targets": [f"127.0.0.1:{service.port}"]}],
        }
        settings = {"global": {"scrape_interval": "500ms"}, "scrape_configs": [job]}
        (tmp_path / "prometheus.yml").write_text(yaml.dump(settings))
        flags = [f"--config.file={tmp_path}/prometheus.yml", f"--storage.tsdb.path={tmp_path}/tsdb"]
        server = Process(
            [program, *flags, f"--web.listen-address=127.0.0.1:{port}"], tmp_path / "out"
        )

        def has_data(query):
            series = prometheus.get("/api/v1/query", params={"query": query}).json()["data"][
                "result"
            ]
            return any(isfinite(float(each["value"][1])) for each in series)

        def load_and_ask():
            service.result(three_jobs())
            service.result(None, "nightly")
            service.post("/v1/schedules", json={})
            waiting.difference_update(list(filter(has_data, waiting)))
            return not waiting

        try:
            service.put("/v1/order-books/press", json={"orders": [three_jobs()]})
            eventually(lambda: prometheus.answers("/-/ready"))
            eventually(load_and_ask, 40)
        finally:
            server.stop()
            print("Without data:", waiting)
