"""What stopping, changing crew, standing and finishing early cost, and how an advance is recovered."""

import math

import pytest

from paysched.v1.evaluation_pb2 import CashFlowKind
from paysched_solver.model import evaluate
from tests.support.small import FIVE_DAY_WEEK, plan, project, task

DAILY = {"cost_timing": "COST_TIMING_DAILY"}
TWO_CREWS = [{"id": "red", "rate": 1}, {"id": "blue", "rate": 1}]
CRANE = [{"id": "crane", "standing_cost": 10}]


def flows(instance, schedule, kind):
    """By day, the amounts of one kind."""
    wanted = CashFlowKind.Value(f"CASH_FLOW_KIND_{kind}")
    return {flow.day: flow.amount for flow in evaluate(instance, schedule).cash_flows if flow.kind == wanted}


def broken(instance, schedule):
    return [(violation.code, violation.day) for violation in evaluate(instance, schedule).violations]


def done_by(status_day, **activities):
    return {"status_day": status_day, "activities": plan(**activities).activities}


def test_a_restart_is_paid_on_each_day_that_work_resumes_however_long_the_pause():
    """The first start is no restart, and nor is a segment that begins on the day after the last."""
    instance = project(task("a", 4, restart_cost=50), contract=DAILY)
    assert flows(instance, plan(a=[(2, 2), (3, 3), (5, 5), (12, 12)]), "RESTART") == {5: -50, 12: -50}


def test_a_weekend_is_no_interruption_but_an_idle_monday_is():
    instance = project(task("a", 6, restart_cost=50), contract=DAILY, **FIVE_DAY_WEEK)
    assert flows(instance, plan(a=[(1, 5), (8, 8)]), "RESTART") == {}
    assert flows(instance, plan(a=[(1, 5), (9, 9)]), "RESTART") == {9: -50}


def test_an_interruption_is_judged_by_the_activitys_own_calendar():
    """The project rests at weekends, but this activity could have worked."""
    site = {**FIVE_DAY_WEEK, "calendars": [*FIVE_DAY_WEEK["calendars"], {"id": "always"}]}
    instance = project(task("a", 6, restart_cost=50, calendar_id="always"), contract=DAILY, **site)
    assert flows(instance, plan(a=[(1, 5), (8, 8)]), "RESTART") == {8: -50}


def test_each_change_of_mode_is_paid_and_a_restart_in_another_mode_pays_both():
    instance = project(task("a", 4, modes=TWO_CREWS, restart_cost=50, mode_change_cost=7), contract=DAILY)
    schedule = plan(a=[(1, 1, "red"), (2, 2, "blue"), (4, 4, "red"), (6, 6, "red")])
    assert flows(instance, schedule, "MODE_CHANGE") == {2: -7, 4: -7}
    assert flows(instance, schedule, "RESTART") == {4: -50, 6: -50}


def test_a_crane_is_paid_for_from_its_first_use_to_its_last_whatever_is_held():
    """Days 4 to 9 take in a weekend and an idle Friday. A use of 0 holds nothing, and two units cost no more."""
    lifts = task("a", 1, uses={"crane": 2}), task("b", 1, uses={"crane": 1}), task("c", 1, uses={"crane": 0})
    instance = project(*lifts, resources=CRANE, contract=DAILY, **FIVE_DAY_WEEK)
    assert flows(instance, plan(a=[(4, 4)], b=[(9, 9)], c=[(1, 1)]), "STANDING") == dict.fromkeys(range(4, 10), -10)


def test_a_resource_that_only_an_unused_mode_holds_costs_nothing():
    modes = [{"id": "only", "rate": 1}, {"id": "lifted", "rate": 1, "uses": {"crane": 1}}]
    assert flows(project(task("a", 2, modes=modes), resources=CRANE), plan(a=[(1, 2)]), "STANDING") == {}


def stop_and_change(**fields):
    """Red on day 1 and blue on days 3 and 4: one restart, one change, and four days of the crane."""
    modes = [{**mode, "uses": {"crane": 1}, "daily_cost": 100} for mode in TWO_CREWS]
    activity = task("a", 3, modes=modes, restart_cost=50, mode_change_cost=7)
    return project(activity, resources=CRANE, **fields), plan(a=[(1, 1, "red"), (3, 4, "blue")])


def test_the_three_costs_fall_due_like_any_other():
    """Billing is on day 3, completion on day 4, and costs are paid 10 days after either."""
    case = stop_and_change(contract={"payment_interval_days": 3, "cost_lag_days": 10, "discount_rate_per_day": 0.01})
    assert [flows(*case, kind) for kind in ("RESTART", "MODE_CHANGE")] == [{13: -50}, {13: -7}]
    assert flows(*case, "STANDING") == {13: -30, 14: -10}
    assert evaluate(*case).breakdown.restarts == pytest.approx(-50 * math.exp(-0.13))


def test_they_earn_nothing_even_under_cost_plus_and_are_not_the_employers():
    evaluation = evaluate(*stop_and_change(contract={"pricing": "PRICING_COST_PLUS", "margin": 0.5}, employer={}))
    assert (evaluation.price, evaluation.npv, evaluation.employer_npv) == (450, 150 - 50 - 7 - 40, -450)


