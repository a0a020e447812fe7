"""Free capacity as a step function of the site day, one for each word of packed capacities.

A word's value on site day n has the cell `word * stride + n`. A bit marks each cell at which a step begins, and only
those cells are kept up to date. So checking or taking a run costs in proportion to the steps that it covers.

Where the tables are dense, every cell is kept up to date, and they are handled sixteen at a time.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import Record, Words
from paysched_solver.compiled.jit import by_reference, inline, inner
from paysched_solver.compiled.vectors import LANES, copy_days, fitting_days, highest_bit, lowest_bit, take_days
from paysched_solver.tables.records import Tables


@by_reference
class Profile(NamedTuple):
    free: Words  # By cell. Nothing is free before the first site day or after the last.
    steps: Words  # A bit for each cell.
    stride: int


def new_profile(tables: Tables) -> Profile:
    stride = (len(tables.site_day) + 2 * LANES) // 64 * 64 + 64
    free = np.zeros((len(tables.packed_capacity), stride), np.int64)
    free[:, 1 : len(tables.site_day)] = tables.packed_capacity[:, tables.site_day[1:]]
    steps = np.packbits(np.diff(free, prepend=-1) != 0, bitorder="little").view("<i8").astype(np.int64)
    return Profile(free.ravel(), steps, stride)


@inline
def _step_at(profile: Profile, cell: int) -> int:
    """Where the step that holds this cell begins."""
    block = cell >> 6
    bits = profile.steps[np.uint64(block)] & ~(-2 << (cell & 63))
    while not bits:
        block -= 1
        bits = profile.steps[np.uint64(block)]
    return int((block << 6) + highest_bit(bits))


@inline
def _step_after(profile: Profile, cell: int, end: int) -> int:
    """Where the next step begins, or else some cell from `end` on."""
    block = cell >> 6
    bits = profile.steps[np.uint64(block)] & (-2 << (cell & 63))
    while not bits and (block + 1) << 6 < end:
        block += 1
        bits = profile.steps[np.uint64(block)]
    return int((block << 6) + lowest_bit(bits))


@inline
def _first_with(tables: Tables, profile: Profile, demand: Record, first: int, end: int, room: bool) -> int:
    """The first site day from `first` that has room for the demand, or has none; else some day from `end` on."""
    origin = demand.word * profile.stride
    cell, end = origin + first, origin + end
    if tables.dense:
        others = 0 if room else (1 << LANES) - 1
        while cell < end:
            bits = fitting_days(profile.free, cell, demand.packed, demand.guard) ^ others
            if bits:
                return int(cell + lowest_bit(bits) - origin)
            cell += LANES
        return int(cell - origin)
    step = _step_at(profile, cell)
    while cell < end and ((profile.free[np.uint64(step)] - demand.packed) & demand.guard == demand.guard) != room:
        cell = step = _step_after(profile, cell, end)
    return int(cell - origin)


@inline
def fits(tables: Tables, profile: Profile, mode: Record, day: int) -> bool:
    """The day must be a working day of the mode's activity."""
    if tables.dense and mode.end_demand - mode.first_demand == 1:
        free = profile.free[np.uint64(mode.word * profile.stride + tables.site_count[np.uint64(day)])]
        return bool((free - mode.packed) & mode.guard == mode.guard)
    for number in range(mode.first_demand, mode.end_demand):
        demand = tables.demands[np.uint64(number)]
        cell = demand.word * profile.stride + tables.site_count[np.uint64(day)]
        free = profile.free[np.uint64(cell if tables.dense else _step_at(profile, cell))]
        if (free - demand.packed) & demand.guard != demand.guard:
            return False
    return True


@inline
def days_with_room(tables: Tables, profile: Profile, mode: Record, calendar: int, before: int, most: int) -> int:
    """On how many working days in a row, after the first `before`, the mode fits. It counts no more than `most`."""
    row = np.uint64(calendar)
    for number in range(mode.first_demand, mode.end_demand):
        passed, end = before, tables.site_number[row, np.uint64(before + most)] + 1
        while passed < before + most:
            first = tables.site_number[row, np.uint64(passed + 1)]
            short = _first_with(tables, profile, tables.demands[np.uint64(number)], first, end, False)
            if short >= end:
                break
            passed = tables.worked_by_site[row, np.uint64(short)]
            if tables.site_number[row, np.uint64(passed)] == short:
                most = passed - 1 - before
    return most


