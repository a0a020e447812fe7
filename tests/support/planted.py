"""Seeded random instances, each built around a legal schedule.

The schedule is drawn first, with interruptions and mode changes. The links, capacities, dates and limits are then drawn
so that it keeps them, often with nothing to spare. So every instance is feasible, however hard it is to solve.
"""

import datetime
import random
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

from paysched.v1 import instance_pb2
from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_solver.model import completed, evaluate, financing_after_status
from paysched_solver.model.calendars import WorkingDayCounts, date_of
from paysched_solver.model.network import FROM_START, TO_FINISH
from tests.support.instances import add_contract, add_part_5, chance, some_calendar

_HORIZON = 4_000
_LINK_TYPES = instance_pb2.LinkType.values()


def planted(seed, *, part_5=True, activities=None):
    """A valid instance that mixes all the parts of the model, and a legal schedule for it.

    By default it has 6 to 40 activities, and half have at most 12. Without `part_5`, the schedule and the rules of the
    other parts are the same, but for the advance and the credit limit.
    """
    rng = random.Random(f"planted/{seed}")
    site = _Site(rng, seed, activities or rng.choice([rng.randint(6, 10), rng.randint(6, 40)]))
    instance, schedule = site.instance, site.schedule()
    add_contract(rng, instance, parts=4)
    listed = rng.sample(list(instance.activities), len(instance.activities))
    credit = chance(rng, 0.35) and (1 if site.is_tight() else rng.choice([1.05, 1.3]))
    if part_5:
        add_part_5(rng, instance)
        site.fit_shortest_runs()
    instance.ClearField("activities")
    instance.activities.extend(listed)
    if credit:
        needed = financing_after_status(instance, evaluate(instance, schedule)).amount
        instance.contract.credit_limit = round(needed * credit + 0.006, 2)
    return instance, completed(instance, schedule)


@dataclass
class _Planted:
    """An activity's place in the schedule. Each run is a mode and its days."""

    activity: Activity
    start: int
    finish: int
    runs: list = field(default_factory=list)

    def runs_after(self, day):
        return [(mode, later) for mode, days in self.runs if (later := [each for each in days if each > day])]

    def entry(self, last_day):
        entry = ActivitySchedule(activity_id=self.activity.id, finish_day=0 if self.runs else self.finish)
        for mode, days in self.runs:
            for day in days:
                if day <= last_day:
                    entry.segments.add(first_day=day, last_day=day, mode_id=mode.id)
        return entry


