import pytest

from worker.runtime.settings import SettingsError, read_settings


def test_settings_come_from_their_variables():
    settings = read_settings({"CASHLINE_RETENTION_DAYS": "0.5", "CASHLINE_MAX_JOBS": "7"})
    assert (settings.retention_milliseconds, settings.limits.jobs) == (43_200_000, 7)


def test_every_bad_setting_is_named_and_no_secret_is_repeated():
    with pytest.raises(SettingsError) as raised:
        read_settings({"CASHLINE_REDIS_URL": "http://:secret@host", "CASHLINE_MAX_JOBS": "many"})
    message = str(raised.value)
    assert "CASHLINE_REDIS_URL: Set it to a URL" in message
    assert "CASHLINE_MAX_JOBS: Set it to a whole number" in message
    assert "secret" not in message


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"API_KEYS": '{"secret": []}'}, "API_KEYS"),
        ({"API_KEYS": '{"secret": "*"'}, "API_KEYS"),
        ({"API_KEYS": "{}"}, "API_KEYS"),
        ({"API_KEYS_FILE": "/no/such/secret"}, "API_KEYS_FILE"),
        ({"WEBHOOK_HOSTS": "erp"}, "WEBHOOK_SECRET"),
        ({"WEBHOOK_SECRET": "a secret!"}, "WEBHOOK_SECRET"),
        ({"NIGHTLY_CALLBACK_URL": "https://erp/secret"}, "NIGHTLY_CALLBACK_URL"),
        ({"NIGHTLY_AT": "25:00"}, "NIGHTLY_AT"),
        ({"TIMEZONE": "Mars/Olympus"}, "TIMEZONE"),
    ],
)
def test_a_bad_setting_stops_the_start(given, named):
    with pytest.raises(SettingsError, match=f"^CASHLINE_{named}: ") as raised:
        read_settings({f"CASHLINE_{name}": value for name, value in given.items()})
    assert "secret" not in str(raised.value)
