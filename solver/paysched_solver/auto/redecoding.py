"""Decodes a list again after a change to a few of its positions, with the result of decoding all of it.

A later activity can come to lie differently only if its earliest points have changed, if a changed activity holds or
held one of its resources between its earliest start and its finish, or if it waits for cash. The others are only
booked, and not even that unless one after them is affected or the candidate is worth pricing.
"""

import math
from typing import NamedTuple

import numpy as np

from paysched_solver.auto import tuning
from paysched_solver.compiled.arrays import FLAG, FLOAT, INT, WORD, Ints, Record, Records, record, table_of
from paysched_solver.compiled.jit import by_reference, inline, inner
from paysched_solver.compiled.vectors import lowest_bit
from paysched_solver.contract.amounts import closing_gain
from paysched_solver.schedule.booking import book, book_each
from paysched_solver.schedule.books import copy_books
from paysched_solver.schedule.decoder import earliest_points, place, worked_by
from paysched_solver.schedule.evaluation import LATE_WEIGHT, overrun_cost
from paysched_solver.schedule.layout import Layout, copy_placement, new_layout
from paysched_solver.schedule.state import SearchState
from paysched_solver.tables.records import RESOURCE_BITS, Tables
from paysched_solver.tables.working_days import latest_across, point_before_days

# How an activity was decoded.
NOTE = record(
    worth=FLOAT,  # What it adds to the score, if the completion stays as it is.
    start=INT,  # Its earliest points.
    finish=INT,
    waited_for=WORD,  # Its resource bits if it started later than those, or was interrupted. Otherwise 0.
)
POINTS = record(start=INT, finish=INT)
STATE = record(
    move=WORD,
    completion=INT,  # Of the schedule that the search stands on.
    noted_completion=INT,  # The one for which all the notes' worths are worked out.
    overrun=FLOAT,  # What completing a day later costs.
    damages=FLOAT,  # The most that a milestone gains or loses by a day.
    additive=FLAG,  # The activities' worths and the overrun give a fair estimate of a change in the NPV.
    decoded=INT,  # How many activities this move has decoded,
    booked=INT,  # and the position up to which it has booked them all.
)


@by_reference
class Trail(NamedTuple):
    kept: Layout  # With `kept_notes`, of the schedule that the search stands on.
    kept_notes: Records
    notes: Records
    latest: Records  # By activity: the points past which its links would delay the completion.
    prompted: Records  # By activity: the last move in which a predecessor changed.
    disturbances: Records  # By resource bit: the points between which this move has changed its use.
    decoded: Ints
    state: Records  # One record.


def new_trail(tables: Tables) -> Trail:
    count, contract = len(tables.activities), tables.contract
    rates = np.maximum(contract.finishes["early_rate"], contract.finishes["late_rate"])
    damages, additive = (
        rates[tables.activities["milestone"]].max(initial=0),
        not (contract.cost_plus or len(tables.holds)),
    )
    additive &= count >= tuning.FEWEST_ESTIMATED
    return Trail(
        new_layout(tables),
        np.zeros(count, NOTE),
        np.zeros(count, NOTE),
        np.zeros(count, POINTS),
        np.zeros(count, WORD),
        np.zeros(RESOURCE_BITS, POINTS),
        np.zeros(count, np.int32),
        table_of(STATE, 1, damages=damages, additive=additive),
    )


@inline
def _booked_worth(tables: Tables, search: SearchState, trail: Trail) -> float:
    contract, totals, completion = tables.contract, search.books.totals[0], trail.state[0].noted_completion
    closing = search.books.periods[np.uint64(contract.days[np.uint64(completion)].period)]
    worth = totals.settled + closing_gain(contract, completion, closing.earned, closing.spent)
    return float(worth - search.penalty_weights[LATE_WEIGHT] * totals.days_late)


@inline
def _has_waited(tables: Tables, activity: Record, span: Record, note: Record) -> bool:
    started_late = worked_by(tables, activity, span.start) > worked_by(tables, activity, note.start)
    finished_late = worked_by(tables, activity, span.finish - 1) > worked_by(tables, activity, note.finish - 1)
    return bool((started_late and finished_late) or span.runs > 1)


@inner
def _decode(tables: Tables, search: SearchState, trail: Trail, index: int) -> None:
    activity, note = tables.activities[np.uint64(index)], trail.notes[np.uint64(index)]
    note.start, note.finish = earliest_points(tables, search.layout, activity)
    before = _booked_worth(tables, search, trail)
    place(tables, search.genes, search.layout, search.books, search.scratch, index, note.start, note.finish)
    book(tables, search.layout, search.books, index, 1)
    note.waited_for = activity.resource_bits * _has_waited(
        tables, activity, search.layout.spans[np.uint64(index)], note
    )
    note.worth = _booked_worth(tables, search, trail) - before
    trail.decoded[np.uint64(trail.state[0].decoded)] = index
    trail.state[0].decoded += 1


