"""An instance and its schedule as Microsoft Project will hold them: one link to a pair, and office hours."""

from datetime import date, datetime, time
from itertools import pairwise

from paysched.v1.calendar_pb2 import Calendar
from paysched.v1.instance_pb2 import LINK_TYPE_START_TO_START, Activity, Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.findings import Warnings
from paysched_plans.plan import COST_OF_LABEL
from paysched_plans.plans.bars import Bar, allowed_by, bounds_of, earliest_start, tidy_pauses
from paysched_plans.plans.crew_note import CrewNote
from paysched_plans.plans.crew_turns import turns_of, with_turns
from paysched_plans.plans.days.calendars import work_calendar
from paysched_plans.plans.days.network import Network
from paysched_plans.plans.mspdi.building import HOURS_A_DAY
from paysched_plans.plans.project import LINK_TYPES, Dependency, End, Kind, Task
from paysched_plans.plans.worktime import MINUTE, WorkCalendar, round_the_clock
from paysched_plans.wbs import WBS_LABEL, WBS_SEPARATOR
from paysched_solver.model import completed
from paysched_solver.model.money import day_cost, fixed_values, unit_costs_of

_ENDS = {link_type: ends for ends, link_type in LINK_TYPES.items()}
_MORNING, _EVENING = time(8), time(17)


