"""Holds an instance to the stated limits."""

import numpy as np

from paysched_solver.model import limits
from paysched_solver.model.capacity import is_limited
from paysched_solver.model.plain import PlainInstance
from paysched_solver.model.validation.faults import Faults
from paysched_solver.model.work import days_needed


def check_counts(faults: Faults, path: str, plain: PlainInstance) -> bool:
    """True if the instance is small enough to be looked at closely."""
    instance = plain.instance
    activities, resources, calendars = instance.activities, instance.resources, instance.calendars
    outer = [
        ("activities", len(activities), limits.MAX_ACTIVITIES, "activities"),
        ("resources", len(resources), limits.MAX_RESOURCES, "resources"),
        ("calendars", len(calendars), limits.MAX_CALENDARS, "calendars"),
    ]
    if not _all_within(faults, path, outer):
        return False
    # A deadline that is out of range gets a fault of its own.
    days = instance.deadline_day if instance.deadline_day <= limits.MAX_DAYS else 0
    dates = sum(len(c.holidays) + len(c.extra_working_dates) + len(c.rest_days) for c in calendars)
    limited = sum(map(is_limited, resources))
    inner = [
        ("activities", plain.activities.total("predecessors"), limits.MAX_LINKS, "links"),
        ("activities", plain.activities.total("modes"), limits.MAX_MODES, "crews"),
        ("resources", sum(len(r.capacity_changes) for r in resources), limits.MAX_CAPACITY_CHANGES, "capacity changes"),
        ("resources", limited * days, limits.MAX_RESOURCE_DAYS, "limited resources x days to the deadline"),
        ("calendars", dates, limits.MAX_CALENDAR_DATES, "dates"),
        ("calendars", len(calendars) * days, limits.MAX_CALENDAR_DAYS, "calendars x days to the deadline"),
    ]
    if not _all_within(faults, path, inner):
        return False
    uses = plain.modes.total("uses")
    return faults.check_count(f"{path}activities", uses, limits.MAX_USES, "uses of resources")


def _all_within(faults: Faults, path: str, sizes: list[tuple[str, int, int, str]]) -> bool:
    verdicts = [faults.check_count(path + field, count, limit, what) for field, count, limit, what in sizes]
    return all(verdicts)


def check_worked_days(faults: Faults, path: str, plain: PlainInstance) -> None:
    """Limits the days that a schedule could work in all. The numbers must be valid."""
    modes, slowest = plain.modes, np.zeros(len(plain.activities))
    np.maximum.at(
        slowest, modes.owners, days_needed(plain.activities.floats("work")[modes.owners], modes.floats("rate"))
    )
    days = int(np.minimum(slowest, plain.instance.deadline_day).sum())
    faults.check_count(f"{path}activities", days, limits.MAX_WORKED_DAYS, "days of work with the slowest crews")
