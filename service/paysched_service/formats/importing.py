"""From a file to a valid instance: read, apply the terms, validate."""

import re

from paysched.v1.finding_pb2 import Finding
from paysched.v1.plan_service_pb2 import ImportPlanRequest, ImportPlanResponse
from paysched_service.formats.findings import Warnings
from paysched_service.formats.kinds import kind_to_read
from paysched_service.formats.limits import check_size
from paysched_solver.model import InvalidInputError, validate


def import_plan(request: ImportPlanRequest) -> ImportPlanResponse:
    """Raises InvalidInputError with the faults of the file, the terms or the instance that they make."""
    source, warnings = request.source, Warnings()
    check_size(len(source.file.content))
    kind = kind_to_read(source.file)
    plan = kind.reader(source.file.content, source.project, warnings)
    if source.project and not plan.projects:
        warnings.add("PROJECT_IGNORED", "The file holds only one project, so the choice of project was ignored.")
    if faults := validate(plan.instance):
        raise InvalidInputError([_placed(fault, plan.places) for fault in faults])
    return ImportPlanResponse(
        instance=plan.instance,
        baseline_schedule=plan.baseline,
        warnings=warnings.findings(),
        projects=plan.projects,
        format=kind.format,
    )


def _placed(fault: Finding, places: dict[str, str]) -> Finding:
    """The fault at the place in the file of its field, or of the nearest field around it."""
    ends = [match.start() for match in re.finditer(r"[.\[]|$", fault.field)]
    paths = (fault.field[:end] for end in reversed(ends))
    place = next((places[path] for path in paths if path in places), fault.field)
    return Finding(code=fault.code, field=place, message=fault.message)