class Layout:
    """`bars` has each task's time, past and future, and `pinned` those that the program would start sooner."""

    def __init__(self, instance: Instance, schedule: Schedule, warnings: Warnings) -> None:
        self.instance, self._warnings = instance, warnings
        self.activities = {activity.id: activity for activity in instance.activities}
        self.entries = {entry.activity_id: entry for entry in completed(instance, schedule).activities}
        self.calendars = {calendar.id: work_calendar(calendar) for calendar in instance.calendars}
        self.calendar = self.calendars.get(instance.calendar_id) or work_calendar(Calendar(id="Every day"))
        self.elapsed = round_the_clock()
        self.now = self.evening(instance.progress.status_day)
        self._reached = {entry.activity_id for entry in instance.progress.activities}
        self._costs = {key: one for key, one in self.activities.items() if self._carries_cost(one)}
        tasks = {key: self._task(activity) for key, activity in self.activities.items() if key not in self._costs}
        self._note_prices(tasks)
        links = [link for key in tasks for link in self._links(self.activities[key], tasks)]
        self.network = Network.of(list(tasks.values()), links)
        self.bars: dict[Task, Bar] = {}
        self.pinned: set[Task] = set()
        for task in self.network.in_order():
            self._place(task)

    def morning(self, day: int) -> datetime:
        return datetime.combine(self._date(day), _MORNING)

    def evening(self, day: int) -> datetime:
        return datetime.combine(self._date(day), _EVENING)

    def days_by_mode(self, task: Task, last_day: int | None = None) -> dict[str, int]:
        days = dict.fromkeys((mode.id for mode in self.activities[task.id].modes), 0)
        for segment in self.entries[task.id].segments:
            end = segment.last_day if last_day is None else min(last_day, segment.last_day)
            days[segment.mode_id] += max(0, end - segment.first_day + 1)
        return days

    def _date(self, day: int) -> date:
        return date.fromordinal(date.fromisoformat(self.instance.start_date).toordinal() + day - 1)

    def _carries_cost(self, activity: Activity) -> bool:
        owner = self.activities.get(activity.labels.get(COST_OF_LABEL, ""))
        return bool(owner and owner.work and not activity.work)

    def _task(self, activity: Activity) -> Task:
        entry, status_day = self.entries[activity.id], self.instance.progress.status_day
        wbs = activity.labels.get(WBS_LABEL)
        task = Task(
            id=activity.id,
            name=activity.name or activity.id,
            kind=Kind.WORK if activity.work else Kind.MILESTONE,
            calendar=self.calendars.get(activity.calendar_id, self.calendar),
            wbs=tuple(wbs.split(WBS_SEPARATOR)) if wbs else (),
        )
        days = self.days_by_mode(task)
        task.hours = HOURS_A_DAY * sum(days.values())
        task.remaining_hours = task.hours - HOURS_A_DAY * sum(self.days_by_mode(task, status_day).values())
        task.fixed_cost = activity.fixed_cost + sum(mode.daily_cost * days[mode.id] for mode in activity.modes)
        for link in activity.predecessors:
            if (cost := self._costs.get(link.activity_id)) and cost.labels[COST_OF_LABEL] == activity.id:
                task.add_cost(cost.fixed_cost, End.START if link.type == LINK_TYPE_START_TO_START else End.FINISH)
        if sum(map(bool, days.values())) > 1:
            message = "An activity changes crew as it goes. Its work is right, but spread evenly."
            self._warnings.add("CREW_CHANGED", message, task.id)
        if activity.id in self._reached and (entry.start_day <= status_day or not activity.work):
            end = self.evening(entry.finish_day) if entry.finish_day else self.morning(1)
            task.actual_start = self.morning(entry.start_day) if activity.work else end
            task.actual_finish = end if entry.finish_day <= status_day else None
        return task

    def _note_prices(self, tasks: dict[str, Task]) -> None:
        """The file has costs and no prices, so an activity whose value does not follow from its cost gets a note."""
        unit_costs, markup = unit_costs_of(self.instance), 1 + self.instance.contract.margin
        for activity, value in zip(self.instance.activities, fixed_values(self.instance), strict=True):
            if task := tasks.get(activity.id):
                days = self.days_by_mode(task)
                used = [mode for mode in activity.modes if days[mode.id]]
                cost = task.fixed_cost + sum((day_cost(m, unit_costs) - m.daily_cost) * days[m.id] for m in used)
                others = [mode.name or mode.id for mode in used if mode.id != activity.modes[0].id]
                premium = sum(mode.daily_cost * days[mode.id] for mode in used)
                if others or (cost and abs(cost - value / markup) > 0.005):
                    turns = turns_of(activity, self.entries[task.id])
                    task.crew_note = with_turns(
                        CrewNote(" and ".join(others), cost - value / markup, premium=premium),
                        activity.work,
                        turns,
                        status_day=self.instance.progress.status_day,
                        first_premium=sum(turn.mode.daily_cost * turn.days for turn in turns[:1]),
                        unit_costs=unit_costs,
                    )

    def _links(self, activity: Activity, tasks: dict[str, Task]) -> list[Dependency]:
        successor, kept = tasks[activity.id], {}
        for link in sorted(activity.predecessors, key=lambda link: (link.type or 1, -link.lag_days)):
            place = f"{link.activity_id} → {activity.id}"
            if link.activity_id in kept:
                message = "Microsoft Project takes one link between two tasks, so another was left out."
                self._warnings.add("LINK_DROPPED", message, place)
            if link.activity_id in kept or link.activity_id not in tasks:
                continue
            ends = _ENDS.get(link.type, (End.FINISH, End.START))
            calendar = self._lag_calendar(self.calendars.get(link.lag_calendar_id, self.calendar), successor, ends[1])
            if link.lag_days and calendar is None:
                message = "A lag is now counted in its successor's calendar, as the program counts lags."
                self._warnings.add("LAG_CALENDAR", message, place)
            calendar = calendar if link.lag_days and calendar else successor.calendar
            hours = link.lag_days * calendar.hours_per_day
            kept[link.activity_id] = Dependency(tasks[link.activity_id], successor, ends, hours, calendar)
        return list(kept.values())

    def _lag_calendar(self, calendar: WorkCalendar, successor: Task, end: End) -> WorkCalendar | None:
        """The program's way to count days in that calendar, if it has one."""
        if calendar is successor.calendar:
            return calendar
        # MPXJ's imitation of the program adds an elapsed lag to the start even if the link is to the finish.
        has_no_days_off = all(calendar.week) and all(calendar.dated.values())
        return self.elapsed if has_no_days_off and end is End.START else None

    def _place(self, task: Task) -> None:
        entry, calendar = self.entries[task.id], task.calendar
        links = [link for link in self.network.incoming[task] if link.ends[1] is End.FINISH or not task.actual_start]
        if task.takes_time:
            gaps = ((self.evening(a.last_day), self.morning(b.first_day)) for a, b in pairwise(entry.segments))
            bar = Bar(self.morning(entry.start_day), self.evening(entry.finish_day), tidy_pauses(gaps, calendar))
        else:
            moment = task.actual_finish or self._milestone(task, links)
            bar = Bar(moment, moment)
        self.bars[task] = bar
        for link in [] if task.actual_finish else links:
            self._fit_lag(link, bar)
        if not task.actual_start:
            # Unlike P6's data date, the status date holds nothing back, and a link can pull a task before the start.
            bounds = bounds_of(links, [], self.bars) or [(End.START, self.morning(1))]
            earliest = earliest_start(task, calendar.hours_between(bar.start, bar.finish), bounds) or bar.start
            is_doubtful = any(link.lag_hours < 0 or link.ends[1] is End.FINISH for link in links)
            if is_doubtful or (
                earliest < bar.start and (not task.takes_time or calendar.hours_between(earliest, bar.start))
            ):
                self.pinned.add(task)

    def _milestone(self, task: Task, links: list[Dependency]) -> datetime:
        """The end of one working day and the start of the next are the same point; the program tells them apart."""
        day = self.entries[task.id].finish_day
        moment = self.evening(day) if day > self.instance.progress.status_day else self.morning(day + 1)
        return max([moment, *(allowed_by(link, self.bars) for link in links if not link.lag_hours)])

    def _fit_lag(self, link: Dependency, bar: Bar) -> None:
        source, moment = self.bars[link.predecessor].moment(link.ends[0]), bar.moment(link.ends[1])
        room = link.lag_calendar.hours_between(source, moment)
        if room < link.lag_hours - MINUTE:
            link.lag_hours = room
            message = "A lag was shortened, since the program would count it past the date scheduled."
            self._warnings.add("LAG_CHANGED", message, f"{link.predecessor.id} → {link.successor.id}")
