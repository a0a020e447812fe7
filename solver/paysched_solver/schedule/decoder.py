"""Serial schedule generation: one activity at a time, run by run, as early as links, resources and cash allow.

Days are counted in the activity's own calendar: `before` is the number of its working days before the next to be tried.
"""

import math
from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import Floats, Ints, Record
from paysched_solver.compiled.jit import by_reference, inline, inner
from paysched_solver.schedule.booking import book
from paysched_solver.schedule.books import Books
from paysched_solver.schedule.genes import Genes, use_only
from paysched_solver.schedule.layout import Layout, add_days, has_short_run, set_points
from paysched_solver.schedule.profile import days_with_room, days_without_room, first_fit
from paysched_solver.schedule.thrift import measure_room, pay_for
from paysched_solver.tables.records import DONE, NO_MODE, Tables
from paysched_solver.tables.working_days import earliest_across

_LAID_OUT = -1
_RETRIES = 16  # Unbroken work that had to stop is tried again later, by one day in so many that it worked or waited.


@by_reference
class Scratch(NamedTuple):
    days_left: Ints  # By mode: what is left of the mix.
    room: Floats  # For `thrift`, up to the deadline.
    flows: Floats  # For `judge`.


def new_scratch(tables: Tables, books: Books) -> Scratch:
    checkpoints = tables.contract.days[tables.deadline_day]["period"] + 1
    return Scratch(np.zeros(len(tables.modes), np.int32), np.zeros(checkpoints), np.zeros(len(books.cash) + 1))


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
def worked_by(tables: Tables, activity: Record, point: int) -> int:
    return int(tables.worked[np.uint64(activity.calendar), np.uint64(min(max(point, 0), tables.horizon))])


@inline
def main_mode(tables: Tables, mix: Ints, activity: Record) -> int:
    """The one that does most of the work."""
    main, most = activity.first_mode, 0.0
    for number in range(activity.first_mode, activity.end_mode):
        work = mix[np.uint64(number)] * tables.modes[np.uint64(number)].share
        main, most = number if work > most else main, max(work, most)
    return int(main)


@inline
def _days_to_finish(mode: Record, work_left: float) -> int:
    return max(1, math.ceil(min((work_left - DONE) / mode.share, mode.days)))


@inline
def _choose_mode(
    tables: Tables,
    books: Books,
    days_left: Ints,
    activity: Record,
    flags: Record,
    flexible: bool,
    before: int,
    held: int,
    work_left: float,
) -> tuple[int, int]:
    """The first mode of the mix that fits, else if flexible any that does, else NO_MODE; and for how many days.

    The last day's work is not done in the next `held` days.
    """
    most, count = worked_by(tables, activity, tables.horizon) - before, activity.end_mode - activity.first_mode
    for turn in range(2 * count if flexible else count):
        place = turn - count if turn >= count else turn
        number = activity.end_mode - 1 - place if flags.slow_first else activity.first_mode + place
        wanted, mode = days_left[np.uint64(number)], tables.modes[np.uint64(number)]
        if (wanted > 0) == (turn < count):
            needed = _days_to_finish(mode, work_left)
            waits = needed == 1 and held > 0
            days = held if waits else min(needed - (needed <= held), wanted if wanted > 0 else needed)
            days = days_with_room(tables, books.profile, mode, activity.calendar, before, min(most, days))
            if days:
                return NO_MODE if waits else number, days
            most = days_without_room(tables, books.profile, mode, activity.calendar, before, most)
    return NO_MODE, most


@inline
def _afford(
    tables: Tables, room: Floats, activity: Record, mode: Record, before: int, done: int, days: int, work_left: float
) -> tuple[int, int]:
    """How many of these days it works, and how many it then waits for cash. Work that is late already does not wait."""
    day = tables.point_after[activity.calendar, before + 1]
    last = min(tables.contract.days[day].segment_end, activity.latest_start + done)
    if day > last:
        return days, 0
    days, share = min(days, worked_by(tables, activity, last) - before), min(work_left, mode.share)
    paid = pay_for(tables, room, day, days, share * activity.value, mode.day_cost + share * activity.fixed_cost)
    return paid, days - paid


