"""Writes a schedule into the XER that its plan came from. Only the cells that the new dates touch are changed."""

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched_plans.findings import Warnings
from paysched_plans.plan import PROJECT_LABEL, schedule_to_write
from paysched_plans.plans.days.instance import level_of_effort_rate
from paysched_plans.plans.days.network import flatten
from paysched_plans.plans.days.timing import Timetable
from paysched_plans.plans.placement import Placement, Placements, pinned_end
from paysched_plans.plans.project import Kind, Task
from paysched_plans.plans.sources import p6_tables
from paysched_plans.plans.xer.assignment_writer import AssignmentWriter
from paysched_plans.plans.xer.constraints import pinning_cells
from paysched_plans.plans.xer.notes import write_crew_notes
from paysched_plans.plans.xer.pause_writer import write_pauses
from paysched_plans.plans.xer.reader import XerProject
from paysched_plans.plans.xer.tables import Row, Tables


def write_xer(request: ExportPlanRequest, warnings: Warnings) -> bytes:
    instance, schedule, already_reported = request.instance, schedule_to_write(request), Warnings()
    tables = p6_tables(request.source, already_reported)
    if schedule is None:
        return tables.patched()
    source = XerProject(tables, instance.labels.get(PROJECT_LABEL) or request.source.project, already_reported)
    timetable = Timetable(source.project, flatten(source.project, already_reported), already_reported)
    placements = Placements(timetable, instance, schedule, warnings)
    if not placements.changed:
        return tables.patched()
    assignments = AssignmentWriter(tables, source)
    for task, placement in placements.changed.items():
        row = source.task_rows[task]
        assignments.write(task, placement)
        _patch_task(tables, row, task, placement)
        if placement.is_pinned and not task.actual_start:
            end = pinned_end(task, timetable)
            tables.put(row, **pinning_cells(row, task, end, placement.new.moment(end), warnings))
        if placement.crew:
            placement.crew.warn(task, warnings)
    write_pauses(tables, source, timetable, placements, warnings)
    crews = ((task, placement.crew) for task, placement in placements.changed.items())
    write_crew_notes(tables, [(source.task_rows[task], crew.note) for task, crew in crews if crew])
    _patch_level_of_effort(assignments, timetable, instance, placements, warnings)
    _patch_project(tables, source, placements, warnings)
    message = (
        "Late dates, float and the dates of level of effort are as they were. Schedule in P6 (F9), without levelling."
    )
    warnings.add("RESCHEDULE", message)
    return tables.patched()


def _patch_task(tables: Tables, row: Row, task: Task, placement: Placement) -> None:
    start, finish = placement.new.start, placement.new.finish
    if "target_start_date" not in row.values or task.actual_start:
        tables.put(row, early_start_date=start, early_end_date=finish)
    tables.update(row, early_start_date=start, early_end_date=finish, restart_date=start, reend_date=finish)
    if row.text("expect_end_date"):
        tables.put(row, expect_end_date=finish)
    if not task.actual_start:
        tables.update(row, target_start_date=start, target_end_date=finish)
    if placement.crew:
        hours = placement.new.hours(task.calendar)
        tables.put(row, remain_drtn_hr_cnt=hours)
        if not task.actual_start:
            tables.put(row, target_drtn_hr_cnt=hours)


def _patch_level_of_effort(
    assignments: AssignmentWriter, timetable: Timetable, instance: Instance, placements: Placements, warnings: Warnings
) -> None:
    """Where it was counted as overhead, its cost follows the project's length."""
    rate = level_of_effort_rate(timetable)
    growth = (placements.completion - timetable.finish) / max(1, timetable.finish - timetable.origin)
    if (
        rate
        and growth
        and rate == instance.contract.overhead_per_day
        and placements.opening >= timetable.settlement.start
    ):
        for task in timetable.project.tasks:
            if task.kind is Kind.LEVEL_OF_EFFORT and task.cost:
                assignments.scale(task, growth)
                message = "The units and cost of a level of effort were changed in step with the project's length."
                warnings.add("OVERHEAD_CHANGED", message, task.id)


def _patch_project(tables: Tables, source: XerProject, placements: Placements, warnings: Warnings) -> None:
    if source.row is None:
        return
    tables.update(source.row, scd_end_date=placements.finish)
    project, opening = source.project, placements.opening
    if any(moment and opening < moment for moment in (project.start, project.data_date)):
        tables.put(source.row, plan_start_date=min(opening, project.start or opening), last_recalc_date=opening)
        warnings.add("START_CHANGED", f"The project's start and data date were set to {opening:%Y-%m-%d}.")
