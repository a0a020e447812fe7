"""What an evaluation says, on cases small enough to check by eye."""

import math

import pytest

from paysched_solver.model import InvalidInputError, completed, evaluate, evaluate_valid, financing_after_status
from paysched_solver.model.calendars import billing_days
from tests.support.small import FIVE_DAY_WEEK, plan, project, task


def test_a_violation_names_the_resource_the_day_and_who_holds_it():
    tasks = [task(name, 3, uses={"crane": 1}) for name in "abc"]
    instance = project(*tasks, resources=[{"id": "crane", "capacity": 1}], start_date="2027-03-01")
    evaluation = evaluate(instance, plan(a=[(1, 3)], b=[(7, 9)], c=[(2, 4)]))
    (violation,) = evaluation.violations
    assert (violation.code, violation.resource_id, violation.day) == ("OVER_CAPACITY", "crane", 2)
    assert violation.activity_ids == ["a", "c"]
    assert "day 2 (2027-03-02)" in violation.message
    assert evaluation.priced
    assert not evaluation.legal


def test_a_huge_use_leaves_no_rounding_behind_it():
    tasks = task("huge", 2, uses={"r": 1e11 + 0.1}), task("small", 6, uses={"r": 0.3})
    changes = [{"first_day": 3, "last_day": 9, "capacity": 0.3}]
    instance = project(*tasks, resources=[{"id": "r", "capacity_changes": changes}])
    assert evaluate(instance, plan(huge=[(1, 2)], small=[(1, 6)])).legal


def test_a_continuous_activity_may_rest_only_on_days_off():
    instance = project(task("pour", 4, continuous=True), **FIVE_DAY_WEEK)
    assert evaluate(instance, plan(pour=[(4, 5), (8, 9)])).legal
    for spans, expected in ([(4, 5), (9, 10)], ("INTERRUPTED", 8)), ([(4, 7)], ("NOT_A_WORKING_DAY", 6)):
        assert [(v.code, v.day) for v in evaluate(instance, plan(pour=spans)).violations] == [expected]


def test_a_partial_or_stale_schedule_is_not_priced():
    instance = project(task("a", 2), task("b", 2), task("c", 2))
    evaluation = evaluate_valid(instance, plan(a=[(1, 1)], b=[(1, 2, "old")], gone=[(1, 1)]))
    codes = [violation.code for violation in evaluation.violations]
    assert codes == ["WORK_NOT_DONE", "UNKNOWN_MODE", "MISSING_ACTIVITY", "UNKNOWN_ACTIVITY"]
    assert not evaluation.priced
    assert not evaluation.legal


def test_a_malformed_schedule_is_refused_with_its_places():
    with pytest.raises(InvalidInputError) as raised:
        evaluate(project(task("a", 2), task("m", 0)), plan(a=[(1, 2**31 - 1), (5, 4, "old")], m=-1, gone=[]))
    assert [(fault.code, fault.field.removeprefix("schedule.activities")) for fault in raised.value.faults] == [
        ("OUT_OF_RANGE", "[0].segments[0].last_day"),
        ("OUT_OF_RANGE", "[0].segments[1].last_day"),
        ("OUT_OF_RANGE", "[1].finish_day"),
        ("UNKNOWN_ID", "[0].segments[1].mode_id"),
        ("UNKNOWN_ID", "[2].activity_id"),
    ]


def test_violations_stop_at_a_hundred():
    instance = project(*(task(f"a{index}", 1) for index in range(150)), deadline_day=1)
    assert len(evaluate(instance, plan(**{f"a{index}": [(2, 2)] for index in range(150)})).violations) == 100


def test_the_employer_pays_the_price_and_bonus_but_not_the_costs():
    work = task("a", 2, cost=100, due_day=5, bonus=10, completion_cash=77)
    employer = {"discount_rate_per_day": 0.01, "completion_benefit": 900}
    instance = project(work, contract={"price": 400, "payment_lag_days": 8, "overhead_per_day": 5})
    assert not evaluate(instance, plan(a=[(1, 2)])).HasField("employer_npv")
    instance.employer.MergeFrom(type(instance.employer)(**employer))
    expected = (900 - 30) * math.exp(-0.02) - 400 * math.exp(-0.1)
    assert evaluate(instance, plan(a=[(1, 2)])).employer_npv == pytest.approx(expected)


def test_the_credit_limit_ignores_an_overdraft_in_the_past():
    """The first activity costs 300 and is paid for on day 3; the second then needs 50 until it is paid on day 6."""
    instance = project(
        task("first", 1, cost=300),
        task("second", 2, cost=50),
        contract={"cost_timing": "COST_TIMING_DAILY", "payment_interval_days": 3, "credit_limit": 50},
        progress={"status_day": 3, "activities": plan(first=[(1, 1)]).activities},
    )
    evaluation = evaluate(instance, plan(first=[(1, 1)], second=[(5, 6)]))
    financing = financing_after_status(instance, evaluation)
    assert evaluation.legal
    assert (evaluation.peak_financing, evaluation.peak_financing_day) == (300, 1)
    assert (financing.amount, financing.day) == (50, 5)


def test_month_ends_include_a_leap_day_and_not_the_completion_day():
    instance = project(task("a", 1), start_date="2028-01-31", contract={"bill_at_month_end": True})
    assert billing_days(instance, 91) == [1, 30, 61]
    assert billing_days(instance, 92) == [1, 30, 61, 91]


def test_completed_orders_merges_and_fills_in():
    instance = project(task("a", 4, labels={"wbs": "1.2"}), task("m", 0))
    first, milestone = completed(instance, plan(m=9, a=[(6, 6), (3, 4), (2, 2)])).activities
    assert [(segment.first_day, segment.last_day) for segment in first.segments] == [(2, 4), (6, 6)]
    assert (first.start_day, first.finish_day, dict(first.labels)) == (2, 6, {"wbs": "1.2"})
    assert (milestone.start_day, milestone.finish_day) == (9, 9)


def test_rest_days_inside_a_run_hold_nothing():
    """One activity has the crane on weekdays, and another at the weekend between."""
    site = {**FIVE_DAY_WEEK, "calendars": [*FIVE_DAY_WEEK["calendars"], {"id": "always"}]}
    lifts = task("week", 10, uses={"crane": 1}), task("weekend", 2, uses={"crane": 1}, calendar_id="always")
    instance = project(*lifts, resources=[{"id": "crane", "capacity": 1}], **site)
    assert evaluate(instance, plan(week=[(1, 5), (8, 12)], weekend=[(6, 7)])).legal
    (clash,) = evaluate(instance, plan(week=[(1, 5), (8, 12)], weekend=[(7, 8)])).violations
    assert (clash.code, clash.day, clash.activity_ids) == ("OVER_CAPACITY", 8, ["week", "weekend"])
