"""A quick slice of `tests/benchmarks/cross_check.py`, and that it can fail."""

import pytest

from paysched.v1.result_pb2 import OUTCOME_INFEASIBLE, Result
from paysched.v1.settings_pb2 import Settings
from paysched_solver import evaluate
from tests.benchmarks.cross_check import contradictions, solve_by_each
from tests.support.planted import planted
from tests.support.small import plan, project, task


@pytest.mark.parametrize("seed", range(12))
def test_no_algorithm_contradicts_another(seed):
    instance, schedule = planted(seed)
    # Evaluations do not limit a proof. Whenever the clock ends one, what it has claimed so far must hold.
    results = solve_by_each(instance, Settings(seed=seed, max_evaluations=5_000, time_limit_seconds=0.5))
    assert list(contradictions(instance, schedule, results)) == []


def test_each_kind_of_contradiction_is_seen():
    """The NPV is a bonus of 10 for each day before day 5."""
    instance = project(task("a", 1, due_day=5, bonus=10, release_day=2))
    early, good, late = (plan(a=[(day, day)]) for day in (1, 2, 4))
    results = {
        "A": Result(outcome=OUTCOME_INFEASIBLE),
        "B": Result(schedule=early),
        "C": Result(schedule=good, evaluation=evaluate(instance, late)),
        "D": Result(schedule=good, evaluation=evaluate(instance, good), upper_bound=30),
        "E": Result(schedule=late, evaluation=evaluate(instance, late), upper_bound=10),
    }
    assert list(contradictions(instance, late, results)) == [
        "A says that no schedule exists",
        "B's schedule is not legal: 'a' starts before its release, day 2",
        "C's evaluation is not that of its schedule",
        "E's bound, 10.000000, is below the NPV of D's schedule, 30.000000",
    ]
