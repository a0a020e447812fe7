"""Writes a schedule into the XER that its plan came from. Only the cells that the new dates touch are changed."""

from datetime import date, datetime

from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_service.formats.findings import Warnings, quoted, refusal
from paysched_service.formats.limits import check_size
from paysched_service.formats.plan import schedule_to_write
from paysched_service.formats.plans.days.costs import MODE_ID
from paysched_service.formats.plans.days.instance import PROJECT_LABEL
from paysched_service.formats.plans.days.network import Network, flatten
from paysched_service.formats.plans.placement import MINUTE, Placement, Placements
from paysched_service.formats.plans.project import Task
from paysched_service.formats.plans.xer.constraints import constraint_cells
from paysched_service.formats.plans.xer.reader import XerProject
from paysched_service.formats.plans.xer.resources import Supplies
from paysched_service.formats.plans.xer.tables import Row, Tables

_LATE_ACTUALS = "An activity has actuals after the data date. They were kept, and P6 will schedule it from them."
_TOTALS = {"RT_Labor": "work", "RT_Equip": "equip"}


def write_xer(request: ExportPlanRequest, warnings: Warnings) -> bytes:
    instance, schedule, content = request.instance, schedule_to_write(request), request.source.file.content
    check_size(len(content))
    if schedule is None:
        return content
    already_reported = Warnings()
    tables = Tables(content, already_reported)
    source = XerProject(tables, instance.labels.get(PROJECT_LABEL) or request.source.project, already_reported)
    network = flatten(source.project, already_reported)
    _check_match(network, instance, warnings)
    placements = Placements(network, instance, schedule, _opening(tables, source, instance, warnings), warnings)
    activities = {activity.id: activity for activity in instance.activities}
    entries = {entry.activity_id: entry for entry in schedule.activities}
    assignments, supplies = tables.grouped("TASKRSRC", "task_id"), Supplies(tables)
    for task, placement in placements.tasks.items():
        row = source.task_rows[task]
        factors = _crew_factors(activities[task.id], entries[task.id], instance.progress.status_day)
        for assignment in assignments[row.text("task_id")]:
            supply = supplies.of(assignment)
            _patch_assignment(tables, assignment, task, placement, factors.get(supply.id if supply else "", 1))
        if any(abs(factor - 1) > 1e-6 for factor in factors.values()):
            _patch_totals(tables, row, assignments[row.text("task_id")], supplies, factors)
            message = "An activity has another crew. Its units and costs were changed, and are spread evenly."
            warnings.add("CREW_CHANGED", message, task.id)
        _patch_task(tables, row, task, placement, warnings)
    unreached = activities.keys() - {entry.activity_id for entry in instance.progress.activities}
    for task in network.tasks:
        if task not in placements.tasks and task.id in unreached:
            warnings.add("DATES_MAY_MOVE", _LATE_ACTUALS, task.id)
    for dependency, row in source.dependency_rows:
        if dependency in placements.lags:
            tables.put(row, lag_hr_cnt=placements.lags[dependency])
    if source.row and placements.tasks:
        tables.update(source.row, scd_end_date=max(placement.finish for placement in placements.tasks.values()))
    message = "Late dates, float and level of effort are as they were. Schedule in P6 (F9), without levelling."
    warnings.add("RESCHEDULE", message)
    return tables.patched()


def _check_match(network: Network, instance: Instance, warnings: Warnings) -> None:
    ids = {task.id for task in network.tasks}
    added = {activity.id for activity in instance.activities if not activity.work} - ids
    for milestone in sorted(added):
        warnings.add("NOT_WRITTEN", "A milestone that is not in the file was not added to it.", milestone)
    differing = ids ^ ({activity.id for activity in instance.activities} - added)
    if differing or not instance.start_date:
        cause = f"only one has activity {quoted(min(differing))}" if differing else "the instance has no start date"
        raise refusal("SOURCE_MISMATCH", f"The instance is not the project in the XER file: {cause}.", "source")


def _opening(tables: Tables, source: XerProject, instance: Instance, warnings: Warnings) -> datetime:
    """The project's start or its data date, moved back if the terms start the project earlier."""
    project = source.project
    first_day = date.fromisoformat(instance.start_date).toordinal() + instance.progress.status_day
    morning = datetime.fromordinal(first_day)
    opening = max(filter(None, (project.start, project.data_date)), default=None)
    if opening and (instance.progress.activities or project.calendar.point(opening) < first_day):
        return opening
    if source.row:
        tables.put(source.row, plan_start_date=min(morning, project.start or morning), last_recalc_date=morning)
        warnings.add("START_CHANGED", f"The project's start and data date were set to {morning:%Y-%m-%d}.")
    return morning


