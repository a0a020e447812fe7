"""The rules alone: nothing here listens or connects."""

import pytest

from paysched_service.config import Config, ConfigError
from paysched_service.errors import PermissionDeniedError, UnauthenticatedError
from paysched_service.security.gate import Gate
from tests.support.server import KEYS, key_flags

TLS = {"tls_cert": "server.pem", "tls_key": "server.key"}


@pytest.mark.parametrize("address", ["0.0.0.0", "::", "192.0.2.1"])
def test_listening_beyond_loopback_takes_keys_certificates_or_the_flag(tmp_path, address):
    for config in (Config(), Config(**TLS)):
        with pytest.raises(ConfigError, match="--allow-unauthenticated"):
            Gate(config, address)
    for allowed in (
        Config(allow_unauthenticated=True),
        Config(api_keys_file=key_flags(tmp_path)[1]),
        Config(**TLS, tls_client_ca="ca.pem"),
    ):
        Gate(allowed, address).check_site("plans.example", None)


def test_with_keys_and_certificates_both_are_needed_and_the_key_names_the_caller(tmp_path):
    gate = Gate(Config(**TLS, tls_client_ca="ca.pem", api_keys_file=key_flags(tmp_path)[1]), "127.0.0.1")
    assert gate.identify(f"bearer {KEYS['bob']}", "erp") == "bob"
    for authorization, certificate in [(f"Bearer {KEYS['bob']}", None), ("", "erp"), (KEYS["bob"], "erp")]:
        with pytest.raises(UnauthenticatedError):
            gate.identify(authorization, certificate)


@pytest.mark.parametrize("host", ["localhost", "LocalHost:8080", "127.0.0.1:9000", "[::1]:8080"])
def test_the_servers_own_pages_may_call(host):
    gate = Gate(Config(), "127.0.0.1")
    gate.check_site(host, f"http://{host}")
    assert gate.identify("Bearer ignored", None) == ""


@pytest.mark.parametrize(
    ("host", "origin"),
    [
        ("", None),
        ("other.example:8080", "http://other.example:8080"),
        ("localhost.other.example", None),
        ("127.0.0.1.other.example", None),
        ("other.example@localhost", None),
        ("localhost:8080", "http://localhost:3000"),
        ("localhost:8080", "null"),
    ],
)
def test_other_sites_may_not(host, origin):
    with pytest.raises(PermissionDeniedError):
        Gate(Config(), "127.0.0.1").check_site(host, origin)