@inline
def days_without_room(tables: Tables, profile: Profile, mode: Record, calendar: int, before: int, most: int) -> int:
    """Some working days in a row, after the first `before`, on none of which the mode fits. At most `most`."""
    row, passed = np.uint64(calendar), before
    end = tables.site_number[row, np.uint64(before + most)] + 1
    for number in range(mode.first_demand, mode.end_demand):
        first = tables.site_number[row, np.uint64(passed + 1)]
        free = _first_with(tables, profile, tables.demands[np.uint64(number)], first, end, True)
        if free >= end:
            return most
        passed = tables.worked_by_site[row, np.uint64(free - 1)]
    return int(passed - before)


@inner
def first_fit(tables: Tables, profile: Profile, mode: Record, calendar: int, before: int, latest: int) -> int:
    """The fewest working days, from `before` to `latest`, after which the mode's days fit in a row; else more."""
    while before <= latest:
        days = days_with_room(tables, profile, mode, calendar, before, mode.days)
        if days == mode.days:
            break
        before += days
        before += days_without_room(tables, profile, mode, calendar, before, max(1, latest + 1 - before))
    return before


@inline
def _take(tables: Tables, profile: Profile, first: int, end: int, packed: int) -> None:
    free, steps = profile.free, profile.steps
    if tables.dense:
        for cell in range(first, end, LANES):
            take_days(free, cell, packed, end - cell)
        return
    previous = level = free[np.uint64(_step_at(profile, first - 1))]
    if steps[np.uint64(first >> 6)] >> (first & 63) & 1:
        level = free[np.uint64(first)]
    free[np.uint64(first)] = level - packed
    cell = _step_after(profile, first, end + 1)
    while cell < end:
        level = free[np.uint64(cell)]
        free[np.uint64(cell)] = level - packed
        cell = _step_after(profile, cell, end + 1)
    following = free[np.uint64(end)] if cell == end else level
    free[np.uint64(end)] = following
    _mark(steps, first, free[np.uint64(first)] != previous)
    _mark(steps, end, following != level - packed)


@inline
def _mark(steps: Words, cell: int, begins_step: bool) -> None:
    block = np.uint64(cell >> 6)
    steps[block] = steps[block] & ~(1 << (cell & 63)) | np.int64(begins_step) << (cell & 63)


@inline
def take_run(tables: Tables, profile: Profile, calendar: int, run: Record, sign: int) -> None:
    """Takes what the run holds (`sign` 1), or gives it back (`sign` -1)."""
    mode, row, passed = tables.modes[np.uint64(run.mode)], np.uint64(calendar), run.before
    while passed < run.before + run.days and mode.end_demand > mode.first_demand:
        first = tables.site_number[row, np.uint64(passed + 1)]
        days = min(tables.stretch_end[row, np.uint64(passed + 1)], run.before + run.days) - passed
        for number in range(mode.first_demand, mode.end_demand):
            demand = tables.demands[np.uint64(number)]
            cell = demand.word * profile.stride + first
            _take(tables, profile, cell, cell + days, sign * demand.packed)
        passed += days


@inline
def copy_profile(tables: Tables, source: Profile, target: Profile, first_point: int, last_point: int) -> None:
    """Copies at least the days between these points, and the step that follows them."""
    first, end = tables.site_count[first_point], tables.site_count[last_point] + 2
    for origin in range(0, len(source.free), source.stride):
        if tables.dense:
            for cell in range(origin + first, origin + end, LANES):
                copy_days(source.free, target.free, cell)
            continue
        for block in range((origin + first) >> 6, (origin + end + 63) >> 6):
            bits = target.steps[np.uint64(block)] = source.steps[np.uint64(block)]
            while bits:
                cell = (block << 6) + lowest_bit(bits)
                target.free[np.uint64(cell)] = source.free[np.uint64(cell)]
                bits &= bits - 1
