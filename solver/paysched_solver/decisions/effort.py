"""How much work may go into tidying and explaining a result."""

import copy
import math

from paysched_solver.stopping import Budget
from paysched_solver.tables.records import Tables

MOVE_SECONDS = 3e-7  # What a move counts as where the clock must not be read,
CALL_MOVES = 60  # and the moves that a call of the kernel counts as, beside its own.

_SHARE = 0.08  # Of the time limit, for tidying and explaining.
_SELECTION_SHARE = 0.3  # More, for keeping to `max_changes`.
_LEAST_SECONDS, _LEAST_SELECTION_SECONDS = 0.15, 1.0  # If the search has left that long.
_STOPPED_SECONDS = 0.2
_REBUILDS_EACH = 6  # For each activity, about how often a schedule is rebuilt.
_EVALUATION_SECONDS = 5e-6  # What an evaluation of the search counts as.


def seconds_to_keep(tables: Tables, budget: Budget, *, tidies: bool, selects: bool) -> float:
    """What the search must leave."""
    count = int((~tables.activities["ended"]).sum())
    needed = 0.003 + _REBUILDS_EACH * count * (len(tables.activities) + CALL_MOVES) * MOVE_SECONDS
    return min(_SHARE * budget.seconds, needed) * (1 if tidies else 0.3) + selects * _SELECTION_SHARE * budget.seconds


class Effort:
    """Seconds by the clock or, in a solve that must repeat, by a count of moves. The time limit holds in both."""

    def __init__(self, budget: Budget, *, selects: bool) -> None:
        self._budget, self._moves, self._stopped_at = budget, [0], [math.inf]  # Lists, for its parts to share.
        whole = budget.most_evaluations * _EVALUATION_SECONDS if budget.repeatable else budget.seconds
        seconds = max(_LEAST_SECONDS, _SHARE * whole) + selects * max(
            _LEAST_SELECTION_SECONDS, _SELECTION_SHARE * whole
        )
        self._end = self._now() + (seconds if budget.repeatable else min(seconds, budget.seconds_left()))

    def _now(self) -> float:
        return self._moves[0] * MOVE_SECONDS if self._budget.repeatable else self._budget.elapsed()

    def spend(self, moves: int) -> None:
        self._moves[0] += moves

    def seconds_left(self) -> float:
        budget = self._budget
        if self._stopped_at[0] == math.inf and budget.is_stopped():
            self._stopped_at[0] = budget.elapsed()
        if budget.seconds_left() <= 0 or budget.elapsed() > self._stopped_at[0] + _STOPPED_SECONDS:
            return 0.0
        return max(0.0, self._end - self._now())

    def affords(self, moves: float) -> bool:
        return moves * MOVE_SECONDS < self.seconds_left()

    def renew(self, seconds: float) -> None:
        """Leaves it that long from now."""
        self._end = self._now() + seconds

    def is_left(self) -> bool:
        return self.seconds_left() > 0

    def part(self, share: float) -> "Effort":
        """That share of what is left."""
        part, left = copy.copy(self), self.seconds_left()
        if self._stopped_at[0] < math.inf and not self._budget.repeatable:
            left = min(left, self._stopped_at[0] + _STOPPED_SECONDS - self._now())
        part._end = self._now() + share * left
        return part
