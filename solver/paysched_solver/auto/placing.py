"""Puts one removed activity back, in a time that does not grow with its duration: a few placements are valued."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from paysched_solver.auto import tuning
from paysched_solver.auto.list_moves import change_mix
from paysched_solver.compiled.arrays import INT, Floats, Ints, Record, Records, record
from paysched_solver.compiled.jit import by_reference, inline, inner
from paysched_solver.compiled.rng import between, uniform
from paysched_solver.contract.amounts import closing_gain, finish_value
from paysched_solver.schedule.booking import days_value, opening_cost
from paysched_solver.schedule.decoder import place, place_block, worked_by
from paysched_solver.schedule.genes import Genes, new_genes, use_only
from paysched_solver.schedule.layout import Layout, copy_placement, first_day, has_short_run, last_day, new_layout
from paysched_solver.schedule.profile import days_with_room, first_fit
from paysched_solver.schedule.state import SearchState
from paysched_solver.tables.records import Tables

OPTION = record(mode=INT, rate=INT, gain=np.float32)
STEP = record(day=INT, mode=INT)

_CELLS = 1 << 23  # Only the rows that are used take memory.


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


@by_reference
class Replanner(NamedTuple):
    price_sums: Floats  # [point, resource]: what a unit of capacity is worth to other activities, up to that point.
    surcharge: Floats  # By mode, for a day.
    genes: Genes  # For trials, with the best of them.
    best: Layout
    table: NDArray[np.float32]  # For the dynamic program, as is the rest.
    row_days: Ints
    row_ends: Ints  # A row's options end here.
    options: Records
    path: Records


def new_replanner(tables: Tables) -> Replanner:
    days = tables.horizon + 2
    most_modes = int((tables.activities["end_mode"] - tables.activities["first_mode"]).max())
    return Replanner(
        price_sums=np.zeros(tables.capacity.shape),
        surcharge=np.zeros(len(tables.modes)),
        genes=new_genes(tables),
        best=new_layout(tables),
        table=np.zeros(_CELLS, np.float32),
        row_days=np.zeros(days, np.int32),
        row_ends=np.zeros(days, np.int32),
        options=np.zeros(days * most_modes, OPTION),
        path=np.zeros(days, STEP),
    )


@inline
def finish_gain(tables: Tables, index: int, bias: Bias, day: int) -> float:
    return finish_value(tables.contract, index, day) - bias.urgency * day - bias.overrun * max(0, day - bias.completion)


@inline
def day_gain(tables: Tables, bias: Bias, day: int, earned: float, spent: float) -> float:
    contract, today = tables.contract, tables.contract.days[np.uint64(day)]
    gain = earned * today.earning - spent * today.spending
    closing = today.period >= contract.days[np.uint64(bias.completion)].period
    return float(gain + closing_gain(contract, bias.completion, earned, spent) if closing else gain)


@inline
def rent(tables: Tables, planner: Replanner, mode: Record, first: int, last: int) -> float:
    """The price of what the mode holds on these days."""
    total, sums = 0.0, planner.price_sums
    for row in range(mode.first_use, mode.end_use):
        use = tables.uses[np.uint64(row)]
        column = np.uint64(use.resource)
        total += use.units * (sums[np.uint64(last), column] - sums[np.uint64(first - 1), column])
    return total


@inner
def _worth(tables: Tables, search: SearchState, planner: Replanner, index: int, bias: Bias) -> float:
    """Of the activity as it lies in the layout, while it is out of the books."""
    contract, layout = tables.contract, search.layout
    activity, span = tables.activities[np.uint64(index)], layout.spans[np.uint64(index)]
    worth, work_left, days = finish_gain(tables, index, bias, span.finish), activity.work_left, 1
    before_closing = worked_by(tables, activity, contract.days[np.uint64(bias.completion)].period_start)
    for row in range(activity.first_run, activity.first_run + span.runs):
        run = layout.runs[np.uint64(row)]
        mode, first, last = (
            tables.modes[np.uint64(run.mode)],
            first_day(tables, activity, run),
            last_day(tables, activity, run),
        )
        share = min(mode.share, 1.0)
        spent = mode.day_cost + share * activity.fixed_cost
        worth += days_value(tables, activity.calendar, first, last, share * activity.value, spent)
        worth -= run.days * planner.surcharge[np.uint64(run.mode)] + bias.price_scale * rent(
            tables, planner, mode, first, last
        )
        closing = min(run.days, max(0, run.before + run.days - before_closing))
        worth += closing * closing_gain(contract, bias.completion, share * activity.value, spent)
        extra = opening_cost(tables, layout, activity, row)
        for hold in range(mode.first_hold, mode.end_hold):
            holding = search.books.holdings[tables.holds[hold].resource]
            longer = (
                max(last, holding.last_day)
                - min(first, holding.first_day)
                - max(holding.last_day - holding.first_day, 0)
            )
            extra += longer * contract.standing_costs[tables.holds[hold].resource]
        worth -= extra * contract.days[np.uint64(first)].spending
        work_left, days = work_left - run.days * share, days + run.days
    worth += (1.0 if activity.milestone else work_left) * day_gain(
        tables, bias, span.finish, activity.value, activity.fixed_cost
    )
    return float(worth + bias.noise * math.sqrt(days) * uniform(search.rng))


@inline
def _candidate(turn: int, first: int, last: int, aim: int, search: SearchState) -> int:
    """The first, the last, the one aimed at, and then any."""
    if turn < 2:
        return last if turn else first
    return aim if turn == 2 and first < aim < last else between(search.rng, first + 1, last)


@inner
def place_milestone(
    tables: Tables, search: SearchState, planner: Replanner, index: int, window: Window, bias: Bias
) -> bool:
    span, best, best_worth = search.layout.spans[index], -1, -math.inf
    first, last = max(window.earliest_start, window.earliest_finish), window.latest_finish
    for turn in range(min(last - first + 1, 4)):
        span.finish = _candidate(turn, first, last, tables.contract.finishes[index].due_day, search)
        worth = _worth(tables, search, planner, index, bias)
        if worth > best_worth:
            best, best_worth = span.finish, worth
    span.start = span.finish = max(best, 0)
    return best >= 0


@inner
def place_as_block(
    tables: Tables, search: SearchState, planner: Replanner, index: int, number: int, window: Window, bias: Bias
) -> bool:
    """As one run in this mode. In each range of starts that have room, it tries both ends, the due day and another."""
    activity, span, mode = tables.activities[index], search.layout.spans[index], tables.modes[number]
    profile, earliest = search.books.profile, worked_by(tables, activity, window.earliest_start)
    before = max(earliest, worked_by(tables, activity, window.earliest_finish - 1) + 1 - mode.days)
    latest = min(
        worked_by(tables, activity, window.latest_start + 1) - 1,
        worked_by(tables, activity, window.latest_finish) - mode.days,
    )
    if activity.continuous and activity.begun:
        latest = min(latest, earliest)
    on_time = worked_by(tables, activity, tables.contract.finishes[index].due_day) - mode.days
    best, best_worth = -1, -math.inf
    before = first_fit(tables, profile, mode, activity.calendar, before, latest)
    while before <= latest:
        last = (
            before
            + days_with_room(tables, profile, mode, activity.calendar, before, latest - before + mode.days)
            - mode.days
        )
        for turn in range(min(last - before + 1, 4)):
            start = _candidate(turn, before, last, on_time, search)
            place_block(tables, search.layout, activity, span, number, start)
            worth = _worth(tables, search, planner, index, bias)
            if worth > best_worth:
                best, best_worth = start, worth
        before = first_fit(tables, profile, mode, activity.calendar, last + mode.days + 1, latest)
    if best >= 0:
        place_block(tables, search.layout, activity, span, number, best)
    return best >= 0


@inline
def _copy_gene(tables: Tables, layout: Layout, genes: Genes, index: int) -> None:
    """Gives the activity the mix that it has in the layout."""
    activity, span = tables.activities[index], layout.spans[index]
    use_only(tables, genes.mix, activity, activity.first_mode)
    genes.flags[index].slow_first = False
    if span.runs and not span.broken:
        genes.mix[activity.first_mode] = 0
        for row in range(activity.first_run, activity.first_run + span.runs):
            genes.mix[layout.runs[row].mode] += layout.runs[row].days
        last = layout.runs[activity.first_run + span.runs - 1]
        genes.flags[index].slow_first = layout.runs[activity.first_run].mode > last.mode


@inner
def place_by_trial(
    tables: Tables, search: SearchState, planner: Replanner, index: int, window: Window, bias: Bias
) -> bool:
    """Decodes it a few times, from different starts and with its mix changed more each time, and keeps the best."""
    layout, genes, rng = search.layout, planner.genes, search.rng
    activity, span, flags = tables.activities[index], layout.spans[index], genes.flags[index]
    _copy_gene(tables, layout, genes, index)
    best_worth, old_start = -math.inf, max(span.start, window.earliest_start)
    for turn in range(tuning.TRIALS):
        if activity.end_mode - activity.first_mode > 1 and uniform(rng) < 0.5:
            change_mix(tables, genes.mix, search.scratch.days_left, activity, rng)
        flags.slow_first ^= uniform(rng) < 0.15
        flags.flexible, flags.unbroken = not activity.single_mode and uniform(rng) < 0.3, uniform(rng) < 0.2
        start, finish = window.earliest_start, window.earliest_finish
        if turn and not (activity.continuous and activity.begun):
            start = old_start if turn == 1 else between(rng, start, max(start, window.latest_start) + 1)
        if uniform(rng) < 0.05:
            finish = between(rng, finish, max(finish, window.latest_finish) + 1)
        place(tables, genes, layout, search.books, search.scratch, index, start, finish)
        if span.broken or span.start > window.latest_start or span.finish > window.latest_finish:
            continue
        worth = _worth(tables, search, planner, index, bias)
        if worth > best_worth and not has_short_run(layout, activity, span):
            best_worth = worth
            copy_placement(tables, layout, planner.best, index)
    if best_worth > -math.inf:
        copy_placement(tables, planner.best, layout, index)
    return best_worth > -math.inf
