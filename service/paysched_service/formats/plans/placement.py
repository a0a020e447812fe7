"""Turns a schedule's days into the moments, durations and lags with which a planning program keeps those days.

The programs know nothing of a solver's reasons: they start each activity as soon as its links allow. So an activity
that starts any later is pinned with a constraint, and a duration or lag that would run over is cut to fit.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_service.formats.findings import Warnings
from paysched_service.formats.plans.days.network import Network
from paysched_service.formats.plans.project import Dependency, End, Kind, Task

MINUTE = 0.999 / 60
"""Differences in hours below this are not differences."""


@dataclass
class Placement:
    """The part of a task that is still to do."""

    start: datetime
    finish: datetime
    hours: float
    pinned: End | None = None
    """The end that needs a constraint to stay where it is."""

    def moment(self, end: End) -> datetime:
        return self.start if end is End.START else self.finish


class Placements:
    """`tasks` has the tasks that are not finished, and `lags` the dependencies whose hours had to change."""

    def __init__(
        self, network: Network, instance: Instance, schedule: Schedule, opening: datetime, warnings: Warnings
    ) -> None:
        """No work may come before `opening`: the data date, or else the project's start."""
        self._opening, self._warnings = opening, warnings
        self._origin = date.fromisoformat(instance.start_date).toordinal() - 1
        self._status = self._origin + instance.progress.status_day
        self._entries = {entry.activity_id: entry for entry in schedule.activities}
        self._outgoing = defaultdict(list)
        for links in network.incoming.values():
            for link in links:
                self._outgoing[link.predecessor].append(link)
        self.tasks: dict[Task, Placement] = {}
        self.lags: dict[Dependency, float] = {}
        for task in network.in_order():
            if not (task.actual_finish or (task.actual_start and not task.takes_time)):
                self.tasks[task] = self._place(task, network.incoming[task], network.retains_logic)

    def _days(self, task: Task) -> list[int]:
        segments = self._entries[task.id].segments
        return sorted(self._origin + day for part in segments for day in range(part.first_day, part.last_day + 1))

    def _point(self, task: Task, end: End) -> int:
        days = self._days(task)
        if not days:
            return self._origin + self._entries[task.id].finish_day
        return days[0] - 1 if end is End.START else days[-1]

    def _source(self, link: Dependency) -> datetime:
        """The moment from which a link's lag runs."""
        task, end = link.predecessor, link.ends[0]
        actual = task.actual_start if end is End.START else task.actual_finish
        if actual or task not in self.tasks:
            return actual or task.actual_start or task.actual_finish or self._opening
        return self.tasks[task].moment(end)

    def _place(self, task: Task, links: list[Dependency], retains_logic: bool) -> Placement:
        all_days = self._days(task)
        days = [day for day in all_days if day > self._status]
        if task.actual_start:
            links = [link for link in links if link.ends[1] is End.FINISH or (retains_logic and self._is_open(link))]
        if days:
            start = self._resumption(task, links) if len(days) < len(all_days) else task.calendar.morning(days[0])
            placement = self._work(task, task.calendar.resumed(max(start, self._opening)), days, links)
        elif task.takes_time:
            placement = Placement(self._opening, self._opening, 0)
        else:
            placement = self._milestone(task, links)
        for link in links:
            self._fit_lag(link, placement)
        if len(days) == len(all_days) and not self._is_driven(task, placement, links):
            placement.pinned = End.FINISH if _hangs_by_finish(task, links) else End.START
        return placement

    def _is_open(self, link: Dependency) -> bool:
        return not (link.predecessor.actual_start if link.ends[0] is End.START else link.predecessor not in self.tasks)

    def _resumption(self, task: Task, links: list[Dependency]) -> datetime:
        """Neither program takes a constraint on going on with an activity, so any further wait is duration."""
        waits = (self._source(link) for link in links if link.ends[1] is End.START and link.lag_hours >= 0)
        latest = task.calendar.morning(self._days(task)[-1])
        return min(latest, max([task.calendar.morning(self._status + 1), *waits]))

    def _work(self, task: Task, start: datetime, days: list[int], links: list[Dependency]) -> Placement:
        calendar = task.calendar
        finish = calendar.evening(days[-1])
        hours, own = calendar.hours_between(start, finish), task.remaining_hours if task.actual_start else task.hours
        fits = calendar.hours_between(start, calendar.morning(days[-1])) + MINUTE < own <= hours
        if calendar.days_between(start.toordinal() - 1, days[-1]) > len(days):
            message = "An interrupted activity is written as one bar, from its first day to its last."
            self._warnings.add("INTERRUPTION_LOST", message, task.id)
        elif fits and not _hangs_by_finish(task, links):
            return Placement(start, calendar.add_hours(start, own), own)
        elif abs(hours - own) > MINUTE:
            self._warnings.add("DURATION_CHANGED", "A duration was changed to the days scheduled.", task.id)
        return Placement(start, finish, hours)

    def _milestone(self, task: Task, links: list[Dependency]) -> Placement:
        """The end of one working day and the start of the next are the same point; the programs tell them apart."""
        calendar, point = task.calendar, self._point(task, End.FINISH)
        moment = calendar.morning(point + 1)
        successors = (self._point(link.successor, link.ends[1]) for link in self._outgoing[task] if link.lag_hours >= 0)
        followed_sooner = any(other < moment.toordinal() - 1 for other in successors)
        if task.kind is not Kind.START_MILESTONE and (calendar.shifts(point) or followed_sooner):
            moment = calendar.evening(point)
        earliest = max([self._opening, *(self._source(link) for link in links if link.lag_hours == 0)])
        moment = calendar.resumed(earliest) if moment < earliest else moment
        return Placement(moment, moment, 0)

    def _fit_lag(self, link: Dependency, placement: Placement) -> None:
        source, moment = self._source(link), placement.moment(link.ends[1])
        room = link.lag_calendar.hours_between(source, moment)
        if moment < source and link.successor.calendar.hours_between(moment, link.lag_calendar.resumed(moment)) > 0:
            # Counting back, the program stops after the lag calendar's time off, which the successor works.
            room -= 1
        if room < link.lag_hours - MINUTE:
            self.lags[link] = room
            message = "A lag was shortened, since the program would count it past the date scheduled."
            self._warnings.add("LAG_CHANGED", message, f"{link.predecessor.id} → {link.successor.id}")

    def _is_driven(self, task: Task, placement: Placement, links: list[Dependency]) -> bool:
        """Whether it plainly starts as early as it can. In any doubt it is pinned."""
        # In Microsoft Project a link can pull a task to before the project's start.
        if any(link.predecessor in self.tasks for link in links):
            return any(self._drives(link, placement) for link in links)
        return task.calendar.hours_between(self._opening, placement.start) < MINUTE

    def _drives(self, link: Dependency, placement: Placement) -> bool:
        task, ahead = link.successor, self.tasks.get(link.predecessor)
        lag, source = self.lags.get(link, link.lag_hours), self._source(link)
        if ahead is None or lag < 0 or (link.predecessor.actual_start and (lag or ahead.pinned)):
            return False
        if task.kind is Kind.MILESTONE:
            return lag == 0 and source == placement.finish and link.ends[0] is End.FINISH
        free = link.lag_calendar.add_hours(source, lag) if lag else source
        return link.ends[1] is End.START and task.calendar.hours_between(free, placement.start) < MINUTE


def _hangs_by_finish(task: Task, links: list[Dependency]) -> bool:
    """Whether the program may work its start out from its finish."""
    held = (limit.end for limit in task.constraints if not limit.is_latest)
    return task.kind is Kind.MILESTONE or (task.takes_time and End.FINISH in (*held, *(link.ends[1] for link in links)))
