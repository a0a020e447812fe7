"""Runs: an activity's longest stretches of worked days in one mode with no interruption."""

from typing import NamedTuple

import numpy as np

from paysched_solver.model.calendars import CalendarCounts
from paysched_solver.model.columns import Flags, Ints, firsts, previous
from paysched_solver.model.schedules import Spans


class Runs(NamedTuple):
    """`resumes` and `changes_mode` say how each follows the run before. Both are false for an activity's first."""

    spans: Spans
    """From each run's first day to its last, with any rest days between."""
    days: Ints
    """The days worked."""
    resumes: Flags
    changes_mode: Flags


def runs_of(spans: Spans, counts: CalendarCounts) -> Runs:
    """`counts` has a calendar for each activity. Spans that overlap are never one run."""
    follows, day_before = ~firsts(spans.activity), previous(spans.last_day)
    resumes = follows & (counts.between(spans.activity, day_before, spans.first_day - 1) > 0)
    changes_mode = follows & firsts(spans.mode)
    begins = ~follows | resumes | changes_mode | (spans.first_day <= day_before)
    days = np.add.reduceat(spans.days, np.flatnonzero(begins))
    return Runs(spans.joined(begins), days, resumes[begins], changes_mode[begins])
