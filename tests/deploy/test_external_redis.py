import subprocess

import pytest
import redis

from tests.support.orders import three_jobs
from tests.support.processes import role, serving, system_program, system_redis
from tests.support.sentinels import replicated, until
from worker.runtime.broker import create_celery
from worker.runtime.settings import read_settings
from worker.store import Store


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """For 127.0.0.1 alone, in one file with its key."""
    folder = tmp_path_factory.mktemp("tls")
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run(
        [system_program("openssl"), *request.split(), *files], check=True, capture_output=True
    )
    certificate.write_text(certificate.read_text() + key.read_text())
    return certificate


def tls_flags(certificate):
    flags = ["--port", 0, "--tls-port", "{port}", "--tls-auth-clients", "no"]
    return [*flags, "--tls-key-file", certificate, "--tls-cert-file", certificate]


def as_the_server_sees(url):
    """The user, database and name of the store's connection, which Celery's must share."""
    settings = read_settings({"CASHLINE_REDIS_URL": url})
    with create_celery(settings).connection_for_write() as broker:
        clients = broker.default_channel.client, Store(settings).redis
        celery, store = (
            (seen["user"], seen["db"], seen["name"])
            for seen in (client.client_info() for client in clients)
        )
    assert celery == store
    return store


def test_the_store_and_celery_read_a_url_alike(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a+b")
    socket = str(folder / "r.sock").replace("+", "%2B")
    with system_redis(folder, "--unixsocket", folder / "r.sock") as url:
        redis.Redis.from_url(url).execute_command("ACL SETUSER a@b on >p;/%41 ~* &* +@all")
        host, secret = url.partition("@")[2].removesuffix("/0"), "p%3B%2F%2541"
        meanings = {
            f"redis://:pass@{host}?db=3": ("default", 3, ""),
            f"redis://:pass@{host}/3/?socket_timeout=5&client_name=c": ("default", 3, "c"),
            f"redis://a%40b:p;%2F%2541@{host}/4": ("a@b", 4, ""),
            f"redis://{host}/4?username=a%40b&password={secret}": ("a@b", 4, ""),
            f"unix://{socket}?db=5&password=pass": ("default", 5, ""),
            f"unix://a%40b:{secret}@{socket}": ("a@b", 0, ""),
        }
        assert {url: as_the_server_sees(url) for url in meanings} == meanings


def test_the_store_and_celery_both_check_the_host_name_unless_told_not_to(tmp_path, certificate):
    template = f"rediss://:pass@127.0.0.1:{{port}}?ssl_ca_certs={certificate}"
    with system_redis(tmp_path, *tls_flags(certificate), url=template) as url:
        misnamed = url.replace("127.0.0.1", "localhost")
        settings = read_settings({"CASHLINE_REDIS_URL": misnamed})
        for connect in (
            Store(settings).redis.ping,
            create_celery(settings).connection_for_write().channel,
        ):
            with pytest.raises(Exception, match="Hostname mismatch"):
                connect()
        for option in ("ssl_check_hostname=no", "ssl_cert_reqs=none"):
            assert as_the_server_sees(f"{misnamed}&{option}") == ("default", 0, "")


def test_sentinels_and_their_servers_are_reached_over_tls(tmp_path, certificate):
    with replicated(tmp_path, system_program("redis-server"), certificate=certificate) as group:
        store = Store(read_settings({"CASHLINE_REDIS_URL": group.url}))
        store.books.put_group(b"{}")
        group.primary.kill()
        assert until(store.books.group) == b"{}"
        assert as_the_server_sees(group.url) == ("default", 1, "")


def test_serve_runs_on_a_redis_with_tls_and_a_password(tmp_path, certificate):
    template = f"rediss://:pass@127.0.0.1:{{port}}/2?ssl_ca_certs={certificate}"
    with (
        system_redis(tmp_path, *tls_flags(certificate), url=template) as url,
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
