import re
from dataclasses import fields

import pytest

from paysched_service.cli.serve import Api, Process
from paysched_service.config import Config, ConfigError, load_config
from tests.support.shared import ROOT


def test_a_flag_wins_over_its_variable_and_an_empty_variable_is_unset(monkeypatch):
    monkeypatch.setenv("PAYSCHED_PORT", "1")
    monkeypatch.setenv("PAYSCHED_HTTP_PORT", "2")
    monkeypatch.setenv("PAYSCHED_HOST", "")
    monkeypatch.setenv("PAYSCHED_LOG_LEVEL", "DEBUG")
    config = load_config(port=0, http_port=None)
    assert (config.port, config.http_port, config.host, config.log_level) == (0, 2, "127.0.0.1", "debug")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"http_port": 70_000}, "--http-port (PAYSCHED_HTTP_PORT): Input should be less than or equal to 65535"),
        ({"workers": 0}, "--workers"),
        ({"job_expiry_seconds": float("nan")}, "finite"),
        ({"tls_cert": "a.pem"}, "--tls-cert and --tls-key go together"),
        ({"tls_client_ca": "a.pem"}, "--tls-client-ca needs"),
    ],
)
def test_a_bad_setting_is_named(flags, words):
    with pytest.raises(ConfigError, match=re.escape(words)):
        load_config(**flags)


def test_the_databases_password_is_not_shown():
    assert "hunter2" not in repr(load_config(database_url="postgresql://erp:hunter2@localhost/jobs"))


def test_every_setting_has_a_flag_and_a_line_in_the_manual():
    assert {field.name for group in (Process, Api) for field in fields(group)} == set(Config.model_fields)
    manual = (ROOT / "docs/api.md").read_text()
    assert [name for name in Config.model_fields if f"`--{name.replace('_', '-')}`" not in manual] == []