def _patch_task(tables: Tables, row: Row, task: Task, placement: Placement, warnings: Warnings) -> None:
    start, finish = placement.start, placement.finish
    tables.put(row, early_start_date=start, early_end_date=finish)
    tables.update(row, restart_date=start, reend_date=finish)
    if row.text("expect_end_date"):
        tables.put(row, expect_end_date=finish)
    if abs(placement.hours - (task.remaining_hours if task.actual_start else task.hours)) > MINUTE:
        tables.put(row, remain_drtn_hr_cnt=placement.hours)
        if not task.actual_start:
            tables.put(row, target_drtn_hr_cnt=placement.hours)
    if not task.actual_start:
        tables.put(row, target_start_date=start, target_end_date=finish)
    elif placement.pinned:
        warnings.add("DATES_MAY_MOVE", _LATE_ACTUALS, task.id)
    tables.put(row, **constraint_cells(row, task, placement, warnings))


def _crew_factors(activity: Activity, entry: ActivitySchedule, status_day: int) -> dict[str, float]:
    """For each resource, what the work still to do takes of it, over what it would take with the file's own crew."""
    modes = {mode.id: mode for mode in activity.modes}
    days = [
        modes[segment.mode_id]
        for segment in entry.segments
        for _ in range(max(segment.first_day, status_day + 1), segment.last_day + 1)
    ]
    if MODE_ID not in modes or all(mode.id == MODE_ID for mode in days):
        return {}
    past = (min(part.last_day, status_day) - part.first_day + 1 for part in entry.segments)
    done = sum(max(0, count) * modes[part.mode_id].rate for count, part in zip(past, entry.segments, strict=True))
    own_days = (activity.work - done) / modes[MODE_ID].rate
    return {
        resource: sum(mode.uses.get(resource, 0) for mode in days) / (units * own_days)
        for resource, units in modes[MODE_ID].uses.items()
        if units
    }


def _patch_assignment(tables: Tables, row: Row, task: Task, placement: Placement, factor: float) -> None:
    """An assignment that covers a part of its activity keeps that part."""
    calendar, own_hours = task.calendar, task.remaining_hours if task.actual_start else task.hours
    stretch = placement.hours / own_hours if own_hours and placement.hours else 1
    old_start, old_finish = row.start("restart_date", "target_start_date"), row.finish("reend_date", "target_end_date")
    start, finish = placement.start, placement.finish
    if placement.hours and old_start and old_finish:
        lag = row.number("relag_drtn_hr_cnt") * stretch
        hours = calendar.hours_between(old_start, old_finish) * stretch
        if 0 <= lag < placement.hours:
            start = calendar.resumed(calendar.add_hours(start, lag))
        if 0 < hours < placement.hours - lag - MINUTE:
            finish = calendar.add_hours(start, hours)
    tables.update(row, restart_date=start, reend_date=finish)
    if not task.actual_start:
        tables.update(row, target_start_date=start, target_end_date=finish)
    if abs(stretch - 1) > 1e-6 or abs(factor - 1) > 1e-6:
        scales = {"remain_qty_per_hr": factor / stretch, "relag_drtn_hr_cnt": stretch}
        if not task.actual_start:
            scales |= {"target_qty_per_hr": factor / stretch, "target_lag_drtn_hr_cnt": stretch}
        tables.update(row, **{name: row.number(name) * scale for name, scale in scales.items() if row.number(name)})
    for what in ("qty", "cost") if abs(factor - 1) > 1e-6 else ():
        _add(tables, row, what, row.number(f"remain_{what}", f"target_{what}") * (factor - 1))


def _patch_totals(
    tables: Tables, row: Row, assignments: list[Row], supplies: Supplies, factors: dict[str, float]
) -> None:
    """An activity's row repeats the sums of its assignments' hours."""
    for kind, total in _TOTALS.items():
        extra = sum(
            assignment.number("remain_qty", "target_qty") * (factors.get(supply.id, 1) - 1)
            for assignment in assignments
            if assignment.text("rsrc_type") == kind and (supply := supplies.of(assignment))
        )
        if extra:
            _add(tables, row, f"{total}_qty", extra)


def _add(tables: Tables, row: Row, what: str, extra: float) -> None:
    names = (f"remain_{what}", f"target_{what}")
    tables.update(row, **{name: row.number(name) + extra for name in names if row.text(name)})
