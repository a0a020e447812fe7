"""Small projects whose best schedule can be told in words."""

import math

import pytest

from paysched.v1 import result_pb2
from paysched.v1.contract_pb2 import COST_TIMING_DAILY
from paysched.v1.settings_pb2 import Settings
from paysched_solver import solve
from paysched_solver.generator import Recipe, Terms, generate
from paysched_solver.search.starts import may_gain_by_waiting
from paysched_solver.tables.build import build_tables
from tests.support.small import project, task

QUICK = Settings(max_evaluations=10_000)
ONE_CREW = [{"id": "crew", "capacity": 1}]


def segments(result):
    return {
        entry.activity_id: [(segment.first_day, segment.last_day, segment.mode_id) for segment in entry.segments]
        for entry in result.schedule.activities
    }


def test_it_interrupts_work_to_make_way():
    # The repair can only be done on day 3, and the long job loses money for each day that it ends later.
    long = task("long", 4, uses={"crew": 1}, due_day=0, penalty=10)
    repair = task("repair", 1, uses={"crew": 1}, release_day=3, deadline_day=3)
    result = solve(project(long, repair, resources=ONE_CREW), QUICK)
    assert segments(result)["long"] == [(1, 2, "only"), (4, 5, "only")]


def test_it_changes_crew_to_avoid_a_half_used_day():
    # Five units: the big crew alone costs 3 x 190, the small one 5 x 100, and two big days with a small one 480.
    modes = [{"id": "small", "rate": 1, "daily_cost": 100}, {"id": "big", "rate": 2, "daily_cost": 190}]
    result = solve(project({"id": "dig", "work": 5, "modes": modes}), QUICK)
    assert result.evaluation.npv == pytest.approx(500 - 480)
    assert result.outcome == result_pb2.OUTCOME_OPTIMAL


def test_it_delays_a_chain_that_loses_money():
    # Paying out later is worth more than being paid sooner for nothing, so the chain ends on the deadline.
    chain = [task(f"a{n}", 2, *[f"a{n - 1}"][:n], completion_cash=-1000) for n in range(6)]
    instance = project(*chain, deadline_day=90, contract={"discount_rate_per_day": 0.01})
    result = solve(instance, Settings(max_evaluations=40_000))
    assert [entry.finish_day for entry in result.schedule.activities] == [80, 82, 84, 86, 88, 90]


def test_it_pulls_the_dearer_work_ahead_of_the_billing_day():
    cheap, dear = (task(name, 5, uses={"crew": 1}, value=value) for name, value in (("cheap", 100), ("dear", 900)))
    contract = {"discount_rate_per_day": 0.01, "payment_interval_days": 5}
    result = solve(project(cheap, dear, resources=ONE_CREW, contract=contract), QUICK)
    assert result.evaluation.npv == pytest.approx(900 * math.exp(-0.05) + 100 * math.exp(-0.1))


def test_it_says_how_much_credit_is_needed():
    # Nothing is paid before the end, so the first two days' costs must be carried whatever the schedule.
    contract = {"cost_timing": COST_TIMING_DAILY, "credit_limit": 150}
    result = solve(project(task("a", 3, cost=100, continuous=True), contract=contract), QUICK)
    assert not result.HasField("schedule")
    assert result.least_financing.amount == pytest.approx(200)
    assert result.least_financing.day >= 2
    assert [obstacle.code for obstacle in result.obstacles] == ["OVER_CREDIT_LIMIT"]


def test_it_proves_how_much_credit_is_needed():
    # The only payment comes ten days after the end, so all the costs must be carried.
    contract = {"cost_timing": COST_TIMING_DAILY, "payment_lag_days": 10, "credit_limit": 150}
    result = solve(project(task("a", 3, cost=100), contract=contract), QUICK)
    assert result.outcome == result_pb2.OUTCOME_INFEASIBLE
    assert result.least_financing.amount == pytest.approx(300)
    assert result.financing_bound == pytest.approx(300, rel=0.01)


def test_it_slows_a_large_project_down_to_keep_inside_the_credit_limit():
    instance = generate(Recipe(activities=300, terms=Terms.REALISTIC))
    free = solve(instance, QUICK).evaluation
    instance.contract.credit_limit = 0.8 * free.peak_financing
    limited = solve(instance, QUICK).evaluation
    assert limited.legal
    assert limited.peak_financing <= instance.contract.credit_limit + 1e-6
    assert limited.completion_day > free.completion_day


@pytest.mark.parametrize(
    "recipe",
    [
        Recipe(calendars=True, mixed_links=True, fractional=True, terms=Terms.REALISTIC),
        Recipe(activities=60, resources=100, fractional=True),
        Recipe(activities=12, duration=200, fractional=True),
    ],
    ids=["calendars and links", "100 resources", "200 days"],
)
def test_it_gains_on_the_baseline_across_the_model(recipe):
    result = solve(generate(recipe), QUICK)
    assert result.evaluation.legal
    assert result.gain.npv > 0


@pytest.mark.parametrize(("paid", "may_gain"), [(0.95, False), (0.85, True)])
def test_it_tries_waiting_where_progress_payments_do_not_cover_costs(paid, may_gain):
    contract = {"discount_rate_per_day": 0.001, "payment_interval_days": 1, "payment_proportion": paid}
    instance = project(task("dig", 3, value=1100, fixed_cost=1000), task("long", 50), contract=contract)
    assert may_gain_by_waiting(build_tables(instance)) == may_gain
