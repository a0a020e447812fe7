"""The links between activities."""

from collections.abc import Mapping

from paysched.v1.instance_pb2 import (
    LINK_TYPE_FINISH_TO_FINISH,
    LINK_TYPE_START_TO_FINISH,
    LINK_TYPE_START_TO_START,
    Activity,
    Instance,
)
from paysched_solver.model.calendars import WorkingDayCounts

FROM_START = frozenset({LINK_TYPE_START_TO_START, LINK_TYPE_START_TO_FINISH})
TO_FINISH = frozenset({LINK_TYPE_FINISH_TO_FINISH, LINK_TYPE_START_TO_FINISH})

Points = tuple[int, int]
"""An activity's start point and finish point."""


def linked_points(activity: Activity, points: Mapping[str, Points], counts: WorkingDayCounts) -> Points:
    """The earliest start and finish that an activity's links allow, given its predecessors' points by id."""
    least = [0, 0]
    for link in activity.predecessors[:]:
        point = points[link.activity_id][link.type not in FROM_START]
        if link.lag_days:
            point = counts.first_point(link.lag_calendar_id, point, link.lag_days)
        end = link.type in TO_FINISH
        least[end] = max(least[end], point)
    return least[0], least[1]


def activity_indices(instance: Instance) -> dict[str, int]:
    """Each activity's position, by id."""
    return {activity.id: index for index, activity in enumerate(instance.activities)}


def topological_order(instance: Instance) -> list[int]:
    """The activities' positions, each after all its predecessors."""
    indices = activity_indices(instance)
    return ordered([[indices[link.activity_id] for link in activity.predecessors] for activity in instance.activities])


def ordered(predecessors: list[list[int]]) -> list[int]:
    """Kahn's algorithm. Whatever is on a cycle, or follows one, is left out."""
    successors: list[list[int]] = [[] for _ in predecessors]
    for index, earlier in enumerate(predecessors):
        for predecessor in earlier:
            successors[predecessor].append(index)
    waiting = [len(earlier) for earlier in predecessors]
    order = [index for index, count in enumerate(waiting) if not count]
    for index in order:
        for successor in successors[index]:
            waiting[successor] -= 1
            if not waiting[successor]:
                order.append(successor)
    return order


def find_cycles(predecessors: list[list[int]]) -> list[list[int]]:
    """Cycles that share no activity, each from predecessor to successor. Empty only if there is no cycle."""
    stuck = set(range(len(predecessors))).difference(ordered(predecessors))
    cycles = []
    for origin in sorted(stuck):
        path = {origin: 0} if origin in stuck else {}
        branches = [iter(predecessors[origin])]
        while path:
            earlier = next((index for index in branches[-1] if index in stuck), None)
            if earlier is None:
                stuck.remove(path.popitem()[0])
                branches.pop()
            elif earlier in path:
                cycles.append([path.popitem()[0] for _ in range(len(path) - path[earlier])])
                stuck.difference_update(cycles[-1])
                del branches[len(path) :]
            else:
                path[earlier] = len(path)
                branches.append(iter(predecessors[earlier]))
    return cycles
