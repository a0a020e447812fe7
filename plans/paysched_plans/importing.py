"""From a file to a valid instance: read, apply the terms, validate, and say what the reading rests on."""

from paysched.v1.plan_service_pb2 import ImportPlanRequest, ImportPlanResponse, PlanSource
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.caveats import caveats_of, ranked
from paysched_plans.findings import Warnings, quoted
from paysched_plans.kinds import JSON, Kind, kind_to_read
from paysched_plans.limits import check_size
from paysched_plans.plan import Draft
from paysched_plans.sheets.reading import read_sheets
from paysched_plans.terms.applying import apply_terms
from paysched_plans.terms.gaps import GAPS, gap_findings
from paysched_plans.terms.in_force import terms_in_force
from paysched_plans.terms.reading import Terms, read_terms
from paysched_solver.collection import no_collection
from paysched_solver.model import completed, evaluate, find_checks

_CHECKED_WARNINGS = ("CONSTRAINT_RELAXED", GAPS)
"""A relaxed constraint is negative float in the file."""


@no_collection()
def import_plan(request: ImportPlanRequest) -> ImportPlanResponse:
    """Raises InvalidInputError with the faults of the file, the terms or the instance that they make."""
    source, warnings = request.source, Warnings()
    check_size(len(source.file.content))
    kind = kind_to_read(source.file)
    terms = read_all_terms(source, warnings)
    plan = read_draft(source, kind, terms, warnings)
    if kind is JSON and request.baseline_schedule.activities:
        take_dates(plan, request.baseline_schedule, warnings)
    # The terms may add milestones and links, which are not the planner's.
    planned = {activity.id for activity in plan.instance.activities}
    gaps = apply_terms(plan, terms, kind, warnings)
    checks = find_checks(plan.instance, planned)
    found = ranked([*warnings.findings(), *gap_findings(gaps)])
    in_force = terms_in_force(plan, terms.project)
    caveats = caveats_of(found, in_force, checks if kind.needs_terms else [])
    return ImportPlanResponse(
        instance=plan.instance,
        baseline_schedule=plan.baseline,
        warnings=found,
        projects=plan.projects,
        terms=in_force,
        format=kind.format,
        provenance=Provenance(
            caveats=caveats,
            gap_activity_ids=list(gaps),
            baseline_adjusted=plan.adjusted,
            planners_file=kind.needs_terms,
        ),
        checks=[*checks, *(warning for warning in found if warning.code in _CHECKED_WARNINGS)],
    )


def take_dates(plan: Draft, schedule: Schedule, warnings: Warnings) -> None:
    plan.check()
    if evaluate(plan.instance, schedule).priced:
        plan.baseline = completed(plan.instance, schedule)
    else:
        warnings.add("NO_BASELINE", "The dates given do not do all the work, so the terms do not go by them.")


def read_all_terms(source: PlanSource, warnings: Warnings) -> Terms:
    terms = read_terms(source.terms, warnings)
    if source.HasField("more_terms"):
        lay_over(terms, read_terms(source.more_terms, warnings))
    return terms


def lay_over(terms: Terms, more: Terms) -> None:
    terms.project.update(more.project)
    for kind, rules in more.rules.items():
        terms.rules[kind] += rules


def read_draft(source: PlanSource, kind: Kind, terms: Terms, warnings: Warnings) -> Draft:
    plan = read_sheets(source, terms, warnings) if kind.is_sheet else kind.reader(source, warnings)
    if source.project and not plan.projects:
        warnings.add("PROJECT_IGNORED", "The file holds only one project, so the choice of project was ignored.")
    if kind.from_planner:
        # A planner knows an activity by its id, and has never seen its position in an instance.
        for field, noun in (("activities", "activity"), ("resources", "resource")):
            for index, thing in enumerate(getattr(plan.instance, field)):
                plan.places.setdefault(f"{field}[{index}]", f"{noun} {quoted(thing.id)}")
    return plan
