"""Counts a schedule's steps day by day, as docs/decisions.md defines them. It uses nothing of the solver's search."""

from bisect import bisect_left
from collections import Counter
from functools import cache
from typing import NamedTuple

from paysched_solver.model.calendars import working_days
from paysched_solver.model.capacity import daily_capacity
from paysched_solver.model.network import FROM_START, TO_FINISH


class Work(NamedTuple):
    """What an activity does after the status day."""

    position: int  # Its working days before the first of those that it works; or a milestone's point.
    days: tuple  # For each day worked, the working days since that first, and the mode's id.


class Site:
    """An instance's calendars, capacities and past."""

    def __init__(self, instance):
        self.instance, self.status_day = instance, instance.progress.status_day
        self.last_day = 2 * max(instance.deadline_day, self.status_day) + 30
        self.capacity = {resource.id: daily_capacity(resource, self.last_day) for resource in instance.resources}
        self.past = {entry.activity_id: entry for entry in instance.progress.activities}
        self.working = cache(lambda calendar_id: working_days(instance, calendar_id, self.last_day))

    def open_days(self, activity):
        return self.working(activity.calendar_id).nonzero()[0].tolist()

    def read(self, schedule):
        """By id, each activity's `Work`, or None if it has ended."""
        entries = {entry.activity_id: entry for entry in schedule.activities}
        return {activity.id: self._work(activity, entries[activity.id]) for activity in self.instance.activities}

    def _work(self, activity, entry):
        if not activity.work:
            return None if activity.id in self.past else Work(entry.finish_day, ())
        open_days = self.open_days(activity)
        days = sorted((bisect_left(open_days, day), mode) for day, mode in _days(entry) if day > self.status_day)
        return Work(days[0][0], tuple((number - days[0][0], mode) for number, mode in days)) if days else None

    def dated(self, activity, work):
        """Its (day, mode) pairs after the status day."""
        open_days = self.open_days(activity)
        return [(open_days[work.position + offset], mode) for offset, mode in work.days] if work else []

    def points(self, activity, work):
        """Its start and its finish."""
        past = self.past.get(activity.id)
        if not activity.work:
            return (work.position if work else past.finish_day,) * 2
        days = [day for day, _ in [*(_days(past) if past else ()), *self.dated(activity, work)]]
        return min(days) - 1, max(days)


class Booked:
    """The activities that have been put down so far."""

    def __init__(self, site):
        self._site, self._points, self._used = site, {}, Counter()

    def add(self, activity, work):
        self._points[activity.id] = self._site.points(activity, work)
        self._used.update(self._held(activity, work))

    def could_take(self, activity, work):
        """Whether its dates, its links to predecessors and the resources that are free allow that."""
        site, (start, finish) = self._site, self._site.points(activity, work)
        begun, dated = activity.id in site.past, site.dated(activity, work)
        resumes = dated[0][0] - 1 if dated else start
        if resumes < max(site.status_day, 0 if begun else activity.release_day - 1):
            return False
        for link in activity.predecessors:
            origin = self._points[link.activity_id][link.type not in FROM_START]
            point = finish if link.type in TO_FINISH else start
            working = site.working(link.lag_calendar_id)
            between = int(working[: point + 1].sum()) - int(working[: origin + 1].sum())
            is_void = begun and point <= site.status_day
            if not is_void and (between < link.lag_days or (link.lag_days >= 0 and point < origin)):
                return False
        held = self._held(activity, work)
        return all(self._used[key, day] + units <= site.capacity[key][day] + 1e-6 for (key, day), units in held.items())

    def first_position(self, activity, days, positions):
        """The first of those at which it could be taken, or None."""
        return next((position for position in positions if self.could_take(activity, Work(position, days))), None)

    def _held(self, activity, work):
        uses = {mode.id: mode.uses for mode in activity.modes}
        return {(key, day): uses[mode][key] for day, mode in self._site.dated(activity, work) for key in uses[mode]}


def step_counter(instance, baseline):
    """A function that counts a legal schedule's steps."""
    site = Site(instance)
    before = site.read(baseline)
    order = _in_order_of_starts(site, before)
    waiting = _waiting(site, order, before)

    def count(schedule):
        works, booked, steps = site.read(schedule), Booked(site), 0
        for activity in order:
            old, new = before[activity.id], works[activity.id]
            if new is not None:
                is_held = booked.first_position(activity, new.days, range(old.position, new.position)) is not None
                is_forward = new.position < old.position and activity.id in waiting
                steps += new.days != old.days or is_held or is_forward
            booked.add(activity, new)
        return steps

    return count


def _days(entry):
    return [(day, part.mode_id) for part in entry.segments for day in range(part.first_day, part.last_day + 1)]


def _in_order_of_starts(site, works):
    """Work that has begun and may not stop comes first, and each activity after its predecessors."""
    activities, order = {activity.id: activity for activity in site.instance.activities}, {}

    def start(activity):
        return -1 if activity.continuous and activity.id in site.past else site.points(activity, works[activity.id])[0]

    def add(activity):
        if activity.id not in order:
            for link in activity.predecessors:
                add(activities[link.activity_id])
            order[activity.id] = activity

    for activity in sorted(activities.values(), key=start):
        add(activity)
    return list(order.values())


def _waiting(site, order, works):
    """The ids of those that could start sooner than they do. What cannot be where it is counts as pushed later."""
    booked, waiting = Booked(site), set()
    for activity in order:
        if (work := works[activity.id]) is not None:
            if booked.first_position(activity, work.days, range(work.position)) is not None:
                waiting.add(activity.id)
            end = len(site.open_days(activity)) - work.days[-1][0] if work.days else site.last_day
            pushed = booked.first_position(activity, work.days, range(work.position, end))
            work = work if pushed is None else work._replace(position=pushed)
        booked.add(activity, work)
    return waiting
