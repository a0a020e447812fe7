"""The one kernel of this room. It puts activities down, each in a given shape, at the first position that has room.

An activity's *shape* is its runs, counted from its first day. Its *position* is the number of its working days before
that day, or the point of a milestone.
"""

from typing import NamedTuple

from paysched_solver.compiled.arrays import FLOAT, INT, Floats, Ints, Record, Records, record
from paysched_solver.compiled.jit import by_reference, inline, inner, kernel
from paysched_solver.schedule.booking import book, refresh_holdings
from paysched_solver.schedule.books import Books
from paysched_solver.schedule.decoder import earliest_points, worked_by
from paysched_solver.schedule.evaluation import LEGAL, Verdict, judge
from paysched_solver.schedule.layout import Layout, set_points
from paysched_solver.schedule.profile import days_with_room
from paysched_solver.tables.records import Tables
from paysched_solver.tables.working_days import latest_across

# PUT books an activity after its predecessors. PROBE only finds where PUT would. TRY moves an activity of a legal
# schedule, with all the others where they are.
PUT, PROBE, TRY = range(3)
NOWHERE = 1 << 29

MOVE = record(
    allowance=FLOAT,  # The most NPV that a TRY may lose.
    loss=FLOAT,  # Set by a TRY that finds a legal position.
    kind=INT,
    activity=INT,
    shape=INT,
    wanted=INT,  # Positions are tried from this one
    limit=INT,  # to this one, which may be earlier.
    found=INT,  # Set to the position, or NOWHERE.
)
SHAPE = record(first_run=INT, runs=INT, length=INT)  # The length is in working days, interruptions included.


@by_reference
class Board(NamedTuple):
    layout: Layout
    books: Books
    shapes: Ints  # By activity, as are the positions.
    positions: Ints
    marks: Records  # For `refresh_holdings`. None is removed.
    penalty_weights: Floats
    flows: Floats


@by_reference
class ShapeTable(NamedTuple):
    shapes: Records
    runs: Records


@inner
def _lay(tables: Tables, board: Board, table: ShapeTable, index: int, number: int, position: int) -> None:
    activity, span, shape = tables.activities[index], board.layout.spans[index], table.shapes[number]
    span.start, span.finish, span.runs = position if activity.milestone else activity.earliest_start, position, 0
    while span.runs < shape.runs:
        row = activity.first_run + span.runs
        board.layout.runs[row] = table.runs[shape.first_run + span.runs]
        board.layout.runs[row].before += position
        span.runs += 1
        set_points(tables, board.layout, activity, span)
    board.shapes[index], board.positions[index] = number, position
    book(tables, board.layout, board.books, index, 1)


@inline
def _window(tables: Tables, layout: Layout, activity: Record, length: int, whole: bool) -> tuple[int, int]:
    """The positions that its predecessors leave it, and in a `whole` schedule its successors."""
    start, finish = earliest_points(tables, layout, activity)
    last_start = last_finish = tables.horizon
    for row in range(activity.first_successor, activity.end_successor * whole):
        link = tables.successors[row]
        other = layout.spans[link.other]
        point = latest_across(tables, link, other.finish if link.to_finish else other.start)
        if link.from_start:
            last_start = min(last_start, point)
        else:
            last_finish = min(last_finish, point)
    if not length:
        return max(start, finish), min(last_start, last_finish)
    first = worked_by(tables, activity, max(start, tables.status_day))
    last = worked_by(tables, activity, last_start + 1) - 1
    if activity.begun:
        last = first if activity.continuous else NOWHERE
    low = max(first, worked_by(tables, activity, finish - 1) + 1 - length)
    return low, min(last, worked_by(tables, activity, last_finish) - length)


@inner
def _with_room(tables: Tables, board: Board, table: ShapeTable, move: Record, low: int, high: int) -> int:
    shape, calendar, turn = table.shapes[move.shape], tables.activities[move.activity].calendar, 0
    while low <= high:
        position = low if move.wanted <= move.limit else high
        if turn == shape.runs:
            return position
        run = table.runs[shape.first_run + turn]
        mode = tables.modes[run.mode]
        days = days_with_room(tables, board.books.profile, mode, calendar, position + run.before, run.days)
        if days == run.days:
            turn += 1
        elif move.wanted <= move.limit:
            low, turn = low + days + 1, 0
        else:
            high, turn = high + days - run.days, 0
    return NOWHERE


@kernel
def make_moves(tables: Tables, board: Board, table: ShapeTable, moves: Records, least_npv: float) -> Verdict:
    """A PUT that finds no position is booked as a fault.

    A TRY that loses too much, or ends below `least_npv`, goes on from halfway to its limit. Once one is taken, the
    activity's next ones are not made.
    """
    layout, books, totals, taken = board.layout, board.books, board.books.totals[0], -1
    verdict = judge(tables, books, totals.last_day, board.penalty_weights, board.flows)
    for move in moves:
        index, move.found = move.activity, NOWHERE
        low, high = _window(tables, layout, tables.activities[index], table.shapes[move.shape].length, move.kind == TRY)
        wanted, limit = int(move.wanted), int(move.limit)
        low, high = max(low, min(wanted, limit)), min(high, max(wanted, limit))
        if move.kind != TRY:
            move.found = _with_room(tables, board, table, move, low, high)
        if move.kind == PUT and move.found != NOWHERE:
            _lay(tables, board, table, index, move.shape, move.found)
        elif move.kind == PUT:
            totals.days_late += tables.horizon
            _lay(tables, board, table, index, 0, min(low, tables.horizon))
        while move.kind == TRY and low <= high and index != taken:
            shape, position, completion = board.shapes[index], board.positions[index], totals.last_day
            was_last = layout.spans[index].finish == completion
            book(tables, layout, books, index, -1)
            found = _with_room(tables, board, table, move, low, high)
            if found != NOWHERE:
                totals.last_day *= not was_last
                _lay(tables, board, table, index, move.shape, found)
                for other in range(len(layout.spans) * was_last):
                    totals.last_day = max(totals.last_day, layout.spans[other].finish)
                refresh_holdings(tables, layout, books, board.marks)
                tried = judge(tables, books, totals.last_day, board.penalty_weights, board.flows)
                if tried.grade == LEGAL:
                    move.loss = verdict.npv - tried.npv
                    if move.loss <= move.allowance and tried.npv >= least_npv:
                        move.found, taken, verdict = found, index, tried
                        break
                book(tables, layout, books, index, -1)
            _lay(tables, board, table, index, shape, position)
            totals.last_day = completion
            if found == NOWHERE or wanted <= limit:
                low = (found + high) // 2 + 1
            else:
                high = (found + low - 1) // 2
    refresh_holdings(tables, layout, books, board.marks)
    return judge(tables, books, totals.last_day, board.penalty_weights, board.flows)
