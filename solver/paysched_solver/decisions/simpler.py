"""The shapes that have one interruption or one change of crew fewer."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from paysched_solver.decisions.shapes import Runs, joined, length_of
from paysched_solver.tables.records import DONE

Simpler = tuple[Runs, int, int]
"""A shape, and the first and last shift from the present position at which to try it."""


def simpler_shapes(runs: Runs, shares: Sequence[float], work_left: float, lead: int) -> Iterator[Simpler]:
    """The simplest come first. `shares` are by mode. Work that has begun stops for `lead` days before the runs."""
    for mode in sorted({mode for _, _, mode in runs}):
        yield _in_the_same_time(runs, _finishing(((0, 1, mode),), shares, work_left))
    yield from _with_a_stop_fewer(runs, lead)
    stretches = [list(stretch) for _, stretch in groupby(range(len(runs)), lambda turn: runs[turn][2])]
    for one, other in pairwise(stretches):
        for changed, kept in (one, other), (other, one):
            mode = runs[kept[0]][2]
            recrewed = [(*run[:2], mode) if turn in changed else run for turn, run in enumerate(runs)]
            yield _in_the_same_time(runs, _finishing(recrewed, shares, work_left))


def _with_a_stop_fewer(runs: Runs, lead: int) -> Iterator[Simpler]:
    """All the work on one side of a stop moves across it, or only as much as lies before the next stop."""
    stops = [turn for turn in range(1, len(runs)) if runs[turn][0] > length_of(runs[turn - 1 : turn])]
    if lead and stops:
        yield _shifted(runs, stops[0], len(runs), lead), -lead, -lead
    for earlier, turn, later in zip([0, *stops], stops, [*stops[1:], len(runs)], strict=False):
        days = runs[turn][0] - length_of(runs[turn - 1 : turn])
        closed = _shifted(runs, turn, len(runs), -days)
        yield closed, 0, days
        yield closed, days, days
        if earlier:
            yield _shifted(runs, earlier, turn, days), 0, 0
        if later < len(runs):
            yield _shifted(runs, turn, later, -days), 0, 0


def _shifted(runs: Runs, first: int, end: int, days: int) -> Runs:
    return joined((run[0] + days, *run[1:]) if first <= turn < end else run for turn, run in enumerate(runs))


def _in_the_same_time(runs: Runs, simpler: Runs) -> Simpler:
    """From the same start to the same finish."""
    return simpler, 0, length_of(runs) - length_of(simpler)


def _finishing(runs: Sequence[tuple[int, int, int]], shares: Sequence[float], work_left: float) -> Runs:
    """Cut short where the work is done, or with the last run made longer until it is."""
    kept = []
    for turn, (before, days, mode) in enumerate(runs):
        needed = max(1, math.ceil((work_left - DONE) / shares[mode]))
        if needed <= days or turn == len(runs) - 1:
            kept.append((before, needed, mode))
            break
        kept.append((before, days, mode))
        work_left -= days * shares[mode]
    return joined(kept)
