import pytest

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.gain_pb2 import BASELINE_SOURCE_GIVEN, BASELINE_SOURCE_LEVELLED
from paysched.v1.result_pb2 import OUTCOME_FEASIBLE, OUTCOME_OPTIMAL
from paysched_service.jobs.resume import Past
from paysched_solver.model.optimality import state_gap
from tests.support.jobs import job_request
from tests.support.yard import yard, yard_result


@pytest.fixture
def past():
    checkpoint = yard_result(yard())
    checkpoint.gain.baseline_source = BASELINE_SOURCE_LEVELLED
    checkpoint.warnings.add(code="STALE_SCHEDULE")
    bound = 1.25 * checkpoint.evaluation.npv
    return Past(4, ProgressEvent(number=40, elapsed_seconds=3.9, evaluations=700, upper_bound=bound), checkpoint)


def test_the_first_attempt_changes_nothing():
    first = Past(0, ProgressEvent(), None)
    request = job_request(10, display_name="Tender")

    solve = first.remaining(request)

    assert [(field.name, value) for field, value in solve.ListFields()] == [
        ("instance", request.instance),
        ("settings", request.settings),
    ]
    assert first.continue_event(ProgressEvent(number=1)) == ProgressEvent(number=1)


def test_a_later_attempt_gets_what_is_left_and_the_same_baseline(past):
    request = job_request(10)
    request.settings.max_evaluations = 1000

    solve = past.remaining(request)

    assert (solve.settings.time_limit_seconds, solve.settings.max_evaluations) == (6, 300)
    assert solve.initial_schedule == past.checkpoint.schedule
    assert solve.baseline_schedule == past.checkpoint.gain.baseline_schedule


def test_a_job_with_nothing_left_still_makes_a_valid_solve(past):
    request = job_request(3)
    request.settings.max_evaluations = 500

    settings = past.remaining(request).settings

    assert 0 < settings.time_limit_seconds < 0.1
    assert settings.max_evaluations == 1


def test_events_carry_on_from_the_last_one(past):
    event = past.continue_event(ProgressEvent(number=1, elapsed_seconds=0.5, evaluations=10))

    assert (event.number, event.elapsed_seconds, event.evaluations) == (41, 4.5, 710)
    assert (event.best_npv, event.upper_bound) == (past.checkpoint.evaluation.npv, past.progress.upper_bound)


@pytest.mark.parametrize(("own_gap", "gap"), [(None, 0.25), (0.5, 0.25), (0.1, 0.1)])
def test_the_result_speaks_for_the_whole_job_and_has_its_best_bound(past, own_gap, gap):
    result = yard_result(yard())
    result.ClearField("upper_bound")
    if own_gap:
        result.upper_bound = (1 + own_gap) * result.evaluation.npv
        state_gap(result)
    result.gain.baseline_source = BASELINE_SOURCE_GIVEN
    result.statistics.elapsed_seconds = 6

    past.continue_result(result)

    assert (result.gap, result.statistics.elapsed_seconds) == (pytest.approx(gap), 10)
    assert result.gap_amount == pytest.approx(gap * result.evaluation.npv)
    assert (result.gain.baseline_source, result.warnings) == (BASELINE_SOURCE_LEVELLED, past.checkpoint.warnings)


def test_an_earlier_attempts_bound_can_prove_the_result_the_best(past):
    result = yard_result(yard())
    result.outcome, result.upper_bound = OUTCOME_FEASIBLE, 2 * result.evaluation.npv
    past.progress.upper_bound = result.evaluation.npv

    past.continue_result(result)

    assert (result.outcome, result.gap) == (OUTCOME_OPTIMAL, 0)
