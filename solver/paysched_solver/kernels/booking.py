"""Enters an activity in the books, or takes it out again."""

import math

import numpy as np

from paysched_solver.kernels.jit import inline, inner
from paysched_solver.kernels.plan import Books, Layout
from paysched_solver.tables.records import Record, Tables

_SIGNATURE_FACTOR = 1_000_003


@inline
def fits(tables: Tables, books: Books, mode: Record, day: int) -> bool:
    if (books.free[np.uint64(mode.word), np.uint64(day)] - mode.packed) & mode.guard != mode.guard:
        return False
    for index in range(mode.first_demand, mode.end_demand):
        demand = tables.demands[index]
        if (books.free[demand.word, day] - demand.packed) & demand.guard != demand.guard:
            return False
    return True


@inline
def finish_cash(tables: Tables, activity: Record, finish: int) -> float:
    """Bonus, penalty and completion cash on the finish day."""
    if tables.terms.lump_sums:
        return float(activity.completion_cash)
    late = finish - activity.due_day
    bonus = min(activity.bonus * max(-late, 0), activity.bonus_cap)
    return float(activity.completion_cash + bonus - min(activity.penalty * max(late, 0), activity.penalty_cap))


@inline
def finish_value(tables: Tables, activity: Record, finish: int) -> float:
    """The present value of all that hangs on the finish day."""
    value = finish_cash(tables, activity, finish) * tables.days[finish].discount
    if tables.terms.lump_sums:
        late = finish - activity.due_day
        value += (-activity.penalty if late > 0 else activity.bonus) * math.exp(-tables.terms.discount_rate * abs(late))
    return float(value)


@inline
def _enter_day(tables: Tables, books: Books, day: int, earned: float, spent: float) -> None:
    today = tables.days[np.uint64(day)]
    period = books.periods[np.uint64(today.period)]
    period.earned += earned
    if tables.terms.daily_costs:
        books.totals[0].settled -= spent * today.discount * tables.terms.cost_delay
    else:
        period.spent += spent
    if len(books.cash):
        books.periods[today.cost_checkpoint].exposed += spent
        if tables.terms.daily_costs:
            books.cash[day + tables.terms.cost_lag] -= spent


@inline
def _value(tables: Tables, layout: Layout, index: int) -> float:
    activity = tables.activities[index]
    if not tables.terms.cost_plus:
        return float(activity.value)
    cost = activity.fixed_cost + activity.past_cost
    for slot in range(activity.first_slot, activity.first_slot + layout.spans[index].days):
        cost += tables.modes[layout.slots[slot].mode].day_cost
    return float(tables.terms.markup * cost)


@inline
def book(tables: Tables, layout: Layout, books: Books, index: int, sign: int) -> None:
    """Enters the activity as it lies in `layout` (`sign` 1), or takes it out (`sign` -1)."""
    activity, span, totals = tables.activities[index], layout.spans[index], books.totals[0]
    value, fixed_cost = sign * _value(tables, layout, index), sign * activity.fixed_cost
    if activity.milestone:
        _enter_day(tables, books, span.finish, value, fixed_cost)
    for row in range(activity.first_past, activity.end_past):
        past = tables.past[row]
        _enter_day(tables, books, past.day, past.share * value, sign * past.day_cost + past.share * fixed_cost)

    work_left, signature = activity.work_left, np.int64(span.finish)
    for row in range(activity.first_slot, activity.first_slot + span.days):
        slot = layout.slots[np.uint64(row)]
        day, mode = slot.day, tables.modes[np.uint64(slot.mode)]
        share = min(work_left, mode.share)
        work_left -= share
        signature = (signature * _SIGNATURE_FACTOR + day) * _SIGNATURE_FACTOR + slot.mode
        _enter_day(tables, books, day, share * value, sign * mode.day_cost + share * fixed_cost)
        books.free[np.uint64(mode.word), np.uint64(day)] -= sign * mode.packed
        for more in range(mode.first_demand, mode.end_demand):
            books.free[tables.demands[more].word, day] -= sign * tables.demands[more].packed
        for draw in range(mode.first_draw, mode.end_draw):
            books.stock[tables.draws[draw].resource] -= sign * tables.draws[draw].units

    span.signature = signature
    totals.value += value
    totals.settled += sign * finish_value(tables, activity, span.finish)
    totals.days_late += sign * (span.broken + max(0, span.finish - activity.latest_finish))
    totals.last_day = max(totals.last_day, span.finish)
    if len(books.cash):
        cash = sign * finish_cash(tables, activity, span.finish)
        books.cash[span.finish] += cash
        books.periods[tables.days[span.finish].cash_checkpoint].exposed -= cash


@inner
def book_each(tables: Tables, layout: Layout, books: Books, indices: np.ndarray, sign: int) -> None:
    for index in indices:
        book(tables, layout, books, index, sign)
