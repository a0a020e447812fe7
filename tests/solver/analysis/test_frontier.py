"""The trade-off frontier."""

from itertools import pairwise

import pytest

from paysched.v1.analysis_service_pb2 import TRADE_OFF_COMPLETION_DAY, TRADE_OFF_PEAK_FINANCING, TraceFrontierRequest
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import STOP_REASON_COMPLETED, STOP_REASON_REQUESTED
from paysched.v1.settings_pb2 import Settings
from paysched_service.example import example_instance
from paysched_solver import InvalidInputError, evaluate
from paysched_solver.analysis import trace_frontier
from tests.support.enumeration import legal_schedules, tiny_instance

REPEATABLE = Settings(max_evaluations=4_000)
COUNTS = {
    TRADE_OFF_COMPLETION_DAY: lambda evaluation: evaluation.completion_day,
    TRADE_OFF_PEAK_FINANCING: lambda evaluation: round(evaluation.peak_financing, 2),
}


def rushable():
    """Six units of work: a normal day does one for 100, a rushed day two for 300. Each day saved costs 100."""
    modes = [{"id": "normal", "rate": 1, "daily_cost": 100}, {"id": "rushed", "rate": 2, "daily_cost": 300}]
    return Instance(deadline_day=9, activities=[{"id": "wall", "work": 6, "modes": modes}], contract={"price": 1000})


def points(response):
    return [(COUNTS[response.trade_off](result.evaluation), result.evaluation.npv) for result in response.results]


def enumerated_frontier(instance, trade_off):
    pairs = [(COUNTS[trade_off](evaluation), evaluation.npv) for _, evaluation in legal_schedules(instance)]
    frontier = []
    for count, npv in sorted(pairs, key=lambda pair: (pair[0], -pair[1])):
        if not frontier or npv > frontier[-1][1] + 1e-6:
            frontier.append((count, npv))
    return frontier[::-1]


def test_each_day_saved_costs_what_the_rushed_crew_adds():
    response = trace_frontier(TraceFrontierRequest(instance=rushable(), settings=REPEATABLE))
    assert points(response) == [(6, 400), (5, 300), (4, 200), (3, 100)]
    assert response.stop_reason == STOP_REASON_COMPLETED


@pytest.mark.slow
@pytest.mark.parametrize("trade_off", COUNTS)
def test_equals_the_frontier_found_by_enumeration(trade_off):
    lengths = []
    for seed in range(30):
        instance = tiny_instance(seed)
        expected = enumerated_frontier(instance, trade_off)
        response = trace_frontier(TraceFrontierRequest(instance=instance, settings=REPEATABLE, trade_off=trade_off))
        assert points(response) == [pytest.approx(point, abs=1e-5) for point in expected], seed
        lengths.append(len(expected))
    assert sum(length > 1 for length in lengths) >= 3


@pytest.mark.parametrize("trade_off", COUNTS)
def test_points_are_legal_and_none_beats_another(trade_off):
    instance = example_instance()
    request = TraceFrontierRequest(instance=instance, settings=REPEATABLE, trade_off=trade_off, max_points=3)
    response = trace_frontier(request)
    assert 2 <= len(response.results) <= 3
    assert all(later[0] < first[0] and later[1] < first[1] for first, later in pairwise(points(response)))
    for result in response.results:
        assert result.evaluation.legal
        assert evaluate(instance, result.schedule) == result.evaluation


def test_an_earlier_deadline_that_no_mode_fits_is_only_a_dead_end():
    instance = rushable()
    instance.resources.add(id="crane", capacity=0, capacity_changes=[{"first_day": 5, "last_day": 9, "capacity": 1}])
    instance.activities.add(id="lift", work=1, modes=[{"id": "only", "rate": 1, "uses": {"crane": 1}}])
    assert points(trace_frontier(TraceFrontierRequest(instance=instance, settings=REPEATABLE))) == [(6, 400), (5, 300)]


def test_without_a_schedule_it_says_what_stood_in_the_way():
    instance = rushable()
    instance.deadline_day = 2
    response = trace_frontier(TraceFrontierRequest(instance=instance))
    assert not response.results
    assert [obstacle.code for obstacle in response.obstacles] == ["CRITICAL_PATH_TOO_LONG"]


def test_under_a_time_limit_it_finds_the_same_points():
    response = trace_frontier(
        TraceFrontierRequest(instance=rushable(), settings={"time_limit_seconds": 2, "threads": 1})
    )
    assert points(response) == [(6, 400), (5, 300), (4, 200), (3, 100)]


def test_a_stop_keeps_what_was_found():
    response = trace_frontier(TraceFrontierRequest(instance=rushable()), should_stop=lambda: True)
    assert response.stop_reason == STOP_REASON_REQUESTED
    assert len(response.results) == 1


def test_a_bad_request_gets_all_its_faults():
    with pytest.raises(InvalidInputError) as raised:
        trace_frontier(TraceFrontierRequest(instance=rushable(), settings={"threads": -1}, trade_off=9, max_points=1))
    assert [fault.field for fault in raised.value.faults] == ["settings.threads", "trade_off", "max_points"]
