"""Checks a request for advice, and fills in what it leaves out."""

from copy import deepcopy

from paysched.v1.analysis_service_pb2 import AdviseRequest
from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ImportPlanRequest
from paysched.v1.settings_pb2 import Settings
from paysched_plans.importing import import_plan
from paysched_solver.model import request_faults

_DEFAULT_SECONDS = 25


def advice_faults(request: AdviseRequest) -> list[Finding]:
    """The request's faults, up to 100. Those of its source show only when that is read."""
    if request.HasField("instance"):
        baseline = request.baseline_schedule if request.HasField("baseline_schedule") else None
        return request_faults(request.instance, request.settings, None, baseline, request.provenance)
    faults = [fault for fault in request_faults(Instance(), request.settings) if fault.field.startswith("settings.")]
    if not request.HasField("source"):
        faults.append(Finding(code="REQUIRED", field="instance", message="either an instance or a source is required"))
    return faults


def with_default_limit(settings: Settings) -> Settings:
    settings = deepcopy(settings)
    if not (settings.HasField("time_limit_seconds") or settings.HasField("max_evaluations")):
        settings.time_limit_seconds = _DEFAULT_SECONDS
    return settings


def with_instance(request: AdviseRequest) -> AdviseRequest:
    """Raises InvalidInputError with the faults of a source that has to be read."""
    if request.HasField("instance"):
        return request
    plan = import_plan(ImportPlanRequest(source=request.source))
    return AdviseRequest(
        instance=plan.instance,
        settings=request.settings,
        baseline_schedule=plan.baseline_schedule if plan.HasField("baseline_schedule") else None,
        provenance=plan.provenance,
        source=request.source,
    )
