"""One certificate for both ports, checked at start-up so that a mistake is named rather than met in a handshake."""

import re
import ssl
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import grpc

from paysched_service.config import Config, ConfigError


@dataclass(frozen=True)
class Tls:
    grpc_credentials: grpc.ServerCredentials
    http_context: ssl.SSLContext


def load_tls(config: Config) -> Tls | None:
    if not (config.tls_cert and config.tls_key):
        return None
    chain = _read_pem(config.tls_cert, "--tls-cert", "CERTIFICATE")
    key = _read_pem(config.tls_key, "--tls-key", "PRIVATE KEY")
    context = _context(config.tls_cert, config.tls_key)
    authority = None
    if config.tls_client_ca:
        authority = _read_pem(config.tls_client_ca, "--tls-client-ca", "CERTIFICATE")
        try:
            context.load_verify_locations(config.tls_client_ca)
        except ssl.SSLError:
            raise ConfigError(f"--tls-client-ca: the certificate in {config.tls_client_ca} is damaged.") from None
        # Probes have no certificate. Everything else on the HTTP port is refused without one.
        context.verify_mode = ssl.CERT_OPTIONAL
    return Tls(grpc.ssl_server_credentials([(key, chain)], authority, require_client_auth=bool(authority)), context)


def grpc_peer_name(context: grpc.aio.ServicerContext[Any, Any]) -> str | None:
    """The common name of the caller's verified certificate, or else its first alternative name."""
    properties = context.auth_context()
    names = [*properties.get("x509_common_name", ()), *properties.get("x509_subject_alternative_name", ())]
    return next((name.decode() for name in names if name), None)


def http_peer_name(certificate: dict[str, Any] | None) -> str | None:
    """The same name, from what `ssl.SSLSocket.getpeercert` gives."""
    fields = certificate or {}
    names: list[str] = [value for part in fields.get("subject", ()) for key, value in part if key == "commonName"]
    names += [value for _, value in fields.get("subjectAltName", ()) if isinstance(value, str)]
    return next(filter(None, names), None)


def _context(cert: Path, key: Path) -> ssl.SSLContext:
    def refuse_password() -> NoReturn:
        raise ConfigError(f"--tls-key: {key} needs a password. Give a key without one.")

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(cert, key, refuse_password)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            raise ConfigError(f"--tls-key: {key} is not the key of the certificate in {cert}.") from None
        raise ConfigError(f"cannot use {cert} with {key}: one of them is damaged or too weak ({error}).") from None
    return context


def _read_pem(path: Path, flag: str, kind: str) -> bytes:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise ConfigError(f"{flag}: cannot read {path}: {error.strerror}") from None
    if not re.search(f"-----BEGIN [A-Z ]*{kind}-----".encode(), content):
        raise ConfigError(f"{flag}: {path} holds no {kind.lower()} in PEM form.")
    return content
