"""Builds and changes one schedule, for its NPV."""

import math

import numpy as np

from paysched_solver.auto.ruin import MARK
from paysched_solver.compiled.arrays import Ints, Records, table_of
from paysched_solver.decisions.effort import CALL_MOVES, Effort
from paysched_solver.decisions.moves import MOVE, NOWHERE, PROBE, PUT, Board, make_moves
from paysched_solver.decisions.shapes import Placements, Shapes
from paysched_solver.schedule.books import Books, new_books
from paysched_solver.schedule.evaluation import OVERDRAWN, Verdict
from paysched_solver.schedule.layout import new_layout
from paysched_solver.search.penalties import first_penalty_weights
from paysched_solver.tables.records import Tables


def _arrays(books: Books) -> list[Records]:
    """As bytes, because numpy copies records field by field."""
    return [array.view(np.uint8) for array in (*books.profile[:2], *books[1:]) if len(array)]


class Trials:
    def __init__(self, tables: Tables, shapes: Shapes, order: Ints, effort: Effort) -> None:
        """Activities are put down in that `order`, unless another is given."""
        self._tables, self._shapes, self._order, self._effort = tables, shapes, order, effort
        books, count = new_books(tables), len(order)
        self.layout, self.placements = new_layout(tables), Placements(*np.zeros((2, count), np.int32))
        flows, weights = np.zeros(len(books.cash) + 1), first_penalty_weights(tables)
        self._board = Board(self.layout, books, *self.placements, np.zeros(count, MARK), weights, flows)
        self._blanks = [(array, array.copy()) for array in _arrays(books)]
        self._puts = table_of(MOVE, count, kind=PUT, limit=NOWHERE)
        self._verdicts: dict[int, Verdict] = {}

    def make(self, moves: Records, least_npv: float = -math.inf) -> Verdict:
        self._effort.spend(len(moves) + CALL_MOVES)
        return make_moves(self._tables, self._board, self._shapes.table(), moves, least_npv)

    def build(self, wanted: Placements, order: Ints | None = None) -> Verdict:
        """Puts each activity of the order at the first position, from the wanted one, that it may have."""
        order = self._order if order is None else order
        puts = self._puts[: len(order)]
        puts["activity"], puts["shape"], puts["wanted"] = order, wanted.shapes[order], wanted.positions[order]
        self._clear()
        return self.make(puts)

    def _clear(self) -> None:
        for array, blank in self._blanks:
            array[:] = blank

    def judge(self, wanted: Placements, order: Ints | None = None) -> Verdict:
        """The verdict of `build`. It is remembered, so the schedule may not have been built."""
        order = self._order if order is None else order
        key = hash(b"".join((wanted.shapes.data, wanted.positions.data, order.data)))
        if key not in self._verdicts:
            self._verdicts[key] = self.build(wanted, order)
        self._effort.spend(CALL_MOVES // 2)
        return self._verdicts[key]

    def probe(self, wanted: Placements, others: Ints) -> tuple[Verdict, Ints]:
        """`build`, which also finds where each activity would have come if it had wanted its position in `others`."""
        order = np.repeat(self._order, 2)
        columns = {"activity": order, "shape": wanted.shapes[order], "wanted": wanted.positions[order]}
        moves = table_of(MOVE, len(order), kind=PUT, limit=NOWHERE, **columns)
        self._clear()
        moves["kind"][::2], moves["wanted"][::2] = PROBE, others[self._order]
        verdict, found = self.make(moves), np.empty_like(others)
        found[self._order] = moves["found"][::2]
        return verdict, found

    def is_whole(self) -> bool:
        """Whether the last `build` found a position for every activity."""
        return bool((self._puts["found"] != NOWHERE).all())

    def for_overdrafts(self) -> "Trials":
        """Trials with no credit at all, whose verdicts therefore give the `overdraft`."""
        contract, days = self._tables.contract, self._tables.contract.days.copy()
        if contract.daily_costs:
            segments = days["period"] + days["cost_checkpoint"] if contract.by_checkpoint else np.arange(len(days))
            days["segment_end"] = np.searchsorted(segments, segments, side="right") - 1
        tables = self._tables._replace(contract=contract._replace(credit_limit=0.0, first_itemised_day=0, days=days))
        return Trials(tables, self._shapes, self._order, self._effort)


def overdraft(verdict: Verdict) -> float:
    """The peak financing after the status day. It is not a number if the schedule breaks another rule."""
    return math.nan if verdict.grade < OVERDRAWN else -verdict.merit if verdict.grade == OVERDRAWN else 0.0
