"""Caveats for a result that was solved without its plan's provenance."""

from paysched.v1.plan_service_pb2 import ExportPlanRequest, ImportPlanRequest
from paysched_plans.caveats import for_another_baseline
from paysched_plans.field_paths import is_field_path
from paysched_plans.findings import Warnings
from paysched_plans.importing import import_plan
from paysched_solver.model import InvalidInputError, add_caveats, completed, qualify_gain


def take_caveats_from_source(request: ExportPlanRequest, warnings: Warnings) -> None:
    """Changes the request's result, which has been evaluated if it has a schedule."""
    result = request.result
    # The solver's own warnings are all placed at field paths, and no caveat is.
    has_caveats = not all(is_field_path(warning.field) for warning in result.warnings)
    if has_caveats or not (request.HasField("result") and request.source.file.content):
        return
    try:
        imported = import_plan(ImportPlanRequest(source=request.source))
    except InvalidInputError:
        warnings.add("CAVEATS_LEFT_OUT", "The plan's file could not be read, so its caveats are missing.")
        return
    provenance = imported.provenance
    if result.HasField("gain") and result.HasField("schedule") and imported.HasField("baseline_schedule"):
        if result.gain.baseline_schedule == completed(request.instance, imported.baseline_schedule):
            qualify_gain(request.instance, result, provenance)
        else:
            provenance = for_another_baseline(provenance)
    add_caveats(result, provenance)
