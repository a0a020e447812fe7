"""The options that say which server to call, and as whom."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from paysched_client import Client, Tls
from paysched_service.cli.errors import CommandError


def _option(name: str, description: str, metavar: str | None = None) -> Any:
    variable = "PAYSCHED_" + name.upper().replace("-", "_")
    return typer.Option(f"--{name}", help=description, metavar=metavar, envvar=variable, rich_help_panel="Server")


@dataclass(frozen=True)
class Connection:
    """A server's address and the caller's credentials."""

    server: Annotated[str | None, _option("server", "The server's gRPC address.", "HOST:PORT")] = None
    api_key: Annotated[str | None, _option("api-key", "Your key. Prefer the variable to the flag.", "KEY")] = None
    tls: Annotated[bool, _option("tls", "Use TLS. Each option below implies it.")] = False
    ca_cert: Annotated[Path | None, _option("ca-cert", "Trust this authority (PEM).", "FILE")] = None
    client_cert: Annotated[Path | None, _option("client-cert", "Your certificate, for mutual TLS.", "FILE")] = None
    client_key: Annotated[Path | None, _option("client-key", "That certificate's private key.", "FILE")] = None

    def connect(self) -> Client:
        """A client for the server, or for the local default if none was named."""
        files = (self.ca_cert, self.client_cert, self.client_key)
        try:
            tls = Tls(*files) if self.tls or any(files) else None
            return Client(self.server or "localhost:50051", api_key=self.api_key, tls=tls, retry_seconds=1)
        except OSError as error:
            raise CommandError(f"cannot read {error.filename}: {error.strerror}") from error
        except ValueError as error:
            raise CommandError(str(error)) from error
