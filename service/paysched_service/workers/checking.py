"""The work of the pool that checks, reads and writes. Each function is a `Work`, and none needs the kernels."""

import importlib
from collections.abc import Callable

from paysched.v1.analysis_service_pb2 import AdviseRequest, CompareTermsRequest, TraceFrontierRequest
from paysched.v1.finding_pb2 import Finding
from paysched.v1.plan_service_pb2 import ExportPlanRequest, ExportPlanResponse, ImportPlanRequest, ImportPlanResponse
from paysched.v1.scheduler_service_pb2 import (
    EvaluateRequest,
    EvaluateResponse,
    SolveRequest,
    ValidateRequest,
    ValidateResponse,
)
from paysched_plans import advice, exporting, importing
from paysched_service.workers.protocol import Context
from paysched_service.workers.solving import given
from paysched_solver import analysis, model


def prepare(_on_compile: Callable[[], None]) -> None:
    """With what this module imports, that loads all that every worker needs."""
    importlib.import_module("paysched_service.workers.parsing")


def check_solve(request: SolveRequest, _context: Context) -> None:
    schedules = given(request, "initial_schedule"), given(request, "baseline_schedule")
    _refuse(model.request_faults(request.instance, request.settings, *schedules, request.provenance))


def check_frontier(request: TraceFrontierRequest, _context: Context) -> None:
    _refuse(analysis.frontier_faults(request))


def check_terms(request: CompareTermsRequest, _context: Context) -> None:
    _refuse(analysis.terms_faults(request))


def check_advice(request: AdviseRequest, _context: Context) -> None:
    _refuse(advice.advice_faults(request))


def validate(request: ValidateRequest, _context: Context) -> ValidateResponse:
    if faults := model.validate(request.instance):
        return ValidateResponse(faults=faults)
    return ValidateResponse(warnings=model.find_warnings(request.instance), checks=model.find_checks(request.instance))


def evaluate(request: EvaluateRequest, _context: Context) -> EvaluateResponse:
    return EvaluateResponse(evaluation=model.evaluate(request.instance, request.schedule))


def import_plan(request: ImportPlanRequest, _context: Context) -> ImportPlanResponse:
    return importing.import_plan(request)


def export_plan(request: ExportPlanRequest, _context: Context) -> ExportPlanResponse:
    return exporting.export_plan(request)


def _refuse(faults: list[Finding]) -> None:
    if faults:
        raise model.InvalidInputError(faults)
