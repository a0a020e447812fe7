"""The calendar of a task that is worked when its people are there, or on days off by the planner's choice."""

from datetime import date

from paysched_plans.findings import Warnings
from paysched_plans.plans.project import Task
from paysched_plans.plans.worktime import Blend, Shifts, WorkCalendar


class CrewCalendars:
    def __init__(self, warnings: Warnings) -> None:
        self._warnings = warnings
        self._blends: dict[tuple[tuple[WorkCalendar, ...], bool], WorkCalendar] = {}
        self._extras: dict[tuple[tuple[date, Shifts], ...], WorkCalendar] = {}

    def follow(self, task: Task, calendars: list[WorkCalendar], within: WorkCalendar | None = None) -> None:
        """Gives the task the calendar that its dates in the file bear out, or else the times that all its people share.

        Each person works to their own calendar, and one calendar for the task can only come near that.
        """
        people = sorted(set(calendars), key=lambda calendar: calendar.name)
        if people == [task.calendar]:
            return
        limits = [within] if within and people != [within] else []
        shared = self._blend([*people, *limits], of_all=True)
        either = self._blend([self._blend(people, of_all=False), *limits], of_all=True)
        candidates = [calendar for calendar in (shared, either, task.calendar, *people) if any(calendar.week)]
        task.calendar = next(
            (calendar for calendar in candidates if _fits(task, calendar)),
            candidates[0] if candidates else task.calendar,
        )
        if task.calendar is not shared:
            message = "An activity's resources have other calendars than the one that its dates follow."
            self._warnings.add("RESOURCE_CALENDAR_DROPPED", message, task.id)

    def work_end_days(self, task: Task) -> None:
        """Microsoft Project has a manual task worked on its first and last days, even if they are days off."""
        calendar, ends = task.calendar, filter(None, (task.start, task.finish))
        days = frozenset(moment.date() for moment in ends if not calendar.shifts(moment.toordinal()))
        if days and any(calendar.week):
            extra = dict.fromkeys(days, max(calendar.week, key=len))
            name = f"also {', '.join(sorted(map(str, days)))}"
            extras = self._extras.setdefault(tuple(sorted(extra.items())), WorkCalendar(name, ((),) * 7, dated=extra))
            task.calendar = self._blend([calendar, extras], of_all=False)

    def _blend(self, calendars: list[WorkCalendar], *, of_all: bool) -> WorkCalendar:
        distinct: list[WorkCalendar] = []
        for calendar in calendars:
            if not any(_is_same(calendar, other) for other in distinct):
                distinct.append(calendar)
        key = tuple(distinct), of_all
        if key not in self._blends:
            self._blends[key] = Blend(distinct, of_all=of_all) if len(distinct) > 1 else distinct[0]
        return self._blends[key]


def _is_same(one: WorkCalendar, other: WorkCalendar) -> bool:
    is_plain = not (isinstance(one, Blend) or isinstance(other, Blend))
    return one is other or (is_plain and (one.week, one.spells, one.dated) == (other.week, other.spells, other.dated))


def _fits(task: Task, calendar: WorkCalendar) -> bool:
    if not (task.start and task.finish):
        return True
    return abs(calendar.hours_between(task.start, task.finish) - task.hours) < calendar.hours_per_day / 2
