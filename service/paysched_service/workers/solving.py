"""The work of the pool that searches. Workers import this module, so it imports nothing of the server's."""

import os
import time
from collections.abc import Callable
from typing import Any

from google.protobuf.message import Message

import paysched_solver
from paysched.v1.advice_pb2 import Advice
from paysched.v1.analysis_service_pb2 import (
    AdviseRequest,
    CompareTermsRequest,
    CompareTermsResponse,
    TraceFrontierRequest,
    TraceFrontierResponse,
)
from paysched.v1.result_pb2 import Result
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched.v1.settings_pb2 import Settings
from paysched_plans import advice
from paysched_service.workers.protocol import Context
from paysched_solver import analysis
from paysched_solver.stopping import time_limit


def prepare(on_compile: Callable[[], None]) -> None:
    paysched_solver.warm_up(on_compile)
    os.nice(5)  # With every core searching, the server's own answers go first.


def solve(request: SolveRequest, context: Context) -> Result:
    _fit(request.settings, context)
    return paysched_solver.solve(
        request.instance,
        request.settings,
        initial_schedule=given(request, "initial_schedule"),
        baseline_schedule=given(request, "baseline_schedule"),
        provenance=request.provenance,
        on_progress=context.progress,
        on_checkpoint=context.checkpoint if context.wants_checkpoints else None,
        should_stop=context.should_stop,
    )


def trace_frontier(request: TraceFrontierRequest, context: Context) -> TraceFrontierResponse:
    _fit(request.settings, context)
    return analysis.trace_frontier(request, should_stop=context.should_stop)


def compare_terms(request: CompareTermsRequest, context: Context) -> CompareTermsResponse:
    _fit(request.settings, context)
    return analysis.compare_terms(request, should_stop=context.should_stop)


def advise(request: AdviseRequest, context: Context) -> Advice:
    request.settings.CopyFrom(advice.with_default_limit(request.settings))
    _fit(request.settings, context)
    return advice.give_advice(request, on_progress=context.progress, should_stop=context.should_stop)


def given(request: Message, name: str) -> Any:
    return getattr(request, name) if request.HasField(name) else None


def _fit(settings: Settings, context: Context) -> None:
    """Holds a search to the threads that it was granted, and has it end before the caller's deadline."""
    settings.threads = context.threads
    if context.deadline is not None:
        left = context.deadline - time.monotonic()
        # A search may overrun by 5% and 0.2 s, and its result has yet to travel.
        usable = max(0.9 * left - 0.25, 0.4 * left, 0.001)
        settings.time_limit_seconds = min(time_limit(settings), usable)
