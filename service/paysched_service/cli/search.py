"""The options that say how to search, when to stop, and where to start."""

import json
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from paysched.v1.instance_pb2 import Instance
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched.v1.settings_pb2 import Algorithm, GaSettings, SaSettings, Settings
from paysched_plans.caveats import for_another_baseline
from paysched_plans.protojson import parse_json
from paysched_service.cli.errors import CommandError, blaming
from paysched_service.cli.plans import LoadedPlan, load_schedule
from paysched_solver.model import request_faults

Parameters = TypeVar("Parameters", GaSettings, SaSettings)


class AlgorithmName(StrEnum):
    AUTO = "auto"
    GA = "ga"
    SA = "sa"
    EXACT = "exact"


def _option(metavar: str, description: str, **details: Any) -> Any:
    return typer.Option(metavar=metavar, help=description, rich_help_panel="Search", **details)


def _parameter_option(kind: type[Parameters]) -> Any:
    return _option("NAME=VALUE", f"Set one of {', '.join(kind.DESCRIPTOR.fields_by_name)}. Repeatable.")


@dataclass(frozen=True)
class Changes:
    """How much of the baseline a solve may change."""

    min_change_gain: Annotated[
        float | None,
        _option("AMOUNT", "Drop decisions worth less. Default: 0.01% of the price for a planner's file, else 0."),
    ] = None
    max_changes: Annotated[int | None, _option("N", "Find the best plan with at most N changes.")] = None


@dataclass(frozen=True)
class Search:
    """The settings of a solve."""

    algorithm: Annotated[
        AlgorithmName | None, _option("NAME", "auto (default), ga, sa or exact.", case_sensitive=False)
    ] = None
    time_limit: Annotated[float | None, _option("SECONDS", "Stop after this long. Default: 10.")] = None
    seed: Annotated[int | None, _option("N", "Seed for the random choices. Default: 0.")] = None
    threads: Annotated[int | None, _option("N", "Default: the cores available, up to 8.")] = None
    max_evaluations: Annotated[int | None, _option("N", "Stop after N schedules: the same result each run.")] = None
    stall_evaluations: Annotated[int | None, _option("N", "Stop after N schedules with none better.")] = None
    stall_seconds: Annotated[float | None, _option("SECONDS", "Stop after this long with none better.")] = None
    target_gap: Annotated[float | None, _option("SHARE", "Stop when proved this near the best; 0.01 is 1%.")] = None
    ga: Annotated[list[str] | None, _parameter_option(GaSettings)] = None
    sa: Annotated[list[str] | None, _parameter_option(SaSettings)] = None

    def settings(self, changes: Changes | None = None) -> Settings:
        """Judged as the solver would, but at once, and with each fault placed at its flag."""
        settings = self._unchecked(changes or Changes())
        faults = [fault for fault in request_faults(Instance(), settings) if fault.field.startswith("settings.")]
        for fault in faults:
            field, _, parameter = fault.field.removeprefix("settings.").partition(".")
            flag = "time-limit" if field == "time_limit_seconds" else field.replace("_", "-")
            fault.field = f"--{flag} {parameter}".rstrip()
        if faults:
            raise CommandError("cannot use these options", faults=faults)
        return settings

    def _unchecked(self, changes: Changes) -> Settings:
        algorithm = self.algorithm or ("ga" if self.ga else "sa" if self.sa else "auto")
        for name, assignments in (("ga", self.ga), ("sa", self.sa)):
            if assignments and algorithm != name:
                raise CommandError(f"--{name} applies only to --algorithm {name}")
        try:
            return Settings(
                algorithm=Algorithm.Value(f"ALGORITHM_{algorithm.upper()}"),
                time_limit_seconds=self.time_limit,
                seed=self.seed or 0,
                threads=self.threads or 0,
                max_evaluations=self.max_evaluations,
                stall_evaluations=self.stall_evaluations,
                stall_seconds=self.stall_seconds,
                target_gap=self.target_gap or 0,
                ga=_parameters("--ga", self.ga, GaSettings),
                sa=_parameters("--sa", self.sa, SaSettings),
                min_change_gain=changes.min_change_gain,
                max_changes=changes.max_changes,
            )
        except ValueError as error:
            raise CommandError(f"a whole number among the options is too large: {error}") from error


def _parameters(flag: str, assignments: list[str] | None, kind: type[Parameters]) -> Parameters | None:
    """Reads NAME=VALUE pairs as the message's JSON, so that a new field needs no new flag."""
    if not assignments:
        return None
    fields = {}
    for assignment in assignments:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise CommandError(f"{flag} takes NAME=VALUE, not {assignment!r}")
        fields[name.replace("-", "_")] = {"true": True, "false": False}.get(value.lower(), value)
    with blaming(flag):
        return parse_json(json.dumps(fields), kind)


@dataclass(frozen=True)
class Start:
    """The user's own schedules."""

    initial: Annotated[Path | None, _option("FILE", "Start from this result or schedule, such as the last plan.")] = (
        None
    )
    baseline: Annotated[Path | None, _option("FILE", "Measure the gain against this result or schedule.")] = None

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.initial, self.baseline) if path]

    def request(self, plan: LoadedPlan, settings: Settings) -> SolveRequest:
        """The plan's own dates are the baseline, unless the user names another."""
        provenance = plan.provenance
        return SolveRequest(
            instance=plan.instance,
            settings=settings,
            initial_schedule=load_schedule(self.initial) if self.initial else None,
            baseline_schedule=load_schedule(self.baseline) if self.baseline else plan.own_dates,
            provenance=for_another_baseline(provenance) if self.baseline else provenance,
        )
