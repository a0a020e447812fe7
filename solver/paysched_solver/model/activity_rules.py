"""The rules on when an activity may be worked: progress, calendars, runs, dates and links."""

from collections.abc import Iterator

import numpy as np

from paysched.v1.finding_pb2 import Violation
from paysched.v1.instance_pb2 import Link
from paysched_solver.model.calendars import CalendarCounts, day_text
from paysched_solver.model.columns import firsts, previous, where
from paysched_solver.model.network import FROM_START, TO_FINISH
from paysched_solver.model.plain import UNKNOWN
from paysched_solver.model.runs import runs_of
from paysched_solver.model.schedules import Spans, plain_progress
from paysched_solver.model.timeline import Breaches, Timeline, broken, by_activity, first_of_each
from paysched_solver.model.wording import days_text, quoted


class ActivityRules:
    """Checks a timeline that does all the work. The past is fact, so only what follows the status day is checked."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._plain = timeline, timeline.plain
        self._instance, self._activities, self._ids = self._plain.instance, self._plain.activities, self._plain.ids
        self._starts, self._finishes = timeline.start_points, timeline.finish_points
        self._status_day = self._instance.progress.status_day
        self._past = plain_progress(self._plain)
        self._future = timeline.spans.between(self._status_day + 1, timeline.completion_day)
        self._has_work = self._activities.floats("work") > 0
        self._begun = (self._past.entry_rows != UNKNOWN) & (~self._has_work | (self._starts < self._status_day))
        self._ended = self._begun & (self._finishes <= self._status_day)

    def violations(self) -> Iterator[Violation]:
        """What each activity breaks, in the instance's order."""
        days = self._working_days(), self._continuous(), self._single_mode(), self._shortest_runs()
        return by_activity([self._progress(), *days, self._releases(), self._deadlines(), self._links()])

    def _progress(self) -> Breaches:
        listed, moved = self._past.entry_rows != UNKNOWN, self._finishes != self._past.finish_points
        changed = np.where(listed, ~self._has_work & moved, self._starts < self._status_day)
        if self._status_day:
            done = self._timeline.spans.between(1, self._status_day)
            changed[[index for index, *_ in _merged_rows(done) ^ _merged_rows(self._past.spans)]] = True
        for index in where(changed):
            what = "differs from the progress given, up to the status day"
            yield index, broken("PROGRESS_CHANGED", self._ids[index], what)

    def _working_days(self) -> Breaches:
        spans, counts = self._future, self._timeline.counts
        working_days = counts.between(spans.activity, spans.first_day - 1, spans.last_day)
        for index, row in first_of_each(spans, working_days < spans.days):
            day = counts.first_day(index, int(spans.first_day[row]) - 1, working=False)
            what = f"is worked on {day_text(self._instance, day)}, which is not a working day"
            yield index, broken("NOT_A_WORKING_DAY", self._ids[index], what, day)

    def _continuous(self) -> Breaches:
        spans, counts = self._future, self._timeline.counts
        since = np.maximum(self._starts, self._status_day)[spans.activity]
        since = np.where(firsts(spans.activity), since, previous(spans.last_day))
        idle = counts.between(spans.activity, since, spans.first_day - 1) > 0
        for index, row in first_of_each(spans, idle & self._activities.flags("continuous")[spans.activity]):
            day = counts.first_day(index, int(since[row]), working=True)
            what = f"must be continuous, but is idle on {day_text(self._instance, day)}"
            yield index, broken("INTERRUPTED", self._ids[index], what, day)

    def _single_mode(self) -> Breaches:
        used = np.bincount(self._plain.modes.owners[np.unique(self._future.mode)], minlength=len(self._ids))
        for index in where((used > 1) & self._activities.flags("single_mode")):
            yield index, broken("MODE_CHANGED", self._ids[index], f"must keep one crew, but uses {used[index]}")

    def _shortest_runs(self) -> Breaches:
        runs, least = runs_of(self._future, self._timeline.counts), self._activities.ints("min_run_days")
        owners = runs.spans.activity
        for index, row in first_of_each(runs.spans, (np.bincount(owners)[owners] > 1) & (runs.days < least[owners])):
            day = int(runs.spans.first_day[row])
            what = (
                f"has a run of {days_text(int(runs.days[row]))} from {day_text(self._instance, day)}, "
                f"but each must have at least {least[index]:,}"
            )
            yield index, broken("SHORT_RUN", self._ids[index], what, day)

    def _releases(self) -> Breaches:
        release_days = self._activities.ints("release_day")
        for index in where(~self._begun & (self._starts < release_days - 1)):
            what = f"starts before its release, {day_text(self._instance, int(release_days[index]))}"
            yield index, broken("BEFORE_RELEASE", self._ids[index], what, self._start_day(index))

    def _deadlines(self) -> Breaches:
        deadlines = self._plain.deadlines
        for index in where(~self._ended & (self._finishes > deadlines)):
            day = int(self._finishes[index])
            what = f"finishes on {day_text(self._instance, day)}, after the deadline of day {deadlines[index]}"
            yield index, broken("AFTER_DEADLINE", self._ids[index], what, day)

    def _links(self) -> Breaches:
        links, successors, predecessors = self._plain.links, self._plain.links.owners, self._plain.predecessors
        from_start, to_finish = links.among("type", FROM_START), links.among("type", TO_FINISH)
        origins = np.where(from_start, self._starts[predecessors], self._finishes[predecessors])
        points = np.where(to_finish, self._finishes[successors], self._starts[successors])
        counts = CalendarCounts(self._instance, links.values("lag_calendar_id"), self._timeline.completion_day)
        lags, working_days = links.ints("lag_days"), counts.between(np.arange(len(links)), origins, points)
        kept = np.where(lags == 0, points >= origins, working_days >= lags)
        void = np.where(to_finish, self._ended[successors], self._begun[successors])
        for row in where(~kept & ~void):
            index = int(successors[row])
            day = int(points[row]) if to_finish[row] else self._start_day(index)
            yield index, _broken_link(self._ids[index], links.messages[row], day)

    def _start_day(self, index: int) -> int:
        return int(self._starts[index] + self._has_work[index])


def _merged_rows(spans: Spans) -> set[tuple[int, ...]]:
    return set(zip(*(column.tolist() for column in spans.merged()), strict=True))


def _broken_link(activity_id: str, link: Link, day: int) -> Violation:
    own = "finishes" if link.type in TO_FINISH else "starts"
    other = "start" if link.type in FROM_START else "finish"
    lag = f" (lag {link.lag_days} working days)" if link.lag_days else ""
    message = f"{quoted(activity_id)} {own} too soon for its link from the {other} of {quoted(link.activity_id)}{lag}"
    return Violation(code="LINK_BROKEN", message=message, activity_ids=[link.activity_id, activity_id], day=day)
