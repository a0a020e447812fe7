"""Quick proofs that an instance has no legal schedule."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain, islice

import numpy as np

from paysched.v1.finding_pb2 import Violation
from paysched.v1.instance_pb2 import Instance
from paysched_solver.model import wording
from paysched_solver.model.activity_rules import deadline_of
from paysched_solver.model.calendars import day_text, working_days
from paysched_solver.model.capacity import CAPACITY_TOLERANCE, daily_capacity, is_limited
from paysched_solver.model.critical_path import CriticalPath
from paysched_solver.model.limits import MAX_FINDINGS
from paysched_solver.model.remaining import Remaining, remaining_work
from paysched_solver.model.wording import figure, quoted

_MAX_CHAINS = 10
_ROUNDING = 1 + 1e-9

_Needs = dict[str, dict[int, float]]
"""By resource id and then activity, the least unit-days still to be used."""


def find_obstacles(instance: Instance) -> list[Violation]:
    """Each entry proves on its own that a valid instance is infeasible. An empty list proves nothing."""
    remaining = remaining_work(instance)
    path = CriticalPath(instance, remaining)
    needs: _Needs = defaultdict(dict)
    for index, left in enumerate(remaining):
        for resource_id, unit_days in left.least_uses().items():
            if unit_days:
                needs[resource_id][index] = unit_days
    late = list(islice(_late_chains(instance, remaining, path), _MAX_CHAINS))
    # A late chain squeezes every resource on it, and naming those would only hide the cause.
    short = [] if late else _short_resources(instance, path, needs)
    return list(islice(chain(late, short, _exhausted_resources(instance, remaining, needs)), MAX_FINDINGS))


def _late_chains(instance: Instance, remaining: list[Remaining], path: CriticalPath) -> Iterator[Violation]:
    """For each deadline that cannot be met, the chain that misses it by most."""
    worst: dict[int, int] = {}
    for index, finish in path.finishes.items():
        deadline = deadline_of(instance, remaining[index].activity)
        if remaining[index].finish_point is not None or finish.point <= deadline:
            continue
        if finish.point >= path.finishes[worst.get(deadline, index)].point:
            worst[deadline] = index
    for deadline, index in sorted(worst.items(), key=lambda item: item[0] - path.finishes[item[1]].point):
        finish = path.finishes[index]
        ids = [instance.activities[step].id for step in finish.chain()]
        whose = "the project's" if deadline == instance.deadline_day else "its"
        message = (
            f"{quoted(ids[-1])} cannot finish before {day_text(instance, finish.point)}, even with the fastest crews, "
            f"but {whose} deadline is {day_text(instance, deadline)}"
        )
        if len(ids) > 1:
            message += f"; the critical path is {wording.chain(ids)}"
        yield Violation(code="CRITICAL_PATH_TOO_LONG", message=message, activity_ids=ids, day=finish.point)


def _short_resources(instance: Instance, path: CriticalPath, needs: _Needs) -> Iterator[Violation]:
    """Resources that cannot supply the work due by some deadline, even if fully used on every working day."""
    working = cache(lambda calendar_id: working_days(instance, calendar_id, instance.deadline_day))
    calendar_ids = [activity.calendar_id for activity in instance.activities]
    deadlines = [deadline_of(instance, activity) for activity in instance.activities]
    for resource in instance.resources:
        if not is_limited(resource) or not (users := needs[resource.id]):
            continue
        usable = np.any([working(calendar_id) for calendar_id in {calendar_ids[index] for index in users}], axis=0)
        first_day = max(instance.progress.status_day, min(path.starts[index].point for index in users)) + 1
        usable[:first_day] = False
        supply = np.cumsum(np.where(usable, daily_capacity(resource, instance.deadline_day), 0))
        demand = np.cumsum(np.bincount([deadlines[index] for index in users], list(users.values()), len(supply)))
        short = np.flatnonzero(demand > _ROUNDING * (supply + CAPACITY_TOLERANCE * np.cumsum(usable)))
        if short.size:
            day = int(short[0])
            message = (
                f"the work due by {day_text(instance, day)} needs at least {figure(round(demand[day], 4))} unit-days "
                f"of {quoted(resource.id)}, but only {figure(supply[day])} are available by then"
            )
            yield Violation(code="RESOURCE_TOO_SCARCE", message=message, resource_id=resource.id, day=day)


def _exhausted_resources(instance: Instance, remaining: list[Remaining], needs: _Needs) -> Iterator[Violation]:
    """Resources whose total limit is below the least possible use."""
    used: dict[str, float] = defaultdict(float)
    for left in remaining:
        for first, last, mode_id in left.past:
            mode = next(mode for mode in left.activity.modes if mode.id == mode_id)
            for resource_id, units in mode.uses.items():
                used[resource_id] += units * (last - first + 1)
    for resource in instance.resources:
        least = used[resource.id] + sum(needs[resource.id].values())
        if resource.HasField("total_limit") and least > _ROUNDING * (resource.total_limit + CAPACITY_TOLERANCE):
            message = (
                f"the project needs at least {figure(round(least, 4))} unit-days of {quoted(resource.id)}, "
                f"but its total limit is {figure(resource.total_limit)}"
            )
            yield Violation(code="TOTAL_LIMIT_TOO_LOW", message=message, resource_id=resource.id)
