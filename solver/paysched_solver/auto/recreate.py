"""Ruin and recreate: annealing on the schedule itself. A move costs the same at any size of project."""

from typing import NamedTuple

import numpy as np

from paysched_solver.auto import tuning
from paysched_solver.auto.dynamic_program import place_by_program
from paysched_solver.auto.placing import (
    Bias,
    Replanner,
    Window,
    new_replanner,
    place_as_block,
    place_by_trial,
    place_milestone,
)
from paysched_solver.auto.ruin import Ruin, choose_removed, new_ruin, order_removed
from paysched_solver.compiled.arrays import Ints
from paysched_solver.compiled.jit import by_reference, inline, inner, kernel
from paysched_solver.compiled.rng import between, tolerated_loss, uniform
from paysched_solver.contract.amounts import finish_value
from paysched_solver.schedule.booking import book, refresh_holdings
from paysched_solver.schedule.decoder import earliest_points
from paysched_solver.schedule.evaluation import FIRST_STOCK_WEIGHT, LATE_WEIGHT, judge, overrun_cost
from paysched_solver.schedule.incumbent import count_evaluation, stand_on, weigh_move
from paysched_solver.schedule.layout import Layout, copy_placement, has_short_run, new_layout
from paysched_solver.schedule.state import SearchState, assess_layout
from paysched_solver.tables.records import Tables
from paysched_solver.tables.working_days import latest_across, point_before_days


@by_reference
class Rebuild(NamedTuple):
    ruin: Ruin
    planner: Replanner
    undo: Layout
    finishing: Ints  # By day: how many activities in the schedule finish then.
    unsaved: Ints
    moved: Ints


def new_rebuild(tables: Tables) -> Rebuild:
    finishing, unsaved = np.zeros(tables.horizon + 1, np.int32), np.zeros(len(tables.activities), np.int32)
    return Rebuild(new_ruin(tables), new_replanner(tables), new_layout(tables), finishing, unsaved, unsaved.copy())


@inline
def _enter(tables: Tables, search: SearchState, rebuild: Rebuild, index: int, sign: int, completion: int) -> int:
    """Books the activity in or out, and returns the new completion day."""
    book(tables, search.layout, search.books, index, sign)
    rebuild.finishing[search.layout.spans[index].finish] += sign
    completion = max(completion, search.layout.spans[index].finish)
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
                contract, day = tables.contract, max(1, other_span.finish)
                delay = finish_value(contract, link.other, day - 1) - finish_value(contract, link.other, day)
                mark.urgency += other.urgency + max(0.0, delay)
            if link.from_start:
                start = min(start, latest_across(tables, link, point))
            else:
                finish = min(finish, latest_across(tables, link, point))
        mark.latest_start = min(start, point_before_days(tables, activity.calendar, finish, activity.fewest_days))
        mark.latest_finish = mark.latest_start if activity.milestone else finish


@inline
def _charge_modes(tables: Tables, search: SearchState, planner: Replanner, index: int, completion: int) -> None:
    """Sets each mode's surcharge: the penalty for stock that it would overdraw, less what cost-plus pricing repays."""
    activity, contract, repaid = tables.activities[index], tables.contract, 0.0
    if contract.cost_plus:
        at_end = contract.payment_delay * contract.days[completion].discount
        sooner = max(0.0, contract.days[search.layout.spans[index].finish].earning - contract.slope * at_end)
        repaid = contract.markup * (sooner + at_end * contract.price_follows_value)
    for number in range(activity.first_mode, activity.end_mode):
        mode = tables.modes[number]
        planner.surcharge[number] = -repaid * mode.day_cost
        for draw in tables.draws[mode.first_draw : mode.end_draw]:
            short = draw.units - max(0.0, search.books.stock[draw.resource]) / mode.days
            planner.surcharge[number] += (
                uniform(search.rng) * search.penalty_weights[FIRST_STOCK_WEIGHT + draw.resource] * max(0.0, short)
            )


@inline
def _put_back(tables: Tables, search: SearchState, rebuild: Rebuild, index: int, reach: int, bias: Bias) -> bool:
    activity, span, mark = tables.activities[index], search.layout.spans[index], rebuild.ruin.marks[index]
    start, finish = earliest_points(tables, search.layout, activity)
    planner, rng, reach = rebuild.planner, search.rng, reach + reach * activity.fewest_days // tuning.REACH_DAYS
    last = min(mark.latest_finish, max(span.finish, finish, start + span.finish - span.start) + reach)
    start = max(start, tables.status_day, 0 if activity.begun else span.start - 2 * reach)
    window = Window(start, last if activity.begun else mark.latest_start, finish, last)
    if activity.milestone:
        return place_milestone(tables, search, planner, index, window, bias)
    _charge_modes(tables, search, planner, index, bias.completion)
    one_mode = activity.single_mode or activity.end_mode - activity.first_mode == 1
    mode = between(rng, activity.first_mode, activity.end_mode)
    if span.runs and uniform(rng) < tuning.SAME_MODE_CHANCE:
        mode = search.layout.runs[activity.first_run].mode
    if one_mode and activity.continuous:
        return place_as_block(tables, search, planner, index, mode, window, bias)
    # The program is exact only where it knows all the costs, and takes time in proportion to the days.
    usable = tables.modes[mode]
    exact = (one_mode or activity.grid_work > 0) and usable.first_hold == usable.end_hold
    exact &= not (activity.restart_cost or activity.mode_change_cost or activity.min_run_days > 1)
    if activity.fewest_days > tuning.PROGRAM_DAYS or not (exact or uniform(rng) < tuning.PROGRAM_CHANCE):
        if uniform(rng) < tuning.BLOCK_CHANCE and place_as_block(tables, search, planner, index, mode, window, bias):
            return True
        return place_by_trial(tables, search, planner, index, window, bias)
    only_mode = mode if one_mode or not activity.grid_work else -1
    placed = place_by_program(tables, search.layout, search.books, planner, index, only_mode, window, bias, rng)
    return placed and not has_short_run(search.layout, activity, span)


