"""Some of the schedules that were the search's best before its last."""

from collections import deque
from collections.abc import Sequence

from paysched_solver.schedule.layout import Layout, copy_layout, new_layout
from paysched_solver.search.run import Run

Earlier = Sequence[tuple[float, Layout]]
"""Legal schedules with their NPVs, the latest and best first."""

_MOST_KEPT = 8
_SPACING = 1.2  # The least ratio between the evaluations made by two of them.


class History:
    """What the search adds late is mostly worth little. Once that is dropped, an earlier schedule may be the better."""

    def __init__(self, run: Run) -> None:
        self._run, self._evaluations = run, 0
        self._kept: deque[tuple[float, Layout]] = deque(maxlen=_MOST_KEPT)

    def note(self) -> None:
        """Keeps the run's schedule, if it is legal, new and due."""
        run = self._run
        is_due = run.budget.evaluations >= _SPACING * self._evaluations
        if run.npv is not None and is_due and not (self._kept and self._kept[-1][0] == run.npv):
            copy_layout(run.layout, layout := new_layout(run.tables))
            self._kept.append((run.npv, layout))
            self._evaluations = run.budget.evaluations

    def earlier(self) -> Earlier:
        return [(npv, layout) for npv, layout in reversed(self._kept) if npv != self._run.npv]