@inner
def _try_from(
    tables: Tables,
    genes: Genes,
    layout: Layout,
    books: Books,
    scratch: Scratch,
    index: int,
    first: int,
    before: int,
    last_after: int,
    one_run: bool,
) -> int:
    """Lays the activity out, its last day after `last_after` working days. Returns _LAID_OUT, or a later `before`."""
    activity, flags, span = tables.activities[index], genes.flags[index], layout.spans[index]
    for number in range(activity.first_mode, activity.end_mode):
        scratch.days_left[np.uint64(number)] = genes.mix[np.uint64(number)]
    if one_run:
        use_only(tables, scratch.days_left, activity, main_mode(tables, genes.mix, activity))
    thrifty, flexible = flags.overdraft < math.inf, flags.flexible and not one_run
    if thrifty:
        measure_room(tables, books, scratch.room, flags.overdraft)
    span.runs = span.broken = done = 0
    work_left = activity.work_left
    while work_left > DONE and before < worked_by(tables, activity, tables.horizon):
        held = last_after - before
        chosen, days = _choose_mode(
            tables, books, scratch.days_left, activity, flags, flexible, before, held, work_left
        )
        mode = tables.modes[np.uint64(max(chosen, 0))]
        days, idle = (0, days) if chosen == NO_MODE else (days, 0)
        if days and thrifty:
            days, idle = _afford(tables, scratch.room, activity, mode, before, done, days, work_left)
        if days:
            add_days(layout, activity, span, chosen, before, days)
            scratch.days_left[np.uint64(chosen)] -= days
            work_left, done = work_left - days * mode.share, done + days
        if activity.continuous and activity.begun:
            span.broken += idle
        elif idle and done and (activity.continuous or flags.unbroken or one_run):
            # If not even the fastest mode could end before a day without room, no start before that day can do.
            if chosen == NO_MODE and held <= 0 and (done <= activity.fewest_days or activity.single_mode or one_run):
                return int(before + idle)
            began = layout.runs[activity.first_run].before
            return int(began + 1 + max(done, (began - max(first, last_after - done)) // 2) // _RETRIES)
        before += days + idle
    if span.runs:
        set_points(tables, layout, activity, span)
    else:
        span.start = activity.earliest_start if activity.begun else tables.horizon
    if work_left > DONE:
        span.broken, span.finish = span.broken + math.ceil(work_left * activity.fewest_days), tables.horizon
    return _LAID_OUT


@inline
def place_block(tables: Tables, layout: Layout, activity: Record, span: Record, mode: int, before: int) -> None:
    """All the work left, as one run."""
    run = layout.runs[np.uint64(activity.first_run)]
    run.before, run.days, run.mode = before, tables.modes[np.uint64(mode)].days, mode
    span.runs, span.broken = 1, 0
    set_points(tables, layout, activity, span)


@inline
def _lay_out(
    tables: Tables, genes: Genes, layout: Layout, books: Books, scratch: Scratch, index: int, start: int, finish: int
) -> None:
    """For an activity with work left: within what `books` leave free, and no sooner than these points."""
    activity, flags, span = (
        tables.activities[np.uint64(index)],
        genes.flags[np.uint64(index)],
        layout.spans[np.uint64(index)],
    )
    first, last_after = (
        worked_by(tables, activity, max(start, tables.status_day)),
        worked_by(tables, activity, finish - 1),
    )
    may_wait = not (activity.continuous and activity.begun)
    unbroken = may_wait and (activity.continuous or flags.unbroken)
    if (
        unbroken
        and flags.overdraft == math.inf
        and (activity.single_mode or activity.end_mode - activity.first_mode == 1)
    ):
        number = main_mode(tables, genes.mix, activity)
        mode = tables.modes[np.uint64(number)]
        latest = worked_by(tables, activity, tables.horizon) - mode.days
        before = first_fit(
            tables, books.profile, mode, activity.calendar, max(first, last_after + 1 - mode.days), latest
        )
        if before <= latest:
            place_block(tables, layout, activity, span, number, before)
            return
    # Where its runs come out too short, it is laid out again as one.
    for one_run in (False, True):
        before, days = first, tables.modes[main_mode(tables, genes.mix, activity)].days if one_run else 0
        for number in range(activity.first_mode, activity.end_mode if unbroken and not one_run else 0):
            days += genes.mix[number]
        if days and may_wait:
            before = max(first, last_after + 1 - days)
        while before != _LAID_OUT:
            before = _try_from(tables, genes, layout, books, scratch, index, first, before, last_after, one_run)
        if not has_short_run(layout, activity, span):
            return


@inner
def place(
    tables: Tables, genes: Genes, layout: Layout, books: Books, scratch: Scratch, index: int, start: int, finish: int
) -> None:
    """Writes the activity into `layout`, given its `earliest_points`."""
    activity, flags, span = (
        tables.activities[np.uint64(index)],
        genes.flags[np.uint64(index)],
        layout.spans[np.uint64(index)],
    )
    if not (activity.begun and (activity.continuous or activity.ended)):
        start = max(start, 0 if flags.holds_finish else flags.not_before)
        finish = max(finish, flags.not_before)
    if activity.fewest_days:
        _lay_out(tables, genes, layout, books, scratch, index, start, finish)
    else:
        span.finish = min(max(start, finish), tables.horizon)
        span.start = span.finish if activity.milestone else start
        span.runs = span.broken = 0


@inline
def _may_stay(
    tables: Tables, layout: Layout, books: Books, activity: Record, span: Record, start: int, finish: int
) -> bool:
    """Whether its runs do just its work, and keep to these points, to the capacities and to its continuity."""
    if span.finish < finish or (span.start < start and not activity.begun) or not span.runs:
        return bool(activity.milestone and max(start, finish) <= span.finish)
    work_left, share = activity.work_left, 0.0
    passed = (
        worked_by(tables, activity, tables.status_day) if activity.begun else layout.runs[activity.first_run].before
    )
    for row in range(activity.first_run, activity.first_run + span.runs):
        run = layout.runs[row]
        mode = tables.modes[run.mode]
        if days_with_room(tables, books.profile, mode, activity.calendar, run.before, run.days) < run.days:
            return False
        if activity.continuous and run.before > passed:
            return False
        work_left, share, passed = work_left - run.days * mode.share, mode.share, run.before + run.days
    return bool(work_left <= DONE < work_left + share) and not has_short_run(layout, activity, span)


@inline
def decode(tables: Tables, genes: Genes, layout: Layout, books: Books, scratch: Scratch) -> None:
    for index in genes.order:
        activity, span = tables.activities[np.uint64(index)], layout.spans[np.uint64(index)]
        start, finish = earliest_points(tables, layout, activity)
        if not (
            genes.flags[np.uint64(index)].stays and _may_stay(tables, layout, books, activity, span, start, finish)
        ):
            place(tables, genes, layout, books, scratch, index, start, finish)
        book(tables, layout, books, index, 1)
