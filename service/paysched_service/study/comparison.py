"""Compares two methods over the same projects."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

_TIE = 1e-6


class Comparison(NamedTuple):
    """How the first method does against the second. The p-values are two-sided; NaN if they cannot be had."""

    wins: int
    ties: int
    losses: int
    mean_lead: float
    """In percent of the second method's NPV."""
    margin: float
    """Half the width of the lead's 95% confidence interval."""
    two_sample_p: float
    """The paper's test, with equal variances. It takes the two sets of NPVs as unrelated."""
    paired_p: float


def compare(first: Sequence[float], second: Sequence[float]) -> Comparison:
    """Takes one NPV a project for each method. A project that either failed on, shown by NaN, is left out."""
    pairs = np.array([first, second])
    ours, theirs = pairs[:, ~np.isnan(pairs).any(axis=0)]
    leads = (ours - theirs) / np.abs(theirs)
    wins, losses = int((leads > _TIE).sum()), int((leads < -_TIE).sum())
    counts = wins, len(leads) - wins - losses, losses
    mean_lead = 100 * float(leads.mean()) if len(leads) else np.nan
    if len(leads) < 2 or not wins + losses:
        return Comparison(*counts, mean_lead, np.nan, np.nan, np.nan)
    margin = 100 * float(stats.t.ppf(0.975, len(leads) - 1) * stats.sem(leads))
    two_sample, paired = stats.ttest_ind(ours, theirs), stats.ttest_rel(ours, theirs)
    return Comparison(*counts, mean_lead, margin, float(two_sample.pvalue), float(paired.pvalue))
