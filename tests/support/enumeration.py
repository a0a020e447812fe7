"""Every legal schedule of a tiny instance, by brute force."""

import math
import random
from collections import Counter
from functools import cache
from itertools import islice, pairwise
from typing import NamedTuple

from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model import PlainInstance, evaluate_valid
from paysched_solver.model.calendars import working_days
from paysched_solver.model.capacity import daily_capacity
from paysched_solver.model.network import FROM_START, TO_FINISH, topological_order
from tests.support.instances import random_instance


class Option(NamedTuple):
    """One way to do an activity: its (day, mode) pairs and its two points."""

    days: tuple
    start: int
    finish: int


@cache
def _tiny(seed, activities, parts, most):
    # Most small draws leave no real choice. One seed in six keeps them, since that is where the infeasible ones are.
    least = 0 if random.Random(seed).random() < 1 / 6 else most // 20
    for attempt in range(1000):
        instance = random_instance(f"{seed}.{attempt}", activities=activities, parts=parts, longest=3, slack=2)
        if instance.deadline_day <= 10 and least <= len(list(islice(_combinations(instance), most + 1))) <= most:
            return instance
    raise ValueError(f"{activities} activities are too many for at most {most} schedules")


def tiny_instance(seed, *, activities=3, parts=4, most=400):
    """A `random_instance` with at most `most` schedules to price, so that enumerating it takes about 0.1 s."""
    original = _tiny(seed, activities, parts, most)
    copy = type(original)()
    copy.CopyFrom(original)
    return copy


def legal_schedules(instance):
    """Yields (schedule, evaluation) for every legal schedule."""
    plain = PlainInstance(instance)
    for chosen in _combinations(instance):
        schedule = Schedule()
        for activity in instance.activities:
            option = chosen[activity.id]
            entry = schedule.activities.add(activity_id=activity.id, finish_day=option.finish)
            for day, mode in option.days:
                entry.segments.add(first_day=day, last_day=day, mode_id=mode.id)
        if (evaluation := evaluate_valid(plain, schedule)).legal:
            yield schedule, evaluation


def optimum(instance):
    """The best (schedule, evaluation), or None if no schedule is legal."""
    return max(legal_schedules(instance), key=lambda pair: pair[1].npv, default=None)


def _combinations(instance):
    """One option an activity, in every way that keeps the capacities and the links."""
    activities = [instance.activities[index] for index in topological_order(instance)]
    options = [list(_options(instance, activity)) for activity in activities]
    status_day = instance.progress.status_day
    last_day = max(instance.deadline_day, status_day)
    capacity = {resource.id: daily_capacity(resource, last_day).tolist() for resource in instance.resources}
    counts = cache(lambda calendar_id: working_days(instance, calendar_id, last_day).cumsum().tolist())
    past = {entry.activity_id for entry in instance.progress.activities}

    def keeps(link, earlier, later, begun):
        origin = earlier.start if link.type in FROM_START else earlier.finish
        point = later.finish if link.type in TO_FINISH else later.start
        between = counts(link.lag_calendar_id)[point] - counts(link.lag_calendar_id)[origin]
        return (begun and point <= status_day) or (between >= link.lag_days and (link.lag_days < 0 or point >= origin))

    def extend(chosen, used):
        if len(chosen) == len(activities):
            yield chosen
            return
        activity = activities[len(chosen)]
        begun = activity.id in past
        for option in options[len(chosen)]:
            if all(keeps(link, chosen[link.activity_id], option, begun) for link in activity.predecessors):
                held = {
                    (key, day): mode.uses[key] for day, mode in option.days if day > status_day for key in mode.uses
                }
                if all(used[key, day] + units <= capacity[key][day] + 1e-6 for (key, day), units in held.items()):
                    yield from extend({**chosen, activity.id: option}, used + Counter(held))

    return extend({}, Counter()) if all(options) else iter(())


def _keeps_shortest_run(activity, days, working):
    lengths = [1]
    for (before, old), (day, new) in pairwise(days):
        if old.id != new.id or working[before + 1 : day].any():
            lengths.append(0)
        lengths[-1] += 1
    return len(lengths) == 1 or min(lengths) >= activity.min_run_days


def _options(instance, activity):
    status_day = instance.progress.status_day
    past = next((entry for entry in instance.progress.activities if entry.activity_id == activity.id), None)
    last_day = min(instance.deadline_day, activity.deadline_day if activity.HasField("deadline_day") else math.inf)
    released = max(status_day, activity.release_day - 1)
    if not activity.work:
        points = range(released, last_day + 1) if past is None else [past.finish_day]
        yield from (Option((), point, point) for point in points)
        return
    modes = {mode.id: mode for mode in activity.modes}
    segments = sorted(past.segments, key=lambda segment: segment.first_day) if past else []
    done = tuple((day, modes[s.mode_id]) for s in segments for day in range(s.first_day, s.last_day + 1))
    working = working_days(instance, activity.calendar_id, last_day)

    def extend(days, after):
        if sum(mode.rate for _, mode in days) >= activity.work * (1 - 1e-9):
            if _keeps_shortest_run(activity, days[len(done) :], working):
                yield Option(days, days[0][0] - 1, days[-1][0])
            return
        open_days = [day for day in range(after + 1, last_day + 1) if working[day]]
        locked = activity.single_mode and len(days) > len(done)
        for day in open_days[:1] if activity.continuous and days else open_days:
            for mode in [days[-1][1]] if locked else modes.values():
                yield from extend((*days, (day, mode)), day)

    yield from extend(done, status_day if done else released)
