"""Ruin and recreate: annealing on the plan itself. A move costs the same at any size of project."""

from typing import NamedTuple

import numpy as np

from paysched_solver.kernels.best import count_evaluation, stand_on, weigh_move
from paysched_solver.kernels.booking import book_each, finish_value
from paysched_solver.kernels.calendar import latest_across, point_before_days
from paysched_solver.kernels.chance import between, tolerated_loss, uniform
from paysched_solver.kernels.decoder import earliest_points
from paysched_solver.kernels.jit import inline, inner, kernel
from paysched_solver.kernels.plan import Layout, copy_placement, new_layout
from paysched_solver.kernels.pricing import FIRST_STOCK_FINE, LATE_FINE, judge
from paysched_solver.kernels.references import by_reference
from paysched_solver.kernels.replan import Bias, Replanner, Window, finish_gain, new_replanner, replan
from paysched_solver.kernels.ruin import Ruin, choose_removed, new_ruin, order_removed
from paysched_solver.kernels.workshop import Workshop, assess_layout
from paysched_solver.tables.records import Ints, Tables

# Each move draws its biases at random, from 0 up to these, so that the same activities can go back in many ways.
_PRICE_SCALE = 1.5  # Times the relaxation's prices.
_URGENCY = 2.0  # Times what a day's delay would cost the removed successors.
_HASTE = 1.5  # Temperatures, for each day of finishing later.
_NOISE_CHANCE = 0.6

_REACH = 8  # Days by which an activity may end later, and half those by which it may start sooner.
_FAR_CHANCE, _FAR_FACTOR = 0.05, 30


@by_reference
class Rebuild(NamedTuple):
    ruin: Ruin
    planner: Replanner
    undo: Layout
    finishing: Ints  # By day: how many activities in the plan finish then.
    unsaved: Ints


def new_rebuild(tables: Tables) -> Rebuild:
    finishing, unsaved = np.zeros(tables.terms.horizon + 1, np.int32), np.zeros(len(tables.activities), np.int32)
    return Rebuild(new_ruin(tables), new_replanner(tables), new_layout(tables), finishing, unsaved)


@inline
def _enter(tables: Tables, shop: Workshop, rebuild: Rebuild, indices: Ints, sign: int, completion: int) -> int:
    """Books the activities in or out, and returns the new completion day."""
    book_each(tables, shop.layout, shop.books, indices, sign)
    for index in indices:
        rebuild.finishing[shop.layout.spans[index].finish] += sign
        completion = max(completion, shop.layout.spans[index].finish)
    while completion and not rebuild.finishing[completion]:
        completion -= 1
    return completion


@inner
def _look_ahead(tables: Tables, layout: Layout, ruin: Ruin, count: int) -> None:
    """Works back through the removed activities, for how late each may be and what that costs those after it."""
    for turn in range(count - 1, -1, -1):
        index = ruin.removed[turn]
        activity, mark, span = tables.activities[index], ruin.marks[index], layout.spans[index]
        start = finish = max(activity.latest_finish, span.finish)
        mark.urgency = 0.0
        for link in tables.successors[activity.first_successor : activity.end_successor]:
            other, other_span = ruin.marks[link.other], layout.spans[link.other]
            point = other_span.finish if link.to_finish else other_span.start
            if other.removed:
                point = other.latest_finish if link.to_finish else other.latest_start
                follower, day = tables.activities[link.other], max(1, other_span.finish)
                delay = finish_value(tables, follower, day - 1) - finish_value(tables, follower, day)
                mark.urgency += other.urgency + max(0.0, delay)
            if link.from_start:
                start = min(start, latest_across(tables, link, point))
            else:
                finish = min(finish, latest_across(tables, link, point))
        mark.latest_start = min(start, point_before_days(tables, activity.calendar, finish, activity.fewest_days))
        mark.latest_finish = mark.latest_start if activity.milestone else finish


@inline
def _place_milestone(
    tables: Tables, shop: Workshop, planner: Replanner, index: int, window: Window, bias: Bias
) -> bool:
    activity, span = tables.activities[index], shop.layout.spans[index]
    best = -np.inf
    for day in range(max(window.earliest_start, window.earliest_finish), window.latest_finish + 1):
        weight = planner.weights[day]
        value = activity.value * weight.earned - activity.fixed_cost * weight.spent
        value += finish_gain(tables, activity, bias, day) + bias.noise * uniform(shop.dice)
        if value > best:
            best, span.start, span.finish = value, day, day
    return bool(best > -np.inf)


@inline
def _charge_modes(tables: Tables, shop: Workshop, planner: Replanner, index: int) -> None:
    """Sets each mode's surcharge: the fine for stock that it would overdraw, less what cost-plus pricing repays."""
    activity = tables.activities[index]
    repaid = 0.0
    if tables.terms.cost_plus:
        repaid = tables.terms.markup * (
            planner.weights[shop.layout.spans[index].finish].earned + planner.weights[-1].earned
        )
    for number in range(activity.first_mode, activity.end_mode):
        mode = tables.modes[number]
        planner.surcharge[number] = -repaid * mode.day_cost
        for draw in tables.draws[mode.first_draw : mode.end_draw]:
            short = draw.units - max(0.0, shop.books.stock[draw.resource]) / mode.days
            planner.surcharge[number] += (
                uniform(shop.dice) * shop.fines[FIRST_STOCK_FINE + draw.resource] * max(0.0, short)
            )


