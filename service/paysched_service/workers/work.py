"""The work that is done in worker processes, and what each pool loads beforehand."""

import importlib
import os
import time
from collections.abc import Callable
from typing import Any

from google.protobuf.message import Message

import paysched_solver
from paysched.v1.result_pb2 import Result
from paysched.v1.scheduler_service_pb2 import (
    EvaluateRequest,
    EvaluateResponse,
    SolveRequest,
    ValidateRequest,
    ValidateResponse,
)
from paysched.v1.settings_pb2 import Settings
from paysched_service.workers.protocol import Context
from paysched_solver import model, stopping


def prepare_solvers(on_compile: Callable[[], None]) -> None:
    paysched_solver.warm_up(on_compile)
    os.nice(5)  # With every core searching, the server's own answers go first.


def prepare_checkers(_on_compile: Callable[[], None]) -> None:
    importlib.import_module("paysched_service.formats")


def solve(request: SolveRequest, context: Context) -> Result:
    fit_settings(request.settings, context)
    return paysched_solver.solve(
        request.instance,
        request.settings,
        initial_schedule=_given(request, "initial_schedule"),
        baseline_schedule=_given(request, "baseline_schedule"),
        on_progress=context.progress,
        on_checkpoint=context.checkpoint if context.wants_checkpoints else None,
        should_stop=context.should_stop,
    )


def fit_settings(settings: Settings, context: Context) -> None:
    """Holds a search to the threads that it was granted, and has it end before the caller's deadline."""
    settings.threads = context.threads
    if context.deadline is not None:
        left = context.deadline - time.monotonic()
        # A search may overrun by 5% and 0.2 s, and its result has yet to travel.
        usable = max(0.9 * left - 0.25, 0.4 * left, 0.001)
        settings.time_limit_seconds = min(stopping.time_limit(settings), usable)


def check_solve_request(request: SolveRequest, _context: Context) -> None:
    schedules = _given(request, "initial_schedule"), _given(request, "baseline_schedule")
    if faults := model.request_faults(request.instance, request.settings, *schedules):
        raise model.InvalidInputError(faults)


def validate(request: ValidateRequest, _context: Context) -> ValidateResponse:
    if faults := model.validate(request.instance):
        return ValidateResponse(faults=faults)
    return ValidateResponse(warnings=model.find_warnings(request.instance))


def evaluate(request: EvaluateRequest, _context: Context) -> EvaluateResponse:
    return EvaluateResponse(evaluation=model.evaluate(request.instance, request.schedule))


def _given(request: Message, name: str) -> Any:
    return getattr(request, name) if request.HasField(name) else None
