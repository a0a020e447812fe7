"""Keeps the pauses that a plan's own dates have, as days off in a calendar of the activity's own."""

from paysched.v1.calendar_pb2 import Calendar
from paysched.v1.instance_pb2 import Activity, Instance
from paysched_plans.findings import Warnings
from paysched_plans.plan import Draft
from paysched_plans.terms.calendars import unused_id
from paysched_solver.model.calendars import date_text


def keep_pauses(plan: Draft, replanned: set[str], warnings: Warnings) -> None:
    """A split stays unless the terms let its activity be interrupted anyway. A date for resuming always binds."""
    instance = plan.instance
    starts = {entry.activity_id: entry.start_day for entry in plan.baseline.activities} if plan.baseline else {}
    calendars = PausedCalendars(instance)
    for activity in instance.activities:
        if not (notes := plan.notes.get(activity.id)):
            continue
        days = tuple(day for day in notes.pause_days if day < notes.resume_day or activity.id not in replanned)
        if not days:
            continue
        calendars.give(activity, days)
        if starts[activity.id] > instance.progress.status_day:
            activity.release_day = max(activity.release_day, starts[activity.id])
        if notes.resume_day:
            warnings.add("PAUSE_KEPT", "An activity under way goes on no sooner than the file has it.", activity.id)
        else:
            message = "A split activity keeps its gap, and starts no sooner. To free it, make it interruptible."
            warnings.add("PAUSE_KEPT", message, activity.id)


class PausedCalendars:
    """Activities with the same calendar and the same pauses share a new one."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._ids: dict[tuple[str, tuple[int, ...]], str] = {}

    def give(self, activity: Activity, days_off: tuple[int, ...]) -> None:
        key = activity.calendar_id or self._instance.calendar_id, days_off
        if key not in self._ids:
            self._ids[key] = _add_calendar(self._instance, activity, days_off)
        activity.calendar_id = self._ids[key]


def _add_calendar(instance: Instance, activity: Activity, days_off: tuple[int, ...]) -> str:
    wanted = activity.calendar_id or instance.calendar_id
    own = next((one for one in instance.calendars if one.id == wanted), Calendar(id="every day"))
    key = unused_id(f"{own.id}, paused for {activity.id}", (calendar.id for calendar in instance.calendars))
    dates = [date_text(instance, day) for day in days_off]
    instance.calendars.add(
        id=key,
        rest_days=own.rest_days,
        holidays=sorted({*own.holidays, *dates}),
        extra_working_dates=sorted(set(own.extra_working_dates).difference(dates)),
    )
    return key
