"""Assembles the instance and the baseline."""

import re
from datetime import date

from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_plans.findings import Warnings, quoted
from paysched_plans.plan import MATERIALS_LABEL, Draft, Notes
from paysched_plans.plans.days.calendars import day_calendar
from paysched_plans.plans.days.comparison import compare_with_file
from paysched_plans.plans.days.costs import (
    EARLIER_MODE_ID,
    MODE_ID,
    add_work,
    earlier_crew,
    overrun,
    resource_of,
    unit_costs,
)
from paysched_plans.plans.days.measures import measures
from paysched_plans.plans.days.network import flatten
from paysched_plans.plans.days.timing import Timetable, Timing
from paysched_plans.plans.project import LINK_TYPES, End, Kind, Project, Supply, Task, unique_names
from paysched_plans.plans.worktime import WorkCalendar
from paysched_plans.wbs import WBS_LABEL, WBS_SEPARATOR

# Exceptions are kept this far around the plan's own dates: a lag may reach back, and the terms may allow longer.
_DAYS_BEFORE, _DAYS_AFTER = 366, 3660


def plan_of(project: Project, warnings: Warnings) -> Draft:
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
    plan = Draft(instance, Schedule(), adjusted=bool(timetable.settlement.moved))
    plan.measures = {supply.id for supply in measures(network.tasks)}
    for resource in (resource for resource in instance.resources if resource.id in plan.measures):
        resource.plant = False
    calendar_ids[project.calendar] = ""
    for task in network.tasks:
        _add_activity(plan, task, timetable, calendar_ids, prices)
    plan.overhead_per_day = _overhead_per_day(timetable, warnings)
    for calendar, name in calendar_ids.items():
        if calendar.has_uneven_days:
            message = "A calendar has short days. Each counts as a whole working day."
            warnings.add("UNEVEN_DAYS", message, name or instance.calendar_id)
    compare_with_file(timetable, warnings)
    return plan


def level_of_effort_rate(timetable: Timetable) -> float:
    """The cost of the level of effort, for each calendar day of the baseline."""
    cost = sum(task.cost for task in timetable.project.tasks if task.kind is Kind.LEVEL_OF_EFFORT)
    return max(0.0, round(cost / max(1, timetable.finish - timetable.origin), 2))


def _overhead_per_day(timetable: Timetable, warnings: Warnings) -> float:
    for task in timetable.project.tasks:
        if task.kind is Kind.LEVEL_OF_EFFORT:
            warnings.add(
                "NOT_WORK", "A level-of-effort or WBS summary activity is not work, and is not scheduled.", task.id
            )
    return level_of_effort_rate(timetable)


def _add_activity(
    plan: Draft, task: Task, timetable: Timetable, calendar_ids: dict[WorkCalendar, str], prices: dict[Supply, float]
) -> None:
    instance, timing, origin = plan.instance, timetable.timings[task], timetable.origin
    plan.places[f"activities[{len(instance.activities)}]"] = f"activity {quoted(task.id)}"
    activity = _activity(task, timing, origin, calendar_ids)
    past = [day for day in timing.days if day <= timetable.status]
    earlier = earlier_crew(task, len(timing.days), len(past))
    earlier_days = earlier.days if earlier else 0
    add_work(activity, task, len(timing.days), prices, earlier)
    instance.activities.append(activity)
    if plan.baseline is not None:
        plan.baseline.activities.append(_entry(task, timing.days, timing.finish, origin, earlier_days))
    if timing.is_past:
        instance.progress.status_day = timetable.status - origin
        instance.progress.activities.append(_entry(task, past, timing.finish, origin, earlier_days))
    if task.is_late_as_possible or (task.is_levelled and any(one.supply.limits for one in task.assignments)):
        plan.explained.add(task.id)
    if task.trails_successors and not timing.is_past:
        plan.trailing.add(task.id)
    if notes := _notes(task, timetable):
        plan.notes[task.id] = notes


def _notes(task: Task, timetable: Timetable) -> Notes | None:
    timing, ahead, note = timetable.timings[task], timetable.future_days(task), task.crew_note
    since = max(timing.start, timetable.status)
    idle = sorted(set(task.calendar.working_days(since, timing.finish)).difference(ahead)) if ahead else []
    is_bound = timing.is_past and bool(idle) and idle[0] < ahead[0]
    notes = Notes(
        pause_days=tuple(day - timetable.origin for day in idle),
        resume_day=ahead[0] - timetable.origin if is_bound else 0,
        keeps_crew=task.is_rigid or bool(note and note.crew),
        unbilled_cost=note.unbilled_cost if note else 0,
        start_cost=task.accrued.get(End.START, 0) if len(timing.days) > 1 else 0,
        finish_cost=task.accrued.get(End.FINISH, 0) if len(timing.days) > 1 else 0,
        overrun=overrun(task, len(timing.days)),
    )
    return None if notes == Notes() else notes


def _calendar_ids(project: Project, timetable: Timetable) -> dict[WorkCalendar, str]:
    used = dict.fromkeys([project.calendar, *(task.calendar for task in timetable.network.tasks)])
    used |= dict.fromkeys(link.calendar for timing in timetable.timings.values() for link in timing.links if link.lag)
    return dict(zip(used, unique_names(calendar.name or "Calendar" for calendar in used), strict=True))


def _deadline_day(project: Project, timetable: Timetable, warnings: Warnings) -> int:
    """0 leaves the deadline to the terms."""
    if project.must_finish is None:
        return 0
    deadline = project.calendar.point(project.must_finish)
    if deadline < timetable.finish and project.must_finish < max(
        bar.finish for bar in timetable.settlement.bars.values()
    ):
        when = f"{project.must_finish:%Y-%m-%d}"
        message = f"The plan already misses its must-finish-by date, {when} (negative float). That was left out."
        warnings.add("CONSTRAINT_RELAXED", message)
        return 0
    return max(deadline, timetable.finish) - timetable.origin


def _activity(task: Task, timing: Timing, origin: int, calendar_ids: dict[WorkCalendar, str]) -> Activity:
    activity = Activity(id=task.id, name=task.name, calendar_id=calendar_ids[task.calendar])
    if timing.days:
        activity.continuous, activity.single_mode = timing.continuous, True
    if timing.release is not None and timing.release > origin:
        activity.release_day = timing.release - origin + 1
    if timing.deadline is not None:
        activity.deadline_day = timing.deadline - origin
    if task.wbs:
        activity.labels[WBS_LABEL] = WBS_SEPARATOR.join(task.wbs)
    for link in timing.links:
        activity.predecessors.add(
            activity_id=link.predecessor.id,
            type=LINK_TYPES[link.ends],
            lag_days=link.lag,
            lag_calendar_id=calendar_ids[link.calendar] if link.lag else "",
        )
    return activity


def _entry(task: Task, days: list[int], finish: int, origin: int, earlier_days: int) -> ActivitySchedule:
    first, last = (days[0], days[-1]) if days else (finish, finish)
    entry = ActivitySchedule(activity_id=task.id, start_day=first - origin, finish_day=last - origin)
    for index, day in enumerate(days):
        if index not in (0, earlier_days) and entry.segments[-1].last_day == day - origin - 1:
            entry.segments[-1].last_day += 1
        else:
            mode_id = EARLIER_MODE_ID if index < earlier_days else MODE_ID
            entry.segments.add(first_day=day - origin, last_day=day - origin, mode_id=mode_id)
    return entry
