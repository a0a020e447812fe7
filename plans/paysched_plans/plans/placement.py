"""What must change in a planner's file for its program to keep a schedule.

An activity moves by whole working days, and keeps its time of day, its duration and its links. The programs know
nothing of a solver's reasons and start each activity as soon as they can, so one that is to start later is
pinned.
"""

from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.findings import Warnings, quoted, refusal
from paysched_plans.plan import COST_OF_LABEL
from paysched_plans.plans.bars import Bar, bounds_of, earliest_start, tidy_pauses
from paysched_plans.plans.crew_change import CrewChange, CrewChanges
from paysched_plans.plans.days.timing import Timetable
from paysched_plans.plans.project import End, Kind, Task
from paysched_plans.plans.worktime import MINUTE, WorkCalendar
from paysched_plans.resource_use import completion_day


@dataclass
class Placement:
    """The part of a task that is still to do, as the file has it and as it is to be."""

    calendar: WorkCalendar
    old: Bar
    new: Bar
    crew: CrewChange | None = None
    is_pinned: bool = False
    """Whether the program would start it, or go on with it, sooner."""

    @property
    def stretch(self) -> float:
        """Its new working time over its old."""
        hours = self.old.hours(self.calendar)
        return self.new.hours(self.calendar) / hours if self.crew and hours else 1

    @property
    def extra_hours(self) -> float:
        return (self.stretch - 1) * self.old.hours(self.calendar)

    def carried(self, moment: datetime, end: End) -> datetime:
        """The moment by which the same share of the work is done in the new bar as by this one in the old."""
        calendar, whole = self.calendar, self.old.hours(self.calendar)
        if moment < self.old.start and calendar.hours_between(moment, self.old.start) > 0:
            return moment
        done = Bar(self.old.start, moment, self.old.pauses).hours(calendar)
        if done >= whole - MINUTE:
            return self.new.finish
        left = done / whole * self.new.hours(calendar)
        for first, last in self.new.pieces():
            hours = calendar.hours_between(first, last)
            if left < hours + (MINUTE if end is End.FINISH else -MINUTE):
                reached = calendar.add_hours(first, left)
                return calendar.resumed(reached) if end is End.START else reached
            left = max(0, left - hours)
        return self.new.finish


