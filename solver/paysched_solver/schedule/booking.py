"""Enters an activity in the books, or takes it out again. The work is in proportion to its runs."""

import math

import numpy as np

from paysched_solver.compiled.arrays import Ints, Record, Records
from paysched_solver.compiled.jit import inline, inner
from paysched_solver.contract.amounts import finish_cash, finish_value
from paysched_solver.contract.records import EARNING, SPENDING
from paysched_solver.schedule.books import Books, enter_day, itemise
from paysched_solver.schedule.layout import Layout, first_day, has_short_run, last_day
from paysched_solver.schedule.profile import take_run
from paysched_solver.tables.records import NO_MODE, Tables

_SIGNATURE_FACTOR = 1_000_003


@inline
def activity_value(tables: Tables, layout: Layout, activity: Record, span: Record) -> float:
    if not tables.contract.cost_plus:
        return float(activity.value)
    cost = activity.fixed_cost + activity.past_cost
    for row in range(activity.first_run, activity.first_run + span.runs):
        cost += layout.runs[row].days * tables.modes[layout.runs[row].mode].day_cost
    return float(tables.contract.markup * cost)


@inline
def opening_cost(tables: Tables, layout: Layout, activity: Record, row: int) -> float:
    """What a run costs on its first day, for resuming and for changing mode."""
    passed, mode = tables.worked[activity.calendar, activity.last_past_day], activity.last_past_mode
    if row > activity.first_run:
        previous = layout.runs[row - 1]
        passed, mode = previous.before + previous.days, previous.mode
    if mode == NO_MODE:
        return 0.0
    run = layout.runs[row]
    return float(activity.restart_cost * (run.before > passed) + activity.mode_change_cost * (run.mode != mode))


@inline
def days_value(tables: Tables, calendar: int, first: int, last: int, earned: float, spent: float) -> float:
    """Σ (earned * earning(t) - spent * spending(t)), over the calendar's working days t from `first` to `last`."""
    sums, row, low, high = tables.contract.sums, np.uint64(calendar), np.uint64(first - 1), np.uint64(last)
    earning = sums[row, high, np.uint64(EARNING)] - sums[row, low, np.uint64(EARNING)]
    return float(
        earned * earning - spent * (sums[row, high, np.uint64(SPENDING)] - sums[row, low, np.uint64(SPENDING)])
    )


@inline
def _enter_days(
    tables: Tables, books: Books, calendar: int, first: int, last: int, earned: float, spent: float
) -> None:
    """The amounts are for each working day."""
    contract, row = tables.contract, np.uint64(calendar)
    books.totals[0].settled += days_value(tables, calendar, first, last, earned, spent)
    day = max(first, contract.first_itemised_day)
    while day <= last:
        end = min(last, contract.days[np.uint64(day)].segment_end)
        days = tables.worked[row, np.uint64(end)] - tables.worked[row, np.uint64(day - 1)]
        itemise(contract, books, day, days * earned, days * spent)
        day = end + 1


@inline
def _hold(tables: Tables, books: Books, mode: Record, first: int, last: int, sign: int) -> None:
    for row in range(mode.first_hold, mode.end_hold):
        holding = books.holdings[tables.holds[row].resource]
        if sign > 0:
            holding.first_day, holding.last_day = min(holding.first_day, first), max(holding.last_day, last)
        elif first == holding.first_day or last == holding.last_day:
            holding.stale = True


@inline
def _book_runs(
    tables: Tables, layout: Layout, books: Books, activity: Record, span: Record, value: float, sign: int
) -> None:
    contract, fixed_cost, work_left = tables.contract, sign * activity.fixed_cost, activity.work_left
    for row in range(activity.first_run, activity.first_run + span.runs):
        run = layout.runs[np.uint64(row)]
        mode, first, last = (
            tables.modes[np.uint64(run.mode)],
            first_day(tables, activity, run),
            last_day(tables, activity, run),
        )
        share = min(mode.share, 1.0)
        _enter_days(
            tables, books, activity.calendar, first, last, share * value, sign * mode.day_cost + share * fixed_cost
        )
        work_left -= run.days * share
        if activity.restart_cost or activity.mode_change_cost:
            enter_day(contract, books, first, 0.0, sign * opening_cost(tables, layout, activity, row))
        take_run(tables, books.profile, activity.calendar, run, sign)
        _hold(tables, books, mode, first, last, sign)
        for draw in range(mode.first_draw, mode.end_draw):
            books.stock[tables.draws[draw].resource] -= sign * run.days * tables.draws[draw].units
        span.signature = ((span.signature * _SIGNATURE_FACTOR + first) * _SIGNATURE_FACTOR + last) * 31 + run.mode
    # The last day does only the work that was left, and a milestone has all its value and cost on its one day.
    correction = 1.0 if activity.milestone else min(work_left, 0.0)
    enter_day(contract, books, span.finish, correction * value, correction * fixed_cost)


@inner
def book(tables: Tables, layout: Layout, books: Books, index: int, sign: int) -> None:
    """Enters the activity as it lies in `layout` (`sign` 1), or takes it out (`sign` -1)."""
    contract, totals = tables.contract, books.totals[0]
    activity, span = tables.activities[np.uint64(index)], layout.spans[np.uint64(index)]
    value = sign * activity_value(tables, layout, activity, span)
    for row in range(activity.first_past, activity.end_past if contract.cost_plus else 0):
        enter_day(contract, books, tables.past[row].day, tables.past[row].share * value, 0.0)
    span.signature = span.finish
    _book_runs(tables, layout, books, activity, span, value, sign)

    faults = span.broken + max(0, span.finish - activity.latest_finish) + has_short_run(layout, activity, span)
    totals.value += value
    totals.settled += sign * finish_value(contract, index, span.finish)
    totals.days_late += sign * faults
    totals.last_day, totals.changed_from = max(totals.last_day, span.finish), min(totals.changed_from, span.start)
    if contract.credit_limit < math.inf:
        cash = sign * finish_cash(contract, index, span.finish)
        books.periods[contract.days[span.finish].cash_checkpoint].exposed -= cash
        if len(books.cash):
            books.cash[span.finish] += cash


@inline
def book_each(tables: Tables, layout: Layout, books: Books, indices: Ints, sign: int) -> None:
    for turn in range(len(indices)):
        book(tables, layout, books, indices[turn], sign)


@inner
def refresh_holdings(tables: Tables, layout: Layout, books: Books, marks: Records) -> None:
    """Taking an activity out can leave a holding too wide. This mends that, given which are marked `removed`."""
    stale = False
    for resource in range(len(books.holdings)):
        if books.holdings[resource].stale:
            books.holdings[resource], stale = tables.past_holdings[resource], True
    for index in range(len(marks) if stale else 0):
        activity = tables.activities[index]
        for row in range(
            activity.first_run, activity.first_run + layout.spans[index].runs * (not marks[index].removed)
        ):
            run = layout.runs[row]
            _hold(
                tables,
                books,
                tables.modes[run.mode],
                first_day(tables, activity, run),
                last_day(tables, activity, run),
                1,
            )
