"""Finds one activity's best days and modes on the free capacity, by a dynamic program over (day, work done).

A row of the table holds, for each amount of work done by that day, the best value of getting there. The work is
measured on the activity's grid and lined up so that the finished amounts begin a block of their own.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.auto.placing import Bias, Replanner, Window, day_gain, finish_gain, rent
from paysched_solver.compiled.arrays import Record
from paysched_solver.compiled.jit import inline, inner
from paysched_solver.compiled.rng import Rng, uniform
from paysched_solver.compiled.vectors import LANES, filled, highest, load, raised, store
from paysched_solver.schedule.books import Books
from paysched_solver.schedule.layout import Layout, add_days, set_points
from paysched_solver.schedule.profile import fits
from paysched_solver.tables.records import DONE, Tables
from paysched_solver.tables.working_days import is_working

NEVER = np.float32(-1e30)
_REACHED = -1e29


class _Shape(NamedTuple):
    """Places in a row."""

    origin: int  # No work done.
    finished: int  # All of it done. From here to the row's end is as wide as the empty margin at its start.
    stride: int


@inline
def _whole_blocks(count: int) -> int:
    return (count + LANES - 1) // LANES * LANES


@inline
def _best_block(planner: Replanner, offset: int, first: int, end: int, block: object) -> object:
    """`block`, raised by what options `first` to `end` lead to from the row that holds `offset`."""
    for row in range(first, end):
        option = planner.options[np.uint64(row)]
        block = raised(block, load(planner.table, offset - option.rate), option.gain)
    return block


@inline
def _list_options(
    tables: Tables,
    books: Books,
    planner: Replanner,
    activity: Record,
    only_mode: int,
    day: int,
    end: int,
    usual_gain: float,
    bias: Bias,
    rng: Rng,
) -> int:
    """Adds the modes that fit on the day to the options, from `end`. Returns the new end."""
    spending = -day_gain(tables, bias, day, 0.0, 1.0)
    share_gain = activity.value * day_gain(tables, bias, day, 1.0, 0.0) - activity.fixed_cost * spending - usual_gain
    for number in range(max(activity.first_mode, only_mode), only_mode + 1 if only_mode >= 0 else activity.end_mode):
        mode = tables.modes[np.uint64(number)]
        if fits(tables, books.profile, mode, day):
            cost = mode.day_cost * spending + planner.surcharge[np.uint64(number)]
            cost += bias.price_scale * rent(tables, planner, mode, day, day)
            if bias.noise:
                cost += bias.noise * uniform(rng)
            option = planner.options[np.uint64(end)]
            option.mode, option.rate = number, 1 if only_mode >= 0 else mode.grid_rate
            option.gain = min(mode.share, activity.work_left) * share_gain - cost
            end += 1
    return end


@inline
def _fill_row(planner: Replanner, activity: Record, shape: _Shape, row: int) -> float:
    """Works out a row from the one before, and returns the best value of finishing on its day."""
    table, (origin, finished, stride) = planner.table, shape
    first, end, before = planner.row_ends[row - 1], planner.row_ends[row], (row - 1) * stride
    last = filled(NEVER)
    for offset in range(0, stride - finished, LANES):
        last = _best_block(planner, before + finished + offset, first, end, last)
        store(table, before + stride + offset, filled(NEVER))
        store(table, before + stride + finished + offset, filled(NEVER))
    for offset in range(before + stride - finished, before + finished, LANES):
        idle = filled(NEVER) if activity.continuous else load(table, offset)
        store(table, offset + stride, _best_block(planner, offset, first, end, idle))
    if activity.continuous and not activity.begun:
        table[before + stride + origin] = 0.0
    return float(highest(last))


@inline
def _trace_back(planner: Replanner, activity: Record, shape: _Shape, row: int) -> int:
    """Writes the path that finishes in `row` to `planner.path`, last day first. Returns its length."""
    origin, finished, stride = shape
    table, days, cell = planner.table, 0, -1
    while cell != origin and row:
        before = (row - 1) * stride
        value = table[before + cell] if cell >= 0 and not activity.continuous else NEVER
        chosen, previous = -1, cell
        for number in range(planner.row_ends[row - 1], planner.row_ends[row]):
            option = planner.options[number]
            first, end = (
                (finished - option.rate, finished) if cell < 0 else (cell - option.rate, cell - option.rate + 1)
            )
            for source in range(first, end):
                if table[before + source] + option.gain > value:
                    value, chosen, previous = table[before + source] + option.gain, option.mode, source
        if chosen >= 0:
            planner.path[days].day, planner.path[days].mode = planner.row_days[row], chosen
            days += 1
        cell, row = previous, row - 1
    return days


@inline
def _settle(tables: Tables, layout: Layout, planner: Replanner, index: int, days: int) -> bool:
    """Turns the traced days into runs, and ends them where the real work does. Returns whether it does."""
    activity, span = tables.activities[index], layout.spans[index]
    work_left, span.runs, span.broken = activity.work_left, 0, 0
    while work_left > DONE and days:
        days -= 1
        step = planner.path[days]
        add_days(layout, activity, span, step.mode, tables.worked[activity.calendar, step.day - 1], 1)
        work_left -= tables.modes[step.mode].share
    set_points(tables, layout, activity, span)
    return bool(work_left <= DONE)


@inner
def place_by_program(
    tables: Tables,
    layout: Layout,
    books: Books,
    planner: Replanner,
    index: int,
    only_mode: int,
    window: Window,
    bias: Bias,
    rng: Rng,
) -> bool:
    """Writes the activity's best placement to `layout`, in any of its modes if `only_mode` is -1. False if none."""
    activity, table = tables.activities[index], planner.table
    work, fastest = activity.grid_work, tables.modes[activity.first_mode].grid_rate
    if only_mode >= 0:
        work, fastest = tables.modes[only_mode].days, 1
    margin = _whole_blocks(fastest)
    finished = margin + _whole_blocks(work)
    origin, stride = finished - work, finished + margin
    shape = _Shape(origin, finished, stride)
    for offset in range(0, stride, LANES):
        store(table, offset, filled(NEVER))
    table[origin] = 0.0

    # Any path earns the whole value, so only the differences between days count. That also keeps small the error of
    # crediting the last day with a full day's work.
    usual_gain = day_gain(tables, bias, layout.spans[index].finish, activity.value, activity.fixed_cost)
    best_value, best_row, row, end = _REACHED, 0, 0, 0
    for day in range(window.earliest_start + 1, window.latest_finish + 1):
        if not is_working(tables, activity.calendar, day):
            continue
        first = end
        end = _list_options(tables, books, planner, activity, only_mode, day, first, usual_gain, bias, rng)
        if first == end and not activity.continuous:
            continue
        if (row + 2) * stride > len(table):
            break
        if day > window.latest_start + 1:
            table[row * stride + origin] = NEVER
        row += 1
        planner.row_days[row], planner.row_ends[row] = day, end
        value = _fill_row(planner, activity, shape, row)
        if value > _REACHED and day >= window.earliest_finish:
            value += finish_gain(tables, index, bias, day)
            if value > best_value:
                best_value, best_row = value, row
    if not best_row:
        return False
    days = _trace_back(planner, activity, shape, best_row)
    return _settle(tables, layout, planner, index, days) and layout.spans[index].finish >= window.earliest_finish