def test_they_count_in_the_past_and_against_the_credit_limit():
    """By the end of day 3 the work has cost 200, and the three costs 87. On day 4 the price of 300 comes in."""
    parts = evaluate(*stop_and_change(progress=done_by(3, a=[(1, 1, "red"), (3, 3, "blue")]))).breakdown
    assert (parts.restarts, parts.mode_changes, parts.standing) == (-50, -7, -40)
    assert broken(*stop_and_change(contract={**DAILY, "credit_limit": 287})) == []
    assert broken(*stop_and_change(contract={**DAILY, "credit_limit": 286})) == [("OVER_CREDIT_LIMIT", 3)]


@pytest.mark.parametrize(
    ("spans", "short_from"),
    [
        pytest.param([(1, 3, "red"), (8, 10, "red")], None, id="two runs of three days"),
        pytest.param([(1, 4, "red"), (8, 9, "red")], 8, id="the last run counts too"),
        pytest.param([(1, 2, "red"), (3, 5, "blue"), (8, 8, "blue")], 1, id="a change of mode ends a run"),
        pytest.param([(4, 5, "red"), (8, 8, "red"), (10, 12, "red")], None, id="a weekend does not"),
        pytest.param(
            [(5, 5, "red"), (8, 8, "red"), (11, 12, "red"), (15, 16, "red")], 5, id="nor are its days counted"
        ),
    ],
)
def test_each_of_several_runs_has_at_least_three_days(spans, short_from):
    instance = project(task("a", 6, modes=TWO_CREWS, min_run_days=3), **FIVE_DAY_WEEK)
    assert broken(instance, plan(a=spans)) == ([("SHORT_RUN", short_from)] if short_from else [])


def test_a_single_run_may_be_short():
    assert broken(project(task("a", 2, min_run_days=5)), plan(a=[(1, 2)])) == []


def test_runs_are_counted_from_the_status_day():
    """Two days are done. The other four may be one run, but day 3 cannot join the past to make a run of three."""
    instance = project(task("a", 6, min_run_days=3), progress=done_by(2, a=[(1, 2)]))
    assert broken(instance, plan(a=[(1, 2), (5, 8)])) == []
    assert broken(instance, plan(a=[(1, 3), (5, 7)])) == [("SHORT_RUN", 3)]


def test_an_early_penalty_stands_beside_the_bonus_and_outside_the_caps():
    """Due on day 5. Three days early earn a bonus of 30, capped at 25, and cost 12."""
    instance = project(task("a", 2, due_day=5, bonus=10, bonus_cap=25, penalty_cap=1, early_penalty=4))
    assert (flows(instance, plan(a=[(1, 2)]), "BONUS"), flows(instance, plan(a=[(1, 2)]), "PENALTY")) == (
        {2: 25},
        {2: -12},
    )
    assert [flows(instance, plan(a=[(day - 1, day)]), "PENALTY") for day in (5, 6)] == [{}, {}]


def test_an_early_penalty_needs_a_due_day():
    assert flows(project(task("a", 2, early_penalty=4)), plan(a=[(1, 2)]), "PENALTY") == {}


@pytest.mark.parametrize(
    ("terms", "payments"),
    [
        pytest.param({}, [160, 160, 160, 160, 160], id="by default, 20% of each bill"),
        pytest.param({"advance_recovery_rate": 0.4}, [120, 120, 160, 200, 200], id="80 and 80, then the last 40"),
        pytest.param(
            {"advance_recovery_rate": 0.5, "advance_recovery_threshold": 0.3},
            [200, 150, 100, 150, 200],
            id="half of the value between 300 and 700",
        ),
        pytest.param(
            {"advance_recovery_rate": 0.5, "payment_proportion": 0.5},
            [0, 0, 100, 100, 600],
            id="retention and recovery take two whole bills",
        ),
        pytest.param(
            {"advance_recovery_rate": 0.1}, [180, 180, 180, 180, 80], id="the final payment bears what is left"
        ),
        pytest.param(
            {"advance_recovery_rate": 0, "holdback_proportion": 0.1},
            [200, 200, 200, 100, 0],
            id="payments stop at the price less the advance and the holdback",
        ),
        pytest.param(
            {"payment_proportion": 0.9, "retention_cap_proportion": 0.05},
            [140, 140, 150, 160, 210],
            id="retention of 20 a bill stops at 50",
        ),
        pytest.param({"advance_recovery_threshold": 0.5}, [160, 160, 160, 160, 160], id="a threshold needs a rate"),
    ],
)
def test_an_advance_of_200_is_recovered_from_five_bills_of_200(terms, payments):
    """The last of the five is the final payment."""
    contract = {"payment_interval_days": 1, "advance_proportion": 0.2, **terms}
    case = project(task("a", 5, value=1000), contract=contract), plan(a=[(1, 5)])
    paid = flows(*case, "PROGRESS_PAYMENT") | flows(*case, "FINAL_PAYMENT")
    assert paid == pytest.approx({day: amount for day, amount in enumerate(payments, 1) if amount})
