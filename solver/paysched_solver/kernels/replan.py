"""Finds one activity's best days and modes on the free capacity, by a dynamic program over (day, work done).

A row of the table holds, for each amount of work done by that day, the best value of getting there. The work is
measured on the activity's grid and lined up so that the finished amounts begin a block of their own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from paysched_solver.kernels.booking import finish_value, fits
from paysched_solver.kernels.calendar import is_working
from paysched_solver.kernels.chance import Dice, uniform
from paysched_solver.kernels.jit import inline, inner
from paysched_solver.kernels.plan import Books, Layout
from paysched_solver.kernels.references import by_reference
from paysched_solver.kernels.vectors import LANES, filled, highest, load, raised, store
from paysched_solver.tables.records import DONE, FLOAT, INT, Floats, Ints, Record, Records, Tables, record

NEVER = np.float32(-1e30)
_REACHED = -1e29
_CELLS = 1 << 23  # Only the rows that are used take memory.

WEIGHT = record(earned=FLOAT, spent=FLOAT)  # What a unit of value earned, or of money spent, on a day does to the NPV.
OPTION = record(mode=INT, rate=INT, gain=np.float32)


class Window(NamedTuple):
    """The points between which an activity may start and finish."""

    earliest_start: int
    latest_start: int
    earliest_finish: int
    latest_finish: int


class Bias(NamedTuple):
    """What a placement is charged besides its own cash."""

    price_scale: float  # Of the resource prices.
    noise: float  # The most that is added at random to a day's cost, as money.
    urgency: float  # For each day that it finishes later.
    completion: int  # Each day after this one costs `overrun` more.
    overrun: float


class _Shape(NamedTuple):
    """Places in a row."""

    origin: int  # No work done.
    finished: int  # All of it done. From here to the row's end is as wide as the empty margin at its start.
    stride: int


@by_reference
class Replanner(NamedTuple):
    weights: Records  # By day.
    prices: Floats  # [day, resource]: what a unit of capacity is worth to other activities.
    surcharge: Floats  # By mode, for a day.
    table: NDArray[np.float32]
    row_days: Ints
    row_ends: Ints  # A row's options end here.
    options: Records


def new_replanner(tables: Tables) -> Replanner:
    days = tables.terms.horizon + 2
    most_modes = int((tables.activities["end_mode"] - tables.activities["first_mode"]).max())
    return Replanner(
        weights=np.zeros(days, WEIGHT),
        prices=np.zeros(tables.capacity.shape),
        surcharge=np.zeros(len(tables.modes)),
        table=np.zeros(_CELLS, np.float32),
        row_days=np.zeros(days, np.int32),
        row_ends=np.zeros(days, np.int32),
        options=np.zeros(days * most_modes, OPTION),
    )


@inline
def _whole_blocks(count: int) -> int:
    return (count + LANES - 1) // LANES * LANES


@inline
def _share_gain(planner: Replanner, activity: Record, day: int) -> float:
    weight = planner.weights[np.uint64(day)]
    return float(activity.value * weight.earned - activity.fixed_cost * weight.spent)


@inline
def _day_cost(tables: Tables, planner: Replanner, number: int, day: int, price_scale: float) -> float:
    mode, rent = tables.modes[np.uint64(number)], 0.0
    for row in range(mode.first_use, mode.end_use):
        use = tables.uses[np.uint64(row)]
        rent += use.units * planner.prices[np.uint64(day), np.uint64(use.resource)]
    spent = mode.day_cost * planner.weights[np.uint64(day)].spent
    return float(spent + planner.surcharge[np.uint64(number)] + price_scale * rent)


@inline
def finish_gain(tables: Tables, activity: Record, bias: Bias, day: int) -> float:
    return finish_value(tables, activity, day) - bias.urgency * day - bias.overrun * max(0, day - bias.completion)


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
    dice: Dice,
) -> int:
    """Adds the modes that fit on the day to the options, from `end`. Returns the new end."""
    share_gain = _share_gain(planner, activity, day) - usual_gain
    for number in range(max(activity.first_mode, only_mode), only_mode + 1 if only_mode >= 0 else activity.end_mode):
        mode = tables.modes[np.uint64(number)]
        if fits(tables, books, mode, day):
            cost = _day_cost(tables, planner, number, day, bias.price_scale)
            if bias.noise:
                cost += bias.noise * uniform(dice)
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
def _trace_back(planner: Replanner, layout: Layout, activity: Record, shape: _Shape, row: int) -> int:
    """Writes the path that finishes in `row` to the activity's slots, last day first. Returns its length."""
    origin, finished, stride = shape
    table, slot, cell = planner.table, activity.first_slot, -1
    while cell != origin and slot < activity.end_slot:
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
            layout.slots[slot].day, layout.slots[slot].mode = planner.row_days[row], chosen
            slot += 1
        cell, row = previous, row - 1
    return int(slot - activity.first_slot)


@inline
def _settle(tables: Tables, layout: Layout, index: int, days: int) -> bool:
    """Turns the traced slots round, and ends them where the real work does. Returns whether it does."""
    activity, span, slots = tables.activities[index], layout.spans[index], layout.slots
    for turn in range(days // 2):
        early, late = slots[activity.first_slot + turn], slots[activity.first_slot + days - 1 - turn]
        early.day, early.mode, late.day, late.mode = late.day, late.mode, early.day, early.mode
    work_left, span.days, span.broken = activity.work_left, 0, 0
    while work_left > DONE and span.days < days:
        slot = slots[activity.first_slot + span.days]
        work_left -= tables.modes[slot.mode].share
        span.finish = slot.day
        span.days += 1
    span.start = activity.earliest_start if activity.begun else slots[activity.first_slot].day - 1
    return bool(work_left <= DONE)


@inner
def replan(
    tables: Tables,
    layout: Layout,
    books: Books,
    planner: Replanner,
    index: int,
    only_mode: int,
    window: Window,
    bias: Bias,
    dice: Dice,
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
    usual_gain = _share_gain(planner, activity, layout.spans[index].finish)
    best_value, best_row, row, end = _REACHED, 0, 0, 0
    for day in range(window.earliest_start + 1, window.latest_finish + 1):
        if not is_working(tables, activity.calendar, day):
            continue
        first = end
        end = _list_options(tables, books, planner, activity, only_mode, day, first, usual_gain, bias, dice)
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
            value += finish_gain(tables, activity, bias, day)
            if value > best_value:
                best_value, best_row = value, row
    if not best_row:
        return False
    days = _trace_back(planner, layout, activity, shape, best_row)
    return _settle(tables, layout, index, days) and layout.spans[index].finish >= window.earliest_finish