class _Site:
    """Draws the schedule, and around it all the rules that are not about money."""

    def __init__(self, rng, seed, size):
        self._rng, self._tightness = rng, rng.choice([0.1, 0.4, 0.7, 0.95])
        self._longest_run = rng.choice([2, 3, 3, 5, 12])
        self.instance = Instance(name=f"planted-{seed}")
        for index in range(rng.randint(1, 4)):
            self.instance.resources.add(id=f"r{index}", unit_cost=rng.choice([0, 10, 25, 40.5]))
        self._add_calendars(span=size * self._longest_run)
        self._counts = WorkingDayCounts(self.instance, _HORIZON)
        self._planted = []
        for index in range(size):
            self._planted.append(self._plant(self.instance.activities.add(id=f"a{index}")))
        self._end = max(each.finish for each in self._planted)
        self.instance.deadline_day = self._end + self._slack(2 + self._end // 2)
        self._status_day = rng.randint(0, self._end * 2 // 3) if chance(rng, 0.35) else 0
        for index, each in enumerate(self._planted):
            self._add_links(each, self._planted[:index])
            self._add_activity_rules(each)
        for resource in self.instance.resources:
            self._add_limits(resource)
        if self._status_day:
            self._add_progress()

    def is_tight(self):
        return chance(self._rng, self._tightness)

    def schedule(self):
        return Schedule(activities=[each.entry(self._end) for each in self._planted])

    def fit_shortest_runs(self):
        """Where `min_run_days` is set and the schedule has several runs, makes it one that they keep."""
        for each in self._planted:
            lengths = [len(days) for _, days in each.runs_after(self._status_day)]
            if each.activity.min_run_days and len(lengths) > 1:
                each.activity.min_run_days = max(1, min(lengths) - self._slack(2))

    def _slack(self, most):
        return 0 if self.is_tight() else self._rng.randint(1, most)

    def _add_calendars(self, span):
        rng, instance = self._rng, self.instance
        if chance(rng, 0.2):
            return
        instance.start_date = (datetime.date(2028, 1, 20) + datetime.timedelta(rng.randint(0, 45))).isoformat()
        for index in range(rng.randint(0, 3)):
            calendar = instance.calendars.add(id=f"c{index}", rest_days=rng.sample(range(1, 8), rng.randint(0, 3)))
            for dates in calendar.holidays, calendar.extra_working_dates:
                dates.extend(date_of(instance, rng.randint(0, span)).isoformat() for _ in range(rng.randint(0, 4)))
        if instance.calendars and chance(rng, 0.8):
            instance.calendar_id = "c0"

    def _plant(self, activity):
        """Puts it at or near the start or finish of a recent activity, so that links with small lags can hold."""
        rng, point = self._rng, 0
        if self._planted and chance(rng, 0.9):
            other = rng.choice(self._planted[-6:])
            point = rng.choice([other.start, other.finish, other.finish])
        point = max(0, point + rng.choice([0, 0, 0, 0, 1, 2, -1]))
        activity.calendar_id = some_calendar(rng, self.instance)
        if self._planted and chance(rng, 0.12):
            return _Planted(activity, point, point)
        self._add_modes(activity)
        counts = self._counts[activity.calendar_id]
        working = (day for day in range(point + 1, _HORIZON) if counts[day] > counts[day - 1])
        runs = []
        for _ in range(rng.choice([1, 1, 1, 2, 2, 3])):
            mode = rng.choice(activity.modes)
            if runs and (mode.id == runs[-1][0].id or chance(rng, 0.4)):
                list(islice(working, rng.randint(1, 3)))
            runs.append((mode, list(islice(working, rng.randint(1, self._longest_run)))))
        unused = rng.choice([0, 0, 0.25, 0.6]) * runs[-1][0].rate
        activity.work = sum(mode.rate * len(days) for mode, days in runs) - unused
        return _Planted(activity, runs[0][1][0] - 1, runs[-1][1][-1], runs)

    def _add_modes(self, activity):
        rng = self._rng
        unit = rng.choice([1, 1, 1, 0.1, 1 / 3, 12.5])
        for index, pace in enumerate(rng.sample([1, 1, 1.5, 2, 3, 2**0.5], rng.randint(1, 3))):
            mode = activity.modes.add(id=f"m{index}", rate=unit * pace, daily_cost=rng.choice([0, 0, 15, 32.25]))
            for resource in self.instance.resources:
                if chance(rng, 0.6):
                    mode.uses[resource.id] = rng.choice([1, 1, 2, 0.5, 1.25, 0, round(pace), round(2 * pace)])

    def _add_links(self, own, earlier):
        """Of a few links drawn at random, each time the one that needs the smallest lag to be tight."""
        rng = self._rng
        for _ in range(rng.choice([0, 1, 1, 2, 2, 3]) if earlier else 0):
            drawn = [self._tight_link(own, rng.choice(earlier[-8:])) for _ in range(rng.choice([1, 3, 6]))]
            link = min(drawn, key=lambda link: abs(link.lag_days))
            if not self.is_tight():
                link.lag_days = 0 if link.lag_days >= 0 and chance(rng, 0.7) else link.lag_days - rng.randint(1, 3)
            own.activity.predecessors.append(link)

    def _tight_link(self, own, other):
        link = instance_pb2.Link(activity_id=other.activity.id, type=self._rng.choice(_LINK_TYPES))
        link.lag_calendar_id = some_calendar(self._rng, self.instance)
        origin = other.start if link.type in FROM_START else other.finish
        point = own.finish if link.type in TO_FINISH else own.start
        counts = self._counts[link.lag_calendar_id]
        link.lag_days = counts[point] - counts[origin]
        if point < origin:
            link.lag_days = min(link.lag_days, -1)
        return link

    def _add_activity_rules(self, own):
        rng, activity = self._rng, own.activity
        if future := own.runs_after(self._status_day):
            counts, since = self._counts[activity.calendar_id], max(own.start, self._status_day)
            unbroken = counts[own.finish] - counts[since] == sum(len(days) for _, days in future)
            activity.continuous = unbroken and chance(rng, 0.4)
            activity.single_mode = len({mode.id for mode, _ in future}) == 1 and chance(rng, 0.4)
        if chance(rng, 0.15):
            activity.release_day = max(0, own.start + 1 - self._slack(4))
        if chance(rng, 0.15):
            activity.deadline_day = own.finish + self._slack(4)
        activity.fixed_cost = rng.choice([0, 0, 60, 215.5])
        activity.completion_cash = rng.choice([0, 0, 0, 0, 90, -120, -400])
        if chance(rng, 0.4):
            activity.due_day = max(0, own.finish + rng.randint(-4, 4))
            activity.bonus, activity.penalty = rng.choice([0, 5, 20]), rng.choice([0, 10, 45])
            if chance(rng, 0.3):
                activity.bonus_cap = rng.choice([0, 8, 30])
            if chance(rng, 0.3):
                activity.penalty_cap = rng.choice([0, 15, 60])

    def _add_limits(self, resource):
        rng, used = self._rng, Counter()
        for mode, days in (run for each in self._planted for run in each.runs):
            used.update(dict.fromkeys(days, mode.uses.get(resource.id, 0)))

        def peak(first_day, last_day):
            # The past is not held to the capacities.
            return max((used[day] for day in range(max(first_day, self._status_day + 1), last_day + 1)), default=0)

        if chance(rng, 0.85):
            resource.capacity = peak(1, self._end) + self._slack(4) / 2
        while chance(rng, 0.45):
            first_day = rng.randint(1, self.instance.deadline_day)
            last_day = first_day + rng.randint(0, 2 * self._longest_run)
            capacity = peak(first_day, last_day) + self._slack(8) / 2
            resource.capacity_changes.add(first_day=first_day, last_day=last_day, capacity=capacity)
        if chance(rng, 0.25):
            resource.total_limit = used.total() * (1 + self._slack(3) / 10)

    def _add_progress(self):
        rng, progress = self._rng, self.instance.progress
        status_day = progress.status_day = self._status_day
        for each in self._planted:
            if not (each.start < status_day or (not each.runs and each.start == status_day and chance(rng, 0.5))):
                continue
            progress.activities.append(each.entry(status_day))
            # The past is fact, even where it broke the rules.
            if chance(rng, 0.1):
                each.activity.release_day = status_day + 2
            if chance(rng, 0.1) and each is not self._planted[0]:
                each.activity.predecessors.add(activity_id="a0", lag_days=status_day + 2)
