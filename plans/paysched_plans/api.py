"""Reads a plan from a path, advises on it, and writes it or its result to a path."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from paysched.v1.advice_pb2 import Advice
from paysched.v1.analysis_service_pb2 import AdviseRequest
from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest, File, ImportPlanRequest, PlanProject, PlanSource, Term
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import Settings
from paysched_plans import kinds
from paysched_plans.advice import give_advice
from paysched_plans.disk import read_file, valid_text, write_file
from paysched_plans.exporting import export_plan
from paysched_plans.importing import import_plan
from paysched_plans.late_caveats import add_missing_caveats
from paysched_plans.terms.toml_writer import terms_file


@dataclass(frozen=True, repr=False)
class Plan:
    """A project, with what its file said beside it. `read` gives one, and `Plan(instance)` makes one with no file."""

    instance: Instance
    """The project under the terms in force. It may be changed before it is solved."""
    _: KW_ONLY
    baseline_schedule: Schedule | None = None
    """The file's own dates, if it has any."""
    provenance: Provenance | None = None
    """The caveats that a result should carry. Pass it to `solve`."""
    warnings: Sequence[Finding] = ()
    """What was rounded, assumed or dropped, most important first."""
    checks: Sequence[Finding] = ()
    """Weak points in the plan's logic, such as open ends."""
    terms: Sequence[Term] = ()
    """Every term of the whole project, with its value and where that came from."""
    projects: Sequence[PlanProject] = ()
    """The projects in the file, if its format can hold several."""
    source: PlanSource = field(default_factory=PlanSource)
    """The files as they were read. P6 and Microsoft Project files are written by patching these."""

    def __repr__(self) -> str:
        name, count = self.instance.name or self.source.file.name, len(self.instance.activities)
        return f"<Plan {name!r}: activities={count}, warnings={len(self.warnings)}>"


def read(
    path: str | PathLike[str],
    *,
    terms: Mapping[str, Any] | str | PathLike[str] | None = None,
    project: str | None = None,
    code_page: str | int | None = None,
    columns: Mapping[str, str] | None = None,
) -> Plan:
    """Reads a workbook, CSV, JSON, P6, Microsoft Project or benchmark file, and applies the terms.

    `terms` is the path of a terms file, or a mapping with the same keys. `project` picks one of a file's projects, by
    id or name. `code_page` is that of a file that is not Unicode. `columns` says what a table's own headings stand for.

    Raises `InvalidInputError` with all the faults of the files, and `OSError` if one cannot be opened.
    """
    source = PlanSource(
        file=read_file(Path(path)),
        terms=_terms(terms),
        project=valid_text("" if project is None else str(project)),
        code_page=valid_text(str(code_page or "")),
        columns=columns,
    )
    return read_source(source)


def read_source(source: PlanSource) -> Plan:
    """As `read`, for files that are in memory."""
    imported = import_plan(ImportPlanRequest(source=source))
    return Plan(
        imported.instance,
        baseline_schedule=imported.baseline_schedule if imported.HasField("baseline_schedule") else None,
        provenance=imported.provenance,
        warnings=tuple(imported.warnings),
        checks=tuple(imported.checks),
        terms=tuple(imported.terms),
        projects=tuple(imported.projects),
        source=source,
    )


def advise(
    plan: Plan | Instance,
    settings: Settings | None = None,
    *,
    on_progress: Callable[[ProgressEvent], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Advice:
    """Prices the options that the plan's terms do not allow yet, each alone and the best together. Nothing is changed.

    The time limit, 25 s by default, is for the whole advice. `on_progress` gets the time used and the stage, and
    `should_stop` is asked many times a second whether to end with the options priced so far.

    Raises `InvalidInputError` with all the faults of the plan and the settings.
    """
    plan = as_plan(plan)
    request = AdviseRequest(
        instance=plan.instance,
        settings=settings,
        baseline_schedule=plan.baseline_schedule,
        provenance=plan.provenance,
        source=plan.source if plan.source.HasField("file") else None,
    )
    return give_advice(request, on_progress=on_progress, should_stop=should_stop)


def write(
    path: str | PathLike[str], plan: Plan | Instance, result: Result | None = None, *, advice: Advice | None = None
) -> list[Finding]:
    """Writes the result, or else the plan itself, as .xlsx, .csv, .json, .xer, .xml or .html.

    A report (.html) also shows `advice`, after the result or alone.

    Returns warnings of what the format could not hold. A file that is already there is replaced only by a whole one.

    Raises `InvalidInputError` if the format or the result does not suit the plan, and `OSError` if writing fails.
    """
    path, plan = Path(path), as_plan(plan)
    request = ExportPlanRequest(
        name=valid_text(path.name),
        instance=plan.instance,
        result=result,
        baseline_schedule=plan.baseline_schedule,
        advice=advice,
    )
    # These two take only caveats from the source, and the provenance has them without a second reading.
    if plan.provenance is not None and kinds.kind_to_write(request.name) in (kinds.HTML, kinds.WORKBOOK):
        add_missing_caveats(request, plan.provenance, plan.baseline_schedule)
    else:
        request.source.CopyFrom(plan.source)
    exported = export_plan(request)
    write_file(path, exported.file.content)
    return list(exported.warnings)


def as_plan(plan: Plan | Instance) -> Plan:
    if not isinstance(plan, Plan | Instance):
        raise TypeError(f"plan must be a Plan or an Instance, not {type(plan).__name__}")
    return Plan(plan) if isinstance(plan, Instance) else plan


def _terms(terms: Mapping[str, Any] | str | PathLike[str] | None) -> File | None:
    if isinstance(terms, Mapping):
        return terms_file(terms) if terms else None
    return None if terms is None else read_file(Path(terms))
