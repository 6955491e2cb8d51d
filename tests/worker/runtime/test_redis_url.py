import pytest

from worker.runtime.redis_url import parse_redis_url
from worker.runtime.settings import SettingsError, read_settings


@pytest.mark.parametrize(
    ("url", "hosts", "options"),
    [
        ("redis://", [("localhost", 6379)], {}),
        ("redis://host:7000/3/", [("host", 7000)], {"db": 3}),
        ("redis://[::1]/3?db=3&port=7000", [("::1", 7000)], {"db": 3}),
        ("redis://me:a%2Fb;c@d@host", [("host", 6379)], {"username": "me", "password": "a/b;c@d"}),
        ("redis://host?password=50%2541", [("host", 6379)], {"password": "50%41"}),
        ("rediss://host?ssl_check_hostname=0", [("host", 6379)], {"ssl_check_hostname": False}),
        ("rediss://host?ssl_cert_reqs=CERT_NONE", [("host", 6379)], {"ssl_cert_reqs": "none"}),
        ("unix://:p@/run/r.sock?db=2&retry_on_timeout=no", [], {"password": "p", "db": 2}),
        ("sentinel://[::1],[::2]:7/main/2", [("::1", 26379), ("::2", 7)], {"db": 2}),
    ],
)
def test_a_url_has_one_meaning(url, hosts, options):
    address = parse_redis_url(url)
    assert (list(address.hosts), dict(address.options)) == (hosts, options)


@pytest.mark.parametrize(
    ("url", "named"),
    [
        ("redis://:secret@host/1?db=2", "two values for db"),
        ("redis://:secret@host?password=secret2", "two values for password"),
        ("redis://:secret@host/first", "its db to a whole number"),
        ("redis://:secret@host?virtual_host=2", "no option 'virtual_host'"),
        ("redis://:secret@host?socket_timout=2", "use socket_timeout"),
        ("redis://:secret@host?socket_timeout=0", "its socket_timeout"),
        ("redis://:secret@host?retry_on_timeout=true", "its retry_on_timeout to false"),
        ("redis://:secret@host?ssl_cert_reqs=required", "ssl_cert_reqs is for TLS"),
        ("rediss://:secret@host?ssl_ca_certs=/no/such/file", "its ssl_ca_certs to a path"),
        ("redis://host?sentinel_password=secret", "sentinel_password is for Sentinel"),
        ("redis://:secret@one,two", "redis+sentinel://"),
        ("redis+sentinel://:secret@one,two", "Name the primary"),
        ("unix://run/redis.sock", "whole path"),
        ("redis://:12?secret=x@host", "Percent-encode"),
        ("redis://:secret/x@host", "Percent-encode"),
        ("redis://:12#secret@host", "Percent-encode"),
    ],
)
def test_a_url_without_one_meaning_stops_the_start(url, named):
    with pytest.raises(SettingsError, match=r"^CASHLINE_REDIS_URL: ") as raised:
        read_settings({"CASHLINE_REDIS_URL": url})
    assert named in str(raised.value)
    assert "secret" not in str(raised.value)


def test_the_embedded_server_cannot_be_asked_for_a_replica():
    with pytest.raises(SettingsError, match=r"^CASHLINE_REDIS_REPLICAS: "):
        read_settings({"CASHLINE_REDIS_REPLICAS": "1"})
