"""An instance and its schedule as Microsoft Project will hold them: one link to a pair, and office hours."""

from datetime import date, datetime, time

from paysched.v1.calendar_pb2 import Calendar
from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_service.formats.findings import Warnings
from paysched_service.formats.plans.days.calendars import work_calendar
from paysched_service.formats.plans.days.instance import WBS_LABEL, WBS_SEPARATOR
from paysched_service.formats.plans.days.network import Network
from paysched_service.formats.plans.mspdi.building import HOURS_A_DAY
from paysched_service.formats.plans.placement import Placement, Placements
from paysched_service.formats.plans.project import LINK_TYPES, Dependency, End, Kind, Task
from paysched_service.formats.plans.worktime import WorkCalendar, round_the_clock
from paysched_solver.model import completed

_ENDS = {link_type: ends for ends, link_type in LINK_TYPES.items()}
_MORNING, _EVENING = time(8), time(17)


class Layout:
    def __init__(self, instance: Instance, schedule: Schedule, warnings: Warnings) -> None:
        self.instance, self._warnings = instance, warnings
        self.activities = {activity.id: activity for activity in instance.activities}
        self.entries = {entry.activity_id: entry for entry in completed(instance, schedule).activities}
        self.calendars = {calendar.id: work_calendar(calendar) for calendar in instance.calendars}
        self.calendar = self.calendars.get(instance.calendar_id) or work_calendar(Calendar(id="Every day"))
        self.elapsed = round_the_clock()
        self._reached = {entry.activity_id for entry in instance.progress.activities}
        tasks = {activity.id: self._task(activity) for activity in instance.activities}
        links = [link for activity in instance.activities for link in self._links(activity, tasks)]
        self.network = Network.of(list(tasks.values()), links, retains_logic=False)
        opening = self.morning(instance.progress.status_day + 1)
        self.placements = Placements(self.network, instance, schedule, opening, warnings)

    def morning(self, day: int) -> datetime:
        return datetime.combine(self._date(day), _MORNING)

    def evening(self, day: int) -> datetime:
        return datetime.combine(self._date(day), _EVENING)

    def span(self, task: Task) -> Placement:
        """The whole of a task, past and future."""
        rest = self.placements.tasks.get(task)
        if rest and not task.actual_start:
            return rest
        start = task.actual_start or self.morning(1)
        finish = rest.finish if rest else task.actual_finish or start
        return Placement(start, finish, task.calendar.hours_between(start, finish))

    def days_by_mode(self, task: Task, last_day: int | None = None) -> dict[str, int]:
        days = dict.fromkeys((mode.id for mode in self.activities[task.id].modes), 0)
        for segment in self.entries[task.id].segments:
            end = segment.last_day if last_day is None else min(last_day, segment.last_day)
            days[segment.mode_id] += max(0, end - segment.first_day + 1)
        return days

    def _date(self, day: int) -> date:
        return date.fromordinal(date.fromisoformat(self.instance.start_date).toordinal() + day - 1)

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
        if sum(map(bool, days.values())) > 1:
            message = "An activity changes crew as it goes. Its work is right, but spread evenly."
            self._warnings.add("CREW_CHANGED", message, task.id)
        if activity.id in self._reached and (entry.start_day <= status_day or not activity.work):
            end = self.evening(entry.finish_day) if entry.finish_day else self.morning(1)
            task.actual_start = self.morning(entry.start_day) if activity.work else end
            task.actual_finish = end if entry.finish_day <= status_day else None
        return task

    def _links(self, activity: Activity, tasks: dict[str, Task]) -> list[Dependency]:
        successor, kept = tasks[activity.id], {}
        for link in sorted(activity.predecessors, key=lambda link: (link.type or 1, -link.lag_days)):
            place = f"{link.activity_id} → {activity.id}"
            if link.activity_id in kept:
                message = "Microsoft Project takes one link between two tasks, so another was left out."
                self._warnings.add("LINK_DROPPED", message, place)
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
