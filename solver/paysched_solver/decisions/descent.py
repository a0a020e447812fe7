"""Makes a legal schedule plainer, one activity at a time, with all the others where they are.

Each move gives an activity the baseline's shape or a simpler one, or takes it nearer its baseline position, so the
descent comes to an end.
"""

import math
from collections.abc import Iterator

import numpy as np

from paysched_solver.compiled.arrays import Ints, Records, ranges, table_of
from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.moves import MOVE, NOWHERE, TRY
from paysched_solver.decisions.reference import Reference
from paysched_solver.decisions.shapes import Placements
from paysched_solver.decisions.simpler import simpler_shapes
from paysched_solver.decisions.trials import overdraft

_FIRST_BATCH, _BATCH = 32, 1024  # Moves between two readings of the clock.
_NEXT_TO_NOTHING = (0.001, 0.01, 0.1)  # Shares of the allowance: for one return, by turns, and the last for all.
_SHAPE_MOVES, _RUN_MOVES = 30, 6  # What making a simpler shape counts as, and each of its runs.


class Descent:
    def __init__(self, reference: Reference, allowance: float) -> None:
        """A simpler shape may lose `allowance`."""
        self._reference, self._trials, self._allowance = reference, reference.trials, allowance
        self._order = reference.order[~reference.tables.activities["ended"][reference.order]]
        self._shares: list[float] = reference.tables.modes["share"].tolist()
        self._simpler: dict[tuple[int, int], Ints] = {}

    def run(self, placements: Placements, effort: Effort) -> Placements:
        self._trials.build(placements)
        while effort.is_left():
            moved = self._make(baseline_shapes(self._reference, self._reshaped(), self._allowance), effort)
            moved |= self._simplify(effort)
            if not (self._make(self._shifts(), effort) or moved):
                break
        return self._trials.placements.copy()

    def put_back(self, placements: Placements, effort: Effort) -> Placements:
        """Returns to their baseline positions all that can go, if together they lose no more than the allowance.

        If they would, it returns only those that lose next to nothing.
        """
        npv = self._trials.build(placements).npv
        self._make(self._returns(self._allowance), effort)
        if self._trials.make(np.zeros(0, MOVE)).npv < npv - self._allowance:
            self._trials.build(placements)
            for share in _NEXT_TO_NOTHING:
                self._make(self._returns(share * self._allowance), effort, npv - _NEXT_TO_NOTHING[-1] * self._allowance)
        return self._trials.placements.copy()

    def _returns(self, allowance: float) -> Records:
        moves = self._shifts()
        moves["limit"], moves["allowance"] = moves["wanted"], allowance
        return moves

    def lower_overdraft(self, placements: Placements, effort: Effort) -> Placements:
        """Among moves that leave the NPV and the distance from the baseline as they are."""
        self._trials.build(placements)
        moves = self._equal_moves()
        self._make(moves, effort)
        for move in moves[np.abs(moves["loss"]) <= self._reference.rounding]:
            if not effort.is_left():
                break
            other, trials = placements.copy(), self._reference.overdraft_trials
            other.shapes[move["activity"]], other.positions[move["activity"]] = move["shape"], move["wanted"]
            now, then, rounding = trials.judge(placements), trials.build(other), self._reference.rounding
            lower = overdraft(then) < overdraft(now) - rounding and then.npv >= now.npv - rounding
            if lower and trials.placements.is_like(other):
                placements = other
        return placements

    def _make(self, moves: Records, effort: Effort, least_npv: float = -math.inf) -> bool:
        """Returns whether any was taken. An activity's moves stay in one batch."""
        firsts, done, size = np.flatnonzero(np.diff(moves["activity"], prepend=-1, append=-1)), 0, _FIRST_BATCH
        while done < len(moves) and effort.is_left():
            end = firsts[np.searchsorted(firsts, min(done + size, len(moves)))]
            self._trials.make(moves[done:end], least_npv)
            done, size = end, min(4 * size, _BATCH)
        return bool((moves["found"][:done] != NOWHERE).any())

    def _reshaped(self) -> Ints:
        differs = self._trials.placements.shapes != self._reference.placements.shapes
        return np.compress(differs[self._order], self._order)

    def _shifts(self) -> Records:
        """Moves to later days, from the last activity back, and then the others: each makes room for the next."""
        (shapes, positions), goals = self._trials.placements, self._reference.placements.positions
        signs = np.sign(goals - positions)
        moved = np.concatenate([self._order[signs[self._order] > 0][::-1], self._order[signs[self._order] < 0]])
        return _tries(moved, shapes[moved], goals[moved], (positions + signs)[moved], self._reference.rounding)

    def _simplify(self, effort: Effort) -> bool:
        """Those that have moved are tried again at once, since they are the likeliest to move again."""
        indices, moved = self._reshaped(), False
        while len(indices := indices[self._trials.placements.shapes[indices] >= self._reference.shapes.first_mixed]):
            parts = list(self._simpler_shapes(indices, effort))
            if not parts:
                break
            owners = np.repeat(indices[: len(parts)], [len(part) for part in parts])
            shapes, firsts, lasts = np.concatenate(parts).T
            positions = self._trials.placements.positions[owners]
            moves = _tries(owners, shapes, positions + firsts, positions + lasts, self._allowance)
            moved |= self._make(moves, effort)
            indices = moves["activity"][moves["found"] != NOWHERE]
        return moved

    def _simpler_shapes(self, indices: Ints, effort: Effort) -> Iterator[Ints]:
        """For each activity while time lasts, rows of a shape and its two shifts."""
        shapes, activities = self._reference.shapes, self._reference.tables.activities
        numbers, positions = self._trials.placements
        leads = (positions - self._reference.placements.positions).clip(0) * activities["begun"]
        columns = (column[indices].tolist() for column in (numbers, leads, activities["work_left"]))
        for number, lead, work_left in zip(*columns, strict=True):
            if (number, lead) not in self._simpler:
                runs, rows = shapes.runs(number), []
                for simpler, first, last in simpler_shapes(runs, self._shares, work_left, lead):
                    if not effort.is_left():
                        return
                    effort.spend(_SHAPE_MOVES + _RUN_MOVES * len(runs))
                    rows.append((shapes.number(simpler), first, last))
                self._simpler[number, lead] = np.array(list(dict.fromkeys(rows)), np.int32)
            yield self._simpler[number, lead]

    def _equal_moves(self) -> Records:
        """As far to the other side of the baseline position, or in another mode that is not the baseline's either."""
        (shapes, positions), (_, goals) = self._trials.placements, self._reference.placements
        moved = self._order[(positions != goals)[self._order]]
        rows = [(moved, shapes[moved], (2 * goals - positions)[moved])]
        reshaped, activities = self._reshaped(), self._reference.tables.activities
        reshaped = reshaped[shapes[reshaped] < self._reference.shapes.first_mixed]
        counts = (activities["end_mode"] - activities["first_mode"])[reshaped]
        owners, others = np.repeat(reshaped, counts), 1 + ranges(activities["first_mode"][reshaped], counts)
        rows.append(tuple(column[others != shapes[owners]] for column in (owners, others, positions[owners])))
        indices, numbers, wanted = map(np.concatenate, zip(*rows, strict=True))
        return _tries(indices, numbers, wanted, wanted, -math.inf)


def baseline_shapes(reference: Reference, indices: Ints, allowance: float) -> Records:
    """Tries the baseline's shape to either side of the baseline position, and then of the present one."""
    (shapes, goals), positions = reference.placements, reference.trials.placements.positions
    wanted = np.column_stack([goals[indices]] * 2 + [positions[indices]] * 2).ravel()
    owners = np.repeat(indices, 4)
    return _tries(owners, shapes[owners], wanted, np.tile([-1, NOWHERE], 2 * len(indices)), allowance)


def _tries(indices: Ints, shapes: Ints, wanted: Ints, limits: Ints, allowance: float) -> Records:
    columns = {"activity": indices, "shape": shapes, "wanted": wanted, "limit": limits}
    return table_of(MOVE, len(indices), kind=TRY, allowance=allowance, loss=math.inf, found=NOWHERE, **columns)
