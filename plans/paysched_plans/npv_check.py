"""Reopens an export under its plan's terms, and warns if that gives another NPV."""

from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.plan_service_pb2 import ExportPlanRequest, File, ImportPlanRequest, PlanSource
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.findings import Warnings
from paysched_plans.importing import import_plan
from paysched_plans.kinds import XER, kind_to_read
from paysched_plans.plan import PROJECT_LABEL
from paysched_solver.model import InvalidInputError, evaluate

_SHARE_OF_PRICE = 1e-6
_LEAST_AMOUNT = 0.005


def check_reopened_npv(request: ExportPlanRequest, export: File, warnings: Warnings) -> None:
    """The request has a source, and a result that has been evaluated."""
    source = request.source
    project = request.instance.labels.get(PROJECT_LABEL) or source.project
    reopening = PlanSource(file=export, terms=source.terms, project=project)
    if source.HasField("more_terms"):
        reopening.more_terms.CopyFrom(source.more_terms)
    if kind_to_read(source.file) is kind_to_read(export) is XER:
        reopening.code_page = source.code_page
    try:
        reopened = _evaluation(reopening)
    except InvalidInputError as error:
        warnings.add("NPV_UNCHECKED", f"The file does not reopen under the same terms. {error.faults[0].message}")
        return
    if _agree(request.result.evaluation, reopened):
        return
    # The instance may have been changed since it was read, and that difference is not the export's.
    try:
        original = _evaluation(source, request.result.schedule)
    except InvalidInputError:
        return
    if original.priced and reopened.priced and not _agree(original, reopened):
        change = reopened.npv - original.npv
        message = (
            f"The file cannot hold this schedule exactly. Reopened under the same terms, its NPV is {abs(change):,.2f} "
            f"{'higher' if change > 0 else 'lower'}: {reopened.npv:,.2f}, not {original.npv:,.2f}."
        )
        warnings.add("NPV_DIFFERS", message)


def _evaluation(source: PlanSource, schedule: Schedule | None = None) -> Evaluation:
    """Of the schedule, or else of the file's own dates."""
    imported = import_plan(ImportPlanRequest(source=source))
    return evaluate(imported.instance, schedule or imported.baseline_schedule)


def _agree(one: Evaluation, other: Evaluation) -> bool:
    return abs(one.npv - other.npv) < max(_LEAST_AMOUNT, _SHARE_OF_PRICE * one.price)
