"""Reschedules a project in hours, as its program would, and keeps the file's own dates wherever they hold."""

from dataclasses import replace
from datetime import datetime
from enum import Enum

from paysched_plans.findings import Warnings, refusal
from paysched_plans.plans.bars import Bar, allowed_by, bounds_of, earliest_start, tidy_pauses
from paysched_plans.plans.days.implied import links_through
from paysched_plans.plans.days.network import Network
from paysched_plans.plans.project import Constraint, Dependency, End, Project, Task
from paysched_plans.plans.worktime import MINUTE


class Cause(Enum):
    """Why an activity is not on the file's dates."""

    LINK = "starts before its links or constraints allow"
    DATA_DATE = "is still to do, but lies before the data date"
    DURATION = "has a duration that does not fit between its dates on its calendar"


class Settlement:
    """Every task's bar. The network gains the implied links that the file's dates bear out."""

    def __init__(self, project: Project, network: Network, warnings: Warnings) -> None:
        self._project, self._network, self._warnings = project, network, warnings
        self.now = _data_date(project, network.tasks, warnings)
        self.start = self._project_start()
        self.order = network.in_order()
        self.bars: dict[Task, Bar] = {}
        self.moved: dict[Task, Cause] = {}
        if project.retains_logic and not project.leaves_unfinished_work:
            for link in links_through(self.order, network.incoming, self.is_over, self._lag_left):
                if not self._has_happened(link.predecessor, link.ends[0]):
                    network.incoming[link.successor].append(link)
        for task in self.order:
            self._drop_contradicted(task)
            self.bars[task] = self._settle(task)

    def is_over(self, task: Task) -> bool:
        """P6 lets an activity have nothing left to do and yet no actual finish."""
        spent = not (task.takes_time and (task.remaining_hours or self._project.leaves_unfinished_work))
        return bool(task.actual_finish or (task.actual_start and spent))

    def rest(self, task: Task) -> Bar:
        """The part of a task's bar that lies after the data date."""
        return self.bars[task].after(self.now, task.calendar)

    def holding(self, task: Task) -> list[Dependency]:
        """The links that hold back what is left of a task."""
        links = self._network.incoming[task]
        if not task.actual_start:
            return links
        return [link for link in links if link.ends[1] is End.FINISH or self._holds_the_rest(link)]

    def constraints(self, task: Task) -> list[Constraint]:
        """Those that bind what is left of a task."""
        return [limit for limit in task.constraints if limit.end is End.FINISH or not task.actual_start]

    def _holds_the_rest(self, link: Dependency) -> bool:
        """Whether a link to a start that has happened keeps the rest of the work behind its predecessor."""
        task = link.successor
        if not self._project.retains_logic or self._has_happened(link.predecessor, link.ends[0]):
            return False
        if task.resume is None:
            return not self._project.leaves_unfinished_work
        return not _is_early(task, task.resume, allowed_by(link, self.bars))

    def _has_happened(self, task: Task, end: End) -> bool:
        return self.is_over(task) or bool(end is End.START and task.actual_start)

    def _project_start(self) -> datetime:
        dates = (task.actual_start or task.start or task.finish for task in self._network.tasks)
        start = self._project.start or min(filter(None, dates), default=self.now)
        if start is None:
            raise refusal("NO_START_DATE", "The file gives no date for the project's start, nor for any activity.")
        return start

    def _drop_contradicted(self, task: Task) -> None:
        """Leaves out the implied links and constraints that the file's dates do not keep."""

        def holds(end: End, moment: datetime) -> bool:
            stored = task.resume if task.actual_start and end is End.START else task.stored(end)
            return not (stored and _is_early(task, stored, moment))

        links = self._network.incoming[task]
        links[:] = [link for link in links if not link.is_implied or holds(link.ends[1], allowed_by(link, self.bars))]
        task.constraints += filter(None, map(self._wait_for_resumption, links))
        task.constraints = [c for c in task.constraints if not c.is_implied or holds(c.end, c.moment)]

    def _lag_left(self, link: Dependency) -> float:
        """Of a lag from a finished activity, the part that has not run by the data date."""
        ahead = link.predecessor
        since = ahead.actual_start if link.ends[0] is End.START else ahead.actual_finish
        run = link.lag_calendar.hours_between(since, self.now) if since and self.now and link.lag_hours > 0 else 0
        return max(0, link.lag_hours - max(0, run))

    def _wait_for_resumption(self, link: Dependency) -> Constraint | None:
        """P6 counts what is left of a lag from a start that has happened from when that activity goes on."""
        ahead, project = link.predecessor, self._project
        if project.leaves_unfinished_work or not project.retains_logic or link.ends[0] is End.FINISH:
            return None
        if not (self.now and ahead.actual_start) or self.is_over(ahead):
            return None
        rest = self.rest(ahead)
        done = self.bars[ahead].hours(ahead.calendar) - rest.hours(ahead.calendar)
        moment = link.lag_calendar.add_hours(rest.start, max(0, link.lag_hours - done))
        return Constraint(link.ends[1], moment, is_implied=True)

    def _settle(self, task: Task) -> Bar:
        began = task.actual_start or task.actual_finish
        if began is None:
            return self._unstarted(task)
        if not task.takes_time:
            return Bar(task.actual_finish or began, task.actual_finish or began)
        if self.is_over(task):
            finish = task.actual_finish or self.now or began
            return Bar(min(began, finish), finish, tidy_pauses(task.pauses, task.calendar))
        return self._left_in_place(task, began) if self._project.leaves_unfinished_work else self._resumed(task, began)

    def _left_in_place(self, task: Task, began: datetime) -> Bar:
        calendar, stop = task.calendar, task.worked_until
        pauses = tidy_pauses([*task.pauses, *([(stop, task.resume)] if stop and task.resume else [])], calendar)
        goes_on = task.resume or stop
        finish = calendar.add_hours(goes_on, task.remaining_hours) if goes_on else calendar.add_hours(began, task.hours)
        return Bar(began, max(began, task.finish or finish), pauses)

    def _resumed(self, task: Task, began: datetime) -> Bar:
        calendar, hours, now = task.calendar, task.remaining_hours, max(began, self.now or began)
        resume = calendar.resumed(max(now, task.resume or now))
        if task.finish:
            resume = max(resume, calendar.add_hours(task.finish, -hours))
        earliest = earliest_start(task, hours, bounds_of(self.holding(task), self.constraints(task), self.bars))
        is_held = bool(earliest and _is_early(task, resume, earliest))
        resume = earliest if earliest and is_held else resume
        finish = calendar.add_hours(resume, hours)
        if task.finish and _is_early(task, task.finish, finish):
            is_stale = _is_early(task, task.resume or now, now)
            self.moved[task] = Cause.LINK if is_held else Cause.DATA_DATE if is_stale else Cause.DURATION
        pauses = [(first, min(last, resume)) for first, last in task.pauses if first < now]
        return Bar(began, finish, tidy_pauses([*pauses, (now, resume)], calendar))

    def _unstarted(self, task: Task) -> Bar:
        calendar, stored = task.calendar, task.stored(End.START)
        pauses = tidy_pauses(task.pauses, calendar)
        hours = task.hours if task.takes_time else 0
        hours += sum(calendar.hours_between(*pause) for pause in pauses)
        if stored is None and task.finish:
            stored = calendar.add_hours(task.finish, -hours)
        links = [] if stored and task.overrides_links else self._network.incoming[task]
        bounds = bounds_of([link for link in links if not self._only_seems_broken(link)], task.constraints, self.bars)
        if stored is None:
            bounds.append((End.START, max(self.start, self.now or self.start)))
        elif self.now and not self._project.leaves_unfinished_work:
            bounds.append((End.START, self.now))
        earliest = earliest_start(task, hours, bounds)
        if stored is None or (earliest and _is_early(task, stored, earliest)):
            start = earliest or self.start
            if stored:
                is_stale = self.now and not self._project.leaves_unfinished_work and stored < self.now
                self.moved[task] = Cause.DATA_DATE if is_stale else Cause.LINK
            return Bar(start, calendar.add_hours(start, task.hours if task.takes_time else 0))
        if not task.takes_time:
            return Bar(stored, stored)
        return self._to_stored_finish(task, Bar(calendar.resumed(stored), calendar.add_hours(stored, hours), pauses))

    def _only_seems_broken(self, link: Dependency) -> bool:
        """P6 does not wait for an actual date that lies after the data date, and may let work at a weekend follow a
        milestone that it shows on the Monday.
        """
        ahead, stored = link.predecessor, link.successor.stored(link.ends[1])
        if not stored or ahead in self.moved or stored >= allowed_by(link, self.bars):
            return False
        if self.now and self._has_happened(ahead, link.ends[0]):
            return self.bars[ahead].moment(link.ends[0]) > self.now
        return not (ahead.takes_time or _is_early(ahead, stored, allowed_by(link, self.bars)))

    def _to_stored_finish(self, task: Task, bar: Bar) -> Bar:
        """A bar that is longer in the file than its duration explains stays that long."""
        excess = task.calendar.hours_between(bar.finish, task.finish) if task.finish else 0
        if not task.finish or abs(excess) < MINUTE:
            return bar
        if _is_early(task, task.finish, bar.finish) and not task.overrides_links:
            self.moved[task] = Cause.DURATION
            return bar
        if abs(excess) >= task.calendar.hours_per_day:
            task.is_rigid = True
            message = "An activity's dates in the file do not match its duration. It keeps the length of its dates."
            self._warnings.add("DURATION_FROM_DATES", message, task.id)
        return replace(bar, finish=task.calendar.ended(task.finish)) if task.finish > bar.start else bar


def _is_early(task: Task, moment: datetime, earliest: datetime) -> bool:
    """By a working day or more. Less than that is left to the file, since the programs differ in such details."""
    return moment < earliest and task.calendar.whole_days_between(moment, earliest) >= 1


def _data_date(project: Project, tasks: list[Task], warnings: Warnings) -> datetime | None:
    """The file's own. Without one, and always in Microsoft Project, no earlier than the last actual start or finish."""
    actuals = [moment for task in tasks for moment in (task.actual_start, task.actual_finish) if moment]
    stated = project.data_date
    if not actuals or (stated and (not project.leaves_unfinished_work or stated >= max(actuals))):
        return stated
    stops = [task.worked_until for task in tasks if task.worked_until and not (task.actual_finish or stated)]
    now = max(actuals + sorted(stops)[:1])
    lack = f"after its status date, {stated:%Y-%m-%d}" if stated else "but no status date"
    if not stated or stated.date() < now.date():
        warnings.add("DATA_DATE_ASSUMED", f"The file has actuals {lack}. Work up to {now:%Y-%m-%d} is taken as past.")
    return now
