"""Keeps the pauses that a plan's own dates have, as days off in a calendar of the activity's own."""

from paysched.v1.instance_pb2 import Activity, Instance
from paysched_plans.findings import Warnings
from paysched_plans.plan import Draft
from paysched_plans.terms.calendars import unused_id
from paysched_solver.model.calendars import date_text


def keep_pauses(plan: Draft, replanned: set[str], warnings: Warnings) -> None:
    """A split stays unless the terms let its activity be interrupted anyway. A date for resuming always binds."""
    instance = plan.instance
    starts = {entry.activity_id: entry.start_day for entry in plan.baseline.activities} if plan.baseline else {}
    calendar_ids: dict[tuple[str, tuple[int, ...]], str] = {}
    for activity in instance.activities:
        if not (notes := plan.notes.get(activity.id)):
            continue
        days = tuple(day for day in notes.pause_days if day < notes.resume_day or activity.id not in replanned)
        if not days:
            continue
        key = activity.calendar_id or instance.calendar_id, days
        if key not in calendar_ids:
            calendar_ids[key] = _add_calendar(instance, activity, days)
        activity.calendar_id = calendar_ids[key]
        if starts[activity.id] > instance.progress.status_day:
            activity.release_day = max(activity.release_day, starts[activity.id])
        if notes.resume_day:
            warnings.add("PAUSE_KEPT", "An activity under way goes on no sooner than the file has it.", activity.id)
        else:
            message = "A split activity keeps its gap, and starts no sooner. To free it, make it interruptible."
            warnings.add("PAUSE_KEPT", message, activity.id)


def _add_calendar(instance: Instance, activity: Activity, days_off: tuple[int, ...]) -> str:
    own = next(one for one in instance.calendars if one.id == (activity.calendar_id or instance.calendar_id))
    key = unused_id(f"{own.id}, paused for {activity.id}", (calendar.id for calendar in instance.calendars))
    dates = [date_text(instance, day) for day in days_off]
    instance.calendars.add(
        id=key,
        rest_days=own.rest_days,
        holidays=sorted({*own.holidays, *dates}),
        extra_working_dates=sorted(set(own.extra_working_dates).difference(dates)),
    )
    return key
