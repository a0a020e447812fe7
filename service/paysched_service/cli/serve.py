"""`paysched serve` and `paysched worker`. A flag that is left out is None, so that `Config` supplies its value."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from paysched_service.cli.errors import CommandError

if TYPE_CHECKING:
    from paysched_service.server import Server


def _option(panel: str, metavar: str | None, description: str, default: str | bool = False, *names: str) -> Any:
    return typer.Option(*names, help=description, metavar=metavar, show_default=default, rich_help_panel=panel)


@dataclass(frozen=True)
class Process:
    """What a server and a worker both take."""

    host: Annotated[str | None, _option("Network", "ADDRESS", "Where to listen.", "127.0.0.1")] = None
    http_port: Annotated[int | None, _option("Network", "N", "The HTTP port; 0 picks a free one.", "8080")] = None
    tls_cert: Annotated[Path | None, _option("Security", "FILE", "Speak TLS with this certificate (PEM).")] = None
    tls_key: Annotated[Path | None, _option("Security", "FILE", "That certificate's private key.")] = None
    workers: Annotated[int | None, _option("Load", "N", "Cores to use, and so solves at once.", "all")] = None
    data_dir: Annotated[Path | None, _option("Jobs", "DIR", "Where jobs are kept.", "~/.local/share/paysched")] = None
    database_url: Annotated[str | None, _option("Jobs", "URL", "Keep them in PostgreSQL. Prefer the variable.")] = None
    job_expiry_seconds: Annotated[float | None, _option("Jobs", "S", "How long to keep results.", "30 days")] = None
    key_running_quota: Annotated[int | None, _option("Load", "N", "A caller's jobs that run at once.", "any")] = None
    log_level: Annotated[str | None, _option("Options", "LEVEL", "debug, info, warning or error.", "info")] = None


@dataclass(frozen=True)
class Api:
    """What only a server takes."""

    port: Annotated[int | None, _option("Network", "N", "The gRPC port; 0 picks a free one.", "50051")] = None
    api_keys_file: Annotated[Path | None, _option("Security", "FILE", "Ask for a key: NAME KEY on each line.")] = None
    tls_client_ca: Annotated[Path | None, _option("Security", "FILE", "Ask for a certificate from this CA.")] = None
    allow_unauthenticated: Annotated[
        bool | None, _option("Security", None, "Listen beyond loopback with neither.", False, "--allow-unauthenticated")
    ] = None
    queue_size: Annotated[int | None, _option("Load", "N", "Solves that may wait for a worker.", "32")] = None
    key_solve_quota: Annotated[int | None, _option("Load", "N", "A caller's solves, running or waiting.", "8")] = None
    key_job_quota: Annotated[int | None, _option("Load", "N", "A caller's unfinished jobs.", "1000")] = None
    max_message_bytes: Annotated[int | None, _option("Load", "N", "The largest request.", "64 MiB")] = None
    shutdown_grace_seconds: Annotated[float | None, _option("Load", "S", "Time for solves to finish.", "5")] = None
    run_jobs: Annotated[bool | None, _option("Jobs", None, "Run jobs here, or leave them to workers.", "run")] = None


def serve(process: Process, api: Api) -> None:
    """Run the service: gRPC on one port; the dashboard, JSON API and metrics on another.

    Each option is also a variable: --http-port is PAYSCHED_HTTP_PORT.
    """
    _run(asdict(process) | asdict(api), api=True)


def worker(process: Process) -> None:
    """Run jobs from a shared database. The HTTP port has only health and metrics.

    Each option is also a variable: --database-url is PAYSCHED_DATABASE_URL.
    """
    _run(asdict(process) | {"run_jobs": True}, api=False)


def _run(flags: dict[str, Any], *, api: bool) -> None:
    from paysched_service.config import ConfigError, load_config

    try:
        config = load_config(**flags)
        from paysched_service.server import run

        run(config, api=api, on_listening=_announce)
    except ConfigError as error:
        raise CommandError(str(error)) from None


def _announce(server: "Server") -> None:
    if server.grpc_address:
        print(f"paysched listens on {server.grpc_address} (gRPC) and {server.http_url} (dashboard)", flush=True)
    else:
        print(f"paysched worker listens on {server.http_url} (health and metrics)", flush=True)
