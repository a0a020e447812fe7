"""What `solve` promises, whatever the algorithm."""

import subprocess
import sys
from itertools import pairwise

import pytest

from paysched.v1 import result_pb2
from paysched.v1.gain_pb2 import BASELINE_SOURCE_GIVEN, BASELINE_SOURCE_LEVELLED
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import ALGORITHM_AUTO, ALGORITHM_GA, ALGORITHM_SA, Settings
from paysched_solver import InvalidInputError, evaluate, solve
from paysched_solver.generator import Recipe, Terms, generate
from tests.support.instances import random_case
from tests.support.small import plan, project, task

every_algorithm = pytest.mark.parametrize("algorithm", [ALGORITHM_AUTO, ALGORITHM_GA, ALGORITHM_SA])
ENDLESS_SA = {"restart": True}


@pytest.fixture
def instance():
    return generate(Recipe(activities=40, calendars=True, mixed_links=True, terms=Terms.REALISTIC))


@pytest.mark.parametrize(
    ("algorithm", "threads"), [(ALGORITHM_AUTO, 1), (ALGORITHM_AUTO, 3), (ALGORITHM_GA, 1), (ALGORITHM_SA, 1)]
)
def test_one_seed_and_an_evaluation_limit_give_one_schedule(instance, algorithm, threads):
    def run(seed, **callbacks):
        settings = Settings(algorithm=algorithm, threads=threads, seed=seed, max_evaluations=9001, sa=ENDLESS_SA)
        return solve(instance, settings, **callbacks)

    first = run(1)
    assert first.statistics.evaluations == 9001
    assert first.stop_reason == result_pb2.STOP_REASON_EVALUATION_LIMIT
    assert run(1, on_progress=lambda _: None, on_checkpoint=lambda _: None).schedule == first.schedule
    assert run(2).schedule != first.schedule


def test_another_process_finds_the_same_schedule():
    instance = generate(Recipe(activities=40, resources=6, fractional=True))
    script = (
        "import sys, paysched_solver; from paysched.v1 import instance_pb2, settings_pb2;"
        "instance = instance_pb2.Instance.FromString(sys.stdin.buffer.read());"
        "result = paysched_solver.solve(instance, settings_pb2.Settings(max_evaluations=20_000));"
        "sys.stdout.buffer.write(result.schedule.SerializeToString())"
    )
    other = subprocess.run([sys.executable, "-c", script], input=instance.SerializeToString(), capture_output=True)
    assert Schedule.FromString(other.stdout) == solve(instance, Settings(max_evaluations=20_000)).schedule


@every_algorithm
@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ({"time_limit_seconds": 0.05}, result_pb2.STOP_REASON_TIME_LIMIT),
        ({"stall_evaluations": 500}, result_pb2.STOP_REASON_NO_IMPROVEMENT),
        ({"stall_seconds": 0.02}, result_pb2.STOP_REASON_NO_IMPROVEMENT),
    ],
)
def test_stop_rules(instance, algorithm, rule, reason):
    assert solve(instance, Settings(algorithm=algorithm, threads=1, sa=ENDLESS_SA, **rule)).stop_reason == reason


def test_it_stops_at_the_gap_asked_for(instance):
    result = solve(instance, Settings(target_gap=0.5, max_evaluations=1_000_000))
    assert result.stop_reason == result_pb2.STOP_REASON_GAP_REACHED
    assert result.gap == pytest.approx(result.upper_bound / result.evaluation.npv - 1)
    assert 0 < result.gap <= 0.5


@every_algorithm
def test_it_stops_when_asked_and_keeps_the_best(instance, algorithm):
    events, checkpoints = [], []
    settings = Settings(algorithm=algorithm, time_limit_seconds=200, progress_interval_seconds=0, sa=ENDLESS_SA)
    result = solve(
        instance,
        settings,
        on_progress=events.append,
        on_checkpoint=checkpoints.append,
        should_stop=lambda: len(events) > 20 and bool(checkpoints),
    )
    assert result.stop_reason == result_pb2.STOP_REASON_REQUESTED
    assert [event.number for event in events] == list(range(1, len(events) + 1))
    assert all(
        earlier.best_npv <= later.best_npv for earlier, later in pairwise(events) if earlier.HasField("best_npv")
    )
    assert events[-1].best_npv == pytest.approx(result.evaluation.npv)
    assert checkpoints[0].evaluation == evaluate(instance, checkpoints[0].schedule)
    assert not checkpoints[0].stop_reason


