"""Assembles the instance and the baseline."""

import re
from datetime import date

from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_service.formats.findings import Warnings, quoted
from paysched_service.formats.plan import Plan
from paysched_service.formats.plans.days.calendars import day_calendar
from paysched_service.formats.plans.days.costs import MODE_ID, add_costs, resource_of, unit_costs
from paysched_service.formats.plans.days.network import flatten
from paysched_service.formats.plans.days.timing import Timetable, Timing
from paysched_service.formats.plans.project import LINK_TYPES, Project, Task, unique_names
from paysched_service.formats.plans.worktime import WorkCalendar

WBS_LABEL, WBS_SEPARATOR = "wbs", " / "
MATERIALS_LABEL, PROJECT_LABEL = "materials", "project"
# Exceptions are kept this far around the plan's own dates: a lag may reach back, and the terms may allow longer.
_DAYS_BEFORE, _DAYS_AFTER = 366, 3660


def plan_of(project: Project, warnings: Warnings) -> Plan:
    network = flatten(project, warnings)
    timetable = Timetable(project, network, warnings)
    origin, prices = timetable.origin, unit_costs(network.tasks, warnings)
    calendar_ids = _calendar_ids(project, timetable)
    days = range(origin - _DAYS_BEFORE, timetable.finish + _DAYS_AFTER)
    instance = Instance(
        name=project.name,
        start_date=date.fromordinal(origin + 1).isoformat(),
        calendars=[day_calendar(calendar, name, days) for calendar, name in calendar_ids.items()],
        calendar_id=calendar_ids[project.calendar],
        resources=[resource_of(supply, price, origin) for supply, price in prices.items()],
        deadline_day=_deadline_day(project, timetable, warnings),
        currency_code=project.currency_code if re.fullmatch("[A-Z]{3}", project.currency_code) else "",
    )
    if materials := [supply.id for supply in prices if supply.is_material]:
        instance.labels[MATERIALS_LABEL] = "\n".join(materials)
    baseline = Schedule()
    for task in network.tasks:
        timing = timetable.timings[task]
        activity = _activity(task, timing, origin, calendar_ids | {project.calendar: ""})
        add_costs(activity, task, prices)
        instance.activities.append(activity)
        baseline.activities.append(_entry(task, timing.days, timing.finish, origin))
        if timing.past:
            instance.progress.status_day = timetable.status - origin
            instance.progress.activities.append(_entry(task, timing.past.days, timing.finish, origin))
    for calendar, name in calendar_ids.items():
        if calendar.has_uneven_days:
            warnings.add("UNEVEN_DAYS", "A calendar has short days. Each counts as a whole working day.", name)
    _compare_with_file(network.tasks, timetable, warnings)
    places = {f"activities[{index}]": f"activity {quoted(task.id)}" for index, task in enumerate(network.tasks)}
    return Plan(instance, baseline, places=places)


def _calendar_ids(project: Project, timetable: Timetable) -> dict[WorkCalendar, str]:
    used = dict.fromkeys([project.calendar, *(task.calendar for task in project.tasks if task in timetable.timings)])
    used |= dict.fromkeys(
        link.lag_calendar for timing in timetable.timings.values() for link, lag in timing.lags if lag
    )
    return dict(zip(used, unique_names(calendar.name or "Calendar" for calendar in used), strict=True))


def _deadline_day(project: Project, timetable: Timetable, warnings: Warnings) -> int:
    """0 leaves the deadline to the terms."""
    if project.must_finish is None:
        return 0
    deadline = project.calendar.point(project.must_finish)
    if deadline < timetable.finish:
        message = f"The plan already misses its must-finish-by date, {project.must_finish:%Y-%m-%d}. That was left out."
        warnings.add("CONSTRAINT_RELAXED", message)
        return 0
    return deadline - timetable.origin


def _activity(task: Task, timing: Timing, origin: int, calendar_ids: dict[WorkCalendar, str]) -> Activity:
    activity = Activity(id=task.id, name=task.name, work=len(timing.days), calendar_id=calendar_ids[task.calendar])
    if timing.days:
        activity.continuous, activity.single_mode = timing.continuous, True
    if timing.release is not None and timing.release > origin:
        activity.release_day = timing.release - origin + 1
    if timing.deadline is not None:
        activity.deadline_day = timing.deadline - origin
    if task.wbs:
        activity.labels[WBS_LABEL] = WBS_SEPARATOR.join(task.wbs)
    for link, lag in timing.lags:
        activity.predecessors.add(
            activity_id=link.predecessor.id,
            type=LINK_TYPES[link.ends],
            lag_days=lag,
            lag_calendar_id=calendar_ids[link.lag_calendar] if lag else "",
        )
    return activity


def _entry(task: Task, days: list[int], finish: int, origin: int) -> ActivitySchedule:
    first, last = (days[0], days[-1]) if days else (finish, finish)
    entry = ActivitySchedule(activity_id=task.id, start_day=first - origin, finish_day=last - origin)
    for day in days:
        if entry.segments and entry.segments[-1].last_day == day - origin - 1:
            entry.segments[-1].last_day += 1
        else:
            entry.segments.add(first_day=day - origin, last_day=day - origin, mode_id=MODE_ID)
    return entry


def _compare_with_file(tasks: list[Task], timetable: Timetable, warnings: Warnings) -> None:
    for task in tasks:
        if not (task.start or task.actual_start or task.actual_finish):
            message = "An activity has no dates in the file. The baseline has it as early as its links allow."
            warnings.add("DATES_MISSING", message, task.id)
    own = max(filter(None, (task.actual_finish or task.finish for task in tasks)), default=None)
    if own and own.toordinal() != timetable.finish:
        finish = date.fromordinal(timetable.finish)
        warnings.add("FINISH_MOVED", f"The file ends on {own:%Y-%m-%d}; in whole days its baseline ends on {finish}.")
