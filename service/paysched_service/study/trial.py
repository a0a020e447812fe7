"""Carries out one trial."""

from typing import NamedTuple

from google.protobuf.json_format import ParseDict

import paysched_solver
from paysched.v1.instance_pb2 import Instance
from paysched.v1.settings_pb2 import Algorithm, Settings
from paysched_service.study.design import Experiment, Trial
from paysched_service.study.taguchi import FACTORS, parameters
from paysched_solver.generator import generate, standard_set

# The paper ends its GA after a number of generations that it does not give.
GENERATIONS = 100
FREEDOM_EVALUATIONS = 8_000
_NO_TIME_LIMIT = 3_600


class Measurement(NamedTuple):
    """The NPV is None if no legal schedule was found, and the bound if none was had."""

    npv: float | None
    upper_bound: float | None
    seconds: float


def measure(trial: Trial, pacemaker_seconds: float | None) -> Measurement:
    """Solves on one thread."""
    instance = generate(standard_set(trial.size, trial.terms)[trial.project])
    if trial.experiment is Experiment.FREEDOM:
        _restrict(instance, trial.arm)
        settings = Settings(max_evaluations=FREEDOM_EVALUATIONS)
    else:
        settings = _settings(trial, pacemaker_seconds)
    settings.seed, settings.threads = trial.seed, 1
    result = paysched_solver.solve(instance, settings)
    npv = result.evaluation.npv if result.HasField("schedule") else None
    upper_bound = result.upper_bound if result.HasField("upper_bound") else None
    return Measurement(npv, upper_bound, result.statistics.elapsed_seconds)


def _restrict(instance: Instance, freedom: str) -> None:
    for activity in instance.activities:
        activity.continuous = freedom in ("neither", "switching")
        activity.single_mode = freedom in ("neither", "interruption")


def _settings(trial: Trial, seconds: float | None) -> Settings:
    """What is left out takes the solver's default, which is the paper's choice."""
    algorithm = Algorithm.Value(f"ALGORITHM_{trial.arm}")
    settings = Settings(algorithm=algorithm, time_limit_seconds=seconds or _NO_TIME_LIMIT)
    if trial.experiment is Experiment.TUNING:
        ParseDict({trial.arm.lower(): parameters(FACTORS[trial.arm, trial.size], trial.row)}, settings)
    if trial.arm == "GA" and seconds is None:
        settings.ga.generations = GENERATIONS
    return settings