@inline
def _recreate(
    tables: Tables,
    search: SearchState,
    rebuild: Rebuild,
    count: int,
    completion: int,
    temperature: float,
    overrun: float,
) -> tuple[int, int]:
    """Puts the removed activities back until one finds no room. Returns how many did, and the completion day."""
    rng, removed = search.rng, rebuild.ruin.removed
    price_scale, urgency = tuning.PRICE_SCALE * uniform(rng), tuning.URGENCY * uniform(rng)
    reach = tuning.REACH if uniform(rng) > tuning.FAR_CHANCE else int(tuning.REACH * tuning.FAR_FACTOR ** uniform(rng))
    noise = temperature * uniform(rng) if uniform(rng) < tuning.NOISE_CHANCE else 0.0
    for turn in range(count):
        index = removed[turn]
        late = search.layout.spans[index].finish > tables.activities[index].latest_finish
        haste = tuning.HASTE * temperature * uniform(rng) + (search.penalty_weights[LATE_WEIGHT] if late else 0.0)
        # The last one back takes capacity from no one.
        scale = price_scale if turn < count - 1 else price_scale / 3
        bias = Bias(scale, noise, urgency * rebuild.ruin.marks[index].urgency + haste, completion, overrun)
        if not _put_back(tables, search, rebuild, index, reach, bias):
            return turn, completion
        completion = _enter(tables, search, rebuild, index, 1, completion)
    return count, completion


@inline
def _undo(tables: Tables, search: SearchState, rebuild: Rebuild, count: int, placed: int, completion: int) -> int:
    """Returns the removed activities to where they were, of which so many are in the books. Returns the completion."""
    moved, spans, old_spans = 0, search.layout.spans, rebuild.undo.spans
    for turn in range(count):
        index = rebuild.ruin.removed[turn]
        if turn >= placed or spans[index].signature != old_spans[index].signature or old_spans[index].broken:
            if turn < placed:
                completion = _enter(tables, search, rebuild, index, -1, completion)
            copy_placement(tables, rebuild.undo, search.layout, index)
            rebuild.moved[moved] = index
            moved += 1
    for turn in range(moved):
        completion = _enter(tables, search, rebuild, rebuild.moved[turn], 1, completion)
    return completion


@inline
def _note_moved(rebuild: Rebuild, indices: Ints, unsaved: int) -> int:
    for index in indices:
        if not rebuild.ruin.marks[index].unsaved:
            rebuild.ruin.marks[index].unsaved, rebuild.unsaved[unsaved] = True, index
            unsaved += 1
    return unsaved


@kernel
def ruin_and_recreate(tables: Tables, search: SearchState, rebuild: Rebuild, moves: int, temperature: float) -> None:
    """Tries `moves` changes to `search.layout`."""
    layout, ruin, rng, tally = search.layout, rebuild.ruin, search.rng, search.best.tally[0]
    # Booking afresh clears the rounding errors that build up from entering and taking out.
    current = assess_layout(tables, search)
    stand_on(tally, current)
    completion = search.books.totals[0].last_day
    overrun = overrun_cost(tables, search.books, completion)
    rebuild.finishing[:] = 0
    for index in range(len(layout.spans)):
        rebuild.finishing[layout.spans[index].finish] += 1
        ruin.marks[index].unsaved = False
    unsaved = _note_moved(rebuild, tables.order, 0)

    for _ in range(moves - 1 if len(ruin.by_time) else 0):
        count = choose_removed(tables, layout, ruin, rng)
        removed = ruin.removed[:count]
        order_removed(tables, layout, ruin, count, rng)
        _look_ahead(tables, layout, ruin, count)
        for index in removed:
            copy_placement(tables, layout, rebuild.undo, index)
            completion = _enter(tables, search, rebuild, index, -1, completion)
        refresh_holdings(tables, layout, search.books, ruin.marks)
        placed, completion = _recreate(tables, search, rebuild, count, completion, temperature, overrun)

        accepted = False
        if placed == count:
            candidate = judge(tables, search.books, completion, search.penalty_weights, search.scratch.flows)
            accepted = weigh_move(tally, current, candidate, tolerated_loss(rng, temperature))
            if count_evaluation(tally, candidate):
                for index in rebuild.unsaved[: _note_moved(rebuild, removed, unsaved)]:
                    copy_placement(tables, layout, search.best.layout, index)
                    ruin.marks[index].unsaved = False
                unsaved = _note_moved(rebuild, removed, 0)
            if accepted:
                current, unsaved = candidate, _note_moved(rebuild, removed, unsaved)
        else:
            tally.evaluations += 1
        if not accepted:
            completion = _undo(tables, search, rebuild, count, placed, completion)
        for index in removed:
            ruin.marks[index].removed = False