class Placements:
    """`changed` has the tasks whose rows must change. It is empty if the schedule is the file's own."""

    def __init__(self, timetable: Timetable, instance: Instance, schedule: Schedule, warnings: Warnings) -> None:
        _check_match(timetable, instance, warnings)
        self._timetable, self._settled, self._warnings = timetable, timetable.settlement, warnings
        self._origin = date.fromisoformat(instance.start_date).toordinal() - 1
        self._status = self._origin + instance.progress.status_day
        self.completion = self._origin + completion_day(schedule)
        self._entries = {entry.activity_id: entry for entry in schedule.activities}
        self.opening = self._old_opening = max(filter(None, (self._settled.start, self._settled.now)))
        if self._origin < timetable.origin and not instance.progress.activities:
            self.opening = datetime.fromordinal(self._origin + 1)
        self.bars = dict(self._settled.bars)
        self.changed: dict[Task, Placement] = {}
        crews = CrewChanges(timetable, instance)
        tasks = [task for task in self._settled.order if not timetable.is_done(task)]
        wanted = {task: self._wanted(task, crews.of(task, self._entries[task.id])) for task in tasks}
        self._moved = {task for task in tasks if wanted[task].crew or wanted[task].new != wanted[task].old}
        if not self._moved:
            return
        self._leading = {link.predecessor for task in self._moved for link in timetable.network.incoming[task]}
        for task in tasks:
            self._place(task, wanted[task])
        self._check_finish()

    @property
    def finish(self) -> datetime:
        return max(bar.finish for bar in self.bars.values())

    def _wanted(self, task: Task, crew: CrewChange | None) -> Placement:
        calendar, entry, old = task.calendar, self._entries[task.id], self._settled.rest(task)
        if not task.takes_time:
            shift = calendar.days_between(self._timetable.timings[task].finish, self._origin + entry.finish_day)
            moment = calendar.shifted(old.finish, shift)
            return Placement(calendar, old, Bar(moment, moment))
        worked = (self._origin + day for part in entry.segments for day in range(part.first_day, part.last_day + 1))
        days, before = sorted(day for day in worked if day > self._status), self._timetable.future_days(task)
        if not days or (days == before and not crew):
            return Placement(calendar, old, old)
        if not all(map(calendar.shifts, days)):
            self._warnings.add(
                "DATES_MAY_MOVE", "An activity is worked on days that the file has as days off.", task.id
            )
        gaps = ((datetime.fromordinal(one + 1), datetime.fromordinal(other)) for one, other in pairwise(days))
        pauses = tidy_pauses((gap for gap in gaps if gap[0] < gap[1]), calendar)
        start = calendar.resumed(calendar.shifted(old.start, calendar.days_between(before[0], days[0])))
        finish = calendar.shifted(old.finish, calendar.days_between(before[-1], days[-1]))
        hours = old.hours(calendar)
        if crew:
            hours = max(Bar(start, finish, pauses).hours(calendar), hours * len(days) / len(before) / 2)
        elif old.pauses:
            # Its pauses were rounded too, so its start may lie days before the first that stands for it.
            idle = sum(calendar.hours_between(*pause) for pause in pauses)
            start = max(start, calendar.add_hours(finish, -hours - idle))
        return Placement(calendar, old, _bar(calendar, start, hours, pauses), crew)

    def _place(self, task: Task, placement: Placement) -> None:
        settled, calendar, wanted = self._settled, task.calendar, placement.new
        links = settled.holding(task)
        is_disturbed = any(self.bars[link.predecessor] != settled.bars[link.predecessor] for link in links)
        is_loosened = task.is_late_as_possible and (
            self._timetable.project.leaves_unfinished_work or task in self._leading
        )
        if task in self._moved or is_disturbed or is_loosened:
            earliest = self._earliest(task, wanted, self.bars, self.opening)
            wait = calendar.hours_between(earliest, wanted.start)
            was_driven = calendar.hours_between(self._earliest_before(task), placement.old.start) < MINUTE
            is_forced = task.overrides_links or (task.actual_start and self._timetable.project.leaves_unfinished_work)
            if not is_forced and self._is_pushed(task, wanted, earliest):
                placement.new = _bar(calendar, earliest, wanted.hours(calendar), wanted.pauses)
                if calendar.days_between(calendar.point(wanted.finish), calendar.point(placement.new.finish)):
                    message = "Counted in hours, an activity's links hold it later than the schedule has it."
                    self._warnings.add("DATES_MOVED", message, task.id)
            elif wait > MINUTE:
                placement.is_pinned = task in self._moved or was_driven or task.is_levelled
            placement.is_pinned |= task.is_late_as_possible and not task.actual_start
            placement.is_pinned |= self._breaks_constraint(task, placement.new)
        is_stale = task in settled.moved or not (task.start or task.finish)
        if placement.new != placement.old or placement.crew or placement.is_pinned or is_stale:
            own = settled.bars[task]
            has_begun = own.start < placement.old.start and (task.actual_start or self._timetable.timings[task].is_past)
            self.bars[task] = Bar(own.start if has_begun else placement.new.start, placement.new.finish)
            if placement.new == placement.old:
                self.bars[task] = own
            self.changed[task] = placement

    def _is_pushed(self, task: Task, wanted: Bar, earliest: datetime) -> bool:
        """Whether it cannot start when wanted. One that the file itself has a little too early may stay so."""
        calendar = task.calendar
        if not task.takes_time and task in self._moved and abs(calendar.hours_between(earliest, wanted.start)) < MINUTE:
            return True
        allowed = calendar.hours_between(self._settled.rest(task).start, self._earliest_before(task))
        return calendar.hours_between(wanted.start, earliest) > max(0, allowed) + MINUTE

    def _earliest_before(self, task: Task) -> datetime:
        return self._earliest(task, self._settled.rest(task), self._settled.bars, self._old_opening)

    def _earliest(self, task: Task, bar: Bar, bars: dict[Task, Bar], opening: datetime) -> datetime:
        """When the program would start the rest of a task. A constraint after the bar's own date is to be replaced."""
        settled, calendar = self._settled, task.calendar
        links = settled.holding(task)
        limits = [c for c in settled.constraints(task) if calendar.whole_days_between(bar.moment(c.end), c.moment) < 1]
        bounds = bounds_of(links, limits, bars)
        if task.actual_start:
            bounds.append((End.START, max(task.actual_start, settled.now or opening)))
        elif not self._timetable.project.leaves_unfinished_work:
            bounds.append((End.START, opening))
        elif not links:
            # In Microsoft Project the status date holds nothing back, and a link can pull a task before the start.
            bounds.append((End.START, min(opening, settled.start)))
        return earliest_start(task, calendar.hours_between(bar.start, bar.finish), bounds) or bar.start

    def _breaks_constraint(self, task: Task, bar: Bar) -> bool:
        limits = (limit for limit in task.constraints if not (limit.is_latest or limit.is_implied or task.actual_start))
        return any(task.calendar.whole_days_between(bar.moment(limit.end), limit.moment) >= 1 for limit in limits)

    def _check_finish(self) -> None:
        last = max(
            (task.calendar.ended(bar.finish) if task.takes_time else bar.finish) for task, bar in self.bars.items()
        )
        promised = date.fromordinal(self.completion)
        if last > datetime.fromordinal(self.completion + 1):
            message = f"Counted in hours, as the program does, this schedule ends on {last:%Y-%m-%d}, not {promised}."
            self._warnings.add("FINISH_MOVED", message)


def pinned_end(task: Task, timetable: Timetable) -> End:
    """The finish, if the program may work the task's start out from it."""
    held = [limit.end for limit in task.constraints if not limit.is_latest]
    held += [link.ends[1] for link in timetable.network.incoming[task]]
    return End.FINISH if task.kind is Kind.MILESTONE or (task.takes_time and End.FINISH in held) else End.START


def _bar(calendar: WorkCalendar, start: datetime, hours: float, pauses: tuple[tuple[datetime, datetime], ...]) -> Bar:
    """So many working hours from a start, around those of the pauses that it meets."""
    finish, met = calendar.add_hours(start, hours), []
    for first, last in pauses:
        if last > start and calendar.hours_between(first, finish) > 0:
            met.append((max(first, start), last))
            finish = calendar.add_hours(finish, calendar.hours_between(*met[-1]))
    return Bar(start, finish, tuple(met))


def _check_match(timetable: Timetable, instance: Instance, warnings: Warnings) -> None:
    ids = {task.id for task in timetable.network.tasks}
    added = {activity.id: activity for activity in instance.activities if not activity.work and activity.id not in ids}
    for key in sorted(key for key, milestone in added.items() if COST_OF_LABEL not in milestone.labels):
        warnings.add("NOT_WRITTEN", "A milestone that is not in the file was not added to it.", key)
    differing = ids ^ ({activity.id for activity in instance.activities} - added.keys())
    if differing or not instance.start_date:
        cause = f"only one has activity {quoted(min(differing))}" if differing else "the instance has no start date"
        raise refusal("SOURCE_MISMATCH", f"The instance is not the project in the file: {cause}.", "source")
