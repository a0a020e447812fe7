"""Narrows the windows of starts and finishes, by the links and by timetabling.

A continuous activity whose latest start is before its earliest finish works on all the days between, in every
schedule. What that leaves of a capacity can rule out days for the other activities.
"""

import math
from typing import NamedTuple

import numpy as np

from paysched_solver.bound.records import FINISH, START
from paysched_solver.compiled.arrays import Floats, Ints, Record, Records
from paysched_solver.compiled.jit import by_reference, inline, inner, kernel
from paysched_solver.tables.records import DONE, SLACK, Tables
from paysched_solver.tables.working_days import is_working

_MOST_ROUNDS = 30
_MOST_STEPS = 10_000_000  # Then it stops timetabling, with windows that are still true.


@by_reference
class Windows(NamedTuple):
    earliest: Ints  # By point.
    latest: Ints
    held: Floats  # [day, resource]: by the days that are certain.
    counted: Ints  # By activity: the points between which its days are in `held`, and the working days of its window.
    steps: Ints  # One count.


def narrow(tables: Tables, links: Records, across: Ints, earliest: Ints, latest: Ints) -> bool:
    """Changes the windows in place, and returns whether each is still open."""
    held = np.zeros((across.shape[1], tables.capacity.shape[1]))
    counted = np.zeros((len(tables.activities), 3), np.int32)
    return _narrow(
        tables, links, across, Windows(earliest.ravel(), latest.ravel(), held, counted, np.zeros(1, np.int32))
    )


@inline
def _follow_links(links: Records, across: Ints, earliest: Ints, latest: Ints) -> bool:
    for number in range(len(links)):
        link = links[number]
        earliest[link.target] = max(earliest[link.target], across[link.lag, earliest[link.source]])
        if earliest[link.target] > latest[link.target]:
            return False
    for number in range(len(links) - 1, -1, -1):
        link = links[number]
        while across[link.lag, latest[link.source]] > latest[link.target]:
            latest[link.source] -= 1
            if latest[link.source] < earliest[link.source]:
                return False
    return True


@inner
def _hold(tables: Tables, windows: Windows, index: int, sign: int) -> None:
    """Adds or takes away the least that any of its modes holds, on its counted days.

    Where it keeps one mode, those that are too slow for its window are left out.
    """
    activity, first, last = tables.activities[index], windows.counted[index, 0], windows.counted[index, 1]
    fastest = tables.modes[activity.first_mode]
    for row in range(fastest.first_use, fastest.end_use if first < last else 0):
        resource, least = tables.uses[row].resource, math.inf
        for number in range(activity.first_mode, activity.end_mode):
            mode, units = tables.modes[number], 0.0
            for other in range(mode.first_use, mode.end_use):
                units += tables.uses[other].units * (tables.uses[other].resource == resource)
            if not activity.single_mode or mode.days <= windows.counted[index, 2]:
                least = min(least, units)
            windows.steps[0] += mode.end_use - mode.first_use
        for day in range(first + 1, last + 1 if least < math.inf else 0):
            windows.held[day, resource] += sign * least * is_working(tables, activity.calendar, day)
        windows.steps[0] += last - first


@inline
def _most_work(tables: Tables, windows: Windows, first_mode: int, end_mode: int, day: int) -> float:
    for number in range(first_mode, end_mode):
        mode, fits = tables.modes[number], True
        for row in range(mode.first_use, mode.end_use):
            use = tables.uses[row]
            fits &= use.units + windows.held[day, use.resource] <= tables.capacity[day, use.resource] + 2 * SLACK
        windows.steps[0] += 1 + mode.end_use - mode.first_use
        if fits:
            return float(mode.share)
    return 0.0


@inner
def _reach(tables: Tables, windows: Windows, activity: Record, day: int, end: int, step: int) -> tuple[int, int]:
    """Going from `day` towards `end`: the first day on which it can work, and the first by which it can be done."""
    first_day = last_day = end
    for number in range(activity.first_mode, activity.end_mode if activity.single_mode else activity.first_mode + 1):
        began, done = end, 0.0
        for today in range(day, end, step):
            if is_working(tables, activity.calendar, today):
                share = _most_work(
                    tables, windows, number, number + 1 if activity.single_mode else activity.end_mode, today
                )
                began = today if share and not done else began
                done = done + share if share or not activity.continuous else 0.0
                if done >= activity.work_left - 2 * DONE and done:
                    first_day = began if (first_day - began) * step > 0 else first_day
                    last_day = today if (last_day - today) * step > 0 else last_day
                    break
    return first_day, last_day


@inline
def _timetable(tables: Tables, windows: Windows, index: int) -> int:
    """Returns 1 if it has narrowed the activity's windows or added to `held`, 0 if not, and -1 if it cannot be done."""
    activity, earliest, latest = tables.activities[index], windows.earliest, windows.latest
    start, finish, counted = 2 * index + START, 2 * index + FINISH, windows.counted[index]
    before = earliest[start] + earliest[finish] - latest[start] - latest[finish]
    _hold(tables, windows, index, -1)
    first, last = _reach(tables, windows, activity, earliest[start] + 1, latest[finish] + 1, 1)
    earliest[start], earliest[finish] = max(earliest[start], first - 1), max(earliest[finish], last)
    last, first = _reach(tables, windows, activity, latest[finish], earliest[start], -1)
    latest[start], latest[finish] = min(latest[start], first - 1), min(latest[finish], last)
    if earliest[start] > latest[start] or earliest[finish] > latest[finish]:
        return -1
    changed = before != earliest[start] + earliest[finish] - latest[start] - latest[finish]
    if activity.continuous and latest[start] < earliest[finish]:
        changed |= counted[0] != latest[start] or counted[1] != earliest[finish]
        counted[0], counted[1] = latest[start], earliest[finish]
        counted[2] = (
            tables.worked[activity.calendar, latest[finish]] - tables.worked[activity.calendar, earliest[start]]
        )
    _hold(tables, windows, index, 1)
    return int(changed)


@kernel
def _narrow(tables: Tables, links: Records, across: Ints, windows: Windows) -> bool:
    for _ in range(_MOST_ROUNDS):
        if not _follow_links(links, across, windows.earliest, windows.latest):
            return False
        changed = 0
        for index in range(len(tables.activities)):
            if tables.activities[index].resource_bits and windows.steps[0] < _MOST_STEPS:
                outcome = _timetable(tables, windows, index)
                if outcome < 0:
                    return False
                changed |= outcome
        if not changed:
            return True
    return _follow_links(links, across, windows.earliest, windows.latest)
