import subprocess

import pytest

from tests.support.orders import three_jobs
from tests.support.processes import role, serving, system_program, system_redis


def test_serve_runs_on_a_redis_with_tls_and_a_password(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run(
        [system_program("openssl"), *request.split(), *files], check=True, capture_output=True
    )
    flags = ["--port", 0, "--tls-port", "{port}", "--tls-auth-clients", "no"]
    flags += ["--tls-key-file", key, "--tls-cert-file", certificate]
    template = f"rediss://:pass@127.0.0.1:{{port}}/2?ssl_ca_certs={certificate}"
    with (
        system_redis(tmp_path, *flags, url=template) as url,
        serving(tmp_path, redis_url=url) as service,
    ):
        assert service.result(three_jobs())["status"] == "optimal"
        assert service.metric("redeliveries_total") == 0
        assert [line for line in service.log if line["level"] != "info"] == []
        with role(tmp_path, url.partition("?")[0], "beat") as distrustful:
            distrustful.await_output("certificate verify failed")


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (["--maxmemory-policy", "allkeys-lru"], "maxmemory-policy noeviction"),
        (["--appendonly", "no"], "appendonly yes"),
    ],
)
def test_a_redis_that_could_lose_runs_is_warned_of(tmp_path, flags, remedy):
    with system_redis(tmp_path, *flags) as url, role(tmp_path, url, "beat") as beat:
        beat.await_output("clock started")
    (warning,) = [line["event"] for line in beat.log if line["level"] == "warning"]
    assert remedy in warning
