"""Compares the baseline of a table in our own layout with the table's dates, and says why they differ."""

from collections.abc import Mapping

from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import Warnings, quoted
from paysched_plans.plan import Draft
from paysched_plans.sheets.baseline import StatedDates
from paysched_plans.sheets.exported.stamps import Stamp
from paysched_plans.sheets.exported.weeks import Clock, Week
from paysched_plans.sheets.exported.working_time import Bar, likeliest_week
from paysched_plans.tables.lengths import Length
from paysched_plans.terms import keys
from paysched_solver.model.calendars import date_of, date_text
from paysched_solver.model.limits import MAX_DAYS


def compare_with_table(plan: Draft, stated: Mapping[str, StatedDates], warnings: Warnings) -> None:
    """`stated` has the activities whose days follow from their Start."""
    if plan.baseline is None:
        return
    moved, own_finish = [], 0
    begun = {entry.activity_id for entry in plan.instance.progress.activities}
    for entry in plan.baseline.activities:
        dates = stated.get(entry.activity_id) if entry.segments else None
        own_finish = max(own_finish, min(MAX_DAYS, dates.finish) if dates and dates.finish else entry.finish_day)
        is_later = dates and dates.start and entry.activity_id not in begun and entry.start_day > dates.start
        if dates and (is_later or dates.finish not in (None, entry.finish_day)):
            moved.append(entry.activity_id)
    if not moved:
        return
    plan.adjusted, advice = True, _other_week(plan.instance, stated)
    for key in moved:
        message = (
            "An activity's dates do not fit its duration, its calendar or the status date. The baseline has others."
        )
        warnings.add("DATES_MOVED", message + advice, key)
    finish = max(entry.finish_day for entry in plan.baseline.activities)
    if finish != own_finish:
        own, ours = (date_text(plan.instance, day) for day in (own_finish, finish))
        cause = f"The dates of {quoted(moved[0])} do not fit its duration, its calendar or the status date."
        warnings.add("FINISH_MOVED", f"The table ends on {own}, and its baseline here on {ours}. {cause}{advice}")


def _other_week(instance: Instance, stated: Mapping[str, StatedDates]) -> str:
    """A sentence to append, if other days off would fit the dates better."""
    calendar = next((calendar for calendar in instance.calendars if calendar.id == instance.calendar_id), None)
    if calendar is None:
        return ""
    bars = []
    for activity in (activity for activity in instance.activities if activity.modes and not activity.calendar_id):
        dates = stated.get(activity.id)
        if dates and dates.start and dates.finish and max(dates.start, dates.finish) <= MAX_DAYS:
            start, finish = (Stamp(date_of(instance, day)) for day in (dates.start, dates.finish))
            bars.append(Bar(start, finish, Length(activity.work / activity.modes[0].rate)))
    usual = Week.of(calendar)
    week = likeliest_week(bars, usual, Clock())
    if week.days_off == usual.days_off:
        return ""
    return f' The dates fit another working week. If that is yours, set {keys.DAYS_OFF.key} = "{week.days_off_text}".'
