"""Turns genes into a plan: one activity at a time, day by day, as early as links, resources and cash allow."""

import math
from typing import NamedTuple

import numpy as np

from paysched_solver.kernels.booking import book, fits
from paysched_solver.kernels.calendar import earliest_across, is_working, point_after_days
from paysched_solver.kernels.genes import Genes
from paysched_solver.kernels.jit import inline, inner
from paysched_solver.kernels.plan import Books, Layout
from paysched_solver.kernels.references import by_reference
from paysched_solver.kernels.vectors import LANES, fitting_days, lowest_bit
from paysched_solver.tables.records import DONE, Floats, Ints, Record, Tables


@by_reference
class Scratch(NamedTuple):
    days_left: Ints  # By mode: what is left of the mix.
    room: Floats  # By checkpoint: what may still be spent.
    flows: Floats  # For `judge`.


def new_scratch(tables: Tables, books: Books) -> Scratch:
    return Scratch(np.zeros(len(tables.modes), np.int32), np.zeros(len(books.periods)), np.zeros(len(books.cash) + 1))


@inline
def earliest_points(tables: Tables, layout: Layout, activity: Record) -> tuple[int, int]:
    """The start and finish that its dates and its predecessors, as they lie, allow."""
    start, finish = activity.earliest_start, activity.earliest_finish
    for row in range(activity.first_predecessor, activity.end_predecessor):
        link = tables.predecessors[np.uint64(row)]
        other = layout.spans[np.uint64(link.other)]
        point = earliest_across(tables, link, other.start if link.from_start else other.finish)
        if link.to_finish:
            finish = max(finish, point)
        else:
            start = max(start, point)
    return start, finish


@inline
def _measure_room(tables: Tables, books: Books, room: Floats, overdraft: float) -> None:
    for checkpoint in range(len(room)):
        overdraft -= books.periods[checkpoint].exposed
        room[checkpoint] = overdraft
        overdraft += tables.terms.progress_share * books.periods[checkpoint].earned


@inline
def _pay_for(tables: Tables, room: Floats, day: int, earned: float, spent: float) -> bool:
    """Takes a day's costs out of `room`, if they can be carried until its work is paid for."""
    first, repaid = tables.days[day].cost_checkpoint, tables.days[day].period + 1
    income = tables.terms.progress_share * earned
    for checkpoint in range(first, max(first + 1, repaid)):
        if room[checkpoint] + (income if checkpoint >= repaid else 0.0) < spent:
            return False
    for checkpoint in range(min(first, repaid), len(room)):
        room[checkpoint] += (income if checkpoint >= repaid else 0.0) - (spent if checkpoint >= first else 0.0)
    return True


@inline
def _choose_mode(tables: Tables, books: Books, days_left: Ints, activity: Record, habit: Record, day: int) -> int:
    """The first mode of the mix that fits on this day, else for a flexible activity any that fits, else -1."""
    first, end, step = activity.first_mode, activity.end_mode, 1
    if habit.slow_first:
        first, end, step = end - 1, first - 1, -1
    other = -1
    while first != end:
        wanted = days_left[np.uint64(first)] > 0
        if (wanted or (habit.flexible and other < 0)) and fits(tables, books, tables.modes[np.uint64(first)], day):
            if wanted:
                return int(first)
            other = first
        first += step
    return other


@inline
def _next_chance(tables: Tables, books: Books, days_left: Ints, activity: Record, habit: Record, day: int) -> int:
    """A day from `day` on, before which no mode that the activity would take fits."""
    chances = 1 << LANES
    for number in range(activity.first_mode, activity.end_mode):
        mode = tables.modes[np.uint64(number)]
        days = fitting_days(books.free, mode.word * books.free.shape[1] + day, mode.packed, mode.guard)
        chances |= days if habit.flexible or days_left[np.uint64(number)] > 0 else 0
    return int(day + lowest_bit(chances))


@inline
def _try_from(
    tables: Tables, genes: Genes, layout: Layout, books: Books, scratch: Scratch, index: int, day: int, finish: int
) -> int:
    """Lays the activity out from `day`, not to end before `finish`. Returns 0, or the day from which to try again."""
    activity, habit, span = tables.activities[index], genes.habits[index], layout.spans[index]
    for mode in range(activity.first_mode, activity.end_mode):
        scratch.days_left[np.uint64(mode)] = genes.mix[np.uint64(mode)]
    thrifty = habit.overdraft < math.inf
    if thrifty:
        _measure_room(tables, books, scratch.room, habit.overdraft)
    work_left, slot, broken = activity.work_left, activity.first_slot, 0
    while work_left > DONE and day <= tables.terms.horizon and slot < activity.end_slot:
        if is_working(tables, activity.calendar, day):
            chosen = _choose_mode(tables, books, scratch.days_left, activity, habit, day)
            clash = chosen < 0
            mode = tables.modes[np.uint64(max(chosen, 0))]
            works = not clash and (day >= finish or work_left - mode.share > DONE)
            days = slot - activity.first_slot
            if works and thrifty and day - days <= activity.latest_start:
                share = min(work_left, mode.share)
                spent = mode.day_cost + share * activity.fixed_cost
                works = _pay_for(tables, scratch.room, day, share * activity.value, spent)
            if works:
                layout.slots[np.uint64(slot)].day, layout.slots[np.uint64(slot)].mode = day, chosen
                scratch.days_left[np.uint64(chosen)] -= 1
                work_left -= mode.share
                slot += 1
            elif activity.continuous and activity.begun:
                broken += 1
            elif activity.continuous and days:
                # In one mode, no start up to a clash can get past it.
                stuck = clash and (activity.single_mode or activity.end_mode - activity.first_mode == 1)
                return int(day if stuck else layout.slots[activity.first_slot].day) + 1
            elif clash:
                day = _next_chance(tables, books, scratch.days_left, activity, habit, day + 1) - 1
        day += 1
    span.days, span.broken = slot - activity.first_slot, broken
    span.finish = min(day - 1, tables.terms.horizon)
    span.start = layout.slots[activity.first_slot].day - 1 if span.days else span.finish
    if activity.begun:
        span.start = activity.earliest_start
    if work_left > DONE:
        span.broken += math.ceil(work_left * activity.fewest_days)
    return 0


@inline
def place(tables: Tables, genes: Genes, layout: Layout, books: Books, scratch: Scratch, index: int) -> None:
    """Writes the activity into `layout`, after its predecessors there and within what `books` leave free."""
    activity, habit, span = tables.activities[index], genes.habits[index], layout.spans[index]
    start, finish = earliest_points(tables, layout, activity)
    if not (activity.begun and (activity.continuous or activity.ended)):
        start = max(start, 0 if habit.holds_finish else habit.not_before)
        finish = max(finish, habit.not_before)
    if activity.fewest_days == 0:
        span.finish = min(max(start, finish), tables.terms.horizon)
        span.start = span.finish if activity.milestone else start
        span.days = span.broken = 0
        return
    if activity.continuous and not activity.begun and finish > start + activity.fewest_days:
        days = 0
        for mode in range(activity.first_mode, activity.end_mode):
            days += genes.mix[mode]
        start = max(start, point_after_days(tables, activity.calendar, finish - 1, 1 - days))
    day = max(start, tables.terms.status_day) + 1
    while day:
        day = _try_from(tables, genes, layout, books, scratch, index, day, finish)


@inner
def decode(tables: Tables, genes: Genes, layout: Layout, books: Books, scratch: Scratch, indices: Ints) -> None:
    """Places and books these activities in turn."""
    for index in indices:
        place(tables, genes, layout, books, scratch, index)
        book(tables, layout, books, index, 1)