@every_algorithm
def test_the_result_is_no_worse_than_a_legal_start(instance, algorithm):
    good = solve(instance, Settings(max_evaluations=20_000))
    result = solve(instance, Settings(algorithm=algorithm, max_evaluations=5), initial_schedule=good.schedule)
    assert result.evaluation.npv >= good.evaluation.npv
    assert (good.gain.baseline_source, result.gain.baseline_source) == (BASELINE_SOURCE_LEVELLED, BASELINE_SOURCE_GIVEN)


@every_algorithm
def test_any_start_is_taken_however_stale(algorithm):
    solved = 0
    for seed in range(25):
        instance, own = random_case(seed)
        for hint in (random_case(seed + 1)[1], Schedule(), own):
            result = solve(instance, Settings(algorithm=algorithm, max_evaluations=300), initial_schedule=hint)
        if evaluate(instance, own).legal:
            solved += 1
            assert result.evaluation.legal
            assert result.gain.npv >= 0
    assert solved > 12


def test_replanning_repairs_the_previous_plan():
    # The plan was dearest first, which no priority rule finds. Then two days were lost after the first.
    jobs = [
        task(name, 2, uses={"crew": 1}, completion_cash=cash)
        for name, cash in zip("abcd", (1, 10, 100, 5), strict=True)
    ]
    previous = plan(d=[(1, 2)], c=[(3, 4)], b=[(5, 6)], a=[(7, 8)])
    progress = {"status_day": 3, "activities": plan(d=[(1, 1)]).activities}
    site = {"resources": [{"id": "crew", "capacity": 1}], "contract": {"discount_rate_per_day": 0.01}}
    result = solve(project(*jobs, progress=progress, **site), Settings(max_evaluations=1), initial_schedule=previous)
    assert [entry.finish_day for entry in result.schedule.activities] == [10, 8, 6, 4]
    assert result.gain.baseline_source == BASELINE_SOURCE_LEVELLED


def test_the_baseline_is_the_callers_even_if_it_breaks_a_rule():
    jobs = [task(name, 2, uses={"crew": 1}, due_day=2, penalty=10) for name in "ab"]
    instance = project(*jobs, resources=[{"id": "crew", "capacity": 1}], labels={"site": "=A1"})
    result = solve(instance, Settings(max_evaluations=500), baseline_schedule=plan(a=[(1, 2)], b=[(1, 2)]))
    assert (result.gain.npv, result.gain.baseline_evaluation.legal) == (-20, False)
    assert result.labels == {"site": "=A1"}


@every_algorithm
def test_a_deadline_inside_the_critical_path_names_the_chain(algorithm):
    result = solve(project(task("a", 3), task("b", 3, "a"), deadline_day=5), Settings(algorithm=algorithm))
    assert result.outcome == result_pb2.OUTCOME_INFEASIBLE
    assert result.obstacles[0].activity_ids == ["a", "b"]


@every_algorithm
@pytest.mark.parametrize(
    "instance",
    [
        project(task("only a milestone", 0)),
        project(task("a", 2), progress={"status_day": 30, "activities": plan(a=[(24, 25)]).activities}),
    ],
    ids=["no work", "all done, late"],
)
def test_projects_with_nothing_to_decide(instance, algorithm):
    assert solve(instance, Settings(algorithm=algorithm, max_evaluations=300)).evaluation.legal


def test_a_bad_request_gets_all_its_faults():
    with pytest.raises(InvalidInputError) as error:
        solve(project(task("a", 1, "nowhere")), Settings(time_limit_seconds=-1))
    assert {fault.field.split(".")[0] for fault in error.value.faults} == {"instance", "settings"}


def test_importing_the_solver_does_not_import_numba():
    subprocess.run([sys.executable, "-c", "import paysched_solver, sys; sys.exit('numba' in sys.modules)"], check=True)
