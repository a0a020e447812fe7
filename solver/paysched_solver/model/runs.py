"""An activity's runs: its longest stretches of worked days in one mode with no interruption."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from paysched_solver.model.work import Span


@dataclass(slots=True)
class Run:
    """`resumes` and `changes_mode` say how it follows the run before. Both are false for the first."""

    first_day: int
    days: int
    resumes: bool
    changes_mode: bool


def runs_of(spans: Iterable[Span], counts: Sequence[int]) -> list[Run]:
    """Takes spans in order of day. `counts` has the working days of the activity's calendar up to each point."""
    runs: list[Run] = []
    previous_day, previous_mode_id = 0, ""
    for first, last, mode_id in spans:
        resumes = bool(runs) and counts[first - 1] > counts[previous_day]
        changes_mode = bool(runs) and mode_id != previous_mode_id
        if resumes or changes_mode or not runs:
            runs.append(Run(first, 0, resumes, changes_mode))
        runs[-1].days += last - first + 1
        previous_day, previous_mode_id = max(previous_day, last), mode_id
    return runs
