"""A least float, as further links that the plan's own dates keep.

An activity's total float is the least, over its links, of the link's slack plus its successor's float. So if each
activity is to keep some days, a link needs as much slack as its predecessor keeps more than its successor. Deadlines
and completion count as successors that keep nothing.
"""

from bisect import bisect_right
from functools import cache

import numpy as np

from paysched.v1.instance_pb2 import LINK_TYPE_FINISH_TO_FINISH, Activity, Link
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.findings import Warnings
from paysched_plans.plan import COST_OF_LABEL, Draft
from paysched_plans.resource_use import completion_day
from paysched_plans.terms.completion import add_final_milestone, open_ends
from paysched_plans.terms.own_limits import note_days
from paysched_solver.model import PlainInstance, PlainSchedule, completed
from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.floats import total_floats
from paysched_solver.model.network import FROM_START, TO_FINISH
from paysched_solver.model.work import points_of

_LOOSE = (
    "An activity is linked across calendars, so its float depends on where the days off fall. If it moves, it and the "
    "work before it may keep less than the least float. Check their float in the result."
)


def keep_least_float(plan: Draft, own_dates: Schedule, days: int, warnings: Warnings) -> None:
    """Takes a valid plan that has no links which keep float."""
    keeper = _Keeper(plan, own_dates, days)
    keeper.hold_links_and_deadlines(warnings)
    if not (ends := [activity for activity in open_ends(plan.instance) if keeper.keeps.get(activity.id)]):
        return
    if not (last := keeper.last_activity(ends)):
        last = add_final_milestone(plan, warnings, "for float to be counted against")
    for activity in ends:
        lag, calendar_id = keeper.keeps[activity.id], activity.calendar_id
        _add_link(last, Link(activity_id=activity.id, type=LINK_TYPE_FINISH_TO_FINISH), lag, calendar_id)


class _Keeper:
    """`keeps` has the working days that each unfinished activity is to keep."""

    def __init__(self, plan: Draft, own_dates: Schedule, days: int) -> None:
        instance = self._instance = plan.instance
        plain = PlainInstance(instance)
        floats = zip(plain.activities.messages, total_floats(plain, PlainSchedule(plain, own_dates)), strict=True)
        # A milestone that only carries a cost goes where its activity does.
        self._floats = {a.id: max(0, own) for a, own in floats if own is not None and COST_OF_LABEL not in a.labels}
        self.keeps = {key: min(days, own) for key, own in self._floats.items()}
        self._activities = {a.id: a for a in (plain.activities.messages[index] for index in plain.order)}
        self._points = {entry.activity_id: points_of(entry) for entry in completed(plain, own_dates).activities}
        self._begun = {key for key, (start, _) in self._points.items() if start < instance.progress.status_day}
        self._completion_day = completion_day(own_dates)
        self._counts = WorkingDayCounts(instance, max(instance.deadline_day, self._completion_day) + 1)
        self._span = cache(self._span_of)

    def hold_links_and_deadlines(self, warnings: Warnings) -> None:
        for activity in (activity for activity in self._activities.values() if activity.id in self.keeps):
            links = [link for link in activity.predecessors if self._passes_slip_on(link, activity)]
            for link in links:
                self._keep_enough(link, activity)
            for link in links:
                slack, shortfall = self._slack(link, activity), self._shortfall(link, activity)
                if (extra := min(slack, shortfall)) > 0:
                    _add_link(activity, link, link.lag_days + extra, self._calendar_of(link))
                if shortfall > slack:
                    warnings.add("FLOAT_LOOSE", _LOOSE, link.activity_id)
            if (keep := self.keeps[activity.id]) and activity.HasField("deadline_day"):
                self._bring_deadline_forward(activity, keep)

    def last_activity(self, ends: list[Activity]) -> Activity | None:
        """One that finishes last in the plan, and that the ends can be linked to without a loop."""
        leading = {end.id for end in ends}
        for activity in reversed(self._activities.values()):
            if activity.id in leading:
                leading.update(link.activity_id for link in activity.predecessors)
            elif activity.id in self.keeps and self._points[activity.id][1] == self._completion_day:
                return activity
        return None

    def _passes_slip_on(self, link: Link, successor: Activity) -> bool:
        is_past = link.activity_id in self._begun and link.type in FROM_START
        is_void = successor.id in self._begun and link.type not in TO_FINISH
        return bool(self.keeps.get(link.activity_id)) and not (is_past or is_void)

    def _keep_enough(self, link: Link, successor: Activity) -> None:
        """Between calendars, the successor may have to keep more days than were asked, as the plan has it do."""
        key, slack = successor.id, self._slack(link, successor)
        while self.keeps[key] < self._floats[key] and self._shortfall(link, successor) > slack:
            self.keeps[key] += 1

    def _shortfall(self, link: Link, successor: Activity) -> int:
        """In days of the link's calendar, how much further its predecessor may slip than its successor."""
        predecessor, calendar_id = self._activities[link.activity_id], self._calendar_of(link)
        from_start = bool(predecessor.work) and link.type in FROM_START
        to_start = bool(successor.work) and link.type not in TO_FINISH
        _, slip = self._span(predecessor.calendar_id, calendar_id, self.keeps[predecessor.id], from_start, False)
        room, _ = self._span(successor.calendar_id, calendar_id, self.keeps[successor.id], to_start, not successor.work)
        # Work starts after any days off, and without a lag its successor's point may not come before them.
        may_fall_short = from_start and not link.lag_days and not (to_start and successor.calendar_id == calendar_id)
        return slip - room + may_fall_short

    def _span_of(self, own_id: str, other_id: str, days: int, is_start: bool, is_milestone: bool) -> tuple[int, int]:
        """The least and the most working days of another calendar that a point passes if it slips by `days`."""
        worked = np.flatnonzero(np.diff(self._counts[own_id])) + 1
        if not 0 < days < len(worked) or self._counts[own_id] == self._counts[other_id]:
            return days, days
        other = np.asarray(self._counts[other_id])
        if is_milestone:
            # It may lie on any of the days off before the next working day.
            passed = other[worked[days - 1 :]] - other[worked[: len(worked) - days + 1] - 1]
        else:
            passed = other[worked[days:] - is_start] - other[worked[:-days] - is_start]
        return int(passed.min()), int(passed.max())

    def _calendar_of(self, link: Link) -> str:
        return link.lag_calendar_id if link.lag_days else self._activities[link.activity_id].calendar_id

    def _slack(self, link: Link, successor: Activity) -> int:
        """By how much the link's lag could grow and still be kept by the plan's own dates."""
        origin = self._points[link.activity_id][link.type not in FROM_START]
        point, worked = self._points[successor.id][link.type in TO_FINISH], self._counts[self._calendar_of(link)]
        most = worked[point] - worked[origin]
        return max(0, most - (most == 0 and point < origin) - link.lag_days)

    def _bring_deadline_forward(self, activity: Activity, days: int) -> None:
        note_days(activity)
        own, worked = activity.own_limits, self._counts[activity.calendar_id]
        if own.HasField("deadline_day"):
            number = worked[max(0, min(own.deadline_day, self._counts.last_day))] - days
            activity.deadline_day = min(activity.deadline_day, max(0, bisect_right(worked, number) - 1))


def _add_link(successor: Activity, like: Link, lag_days: int, calendar_id: str) -> None:
    successor.predecessors.add(
        activity_id=like.activity_id, type=like.type, lag_days=lag_days, lag_calendar_id=calendar_id, keeps_float=True
    )
