"""A throwaway certificate authority, for tests of TLS."""

import ipaddress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

_LOOPBACK = [x509.DNSName("localhost"), x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]


class Authority:
    """`ca_file` is the certificate to trust."""

    def __init__(self, folder, name="authority"):
        self._folder = Path(folder)
        self._name = _subject(name)
        self._key = ec.generate_private_key(ec.SECP256R1())
        may_sign = x509.KeyUsage(False, False, False, False, False, True, True, False, False)
        self.ca_file = self._sign(name, self._name, self._key, [x509.BasicConstraints(True, None), may_sign])

    def issue(self, name, *, uri=None):
        """(certificate file, key file), for a client or for a server on loopback. With `uri` it has no common name."""
        key = ec.generate_private_key(ec.SECP256R1())
        key_file = self._folder / f"{name}.key"
        encoding = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        key_file.write_bytes(key.private_bytes(*encoding))
        subject = _subject(name, x509.NameOID.ORGANIZATION_NAME if uri else x509.NameOID.COMMON_NAME)
        names = x509.SubjectAlternativeName([x509.UniformResourceIdentifier(uri)] if uri else _LOOPBACK)
        return self._sign(name, subject, key, [names]), key_file

    def server_flags(self, *, mutual=False):
        cert_file, key_file = self.issue("server")
        return ["--tls-cert", cert_file, "--tls-key", key_file, *(["--tls-client-ca", self.ca_file] if mutual else [])]

    def _sign(self, name, subject, key, extensions):
        now, day = datetime.now(UTC), timedelta(days=1)
        builder = x509.CertificateBuilder(
            self._name, subject, key.public_key(), x509.random_serial_number(), now - day, now + day
        )
        own_id = x509.SubjectKeyIdentifier.from_public_key(key.public_key())
        issuer_id = x509.AuthorityKeyIdentifier.from_issuer_public_key(self._key.public_key())
        for extension in [*extensions, own_id, issuer_id]:
            builder = builder.add_extension(extension, critical=isinstance(extension, x509.BasicConstraints))
        path = self._folder / f"{name}.pem"
        path.write_bytes(builder.sign(self._key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM))
        return path


def _subject(name, attribute=x509.NameOID.COMMON_NAME):
    return x509.Name([x509.NameAttribute(attribute, name)])
