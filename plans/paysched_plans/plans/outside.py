"""Links from activities of other projects, which cannot be moved here."""

from datetime import datetime

from paysched_plans.findings import Warnings
from paysched_plans.plans.project import Constraint, End, Task


def wait_for_outside(task: Task, end: End, moment: datetime | None, lag_hours: float, warnings: Warnings) -> None:
    """Holds an end of the task until the outside activity's date, if the file gives one, plus the lag."""
    if moment is None:
        message = "A link comes from an activity that is not in the file, or has no date. It was left out."
        warnings.add("OUTSIDE_LINK", message, task.id)
        return
    calendar = task.calendar
    point = calendar.add_days(calendar.point(moment), round(lag_hours / calendar.hours_per_day))
    task.constraints.append(Constraint(end, datetime.fromordinal(point + 1)))
    warnings.add("OUTSIDE_LINK", "A link from another project became an earliest date.", task.id)
