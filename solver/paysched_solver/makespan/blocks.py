"""A bare picture of the project, for finding its shortest length: each activity is one block of working days.

It knows links, constant capacities and total limits, but no dates and no money. That makes it the same run forwards
and backwards, and several times as quick to decode as the full model.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import Floats, Ints, Record, Words, owners_of
from paysched_solver.compiled.jit import by_reference, inline, inner
from paysched_solver.compiled.rng import Rng, uniform
from paysched_solver.compiled.vectors import LANES, fitting_days, lowest_bit, take_days
from paysched_solver.makespan import tuning
from paysched_solver.tables.records import SLACK, Tables

ORDER, MODE, START, FINISH = range(4)  # The rows of a schedule: the list, then three by activity. No mode is -1.
TOO_LONG = 1 << 30
_LONGEST_RUN = 32


@by_reference
class Workspace(NamedTuple):
    free: Words  # [word, day]
    draws: Floats  # [mode, resource]: of all its days, in usual draws of one activity. The last row, for -1, is 0.
    stock: Floats  # In the same units.
    left: Floats  # Of the stock, by the schedule in hand.
    loads: Floats  # By mode: what its draws count as, in days. It breaks ties between schedules of one length.
    counts: Ints
    listed: Ints
    longest: int


def usual_draws(tables: Tables) -> tuple[Floats, Floats]:
    """`Workspace.draws` and `Workspace.stock`."""
    modes = tables.modes
    draws = np.zeros((len(modes) + 1, len(tables.stock)))
    owners = owners_of(modes, "draw")
    draws[owners, tables.draws["resource"]] = tables.draws["units"] * modes["days"][owners]
    usual = (draws.sum(axis=0) + 1e-9) / np.count_nonzero(draws, axis=0).clip(1)
    return draws / usual, (tables.stock + SLACK / 2) / usual


def new_workspace(tables: Tables) -> Workspace:
    (draws, stock), longest = usual_draws(tables), tables.horizon
    free = np.zeros((len(tables.packed_capacity), longest + 8 * LANES), np.int64)
    counts, listed = np.zeros(longest + 2, np.int32), np.zeros(len(tables.activities), np.int32)
    return Workspace(free, draws, stock, stock.copy(), tuning.DRAW_DAYS * draws.sum(axis=1), counts, listed, longest)


@inline
def _open_days(space: Workspace, demand: Record, day: int) -> int:
    """One bit for each of 48 days from `day`."""
    offset, bits = demand.word * space.free.shape[1] + day, 0
    for block in range(0, 3 * LANES, LANES):
        bits |= fitting_days(space.free, offset + block, demand.packed, demand.guard) << block
    return bits


@inline
def _first_gap(tables: Tables, space: Workspace, mode: Record, start: int, limit: int) -> int:
    """The first point from `start` at which the mode's days fit in a row; or one from which they pass `limit`."""
    covered = 0
    while covered < mode.days and start + mode.days <= limit:
        wanted = min(_LONGEST_RUN, mode.days - covered)
        runs = _open_days(space, mode, start + covered)
        for more in range(mode.first_demand + 1, mode.end_demand):
            runs &= _open_days(space, tables.demands[more], start + covered)
        length = 1
        for _ in range(5):
            shift = min(length, wanted - length)
            runs &= runs >> shift
            length += shift
        if covered and not runs & 1:
            start, covered = start + covered + 1, 0
        elif runs:
            start, covered = start + lowest_bit(runs), covered + wanted
        else:
            start += 3 * LANES + 1 - wanted
    return start


@inline
def _occupy(space: Workspace, demand: Record, start: int, days: int) -> None:
    for done in range(0, days, LANES):
        take_days(space.free, demand.word * space.free.shape[1] + start + done, demand.packed, days - done)


@inline
def excess_after(space: Workspace, old: int, new: int) -> float:
    """By how much the total limits are passed if mode `new` replaces `old`."""
    excess = 0.0
    for resource in range(len(space.left)):
        excess += max(0.0, space.draws[new, resource] - space.draws[old, resource] - space.left[resource])
    return excess


@inline
def switch_mode(space: Workspace, schedule: Ints, index: int, new: int) -> None:
    for resource in range(len(space.left)):
        space.left[resource] += space.draws[schedule[MODE, index], resource] - space.draws[new, resource]
    schedule[MODE, index] = new


