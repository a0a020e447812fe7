"""A quick legal plan, from which a generated project takes its capacities and dates. It counts in working days."""

import heapq
import math
from collections import Counter
from typing import NamedTuple

from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched_solver.model.network import FROM_START, TO_FINISH
from paysched_solver.model.work import days_needed


class Place(NamedTuple):
    """An activity's two points."""

    start: int
    finish: int


def planned_mode(activity: Activity) -> Mode:
    """The middle crew."""
    return activity.modes[(len(activity.modes) - 1) // 2]


def _duration(activity: Activity) -> int:
    return days_needed(activity.work, planned_mode(activity).rate)


def _earliest_start(activity: Activity, duration: int, places: dict[str, Place]) -> int:
    start = 0
    for link in activity.predecessors:
        place = places[link.activity_id]
        point = (place.start if link.type in FROM_START else place.finish) + link.lag_days
        start = max(start, point - duration if link.type in TO_FINISH else point)
    return start


def earliest_places(instance: Instance) -> dict[str, Place]:
    """With unlimited resources. Activities are listed after their predecessors."""
    places: dict[str, Place] = {}
    for activity in instance.activities:
        duration = _duration(activity)
        start = _earliest_start(activity, duration, places)
        places[activity.id] = Place(start, start + duration)
    return places


def planned_unit_days(instance: Instance) -> Counter[str]:
    """The whole units that the plan holds, summed over its days, by resource id."""
    total: Counter[str] = Counter()
    for activity in instance.activities:
        duration = _duration(activity)
        for key, units in planned_mode(activity).uses.items():
            total[key] += math.ceil(units) * duration
    return total


def levelled_places(instance: Instance) -> dict[str, Place]:
    """Within the capacities: whichever activity is ready first takes the units that come free first."""
    activities = instance.activities
    free_from = {resource.id: [0] * int(resource.capacity) for resource in instance.resources}
    successors: dict[str, list[int]] = {activity.id: [] for activity in activities}
    for index, activity in enumerate(activities):
        for link in activity.predecessors:
            successors[link.activity_id].append(index)
    waiting = [len(activity.predecessors) for activity in activities]
    ready = [(0, index) for index, count in enumerate(waiting) if not count]
    places: dict[str, Place] = {}
    while ready:
        earliest, index = heapq.heappop(ready)
        activity = activities[index]
        units = [key for key, held in planned_mode(activity).uses.items() for _ in range(math.ceil(held))]
        start = max(earliest, *(heapq.heappop(free_from[key]) for key in units))
        place = places[activity.id] = Place(start, start + _duration(activity))
        for key in units:
            heapq.heappush(free_from[key], place.finish)
        for later in successors[activity.id]:
            waiting[later] -= 1
            if not waiting[later]:
                successor = activities[later]
                heapq.heappush(ready, (_earliest_start(successor, _duration(successor), places), later))
    return places
