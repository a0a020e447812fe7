"""What has happened by the data date, in whole days."""

from dataclasses import dataclass
from datetime import datetime

from paysched_service.formats.findings import Warnings
from paysched_service.formats.plans.project import Project, Task


@dataclass
class Past:
    days: list[int]
    """The days worked; none for a milestone."""
    finish: int | None
    """The point at which it finished, if it has."""
    remaining_hours: float = 0


def data_date(project: Project, tasks: list[Task], warnings: Warnings) -> datetime | None:
    """The file's own or, if it has actuals without one, the last moment up to which all of them are reported."""
    if project.data_date or not any(task.actual_start or task.actual_finish for task in tasks):
        return project.data_date
    reported = [task.worked_until or task.actual_start for task in tasks if not task.actual_finish]
    moments = [task.actual_finish for task in tasks if task.actual_finish] + sorted(filter(None, reported))[:1]
    warnings.add("DATA_DATE_ASSUMED", f"The file has actuals but no status date. {max(moments):%Y-%m-%d} was assumed.")
    return max(moments)


def past_of(task: Task, now: datetime, status: int, warnings: Warnings) -> Past | None:
    """None if it has not begun, or began too lately to have filled a day."""
    began, ended, calendar = task.actual_start or task.actual_finish, task.actual_finish, task.calendar
    if began is None:
        return None
    if max(began, ended or began) > now:
        message = "An activity has actuals after the data date. That part counts as still to be done."
        warnings.add("ACTUALS_IGNORED", message, task.id)
    if began > now:
        return None
    if not task.takes_time:
        return Past([], min(calendar.point(began), status)) if not ended or ended <= now else None
    first = calendar.point(began)
    if ended and ended <= now:
        last = min(calendar.point(ended), status)
        days = calendar.working_days(first, last) or [min(began.toordinal(), status)]
        return Past(days, days[-1])
    days = calendar.working_days(first, status)
    if not days:
        return None
    ahead = max(0.0, calendar.hours_between(now, ended or task.worked_until or now))
    remaining = ahead + (0 if ended else task.remaining_hours)
    return Past(days, None if remaining else days[-1], remaining)
