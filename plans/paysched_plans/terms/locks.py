"""Locks: activities that keep the plan's own dates and crew, and weeks that no other work may move into."""

from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_plans.findings import Faults, Warnings
from paysched_plans.plan import COST_OF_LABEL, Draft
from paysched_plans.resource_use import completion_day
from paysched_plans.terms import keys
from paysched_plans.terms.lock_checks import check_links, check_own_dates
from paysched_plans.terms.own_limits import keep_only_modes, note_days, note_lock, restore
from paysched_plans.terms.pauses import PausedCalendars
from paysched_plans.terms.prices import keep_values
from paysched_solver.model import completed
from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.money import fixed_values
from paysched_solver.model.work import spans_of

_LOOSE = (
    "A locked activity changes crew or pauses in a way that a lock cannot hold exactly. It stays within its dates, "
    "with those crews."
)


def apply_locks(plan: Draft, own_dates: Schedule, weeks: int, planned: set[str], warnings: Warnings) -> None:
    """Takes a valid plan. Of its activities, only the `planned` ones count for `weeks`."""
    instance, status_day = plan.instance, plan.instance.progress.status_day
    entries = {entry.activity_id: entry for entry in completed(instance, own_dates).activities}
    reached = {entry.activity_id for entry in instance.progress.activities}
    last_day, places, held_out = min(status_day + 7 * weeks, MAX_DAYS - 2), {}, []
    for activity in instance.activities:
        key, entry = activity.id, entries[activity.id]
        if activity.own_limits.locked and key in plan.locks:
            restore(activity)
        if activity.own_limits.locked or (key in reached and entry.finish_day <= status_day):
            continue
        is_counted = weeks and key in planned and COST_OF_LABEL not in activity.labels
        if place := plan.locks.get(key):
            places[key] = place
        elif is_counted and entry.start_day > last_day:
            held_out.append(activity)
        elif is_counted and key not in plan.locks:
            places[key] = plan.terms[keys.LOCK_WEEKS.key].place

    faults, counts = Faults(), WorkingDayCounts(instance, max(status_day, completion_day(own_dates)))
    check_own_dates(instance, entries, places, counts, faults)
    faults.raise_if_any()
    _lock_all(instance, {key: entries[key] for key in places}, counts, warnings)
    for activity in held_out:
        # A milestone falls at the end of a day, so its release day is the day after the first that it may fall on.
        if (release_day := last_day + (1 if activity.work else 2)) > activity.release_day:
            note_days(activity)
            activity.release_day = release_day
    check_links(instance, places, {a.id: plan.terms[keys.LOCK_WEEKS.key].place for a in held_out}, faults)
    faults.raise_if_any()


def _lock_all(
    instance: Instance, entries: dict[str, ActivitySchedule], counts: WorkingDayCounts, warnings: Warnings
) -> None:
    values, calendars = fixed_values(instance), PausedCalendars(instance)
    for activity in instance.activities:
        if entry := entries.get(activity.id):
            note_lock(activity)
            activity.deadline_day = entry.finish_day
            if not activity.work:
                activity.release_day = entry.finish_day + 1
            elif not _lock_work(activity, entry, instance, counts, calendars):
                warnings.add("LOCK_LOOSE", _LOOSE, activity.id)
    keep_values(instance, values)


def _lock_work(
    activity: Activity,
    entry: ActivitySchedule,
    instance: Instance,
    counts: WorkingDayCounts,
    calendars: PausedCalendars,
) -> bool:
    """True if that leaves it only its own days and crew."""
    status_day, spans, worked = instance.progress.status_day, spans_of(entry), counts[activity.calendar_id]
    if entry.start_day > status_day:
        activity.release_day = entry.start_day
    busy = {day for first, last, _ in spans for day in range(first, last + 1)}
    ahead = range(max(entry.start_day, status_day + 1), entry.finish_day)
    idle = tuple(day for day in ahead if worked[day] > worked[day - 1] and day not in busy)
    if idle and instance.start_date:
        calendars.give(activity, idle)
    activity.continuous = not idle or bool(instance.start_date)
    activity.single_mode = len({mode_id for _, last, mode_id in spans if last > status_day}) == 1
    keep_only_modes(activity, {mode_id for _, _, mode_id in spans})
    return activity.continuous and len(activity.modes) == 1