@inline
def _find_latest(tables: Tables, layout: Layout, trail: Trail) -> None:
    """A backward pass, with each activity taking as many days as it does now."""
    for position in range(len(tables.order) - 1, -1, -1):
        index = np.uint64(tables.order[position])
        activity, days = tables.activities[index], 0
        start = finish = int(trail.state[0].completion)
        for row in range(activity.first_successor, activity.end_successor):
            link = tables.successors[np.uint64(row)]
            other = trail.latest[np.uint64(link.other)]
            point = latest_across(tables, link, other.finish if link.to_finish else other.start)
            start, finish = (min(start, point), finish) if link.from_start else (start, min(finish, point))
        for row in range(activity.first_run, activity.first_run + layout.spans[index].runs):
            days += layout.runs[np.uint64(row)].days
        trail.latest[index].start = min(start, point_before_days(tables, activity.calendar, finish, days))
        trail.latest[index].finish = finish


@inner
def settle_changes(tables: Tables, search: SearchState, trail: Trail, accepted: bool, changed: bool) -> None:
    """Keeps what was decoded, or puts it back as it was."""
    source, target = (search.layout, trail.kept) if accepted else (trail.kept, search.layout)
    source_notes, target_notes = (trail.notes, trail.kept_notes) if accepted else (trail.kept_notes, trail.notes)
    state = trail.state[0]
    for turn in range(state.decoded):
        index = trail.decoded[turn]
        copy_placement(tables, source, target, index)
        target_notes[index] = source_notes[index]
    state.decoded = 0
    if accepted and changed:
        state.completion = search.books.totals[0].last_day
        _find_latest(tables, search.layout, trail)


@inline
def decode_all(tables: Tables, search: SearchState, trail: Trail) -> None:
    copy_books(tables, search.blank, search.books)
    trail.state[0].noted_completion = trail.state[0].completion
    for index in search.genes.order:
        _decode(tables, search, trail, index)
    settle_changes(tables, search, trail, True, True)
    trail.state[0].overrun = overrun_cost(tables, search.books, trail.state[0].completion)


@inline
def book_rest(tables: Tables, search: SearchState, trail: Trail) -> None:
    book_each(tables, search.layout, search.books, search.genes.order[trail.state[0].booked :], 1)


@inline
def _is_affected(tables: Tables, search: SearchState, trail: Trail, index: int, disturbed: int) -> bool:
    activity, note = tables.activities[np.uint64(index)], trail.notes[np.uint64(index)]
    if trail.prompted[np.uint64(index)] == trail.state[0].move:
        start, finish = earliest_points(tables, search.layout, activity)
        if start != note.start or finish != note.finish:
            return True
    bits = activity.resource_bits & disturbed
    while bits:
        disturbance = trail.disturbances[np.uint64(lowest_bit(bits))]
        if disturbance.finish > note.start and disturbance.start < search.layout.spans[np.uint64(index)].finish:
            return True
        bits &= bits - 1
    return bool(tables.contract.credit_limit < math.inf and search.genes.flags[np.uint64(index)].overdraft < math.inf)


@inline
def _disturb(tables: Tables, trail: Trail, activity: Record, old: Record, new: Record, disturbed: int) -> None:
    for row in range(activity.first_successor, activity.end_successor):
        trail.prompted[np.uint64(tables.successors[np.uint64(row)].other)] = trail.state[0].move
    start, finish, bits = min(old.start, new.start), max(old.finish, new.finish), activity.resource_bits
    while bits:
        disturbance, known = trail.disturbances[np.uint64(lowest_bit(bits))], bits & -bits & disturbed
        disturbance.start = min(start, disturbance.start if known else start)
        disturbance.finish = max(finish, disturbance.finish if known else finish)
        bits &= bits - 1


@inline
def decode_changes(
    tables: Tables, search: SearchState, trail: Trail, first: int, end: int, tolerance: float, temperature: float
) -> tuple[bool, float]:
    """The genes have changed at positions `first` to `end`, and the books hold those before.

    Returns whether the schedule changes; and 0, or about what it would lose if that is too much to be worth pricing.
    """
    order, state = search.genes.order, trail.state[0]
    state.move, state.booked = state.move + 1, first
    temperature = temperature if state.additive else math.inf
    changed, loss, disturbed, lead, overrun, may_shorten = False, 0.0, 0, 0, 0, False
    for position in range(first, len(order)):
        index = order[np.uint64(position)]
        if position >= end and not changed:
            break
        if position >= end and not _is_affected(tables, search, trail, index, disturbed):
            continue
        book_each(tables, search.layout, search.books, order[state.booked : position], 1)
        _decode(tables, search, trail, index)
        state.booked = position + 1
        old, new = trail.kept.spans[np.uint64(index)], search.layout.spans[np.uint64(index)]
        if new.signature != old.signature:
            _disturb(tables, trail, tables.activities[np.uint64(index)], old, new, disturbed)
            changed, disturbed = True, disturbed | tables.activities[np.uint64(index)].resource_bits
            loss += trail.kept_notes[np.uint64(index)].worth - trail.notes[np.uint64(index)].worth
            lead, overrun = (
                max(lead, old.finish - new.finish),
                max(overrun, new.finish - trail.latest[np.uint64(index)].finish),
            )
            may_shorten |= old.finish == state.completion
        # Days that some activity has gained may yet bring the completion forward, and count as if they did.
        hope = tuning.HOPELESS * temperature + lead * (state.damages + state.overrun * (overrun == 0))
        if position >= end - 1 and loss + overrun * state.overrun > tolerance + hope:
            return True, loss + overrun * state.overrun
    loss += max(0, search.books.totals[0].last_day - state.completion) * state.overrun
    is_lost = changed and not may_shorten and loss > tolerance + tuning.DOUBT * temperature
    return changed, loss if is_lost else 0.0
