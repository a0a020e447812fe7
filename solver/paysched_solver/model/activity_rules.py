"""The rules on when an activity may be worked: progress, calendars, dates and links."""

from collections.abc import Iterator

from paysched.v1.finding_pb2 import Violation
from paysched.v1.instance_pb2 import Activity, Instance, Link
from paysched_solver.model.calendars import WorkingDayCounts, day_text
from paysched_solver.model.network import FROM_START, TO_FINISH, activity_indices
from paysched_solver.model.runs import runs_of
from paysched_solver.model.timeline import Timeline, broken
from paysched_solver.model.wording import days_text, quoted
from paysched_solver.model.work import merged, spans_of


def deadline_of(instance: Instance, activity: Activity) -> int:
    """The last day on which an activity may finish."""
    if activity.HasField("deadline_day"):
        return min(instance.deadline_day, activity.deadline_day)
    return instance.deadline_day


class ActivityRules:
    """Checks a timeline that does all the work."""

    def __init__(self, instance: Instance, timeline: Timeline) -> None:
        self._instance, self._timeline = instance, timeline
        self._status_day = instance.progress.status_day
        self._past = {entry.activity_id: entry for entry in instance.progress.activities}
        self._indices = activity_indices(instance)
        self._counts = WorkingDayCounts(instance, max(timeline.completion_day, self._status_day))

    def violations(self) -> Iterator[Violation]:
        """What each activity breaks, in the instance's order."""
        for index, activity in enumerate(self._instance.activities):
            start, finish = self._timeline.start_points[index], self._timeline.finish_points[index]
            begun = activity.id in self._past and (not activity.work or start < self._status_day)
            ended = begun and finish <= self._status_day
            if not self._keeps_progress(index, activity):
                yield broken("PROGRESS_CHANGED", activity, "differs from the progress given, up to the status day")
            if ended:
                continue
            yield from self._check_days(index, activity, begun)
            if activity.min_run_days > 1:
                yield from self._check_runs(index, activity)
            if not begun and start < activity.release_day - 1:
                what = f"starts before its release, {day_text(self._instance, activity.release_day)}"
                yield broken("BEFORE_RELEASE", activity, what, start + bool(activity.work))
            if finish > (deadline := deadline_of(self._instance, activity)):
                what = f"finishes on {day_text(self._instance, finish)}, after the deadline of day {deadline}"
                yield broken("AFTER_DEADLINE", activity, what, finish)
            for link in activity.predecessors:
                to_finish = link.type in TO_FINISH
                if (to_finish or not begun) and not self._keeps_link(link, finish if to_finish else start):
                    yield _broken_link(activity, link, finish if to_finish else start + bool(activity.work))

    def _keeps_progress(self, index: int, activity: Activity) -> bool:
        past, status_day = self._past.get(activity.id), self._status_day
        if past is None:
            return self._timeline.start_points[index] >= status_day
        if not activity.work:
            return self._timeline.finish_points[index] == past.finish_day
        spans = self._timeline.spans[index]
        done = [(first, min(last, status_day), mode_id) for first, last, mode_id in spans if first <= status_day]
        return merged(done) == merged(spans_of(past))

    def _check_days(self, index: int, activity: Activity, begun: bool) -> Iterator[Violation]:
        counts, status_day = self._counts[activity.calendar_id], self._status_day
        previous_day = status_day if begun else max(status_day, self._timeline.start_points[index])
        day_off, idle_day, mode_ids = 0, 0, set()
        for first, last, mode_id in self._timeline.spans[index]:
            if last <= status_day:
                continue
            since = first - 1 if first > status_day else status_day
            if not day_off and counts[last] - counts[since] < last - since:
                day_off = next(day for day in range(since + 1, last + 1) if counts[day] == counts[day - 1])
            if not idle_day and counts[since] > counts[previous_day]:
                idle_day = self._counts.first_point(activity.calendar_id, previous_day, 1)
            previous_day = last
            mode_ids.add(mode_id)
        if day_off:
            what = f"is worked on {day_text(self._instance, day_off)}, which is not a working day"
            yield broken("NOT_A_WORKING_DAY", activity, what, day_off)
        if idle_day and activity.continuous:
            what = f"must be continuous, but is idle on {day_text(self._instance, idle_day)}"
            yield broken("INTERRUPTED", activity, what, idle_day)
        if len(mode_ids) > 1 and activity.single_mode:
            yield broken("MODE_CHANGED", activity, f"must keep one crew, but uses {len(mode_ids)}")

    def _check_runs(self, index: int, activity: Activity) -> Iterator[Violation]:
        today, spans = self._status_day + 1, self._timeline.spans[index]
        future = [(max(first, today), last, mode_id) for first, last, mode_id in spans if last >= today]
        runs = runs_of(future, self._counts[activity.calendar_id])
        if len(runs) > 1 and (short := next((run for run in runs if run.days < activity.min_run_days), None)):
            what = (
                f"has a run of {days_text(short.days)} from {day_text(self._instance, short.first_day)}, "
                f"but each must have at least {activity.min_run_days:,}"
            )
            yield broken("SHORT_RUN", activity, what, short.first_day)

    def _keeps_link(self, link: Link, point: int) -> bool:
        points = self._timeline.start_points if link.type in FROM_START else self._timeline.finish_points
        origin, lag = points[self._indices[link.activity_id]], link.lag_days
        if not lag:
            return point >= origin
        counts = self._counts[link.lag_calendar_id]
        return counts[point] - counts[origin] >= lag


def _broken_link(activity: Activity, link: Link, day: int) -> Violation:
    own = "finishes" if link.type in TO_FINISH else "starts"
    other = "start" if link.type in FROM_START else "finish"
    lag = f" (lag {link.lag_days} working days)" if link.lag_days else ""
    message = f"{quoted(activity.id)} {own} too soon for its link from the {other} of {quoted(link.activity_id)}{lag}"
    return Violation(code="LINK_BROKEN", message=message, activity_ids=[link.activity_id, activity.id], day=day)
