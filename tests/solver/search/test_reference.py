"""Every algorithm against the reference data and the referee."""

import pytest

from paysched.v1 import result_pb2
from paysched.v1.settings_pb2 import ALGORITHM_AUTO, ALGORITHM_EXACT, ALGORITHM_GA, ALGORITHM_SA, Settings
from paysched_solver import solve
from paysched_solver.search.run import Run
from tests.support.enumeration import optimum, tiny_instance
from tests.support.shared import judge, shared_instance, shared_names, shared_plan, shared_table

CASES = [name for name in shared_names("cases/part*.json") if ".best" not in name]
ALGORITHMS = [ALGORITHM_AUTO, ALGORITHM_GA, ALGORITHM_SA]


@pytest.fixture
def bounds(monkeypatch):
    """Keeps AUTO from handing tiny instances to EXACT, and collects each bound before it is held to the NPV."""
    found = []
    tighten = Run.tighten_bound
    monkeypatch.setattr("paysched_solver.solving.is_tiny", lambda _run: False)
    monkeypatch.setattr(Run, "tighten_bound", lambda run, bound: (found.append(bound), tighten(run, bound)))
    return found


def check_optimum(result, bounds, optimum):
    assert result.evaluation.npv == pytest.approx(optimum, abs=1e-5)
    assert min(bound for bound in bounds if bound is not None) >= optimum - 1e-5


@pytest.mark.parametrize("algorithm", [ALGORITHM_AUTO, ALGORITHM_EXACT], ids=["auto", "exact"])
@pytest.mark.parametrize("name", CASES)
def test_each_case_reaches_its_optimum(name, algorithm, bounds):
    instance = shared_instance(name)
    best = shared_table("cases/optimum.csv")[name.removeprefix("cases/")]["optimal_npv"]
    result = solve(instance, Settings(algorithm=algorithm, max_evaluations=20_000))
    if best == "infeasible":
        assert not result.HasField("schedule")
        assert result.obstacles
    else:
        check_optimum(result, bounds, float(best))
        assert judge(instance, result)[0] == []
    if algorithm == ALGORITHM_EXACT:
        assert result.outcome in (result_pb2.OUTCOME_OPTIMAL, result_pb2.OUTCOME_INFEASIBLE)


@pytest.mark.slow
def test_auto_reaches_the_optimum_that_enumeration_finds(bounds):
    for seed in range(40):
        instance = tiny_instance(seed)
        bounds.clear()
        best, result = optimum(instance), solve(instance, Settings(max_evaluations=20_000))
        assert result.HasField("schedule") == (best is not None), seed
        if best is not None:
            check_optimum(result, bounds, best[1].npv)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("names", "least_solved"),
    [
        pytest.param(CASES, 0.85, id="cases"),
        pytest.param(shared_names("bench/n[136]*.json"), 1, id="bench"),
        pytest.param(shared_names("bench/n[25]*.json"), 1, id="large bench", marks=pytest.mark.slow),
        pytest.param(shared_names("data/psplib/*/*"), 0.7, id="psplib", marks=pytest.mark.slow),
    ],
)
def test_the_referee_accepts_each_algorithm(algorithm, names, least_solved):
    solved = 0
    for name in names:
        instance = shared_plan(name)
        result = solve(instance, Settings(algorithm=algorithm, max_evaluations=2000))
        if result.HasField("schedule"):
            solved += 1
            assert judge(instance, result)[0] == [], name
    assert solved >= least_solved * len(names)


@pytest.mark.parametrize("name", shared_names("data/psplib/j[12]0.mm/*")[::4])
def test_auto_reaches_published_makespans(name):
    best = int(shared_table("data/psplib/reference.csv")[name.removeprefix("data/psplib/")]["best_makespan"])
    assert solve(shared_plan(name), Settings(max_evaluations=100_000)).evaluation.completion_day == best
