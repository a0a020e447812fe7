"""How much work may go into tidying and explaining a result."""

import copy
import math
from dataclasses import dataclass
from typing import NamedTuple

from paysched_solver.stopping import EVALUATION_SECONDS, Budget

MOVE_SECONDS = 3e-7  # What a move counts as where the clock must not be read,
CALL_MOVES = 60  # and the moves that a call of the kernel counts as, beside its own.

_STOPPED_SECONDS = 0.2
_LEAST_SHARE = 0.04  # Of the time limit, since in a small plan the time goes on Python, and not on moves.
# A selection needs about so many schedules built. In a large plan, they may take this share of the time limit.
_SELECTING_REBUILDS, _SELECTING_SHARE = 2500, 0.3


class Aim(NamedTuple):
    """What is to be done after the search."""

    share: float  # Of the time limit, at most.
    rebuilds: float  # For each activity, about how often a schedule must be built again.
    least_seconds: float  # It may take this long if the search has left that.
    tidying: float = 0.8  # Of all that, the share for what comes before the listing.
    selects: bool = False  # Whether steps are to be chosen for `max_changes`.

    def with_selection(self) -> "Aim":
        """The share stays, since a shorter search would leave poorer steps to choose among."""
        return self._replace(rebuilds=100, least_seconds=1.0, selects=True)

    def without_listing(self) -> "Aim":
        return self._replace(share=self.tidying * self.share, tidying=1.0)


LISTING = Aim(0.03, 2, 0.15, tidying=0.0)
TIDYING = Aim(0.08, 6, 0.15)
DROPPING = Aim(0.15, 50, 0.3)  # What is worth less than `min_change_gain`.


def seconds_to_keep(activities: int, unfinished: int, budget: Budget, aim: Aim) -> float:
    """What the search must leave."""
    rebuilds = aim.rebuilds * (1 + unfinished)
    rebuild_seconds = (activities + CALL_MOVES) * MOVE_SECONDS
    needed = max(0.003 + rebuilds * rebuild_seconds, min(aim.least_seconds, _LEAST_SHARE * budget.seconds))
    selecting = min(_SELECTING_REBUILDS * rebuild_seconds, _SELECTING_SHARE * budget.seconds)
    return max(min(needed, aim.share * budget.seconds), selecting * aim.selects)


@dataclass
class _Tally:
    """What an effort shares with its parts."""

    moves: int = 0
    stopped_at: float = math.inf  # When the caller's request to stop was first seen.


class Effort:
    """Seconds by the clock or, in a solve that must repeat, by a count of moves. The time limit holds in both."""

    def __init__(self, budget: Budget, aim: Aim) -> None:
        self._budget, self._tally = budget, _Tally()
        whole = budget.most_evaluations * EVALUATION_SECONDS if budget.repeatable else budget.seconds
        seconds = max(aim.least_seconds, aim.share * whole, aim.selects * _SELECTING_SHARE * whole)
        self._end = self._now() + (seconds if budget.repeatable else min(seconds, budget.seconds_left()))

    def _now(self) -> float:
        return self._tally.moves * MOVE_SECONDS if self._budget.repeatable else self._budget.elapsed()

    def spend(self, moves: int) -> None:
        self._tally.moves += moves

    def seconds_left(self) -> float:
        budget = self._budget
        if self._tally.stopped_at == math.inf and budget.is_stopped():
            self._tally.stopped_at = budget.elapsed()
        if budget.seconds_left() <= 0 or budget.elapsed() > self._tally.stopped_at + _STOPPED_SECONDS:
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
        if self._tally.stopped_at < math.inf and not self._budget.repeatable:
            left = min(left, self._tally.stopped_at + _STOPPED_SECONDS - self._now())
        part._end = self._now() + share * left
        return part