@inline
def _bounds(tables: Tables, schedule: Ints, activity: Record, backwards: bool) -> tuple[int, int]:
    """The least start and finish that the links allow, counted in the direction of the pass."""
    links = tables.successors if backwards else tables.predecessors
    first = activity.first_successor if backwards else activity.first_predecessor
    end = activity.end_successor if backwards else activity.end_predecessor
    start = finish = 0
    for row in range(first, end):
        link = links[np.uint64(row)]
        from_start, to_finish = (link.to_finish, link.from_start) if backwards else (link.from_start, link.to_finish)
        point = schedule[np.uint64(FINISH - from_start), np.uint64(link.other)] + link.lag
        start, finish = max(start, 0 if to_finish else point), max(finish, point if to_finish else 0)
    return start, finish


@inline
def _reconsider(
    tables: Tables,
    space: Workspace,
    schedule: Ints,
    index: int,
    least: tuple[int, int],
    start: int,
    limit: int,
    spare_until: int,
) -> int:
    """Switches to a mode that finishes sooner; or to one that draws less, if it finishes by `spare_until`.

    Returns the start in the mode chosen.
    """
    activity = tables.activities[index]
    for other in range(activity.first_mode, activity.end_mode):
        number, rival = schedule[MODE, index], tables.modes[np.uint64(other)]
        finish, lighter = start + tables.modes[np.uint64(number)].days, space.loads[other] < space.loads[number]
        beat = max(finish, spare_until) if lighter else finish - 1 if finish > spare_until else 0
        beat = min(beat, limit)
        earliest = max(least[0], least[1] - rival.days)
        if other == number or earliest + rival.days > beat:
            continue
        if excess_after(space, number, other) <= excess_after(space, number, number):
            gap = _first_gap(tables, space, rival, earliest, beat)
            if gap + rival.days <= beat:
                switch_mode(space, schedule, index, other)
                start = gap
    return start


@inner
def pack(tables: Tables, space: Workspace, schedule: Ints, backwards: bool, limit: int, retry: float, rng: Rng) -> int:
    """Places the blocks in the list's order, or from its end, and returns the length; TOO_LONG if it passes `limit`.

    With the chance `retry`, an activity's mode is reconsidered. Under a limit it may then use up the float that the
    last pass, made the other way, has shown it to have.
    """
    for word in range(len(space.free)):
        space.free[word, : limit + 1] = tables.packed_capacity[word, -1]
    count, length = schedule.shape[1], 0
    for turn in range(count):
        index = schedule[ORDER, np.uint64(count - 1 - turn if backwards else turn)]
        activity = tables.activities[index]
        least_start, least_finish = _bounds(tables, schedule, activity, backwards)
        start = finish = max(least_start, least_finish)
        number = schedule[MODE, index]
        if number >= 0:
            mode = tables.modes[np.uint64(number)]
            start = _first_gap(tables, space, mode, max(least_start, least_finish - mode.days), limit)
            if activity.end_mode - activity.first_mode > 1 and (start + mode.days > limit or uniform(rng) < retry):
                latest = limit - schedule[START, index] if backwards else schedule[FINISH, index]
                spare_until = latest - 1 if limit < space.longest else 0
                least = least_start, least_finish
                start = _reconsider(tables, space, schedule, index, least, start, limit, spare_until)
                mode = tables.modes[np.uint64(schedule[MODE, index])]
            finish = start + mode.days
            if finish <= limit:
                _occupy(space, mode, start, mode.days)
                for more in range(mode.first_demand + 1, mode.end_demand):
                    _occupy(space, tables.demands[more], start, mode.days)
        if finish > limit:
            return TOO_LONG
        schedule[START, index], schedule[FINISH, index] = start, finish
        length = max(length, finish)
    return length


@inner
def relist(space: Workspace, schedule: Ints, backwards: bool, length: int) -> None:
    """After a pass, sorts the list by finish in that direction, so that a pass the other way is no longer."""
    counts, count = space.counts, schedule.shape[1]
    counts[: length + 2] = 0
    for position in range(count):
        index = schedule[ORDER, position]
        if backwards:
            schedule[START, index], schedule[FINISH, index] = (
                length - schedule[FINISH, index],
                length - schedule[START, index],
            )
        space.listed[position] = index
        counts[np.uint64(schedule[FINISH - backwards, index] + 1)] += 1
    for point in range(length):
        counts[point + 1] += counts[point]
    for index in space.listed:
        key = np.uint64(schedule[FINISH - backwards, np.uint64(index)])
        schedule[ORDER, np.uint64(counts[key])] = index
        counts[key] += 1
