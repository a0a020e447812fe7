"""The server's settings, from flags and `PAYSCHED_*` variables."""

import math
import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, SecretStr, ValidationError, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from paysched_solver.model.limits import MAX_MESSAGE_BYTES

Port = Annotated[int, Field(ge=0, le=65535)]
LogLevel = Annotated[Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)]


class ConfigError(Exception):
    """The server cannot start as it is set up. The message says what to change."""


def available_cores() -> int:
    """The cores that this process may use, which in a container may be fewer than the machine has."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return min(cores, math.ceil(int(quota) / int(period)))
    except (OSError, ValueError):  # No control group, or its quota is "max".
        return cores


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "paysched"


class Config(BaseSettings):
    """Every setting of `paysched serve` and `paysched worker`. docs/api.md describes them."""

    model_config = SettingsConfigDict(
        env_prefix="PAYSCHED_", env_ignore_empty=True, frozen=True, allow_inf_nan=False, hide_input_in_errors=True
    )

    host: str = "127.0.0.1"
    port: Port = 50051
    http_port: Port = 8080
    max_message_bytes: int = Field(default=MAX_MESSAGE_BYTES, ge=1024, le=2**30)
    shutdown_grace_seconds: float = Field(default=5, ge=0)
    log_level: LogLevel = "info"

    workers: int = Field(default_factory=available_cores, ge=1, le=1024)
    queue_size: int = Field(default=32, ge=0)

    data_dir: Annotated[Path, BeforeValidator(os.path.expanduser)] = Field(default_factory=_default_data_dir)
    database_url: SecretStr | None = None
    run_jobs: bool = True
    job_expiry_seconds: float = Field(default=30 * 86_400, gt=0)

    api_keys_file: Path | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_client_ca: Path | None = None
    allow_unauthenticated: bool = False
    key_solve_quota: int = Field(default=8, ge=1)
    key_job_quota: int = Field(default=1000, ge=1)
    key_running_quota: int | None = Field(default=None, ge=1)

    @model_validator(mode="after")
    def _check_tls(self) -> Self:
        if (self.tls_cert is None) != (self.tls_key is None):
            raise ValueError("--tls-cert and --tls-key go together")
        if self.tls_client_ca and not self.tls_cert:
            raise ValueError("--tls-client-ca needs --tls-cert and --tls-key")
        return self


def load_config(**flags: Any) -> Config:
    """The settings in force. A flag that is not None wins over its variable."""
    try:
        return Config(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        raise ConfigError("\n".join(_describe(fault["loc"], fault["msg"]) for fault in error.errors())) from None


def _describe(place: tuple[int | str, ...], cause: str) -> str:
    if not place:
        return cause.removeprefix("Value error, ")
    name = str(place[0])
    return f"--{name.replace('_', '-')} (PAYSCHED_{name.upper()}): {cause}"
