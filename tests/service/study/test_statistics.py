"""The study's arithmetic."""

import math
from collections import Counter
from itertools import combinations

import pytest

from paysched_service.study.comparison import compare
from paysched_service.study.taguchi import L9, main_effects, signal_to_noise


def test_the_array_tries_each_pair_of_levels_once():
    for one, other in combinations(range(3), 2):
        assert len(Counter((row[one], row[other]) for row in L9)) == 9


def test_the_ratio_punishes_spread():
    assert signal_to_noise([10, 10]) == pytest.approx(20)
    assert signal_to_noise([5, 15]) == pytest.approx(-10 * math.log10((1 / 25 + 1 / 225) / 2))


def test_main_effects_separate_the_factors():
    assert main_effects([10 * first + third for first, _, third in L9]) == [[1, 11, 21], [11, 11, 11], [10, 11, 12]]


def test_only_the_paired_test_sees_a_steady_lead_on_unlike_projects():
    """The differences are 1, 2 and 3, so t = 2 / (1 / sqrt 3); with two degrees of freedom p = 1 - t / sqrt(t² + 2)."""
    result = compare([101, 202, 303], [100, 200, 300])
    assert (result.wins, result.ties, result.losses) == (3, 0, 0)
    assert result.mean_lead == pytest.approx(1)
    assert result.paired_p == pytest.approx(1 - math.sqrt(12 / 14))
    assert result.two_sample_p > 0.95


def test_a_failed_project_is_left_out_and_ties_have_no_p_value():
    result = compare([5, math.nan, 7], [5, 6, 7])
    assert (result.wins, result.ties, result.losses, result.mean_lead) == (0, 2, 0, 0)
    assert math.isnan(result.paired_p)
