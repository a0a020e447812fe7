"""Warnings about input that is allowed but probably not meant."""

import pytest

from paysched_service.example import example_instance
from paysched_solver.model import find_warnings, schedule_warnings, validate
from tests.support.small import FIVE_DAY_WEEK, plan, project, task

TERMS = {"price": 100, "discount_rate_per_day": 0.001}
TWO_MODES = [{"id": "big", "rate": 2, "uses": {"crane": 2}}, {"id": "small", "rate": 1, "uses": {"crane": 1}}]


@pytest.mark.parametrize(
    ("activity", "fields", "code"),
    [
        (task("a", 1, cost=5), {"contract": {"margin": 0.2}}, "NOTHING_TO_OPTIMISE"),
        (task("a", 1), {"contract": {"discount_rate_per_day": 0.001}}, "NOTHING_TO_OPTIMISE"),
        (task("a", 1), {"contract": {**TERMS, "discount_rate_per_day": 0.08}}, "HIGH_DISCOUNT_RATE"),
        (task("a", 1), {"contract": {**TERMS, "holdback_days": 365}}, "TERM_WITHOUT_EFFECT"),
        (task("a", 1), {"contract": {**TERMS, "payment_proportion": 0.9}}, "TERM_WITHOUT_EFFECT"),
        (task("a", 1, bonus=5), {}, "INCENTIVE_WITHOUT_DUE_DAY"),
        (task("a", 1, bonus_cap=5), {"contract": {**TERMS, "incentive_rule": 2}}, "CAP_WITHOUT_EFFECT"),
        (task("a", 1), {**FIVE_DAY_WEEK, "calendar_id": ""}, "CALENDAR_NOT_CHOSEN"),
        (task("a", 2, modes=TWO_MODES), {"resources": [{"id": "crane", "capacity": 1}]}, "UNUSABLE_MODE"),
    ],
)
def test_one_oddity_gives_one_warning(activity, fields, code):
    instance = project(activity, **{"contract": TERMS, **fields})
    assert validate(instance) == []
    assert [warning.code for warning in find_warnings(instance)] == [code]


BILLED = {**TERMS, "payment_interval_days": 5}
ADVANCE = {**BILLED, "advance_proportion": 0.1}
HIRED = [{"id": "crane", "standing_cost": 5}]


@pytest.mark.parametrize(
    ("activity", "fields", "idle"),
    [
        (task("a", 2, restart_cost=1, continuous=True), {}, "restart_cost"),
        (task("a", 0, restart_cost=1), {}, "restart_cost"),
        (task("a", 2, restart_cost=1, min_run_days=2), {}, None),
        (task("a", 2, mode_change_cost=1), {}, "mode_change_cost"),
        (task("a", 2, modes=TWO_MODES, mode_change_cost=1, single_mode=True), {"resources": HIRED}, "mode_change_cost"),
        (
            task("a", 2, modes=TWO_MODES, mode_change_cost=1, min_run_days=2, continuous=True),
            {"resources": HIRED},
            None,
        ),
        (task("a", 2, min_run_days=2, continuous=True), {}, "min_run_days"),
        (task("a", 2, early_penalty=1), {}, "due_day"),
        (task("a", 2, uses={"crane": 0}), {"resources": HIRED}, "standing_cost"),
        (task("a", 2), {"contract": {**BILLED, "retention_cap_proportion": 0.05}}, "retention_cap_proportion"),
        (task("a", 2), {"contract": {**BILLED, "retention_cap_proportion": 0.05, "payment_proportion": 0.9}}, None),
        (task("a", 2), {"contract": {**BILLED, "advance_recovery_rate": 0.2}}, "advance_recovery_rate"),
        (task("a", 2), {"contract": {**ADVANCE, "advance_recovery_threshold": 0.2}}, "advance_recovery_threshold"),
        (task("a", 2), {"contract": {**ADVANCE, "advance_recovery_threshold": 0.2, "advance_recovery_rate": 1}}, None),
    ],
)
def test_a_clause_that_can_never_apply_is_named(activity, fields, idle):
    warnings = find_warnings(project(activity, **{"contract": TERMS, **fields}))
    assert [warning.field.rpartition(".")[2] for warning in warnings] == ([idle] if idle else [])


def test_a_continuous_activity_that_has_begun_may_owe_for_a_restart():
    progress = {"status_day": 2, "activities": plan(a=[(1, 1)]).activities}
    assert find_warnings(project(task("a", 2, restart_cost=1, continuous=True), progress=progress)) == []


def test_one_idle_term_does_not_hide_another():
    activities = (task(name, 2, restart_cost=1, continuous=True) for name in "ab")
    warnings = find_warnings(project(*activities, resources=HIRED, contract={**TERMS, "holdback_days": 365}))
    assert [(warning.field, warning.count) for warning in warnings] == [
        ("contract.holdback_days", 0),
        ("activities[0].restart_cost", 2),
        ("resources[0].standing_cost", 0),
    ]


def test_like_warnings_are_counted_under_the_first():
    (warning,) = find_warnings(project(task("a", 1), *(task(name, 1, penalty=1) for name in "bcd"), contract=TERMS))
    assert (warning.field, warning.count) == ("activities[1].due_day", 3)


def test_a_stale_starting_schedule_is_only_a_warning():
    (warning,) = schedule_warnings(project(task("a", 1)), plan(a=[(1, 1, "old")], gone=[]), "initial_schedule")
    assert (warning.code, warning.count) == ("STALE_SCHEDULE", 2)
    assert warning.field == "initial_schedule.activities[0].segments[0].mode_id"


def test_the_example_project_is_clean():
    assert validate(example_instance()) == find_warnings(example_instance()) == []
