"""Writes interruptions into an XER.

P6 can suspend an activity that is under way, once. It has no split for work not yet begun, so any other pause becomes
days off in a calendar of the activity's own.
"""

from datetime import date, datetime

from paysched_plans.findings import Warnings
from paysched_plans.plans.bars import allowed_by
from paysched_plans.plans.days.timing import Timetable
from paysched_plans.plans.placement import Placement, Placements
from paysched_plans.plans.project import Period, Task
from paysched_plans.plans.worktime import MINUTE, WorkCalendar
from paysched_plans.plans.xer.calendars import calendar_data
from paysched_plans.plans.xer.reader import XerProject
from paysched_plans.plans.xer.tables import Row, Tables

_HOURS = ("day_hr_cnt", "week_hr_cnt", "month_hr_cnt", "year_hr_cnt")


def write_pauses(
    tables: Tables, source: XerProject, timetable: Timetable, placements: Placements, warnings: Warnings
) -> None:
    calendars: dict[Task, WorkCalendar] = {}
    for task, placement in placements.changed.items():
        row, pauses, now = source.task_rows[task], list(placement.new.pauses), timetable.settlement.now
        if now and task.actual_start and placement.is_pinned and placement.new.start != placement.old.start:
            pauses += _suspend(tables, row, task, placement, now, warnings)
        if pauses:
            calendars[task] = _add_calendar(tables, row, task, pauses)
            message = "P6 cannot split this activity, so it got a calendar of its own, with its pauses as days off."
            warnings.add("PAUSE_AS_CALENDAR", message, task.id)
    for link, row in source.dependency_rows:
        owner = source.lag_owner(link.predecessor, link.successor)
        if owner in calendars and link.lag_hours and link.predecessor in placements.bars:
            since = placements.bars[link.predecessor].moment(link.ends[0])
            hours = calendars[owner].hours_between(since, allowed_by(link, placements.bars))
            if abs(hours - link.lag_hours) > MINUTE:
                tables.put(row, lag_hr_cnt=hours)
                message = "A lag is counted in a calendar that now has pauses. It was changed to end when it did."
                warnings.add("LAG_CHANGED", message, f"{link.predecessor.id} → {link.successor.id}")


def _suspend(
    tables: Tables, row: Row, task: Task, placement: Placement, now: datetime, warnings: Warnings
) -> list[Period]:
    """Returns the pause if the activity has had its one suspension."""
    resumed = row.start("resume_date")
    if resumed and resumed < now:
        return [(now, placement.new.start)]
    tables.put(row, suspend_date=row.finish("suspend_date") or now, resume_date=placement.new.start)
    warnings.add("SUSPENDED", "An activity under way was suspended until its new date.", task.id)
    return []


def _add_calendar(tables: Tables, row: Row, task: Task, pauses: list[Period]) -> WorkCalendar:
    own, key = task.calendar, tables.unused_key("CALENDAR", "clndr_id")
    days = (day for first, last in pauses for day in own.working_days(own.point(first), own.point(last)))
    dated = own.dated | {date.fromordinal(day): () for day in days}
    calendar = WorkCalendar(f"Pauses {key}", own.week, dated=dated)
    base = tables.by("CALENDAR", "clndr_id").get(row.text("clndr_id"))
    tables.add(
        "CALENDAR",
        clndr_id=key,
        default_flag="N",
        clndr_name=calendar.name,
        proj_id=row.text("proj_id"),
        clndr_type="CA_Project",
        **{name: base.text(name) for name in _HOURS if base and name in base.values},
        clndr_data=calendar_data(calendar),
    )
    tables.put(row, clndr_id=key)
    if row.text("task_type") == "TT_Rsrc":
        tables.put(row, task_type="TT_Task")
    return calendar
