"""Links with activities of other projects, or that a filter hid, which cannot be moved here."""

from datetime import datetime

from paysched_plans.findings import Warnings
from paysched_plans.plans.project import Constraint, End, Task


def hold_at_own_date(task: Task, end: End, *, is_latest: bool = False) -> bool:
    """Lets an end come no sooner, or no later, than the file has it. Returns whether the file has it."""
    if own := task.stored(end):
        task.constraints.append(Constraint(end, own, is_latest))
        # An instance bounds only a start from below and a finish from above. The other end follows if the length stays.
        task.is_rigid |= task.takes_time and is_latest == (end is End.START)
    return own is not None


def hold_for_link(task: Task, end: End, *, is_outgoing: bool) -> str:
    """Holds the task's end of a link whose other end has no known date. Returns the outcome, in a sentence."""
    if not hold_at_own_date(task, end, is_latest=is_outgoing):
        return "It was left out, since there is no date to keep."
    return f"Its {'predecessor comes no later' if is_outgoing else 'successor comes no sooner'} than the file has it."


def wait_for_outside(task: Task, end: End, moment: datetime | None, lag_hours: float, warnings: Warnings) -> None:
    """Holds an end of the task until the outside activity's date plus the lag. Without that date, until its own."""
    if moment is None:
        message = "A link comes from an activity that is not in the file, or has no date."
        warnings.add("OUTSIDE_LINK", f"{message} {hold_for_link(task, end, is_outgoing=False)}", task.id)
        return
    calendar = task.calendar
    point = calendar.add_days(calendar.point(moment), round(lag_hours / calendar.hours_per_day))
    task.constraints.append(Constraint(end, datetime.fromordinal(point + 1)))
    warnings.add("OUTSIDE_LINK", "A link from another project became an earliest date.", task.id)


def lead_to_outside(task: Task, end: End, warnings: Warnings) -> None:
    """Keeps an end of the task from coming later, since it would then hold up the outside activity."""
    outcome = hold_for_link(task, end, is_outgoing=True)
    warnings.add("OUTSIDE_LINK", f"A link leads to an activity outside the project. {outcome}", task.id)
