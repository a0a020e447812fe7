"""From an instance, or a result, to a file."""

from paysched.v1.finding_pb2 import Finding
from paysched.v1.plan_service_pb2 import ExportPlanRequest, ExportPlanResponse, File, ImportPlanRequest, PlanSource
from paysched_plans import kinds
from paysched_plans.findings import Warnings, refusal
from paysched_plans.importing import import_plan
from paysched_plans.late_caveats import take_caveats_from_source
from paysched_plans.npv_check import check_reopened_npv
from paysched_plans.plan import schedule_to_write
from paysched_plans.terms.own_limits import as_planned
from paysched_solver.collection import no_collection
from paysched_solver.model import InvalidInputError, evaluate, validate


@no_collection()
def export_plan(request: ExportPlanRequest) -> ExportPlanResponse:
    """Raises InvalidInputError for a format that cannot be written, or a schedule that is not the instance's."""
    kind = kinds.kind_to_write(request.name, request.format)
    _check_needs(kind, request.source, with_result=request.HasField("result"), with_advice=request.HasField("advice"))
    request = _completed(request)
    if schedule := schedule_to_write(request):
        evaluation = evaluate(request.instance, schedule)
        if request.HasField("result"):
            if not evaluation.priced:
                raise refusal(
                    "NO_SCHEDULE", f"The schedule is not whole: {evaluation.violations[0].message}.", "result.schedule"
                )
            request.result.evaluation.CopyFrom(evaluation)
    elif request.HasField("result") and kind not in (kinds.JSON, kinds.HTML):
        raise refusal("NO_SCHEDULE", "The result has no schedule to write.", "result.schedule")
    elif faults := validate(request.instance):
        raise InvalidInputError([Finding(code=f.code, field=f"instance.{f.field}", message=f.message) for f in faults])
    warnings = Warnings()
    if kind in (kinds.HTML, kinds.WORKBOOK):
        take_caveats_from_source(request, warnings)
    if kind not in (kinds.JSON, kinds.HTML) and (planned := as_planned(request.instance)) is not request.instance:
        if faults := validate(planned):
            raise refusal(faults[0].code, f"With its own limits put back: {faults[0].message}.", "instance")
        request.instance.CopyFrom(planned)
    file = File(name=request.name or f"plan{kind.extensions[0]}", content=kind.writer(request, warnings))
    if _is_rescheduled(request, kind, file):
        check_reopened_npv(request, file, warnings)
    return ExportPlanResponse(file=file, media_type=kind.media_type, warnings=warnings.findings())


def check_export(name: str, source: PlanSource, *, with_result: bool = True, with_advice: bool = False) -> None:
    """Raises now, before a long solve, if a file of this name could not be written from this source."""
    _check_needs(kinds.kind_to_write(name), source, with_result=with_result, with_advice=with_advice)


def _check_needs(kind: kinds.Kind, source: PlanSource, *, with_result: bool, with_advice: bool) -> None:
    if with_advice and kind is not kinds.HTML:
        raise refusal("NEEDS_REPORT", "Only a report can show advice. Use .html.")
    if kind is kinds.XER and not (source.file.content and kinds.kind_to_read(source.file) in (kinds.XER, kinds.P6_XML)):
        message = (
            "An XER file is written by patching the P6 file that was read, and this plan is not from one. Use .xml."
        )
        raise refusal("NEEDS_SOURCE", message)
    if kind is kinds.HTML and not (with_result or with_advice):
        raise refusal("NEEDS_RESULT", "A report shows a result. Solve the plan to get one.")


def _is_rescheduled(request: ExportPlanRequest, kind: kinds.Kind, export: File) -> bool:
    """Whether a result goes from one planner's file into another."""
    read = request.source.file
    is_changed = request.HasField("result") and read.content not in (b"", export.content)
    return is_changed and kind.from_planner and kinds.kind_to_read(read).from_planner


def _completed(given: ExportPlanRequest) -> ExportPlanRequest:
    """A copy with what it leaves out taken from its source."""
    request = ExportPlanRequest()
    request.CopyFrom(given)
    if not request.HasField("instance") and request.HasField("source"):
        imported = import_plan(ImportPlanRequest(source=request.source))
        request.instance.CopyFrom(imported.instance)
        if not request.HasField("baseline_schedule"):
            request.baseline_schedule.CopyFrom(imported.baseline_schedule)
    return request
