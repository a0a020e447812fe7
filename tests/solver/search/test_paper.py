"""The GA and the SA follow their settings."""

from itertools import pairwise

import pytest

from paysched.v1 import result_pb2
from paysched.v1.settings_pb2 import ALGORITHM_GA, ALGORITHM_SA, Settings
from paysched_solver import InvalidInputError, solve
from paysched_solver.generator import Recipe, generate


def traced(activities=20, **settings):
    events = []
    instance = generate(Recipe(activities=activities))
    return solve(instance, Settings(progress_interval_seconds=0, **settings), on_progress=events.append), events[:-1]


def test_the_ga_reports_each_generation_and_never_loses_its_best():
    result, events = traced(algorithm=ALGORITHM_GA, ga={"generations": 30})
    generations = [event.generation for event in events]
    assert [generation.number for generation in generations] == list(range(31))
    assert all(older.best_npv <= younger.best_npv for older, younger in pairwise(generations))
    assert generations[-1].mean_npv > generations[0].mean_npv
    assert result.evaluation.npv == pytest.approx(generations[-1].best_npv)
    assert result.stop_reason == result_pb2.STOP_REASON_COMPLETED


@pytest.mark.parametrize(("activities", "size", "elite"), [(30, 20, 5), (31, 50, 6), (91, 100, 13)])
def test_the_ga_takes_its_defaults_by_size(activities, size, elite):
    result, _ = traced(activities, algorithm=ALGORITHM_GA, ga={"generations": 4})
    assert result.statistics.evaluations == size + 4 * (size - elite)


def test_the_ga_refuses_a_population_that_would_not_fit_in_memory():
    with pytest.raises(InvalidInputError, match=r"settings\.ga\.population_size"):
        traced(2001, algorithm=ALGORITHM_GA, ga={"population_size": 10_000})


def test_the_sa_cools_after_each_round_of_repeats():
    sa = {"start_temperature": 800, "repeats_per_temperature": 7, "cooling_rate": 0.5, "stall_limit": 1000}
    _, events = traced(algorithm=ALGORITHM_SA, sa=sa, max_evaluations=22)
    assert [(event.evaluations, event.temperature.value) for event in events] == [(8, 400), (15, 200), (22, 100)]


def test_the_sa_climbs_and_stalls_after_a_thousandth_of_its_start_temperature():
    result, events = traced(algorithm=ALGORITHM_SA)
    assert result.stop_reason == result_pb2.STOP_REASON_NO_IMPROVEMENT
    assert (
        result.statistics.evaluations
        == traced(algorithm=ALGORITHM_SA, sa={"stall_limit": 100})[0].statistics.evaluations
    )
    assert events[-1].temperature.current_npv > events[0].temperature.current_npv


def test_the_sa_survives_many_short_runs():
    settings = Settings(algorithm=ALGORITHM_SA, sa={"stall_limit": 1, "restart": True}, stall_seconds=0.1)
    assert solve(generate(Recipe(activities=2)), settings).evaluation.legal


def test_the_sa_restarts_when_asked():
    result, events = traced(algorithm=ALGORITHM_SA, sa={"stall_limit": 5, "restart": True}, max_evaluations=3000)
    assert result.statistics.evaluations == 3000
    assert any(earlier.temperature.value < later.temperature.value for earlier, later in pairwise(events))


@pytest.mark.parametrize("algorithm", [ALGORITHM_GA, ALGORITHM_SA])
def test_with_no_time_left_the_result_is_the_levelled_schedule(algorithm):
    result, _ = traced(algorithm=algorithm, time_limit_seconds=1e-6)
    assert result.statistics.evaluations == 0
    assert result.evaluation.legal
    assert result.gain.npv == 0
    assert result.stop_reason == result_pb2.STOP_REASON_TIME_LIMIT
