"""Decides who is calling, by the same rules on both ports."""

import ipaddress
import re

import structlog

from paysched_service.config import Config, ConfigError
from paysched_service.errors import PermissionDeniedError, UnauthenticatedError
from paysched_service.security.keys import Keys

log = structlog.get_logger()

_AUTHORITY = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9.-]+))(?::[0-9]+)?")


class Gate:
    """The rules for a server that listens on `address`. Raises ConfigError if they would let anyone in."""

    def __init__(self, config: Config, address: str) -> None:
        self._keys = Keys(config.api_keys_file) if config.api_keys_file else None
        self._needs_certificate = config.tls_client_ca is not None
        self._own_name = config.host.lower()
        on_loopback = _is_loopback(address)
        is_open = not (self._keys or self._needs_certificate)
        self._local_only = is_open and on_loopback
        if on_loopback:
            return
        if is_open and not config.allow_unauthenticated:
            raise ConfigError(
                f"Anyone who can reach {config.host} could use this server and read its jobs. Give --api-keys-file "
                "or --tls-client-ca, or say that you mean it with --allow-unauthenticated."
            )
        if is_open:
            log.warning("anyone who can reach this server may use it", host=config.host)
        elif not config.tls_cert:
            log.warning("keys travel in the clear unless a proxy in front of this server speaks TLS", host=config.host)

    def identify(self, authorization: str, certificate_name: str | None) -> str:
        """The caller's name, which is empty if the server asks for none. Raises UnauthenticatedError."""
        self.check_certificate(certificate_name)
        if not self._keys:
            return f"cert:{certificate_name}" if self._needs_certificate else ""
        scheme, _, key = authorization.strip().partition(" ")
        if scheme.lower() != "bearer":
            raise UnauthenticatedError("This server needs an API key, sent as `Authorization: Bearer KEY`.")
        if name := self._keys.name_of(key.strip()):
            return name
        raise UnauthenticatedError("The API key is not known to this server.")

    def check_certificate(self, certificate_name: str | None) -> None:
        if self._needs_certificate and not certificate_name:
            raise UnauthenticatedError("This server needs a client certificate that names its holder.")

    def check_site(self, host: str, origin: str | None) -> None:
        """With no key to stop it, a page from another site could otherwise call through the user's browser."""
        if not self._local_only:
            return
        match = _AUTHORITY.fullmatch(host.lower())
        name = (match["v6"] or match["name"]) if match else ""
        if name not in ("localhost", self._own_name) and not _is_loopback(name):
            raise PermissionDeniedError("This server has no API keys, so it answers only to localhost in Host.")
        if origin is not None and origin.lower().partition("://")[2] != host.lower():
            raise PermissionDeniedError("This server has no API keys, so it refuses pages from another Origin.")


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return False
