"""From a file to a valid instance: read, apply the terms, validate."""

from paysched.v1.plan_service_pb2 import ImportPlanRequest, ImportPlanResponse, PlanSource
from paysched_service.formats.findings import Warnings, quoted
from paysched_service.formats.kinds import Kind, kind_to_read
from paysched_service.formats.limits import check_size
from paysched_service.formats.plan import Plan
from paysched_service.formats.sheets.reading import read_sheets
from paysched_service.formats.terms.applying import apply_terms
from paysched_service.formats.terms.in_force import terms_in_force
from paysched_service.formats.terms.reading import Terms, read_terms


def import_plan(request: ImportPlanRequest) -> ImportPlanResponse:
    """Raises InvalidInputError with the faults of the file, the terms or the instance that they make."""
    source, warnings = request.source, Warnings()
    check_size(len(source.file.content))
    kind = kind_to_read(source.file)
    terms = read_terms(source.terms, warnings)
    plan = _read(source, kind, terms, warnings)
    apply_terms(plan, terms, kind, warnings)
    plan.check()
    return ImportPlanResponse(
        instance=plan.instance,
        baseline_schedule=plan.baseline,
        warnings=warnings.findings(),
        projects=plan.projects,
        terms=terms_in_force(plan, terms.project),
        format=kind.format,
    )


def _read(source: PlanSource, kind: Kind, terms: Terms, warnings: Warnings) -> Plan:
    plan = read_sheets(source, terms, warnings) if kind.is_sheet else kind.reader(source, warnings)
    if source.project and not plan.projects:
        warnings.add("PROJECT_IGNORED", "The file holds only one project, so the choice of project was ignored.")
    if kind.from_planner:
        # A planner knows an activity by its id, and has never seen its position in an instance.
        for field, noun in (("activities", "activity"), ("resources", "resource")):
            for index, thing in enumerate(getattr(plan.instance, field)):
                plan.places.setdefault(f"{field}[{index}]", f"{noun} {quoted(thing.id)}")
    return plan
