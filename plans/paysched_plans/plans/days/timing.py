"""Puts every task on whole days, with the links and dates that let it move as its program would."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from paysched_plans.findings import Warnings, refusal
from paysched_plans.plans.bars import Bar, allowed_by
from paysched_plans.plans.days.lags import DayLink, count_from, fitted, nominal
from paysched_plans.plans.days.network import Network
from paysched_plans.plans.days.rounding import days_of, exact_days
from paysched_plans.plans.days.settling import Settlement
from paysched_plans.plans.project import Constraint, Dependency, End, Project, Task
from paysched_plans.plans.worktime import is_whole, round_the_clock
from paysched_solver.model.limits import MAX_DAYS


@dataclass
class Timing:
    """Where a task lies, in points and days given as ordinals of dates."""

    start: int
    finish: int
    days: list[int]
    is_past: bool = False
    """Whether any of it lies by the status day."""
    links: list[DayLink] = field(default_factory=list)
    release: int | None = None
    deadline: int | None = None
    continuous: bool = True

    def point(self, end: End) -> int:
        return self.start if end is End.START else self.finish


class Timetable:
    """The timing of every task. `origin` is the project's start and `status` its data date, as points."""

    def __init__(self, project: Project, network: Network, warnings: Warnings) -> None:
        self.project, self.network, self._warnings = project, network, warnings
        self.settlement = settled = Settlement(project, network, warnings)
        self.status = project.calendar.point(settled.now) if settled.now else 0
        self._outgoing: dict[Task, list[Dependency]] = defaultdict(list)
        for task in network.tasks:
            for link in [] if settled.is_over(task) else settled.holding(task):
                self._outgoing[link.predecessor].append(link)
        lag_calendars = (link.lag_calendar for links in network.incoming.values() for link in links)
        elapsed = round_the_clock()
        self._elapsed = next((calendar for calendar in lag_calendars if calendar.name == elapsed.name), elapsed)
        self.timings = {task: self._on_days(task) for task in settled.order}
        ahead = [timing.start for timing in self.timings.values() if not timing.is_past]
        self._opening = max(self.status, min([project.calendar.point(settled.start), *ahead]))
        self.origin = min((timing.start for timing in self.timings.values() if timing.is_past), default=self._opening)
        last = max(self.status, *(timing.finish for timing in self.timings.values()))
        if last - self.origin > MAX_DAYS:
            span = f"{date.fromordinal(self.origin + 1)} to {date.fromordinal(last)}"
            raise refusal("OUT_OF_RANGE", f"The plan runs from {span}, which is more than 100 years.")
        self._floor = self.status if self.origin < self._opening else self._opening
        for task, timing in self.timings.items():
            self._bind(task, timing)
        self.finish = max(timing.finish for timing in self.timings.values())

    def future_days(self, task: Task) -> list[int]:
        return [day for day in self.timings[task].days if day > self.status]

    def is_done(self, task: Task) -> bool:
        return self.timings[task].is_past and self.timings[task].finish <= self.status

    def _on_days(self, task: Task) -> Timing:
        calendar, bar, now, status = task.calendar, self.settlement.bars[task], self.settlement.now, self.status
        is_behind = bool(
            now and (bar.finish < now or (bar.finish == now and (task.takes_time or self._is_reported(task))))
        )
        is_behind &= self.settlement.is_over(task) or self.project.leaves_unfinished_work
        if not task.takes_time:
            point = bar.finish.toordinal() if not is_behind and self._ends_its_day(task) else calendar.point(bar.finish)
            point = min(point, status) if is_behind else max(point, status)
            return Timing(point, point, [], is_behind)
        days = days_of(bar, calendar, rounds_up=not self._is_followed(task))
        if not is_whole(exact := exact_days(bar, calendar)) and not is_behind:
            what = "A duration was rounded to whole days." if exact > 1 else "An activity of less than a day has a day."
            self._warnings.add("DURATION_ROUNDED", what, task.id)
        has_begun = now and bar.start < now and (self._is_reported(task) or self.project.leaves_unfinished_work)
        if is_behind:
            days = [day for day in days if day <= status] or [status]
        elif (not has_begun and days[0] <= status) or (days[-1] > status and not calendar.shifts(days[-1])):
            since = max(status, days[0] - 1)
            days = calendar.working_days(since, calendar.add_days(since, len(days)))
        elif days[-1] <= status:
            days.append(calendar.add_days(max(status, calendar.point(self.settlement.rest(task).start)), 1))
        return Timing(days[0] - 1, days[-1], days, days[0] <= status)

    def _is_reported(self, task: Task) -> bool:
        return bool(task.actual_start or task.actual_finish)

    def _is_followed(self, task: Task) -> bool:
        """Whether a link keeps some other task from ending before this one does."""
        bars = self.settlement.bars
        return any(
            (link.ends[0] is End.FINISH or not task.takes_time)
            and link.lag_hours >= 0
            and bars[link.successor].moment(link.ends[1]) >= bars[task].finish
            for link in self._outgoing[task]
        )

    def _ends_its_day(self, task: Task) -> bool:
        """Whether a milestone stands at the end of its own date, even if it falls in the morning.

        Otherwise a Monday morning is the same as a Friday evening. That would end the project too soon, or let a
        successor start at the weekend.
        """
        moment = self.settlement.bars[task].finish
        if moment <= task.calendar.resumed(self.settlement.start):
            return False
        weeks = {tuple(map(bool, link.successor.calendar.week)) for link in self._outgoing[task]}
        is_overtaken = any(
            theirs and not own for week in weeks for theirs, own in zip(week, task.calendar.week, strict=True)
        )
        return is_overtaken or not self._is_followed(task)

    def _bind(self, task: Task, timing: Timing) -> None:
        links = self.network.incoming[task]
        if self.is_done(task):
            timing.links = [nominal(link) for link in links if not link.is_implied]
            return
        bar = self.settlement.bars[task] if timing.is_past else self.settlement.rest(task)
        for link in links:
            if timing.is_past and link.ends[1] is End.START:
                timing.links += [] if link.is_implied else [nominal(link)]
            else:
                timing.links += self._day_links(link, bar, timing)
        if timing.is_past:
            self._hold_the_rest(task, timing)
        else:
            self._set_release(task, bar, timing)
        self._set_deadline(task, bar, timing)
        if not task.takes_time:
            self._tighten(task, timing)

    def _soonest(self, task: Task, end: End, bar: Bar, timing: Timing, moment: datetime) -> int:
        """The least count of working days at an end that may not come before a moment. The file's own is allowed."""
        slack = max(0, task.calendar.whole_days_between(moment, bar.moment(end)))
        return task.calendar.count(timing.point(end)) - slack

    def _day_links(self, link: Dependency, bar: Bar, timing: Timing) -> list[DayLink]:
        task, end, plain = link.successor, link.ends[1], nominal(link)
        source = self.timings[link.predecessor].point(link.ends[0])
        count = self._soonest(task, end, bar, timing, allowed_by(link, self.settlement.bars))
        if source <= self.status and count <= task.calendar.count(self.status):
            is_spent = plain.calendar.add_days(source, plain.lag) <= self.status
            if is_spent:
                return [] if link.is_implied else [plain]
        found, is_exact = fitted(link, source, timing.point(end), count, self._elapsed)
        if not is_whole(link.lag_hours / link.lag_calendar.hours_per_day):
            self._warnings.add("LAG_ROUNDED", "A lag was rounded to whole days.", task.id)
        elif found.lag != plain.lag:
            message = "A link's lag was fitted to the file's dates, as where two activities share a day."
            self._warnings.add("LAG_FITTED", message, f"{link.predecessor.id} → {task.id}")
        if is_exact or timing.is_past or not task.takes_time:
            return [found]
        # No lag lets work end on the Friday before a Monday's start and not on the Thursday. A link to its start does.
        to_start = replace(link, ends=(link.ends[0], End.START), lag_hours=0)
        start_count = count - task.calendar.days_between(timing.start, timing.finish)
        return [found, fitted(to_start, source, timing.start, start_count, self._elapsed)[0]]

    def _hold_the_rest(self, task: Task, timing: Timing) -> None:
        """A link to a start that has happened is void, so one to the finish keeps the rest of the work behind it."""
        rest = self.settlement.rest(task)
        for link in self.settlement.holding(task) if task.actual_start else ():
            source = self.timings[link.predecessor].point(link.ends[0])
            if link.ends[1] is End.START and source > self.status:
                slack = max(0, task.calendar.whole_days_between(allowed_by(link, self.settlement.bars), rest.start))
                to_finish = replace(link, ends=(link.ends[0], End.FINISH), lag_hours=0)
                count = task.calendar.count(timing.finish) - slack
                timing.links.append(fitted(to_finish, source, timing.finish, count, self._elapsed)[0])
                timing.continuous = False
                message = (
                    "The rest of an activity begun out of sequence waits for a predecessor, and goes on no sooner."
                )
                self._warnings.add("OUT_OF_SEQUENCE", message, task.id)

    def _set_release(self, task: Task, bar: Bar, timing: Timing) -> None:
        calendar, settled = task.calendar, self.settlement
        opening = Constraint(End.START, max(settled.start, settled.now or settled.start))
        limits = [limit for limit in task.constraints if not limit.is_latest and limit.moment > opening.moment]
        if self._is_reported(task):
            limits.append(Constraint(End.START, bar.start))
        length = calendar.days_between(timing.start, timing.finish)
        for limit in [opening, *limits]:
            count = self._soonest(task, limit.end, bar, timing, limit.moment) - length * (limit.end is End.FINISH)
            point = min(calendar.point(limit.moment), timing.start)
            if calendar.count(point) != count:
                point = min(timing.start, calendar.day_number(count + task.takes_time) - task.takes_time)
            is_needed = count > calendar.count(self._floor) or (point > self._floor and not task.takes_time)
            if is_needed or not (limit is opening or limit.is_implied):
                timing.release = max(timing.release or 0, point)

    def _set_deadline(self, task: Task, bar: Bar, timing: Timing) -> None:
        calendar, now = task.calendar, self.settlement.now
        if now and max(task.actual_start or now, task.actual_finish or now, task.worked_until or now) > now:
            task.is_rigid = True
            if not self.project.leaves_unfinished_work:
                timing.deadline = timing.finish
                message = "An activity has actuals after the data date. It counts as still to do, on those dates."
                self._warnings.add("ACTUALS_IGNORED", message, task.id)
                return
        for limit in self.settlement.constraints(task):
            moment = bar.moment(limit.end)
            if (
                not limit.is_latest
                or (limit.moment - moment).days > MAX_DAYS
                or (timing.is_past and limit.end is End.START)
            ):
                continue
            slack = calendar.whole_days_between(moment, max(limit.moment, self.settlement.start))
            deadline = calendar.add_days(timing.finish, max(0, slack))
            timing.deadline = min(timing.deadline or deadline, deadline)
            if slack < 0:
                message = "The plan already misses a latest date (negative float), so that was moved to the plan's own."
                self._warnings.add("CONSTRAINT_RELAXED", message, task.id)

    def _tighten(self, task: Task, timing: Timing) -> None:
        """A milestone that its links would place on an earlier day off stands there, since that is no move."""
        allowed = (
            link.calendar.add_days(self.timings[link.predecessor].point(link.ends[0]), link.lag)
            for link in timing.links
        )
        soonest = max([self._floor, timing.release or 0, *allowed])
        if count_from(task, End.START, soonest) == task.calendar.count(timing.finish):
            timing.start = timing.finish = soonest