@inline
def _put_back(tables: Tables, shop: Workshop, rebuild: Rebuild, index: int, reach: int, bias: Bias) -> bool:
    activity, span, mark = tables.activities[index], shop.layout.spans[index], rebuild.ruin.marks[index]
    start, finish = earliest_points(tables, shop.layout, activity)
    last = min(mark.latest_finish, max(span.finish, finish, start + span.finish - span.start) + reach)
    start = max(start, tables.terms.status_day, 0 if activity.begun else span.start - 2 * reach)
    window = Window(start, last if activity.begun else mark.latest_start, finish, last)
    if activity.milestone:
        return _place_milestone(tables, shop, rebuild.planner, index, window, bias)
    only_mode = -1
    if activity.single_mode or not activity.grid_work or activity.end_mode - activity.first_mode == 1:
        only_mode = between(shop.dice, activity.first_mode, activity.end_mode)
        if span.days and uniform(shop.dice) < 0.6:
            only_mode = shop.layout.slots[activity.first_slot].mode
    _charge_modes(tables, shop, rebuild.planner, index)
    return replan(tables, shop.layout, shop.books, rebuild.planner, index, only_mode, window, bias, shop.dice)


@inline
def _recreate(
    tables: Tables, shop: Workshop, rebuild: Rebuild, count: int, completion: int, temperature: float, overrun: float
) -> tuple[int, int]:
    """Puts the removed activities back until one finds no room. Returns how many did, and the completion day."""
    dice, removed = shop.dice, rebuild.ruin.removed
    price_scale, urgency = _PRICE_SCALE * uniform(dice), _URGENCY * uniform(dice)
    reach = _REACH if uniform(dice) > _FAR_CHANCE else int(_REACH * _FAR_FACTOR ** uniform(dice))
    noise = temperature * uniform(dice) if uniform(dice) < _NOISE_CHANCE else 0.0
    for turn in range(count):
        index = removed[turn]
        late = shop.layout.spans[index].finish > tables.activities[index].latest_finish
        haste = _HASTE * temperature * uniform(dice) + (shop.fines[LATE_FINE] if late else 0.0)
        # The last one back takes capacity from no one.
        scale = price_scale if turn < count - 1 else price_scale / 3
        bias = Bias(scale, noise, urgency * rebuild.ruin.marks[index].urgency + haste, completion, overrun)
        if not _put_back(tables, shop, rebuild, index, reach, bias):
            return turn, completion
        completion = _enter(tables, shop, rebuild, removed[turn : turn + 1], 1, completion)
    return count, completion


@inline
def _note_moved(rebuild: Rebuild, indices: Ints, unsaved: int) -> int:
    for index in indices:
        if not rebuild.ruin.marks[index].unsaved:
            rebuild.ruin.marks[index].unsaved, rebuild.unsaved[unsaved] = True, index
            unsaved += 1
    return unsaved


@kernel
def ruin_and_recreate(
    tables: Tables, shop: Workshop, rebuild: Rebuild, moves: int, temperature: float, overrun: float
) -> None:
    """Tries `moves` changes to `shop.layout`. `overrun` is what a day's later completion costs."""
    layout, ruin, dice, tally = shop.layout, rebuild.ruin, shop.dice, shop.best.tally[0]
    # Booking afresh clears the rounding errors that build up from entering and taking out.
    current = assess_layout(tables, shop)
    stand_on(tally, current)
    completion = shop.books.totals[0].last_day
    rebuild.finishing[:] = 0
    for index in range(len(layout.spans)):
        rebuild.finishing[layout.spans[index].finish] += 1
        ruin.marks[index].unsaved = False
    unsaved = _note_moved(rebuild, tables.order, 0)

    for _ in range(moves - 1 if len(ruin.by_time) else 0):
        count = choose_removed(tables, layout, ruin, dice)
        removed = ruin.removed[:count]
        order_removed(tables, layout, ruin, count, dice)
        _look_ahead(tables, layout, ruin, count)
        for index in removed:
            copy_placement(tables, layout, rebuild.undo, index)
        completion = _enter(tables, shop, rebuild, removed, -1, completion)
        placed, completion = _recreate(tables, shop, rebuild, count, completion, temperature, overrun)

        accepted = False
        if placed == count:
            candidate = judge(tables, shop.books, completion, shop.fines, shop.scratch.flows)
            accepted = weigh_move(tally, current, candidate, tolerated_loss(dice, temperature))
            if count_evaluation(tally, candidate):
                for index in rebuild.unsaved[: _note_moved(rebuild, removed, unsaved)]:
                    copy_placement(tables, layout, shop.best.layout, index)
                    ruin.marks[index].unsaved = False
                unsaved = _note_moved(rebuild, removed, 0)
            if accepted:
                current, unsaved = candidate, _note_moved(rebuild, removed, unsaved)
        else:
            tally.evaluations += 1
        if not accepted:
            completion = _enter(tables, shop, rebuild, removed[:placed], -1, completion)
            for index in removed:
                copy_placement(tables, rebuild.undo, layout, index)
            completion = _enter(tables, shop, rebuild, removed, 1, completion)
        for index in removed:
            ruin.marks[index].removed = False
