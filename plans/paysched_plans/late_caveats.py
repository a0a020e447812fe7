"""Caveats for a result that was solved without its plan's provenance."""

from paysched.v1.plan_service_pb2 import ExportPlanRequest, ImportPlanRequest
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.caveats import for_another_baseline
from paysched_plans.field_paths import is_field_path
from paysched_plans.findings import Warnings
from paysched_plans.importing import import_plan
from paysched_solver.decisions.cautions import CAUTION_CODES
from paysched_solver.model import InvalidInputError, add_caveats, completed, qualify_gain


def take_caveats_from_source(request: ExportPlanRequest, warnings: Warnings) -> None:
    """Changes the request's result, which has been evaluated if it has a schedule."""
    if not (_lacks_caveats(request) and request.source.file.content):
        return
    try:
        imported = import_plan(ImportPlanRequest(source=request.source))
    except InvalidInputError:
        warnings.add("CAVEATS_LEFT_OUT", "The plan's file could not be read, so its caveats are missing.")
        return
    own_dates = imported.baseline_schedule if imported.HasField("baseline_schedule") else None
    add_missing_caveats(request, imported.provenance, own_dates)


def add_missing_caveats(request: ExportPlanRequest, provenance: Provenance, own_dates: Schedule | None) -> None:
    """As `take_caveats_from_source`, for a plan that has been read."""
    result = request.result
    if not (_lacks_caveats(request) and provenance.ListFields()):
        return
    if any(caveat in result.warnings for caveat in provenance.caveats):
        return
    if result.HasField("gain") and result.HasField("schedule") and own_dates is not None:
        if result.gain.baseline_schedule == completed(request.instance, own_dates):
            qualify_gain(request.instance, result, provenance)
        else:
            provenance = for_another_baseline(provenance)
    add_caveats(result, provenance)


def _lacks_caveats(request: ExportPlanRequest) -> bool:
    # The solver's own warnings are its cautions and those placed at field paths, and no caveat is either.
    warnings = request.result.warnings
    return request.HasField("result") and all(one.code in CAUTION_CODES or is_field_path(one.field) for one in warnings)
