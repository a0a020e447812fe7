"""Takes the server's ports, or says why it cannot."""

import errno
import os
import socket

import grpc

from paysched_service.config import ConfigError


def resolve(host: str) -> str:
    """One address for a name. Given a name with two, gRPC would settle for the one that another server left free."""
    try:
        found = socket.getaddrinfo(host.strip("[]"), 0, type=socket.SOCK_STREAM)
    except (socket.gaierror, UnicodeError):
        raise ConfigError(f"--host: {host!r} is not an address, or a name that resolves to one.") from None
    return str(min(found, key=lambda entry: entry[0] != socket.AF_INET)[4][0])


def host_and_port(address: str, port: int) -> str:
    return f"[{address}]:{port}" if ":" in address else f"{address}:{port}"


def listen(address: str, port: int, flag: str) -> socket.socket:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        listener = socket.create_server((address, port), family=family, dualstack_ipv6=address == "::")
    except OSError as error:
        place = host_and_port(address, port)
        if error.errno == errno.EADDRINUSE:
            raise ConfigError(
                f"{place} is already in use. Stop what listens there, or choose another {flag}."
            ) from None
        raise ConfigError(f"cannot listen on {place}: {os.strerror(error.errno or 0)}") from None
    # Connections inherit this. Without it a response waits 40 ms between its headers and its body.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def add_grpc_port(server: grpc.aio.Server, address: str, port: int, credentials: grpc.ServerCredentials | None) -> int:
    place = host_and_port(address, port)
    try:
        return server.add_secure_port(place, credentials) if credentials else server.add_insecure_port(place)
    except RuntimeError:
        raise ConfigError(f"gRPC cannot listen on {place}; its own log line above says why.") from None
