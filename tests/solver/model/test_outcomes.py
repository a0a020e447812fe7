"""A result's outcome, bound and gap agree with each other and with their documentation."""

import math

import pytest

from paysched.v1.result_pb2 import OUTCOME_INFEASIBLE, OUTCOME_OPTIMAL, Result
from paysched.v1.settings_pb2 import ALGORITHM_AUTO, ALGORITHM_EXACT, Settings
from paysched_solver import solve
from paysched_solver.model.optimality import gap_shares, relative_gap, state_gap
from tests.support.small import plan, project, task


def one_crane(money, **contract):
    """Seven lifts of 1 to 3 days, which queue for one crane. All the amounts are multiples of `money`."""
    lifts = [task(f"lift{index}", 1 + index % 3, uses={"crane": 1}, cost=(3 + index) * money) for index in range(7)]
    return project(*lifts, resources=[{"id": "crane", "capacity": 1}], contract=contract)


def test_the_gap_is_relative_at_any_scale():
    for npv in (1e-9, 1.0, -1.0, 1e9):
        assert relative_gap(npv, npv + 2e-6 * abs(npv), turnover=10 * abs(npv)) == pytest.approx(2e-6)


def test_an_npv_of_0_is_known_to_the_rounding_of_the_turnover():
    assert relative_gap(1e-11, 1e-8, turnover=1e6) == 0
    assert relative_gap(1e-11, 0.01, turnover=1e6) == math.inf


@pytest.mark.parametrize(
    ("npv", "price", "gap", "of_price", "words"),
    [
        (500, 10_000, 0.1, 0.005, "0.50% of the price, 10.00% of the NPV"),
        (500, 1e6, 0.1, 5e-5, "under 0.01% of the price"),
        (25, 1000, 2, 0.05, "5.00% of the price"),
        (0, 1000, None, 0.05, "5.00% of the price"),
        (500, 0, 0.1, None, "10.00% of the NPV"),
        (-500, 0, 0.1, None, ""),
    ],
)
def test_the_gap_in_money_and_as_shares(npv, price, gap, of_price, words):
    result = Result(evaluation={"npv": npv, "price": price}, upper_bound=npv + 50, gap=9, gap_of_price=9)
    state_gap(result)
    assert result == Result(
        evaluation=result.evaluation, upper_bound=npv + 50, gap=gap, gap_amount=50, gap_of_price=of_price
    )
    assert gap_shares(50, npv, price) == words


def test_a_solve_gives_the_gap_in_money_and_its_events_give_the_price():
    events, instance = [], one_crane(1, discount_rate_per_day=0.01, payment_interval_days=4, margin=0.2)
    result = solve(instance, Settings(max_evaluations=4_000), on_progress=events.append)
    assert result.HasField("gap_amount")
    assert result.gap_amount == pytest.approx(result.upper_bound - result.evaluation.npv, abs=1e-9)
    assert events[-1].price == pytest.approx(result.evaluation.price)


@pytest.mark.parametrize("money", [1e-12, 1e-9, 1e-7, 1])
def test_optimal_means_one_part_in_a_million_however_small_the_money(money):
    instance = one_crane(money, discount_rate_per_day=0.01, payment_interval_days=4, margin=0.2)
    result = solve(instance, Settings(max_evaluations=4_000))
    assert result.HasField("gap")
    assert (result.outcome == OUTCOME_OPTIMAL) == (result.gap <= 1e-6)


@pytest.mark.parametrize("money", [0, 0.1, 1e6 / 3])
def test_work_done_at_cost_with_no_interest_is_optimal_at_an_npv_of_0(money):
    result = solve(one_crane(money, payment_interval_days=4), Settings(max_evaluations=20_000))
    assert result.evaluation.npv == pytest.approx(0, abs=1e-6)
    assert (result.outcome, result.gap) == (OUTCOME_OPTIMAL, 0)


@pytest.mark.parametrize("algorithm", [ALGORITHM_AUTO, ALGORITHM_EXACT])
def test_a_finished_project_that_is_overdrawn_has_no_schedule(algorithm):
    """The work cost 200 and ended on day 2. It is paid for on day 12, and the bank allows 50 from day 4."""
    progress = {"status_day": 3, "activities": plan(a=[(1, 2)]).activities}
    instance = project(task("a", 2, cost=100), progress=progress, contract={"payment_lag_days": 10, "credit_limit": 50})
    result = solve(instance, Settings(algorithm=algorithm, max_evaluations=1_000))
    assert (result.outcome, result.no_bound_reason) == (OUTCOME_INFEASIBLE, "No schedule exists.")
    assert result.least_financing.amount == result.financing_bound == 200


def test_a_milestone_that_is_still_to_come_can_lift_a_project_out_of_its_overdraft():
    """The same, but a grant of 180 comes with a milestone that may fall on the status day."""
    progress = {"status_day": 3, "activities": plan(a=[(1, 2)]).activities}
    work, grant = task("a", 2, cost=100), task("grant", 0, completion_cash=180)
    contract = {"payment_lag_days": 10, "credit_limit": 50, "cost_timing": "COST_TIMING_DAILY"}
    instance = project(work, grant, progress=progress, contract=contract)
    result = solve(instance, Settings(max_evaluations=1_000), baseline_schedule=plan(a=[(1, 2)], grant=9))
    assert result.evaluation.legal
    assert not result.gain.baseline_evaluation.legal
