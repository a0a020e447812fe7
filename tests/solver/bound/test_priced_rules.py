"""The rules that the bound prices besides capacities and links, each on a plan that can be worked out in words.

Each bound is taken before any branching, and with no schedule to prune by.
"""

import pytest

from paysched.v1.contract_pb2 import COST_TIMING_DAILY
from paysched_solver.bound import Relaxation
from paysched_solver.bound.descent import Descent
from paysched_solver.bound.problem import build_problem
from paysched_solver.bound.records import START
from paysched_solver.bound.root import Root
from paysched_solver.bound.tasks import finished
from paysched_solver.tables.build import build_tables
from tests.support.enumeration import legal_schedules, tiny_instance
from tests.support.small import project, task

CREW = {"id": "crew", "capacity": 1}
AWAY_ON_DAY_3 = CREW | {"capacity_changes": [{"first_day": 3, "last_day": 3, "capacity": 0}]}


def root_bound(instance):
    root = Root(Descent(finished(build_problem(build_tables(instance)))))
    finished(root.solve())
    return root.branch.bound


def four_days(**fields):
    """Late after day 5 at 10 a day. It is on time only with a break on day 3, and otherwise ends on day 7."""
    work = task("a", 4, uses={"crew": 1}, due_day=5, penalty=10, **fields)
    return project(work, resources=[AWAY_ON_DAY_3], deadline_day=12, contract={"price": 0})


@pytest.mark.parametrize(("restart_cost", "npv"), [(0, 0), (7, -7), (30, -20)])
def test_a_restart_is_paid_for_or_avoided(restart_cost, npv):
    assert root_bound(four_days(restart_cost=restart_cost)) == pytest.approx(npv, abs=1e-6)


@pytest.mark.parametrize(("min_run_days", "npv"), [(2, 0), (3, -20)])
def test_a_break_that_leaves_too_short_a_run_is_not_taken(min_run_days, npv):
    assert root_bound(four_days(min_run_days=min_run_days)) == pytest.approx(npv, abs=1e-6)


@pytest.mark.parametrize(("change_cost", "npv"), [(0, -30), (4, -34), (50, -40)])
def test_a_change_of_mode_is_paid_for_or_avoided(change_cost, npv):
    """Three units of work in two days: a fast day and a slow one cost 30, and two fast days 40."""
    modes = [{"id": "slow", "rate": 1, "daily_cost": 10}, {"id": "fast", "rate": 2, "daily_cost": 20}]
    work = {"id": "a", "work": 3, "modes": modes, "mode_change_cost": change_cost}
    assert root_bound(project(work, deadline_day=2, contract={"price": 0})) == pytest.approx(npv, abs=1e-6)


def test_a_crane_stands_between_its_two_lifts():
    """A lift, three days of curing and a lift keep it for five days, wherever they lie."""
    first, second = task("first", 1, uses={"crane": 1}), task("second", 1, uses={"crane": 1})
    second["predecessors"] = [{"activity_id": "first", "lag_days": 3}]
    crane = {"id": "crane", "standing_cost": 100}
    instance = project(first, second, resources=[crane], deadline_day=20, contract={"price": 0})
    assert root_bound(instance) == pytest.approx(-500, rel=0.02)


def two_jobs(credit_limit, penalty=10):
    """Each costs 100 on its one day and is late after day 1. Days 1 and 2 are billed on day 2, and paid on day 3."""
    jobs = [task(name, 1, fixed_cost=100, due_day=1, penalty=penalty) for name in "ab"]
    contract = {
        "payment_interval_days": 2,
        "payment_lag_days": 1,
        "cost_timing": COST_TIMING_DAILY,
        "credit_limit": credit_limit,
    }
    return project(*jobs, deadline_day=4, contract=contract)


@pytest.mark.parametrize(("credit_limit", "npv"), [(200, 0), (120, -16)])
def test_a_job_waits_for_the_payment_that_a_credit_limit_makes_it_need(credit_limit, npv):
    """With 120, a fifth of the second job can be on time. The rest is two days late."""
    assert root_bound(two_jobs(credit_limit)) == pytest.approx(npv, abs=0.5)


def financing_bound(instance):
    relaxation = Relaxation(build_tables(instance))
    relaxation.advance(None, 1)
    relaxation.advance_financing(1000)
    return relaxation


def test_two_periods_share_the_costs_at_best():
    relaxation = financing_bound(two_jobs(60, penalty=0))
    assert relaxation.financing_bound == pytest.approx(100, rel=0.01)
    assert relaxation.infeasible


def test_no_schedule_needs_less_financing_than_its_bound():
    bounded = 0
    for seed in range(30):
        instance = tiny_instance(seed, activities=2 + seed % 3, most=100)
        instance.contract.credit_limit = 1e9
        if instance.progress.status_day or not (schedules := list(legal_schedules(instance))):
            continue
        least = min(evaluation.peak_financing for _, evaluation in schedules)
        instance.contract.credit_limit = 0
        bound = financing_bound(instance).financing_bound or 0
        assert bound <= least + 1e-6, seed
        bounded += bound > least / 2
    assert bounded >= 3


def test_work_that_cannot_move_holds_back_what_does_not_fit_beside_it():
    """The pour must take days 1 to 6 with two of three men, so a day for two men cannot come before day 7."""
    pour = task("pour", 6, uses={"crew": 2}, continuous=True, deadline_day=6)
    instance = project(pour, task("fix", 1, uses={"crew": 2}), resources=[CREW | {"capacity": 3}], deadline_day=20)
    assert finished(build_problem(build_tables(instance))).earliest[1, START] == 6
