"""What stopping, standing and finishing early cost. Each best schedule is told in words, for AUTO proper and EXACT."""

import pytest

from paysched.v1 import result_pb2
from paysched.v1.settings_pb2 import ALGORITHM_AUTO, ALGORITHM_EXACT, ALGORITHM_GA, ALGORITHM_SA, Settings
from paysched_solver import solve
from tests.support.small import project, task

ONE_CREW = [{"id": "crew", "capacity": 1}]


@pytest.fixture(params=[ALGORITHM_AUTO, ALGORITHM_EXACT], ids=["auto", "exact"])
def best(request, monkeypatch):
    monkeypatch.setattr("paysched_solver.solving.is_tiny", lambda _run: False)

    def npv(instance):
        result = solve(instance, Settings(algorithm=request.param, max_evaluations=20_000))
        assert request.param != ALGORITHM_EXACT or result.outcome == result_pb2.OUTCOME_OPTIMAL
        return result.evaluation.npv

    return npv


def making_way(**terms):
    """A job of four days loses 10 for each day until it ends, and a repair takes its crew on day 2."""
    long = task("long", 4, uses={"crew": 1}, due_day=0, penalty=10, **terms)
    return project(long, task("repair", 1, uses={"crew": 1}, release_day=2, deadline_day=2), resources=ONE_CREW)


@pytest.mark.parametrize(
    ("terms", "npv"),
    [
        pytest.param({"restart_cost": 4}, -54, id="a cheap restart is worth the day that it saves"),
        pytest.param({"restart_cost": 15}, -60, id="a dear one is not"),
        pytest.param({"min_run_days": 2}, -60, id="one day is too short a run"),
    ],
)
def test_working_before_an_interruption(best, terms, npv):
    assert best(making_way(**terms)) == pytest.approx(npv)


@pytest.mark.parametrize(("change_cost", "npv"), [(5, 15), (30, 0)])
def test_a_change_of_crew_must_save_more_than_it_costs(best, change_cost, npv):
    # Five units are worth 500, which is what the small crew costs. Two big days and a small one cost 480.
    modes = [{"id": "small", "rate": 1, "daily_cost": 100}, {"id": "big", "rate": 2, "daily_cost": 190}]
    assert best(
        project({"id": "dig", "work": 5, "modes": modes, "mode_change_cost": change_cost}, deadline_day=6)
    ) == pytest.approx(npv)


def test_lifts_are_brought_together_so_that_the_crane_stands_for_less(best):
    # The second lift cannot be before day 10, so the first waits until day 9, and the crane is hired for two days.
    lifts = task("first", 1, uses={"crane": 1}), task("second", 1, "first", uses={"crane": 1}, release_day=10)
    assert best(project(*lifts, resources=[{"id": "crane", "standing_cost": 50}])) == pytest.approx(-100)


def test_work_waits_for_its_due_day_if_early_costs_too(best):
    # Both are due on day 9 and share a crew. The one that loses less by it ends two days early.
    jobs = [
        task(name, 2, uses={"crew": 1}, due_day=9, penalty=20, early_penalty=rate, continuous=True)
        for name, rate in (("a", 3), ("b", 5))
    ]
    assert best(project(*jobs, resources=ONE_CREW)) == pytest.approx(-6)


@pytest.mark.parametrize("algorithm", [ALGORITHM_GA, ALGORITHM_SA])
def test_the_papers_algorithms_keep_runs_long_enough(algorithm):
    result = solve(making_way(min_run_days=2), Settings(algorithm=algorithm, max_evaluations=500))
    assert result.evaluation.npv == pytest.approx(-60)
