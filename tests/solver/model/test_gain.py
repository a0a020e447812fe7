"""Explaining a gain."""

import pytest

from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM, PRICING_COST_PLUS
from paysched.v1.gain_pb2 import BASELINE_SOURCE_GIVEN
from paysched_solver.model import completed, evaluate, explain_gain
from paysched_solver.model.waiting import with_waits
from tests.support.planted import planted
from tests.support.small import plan, project, task

MODES = [{"id": "slow", "rate": 1, "daily_cost": 100}, {"id": "fast", "rate": 2, "daily_cost": 230}]
BEFORE = plan(fence=[(1, 1)], gate=[(1, 1)], dig=[(1, 4, "slow")])
AFTER = plan(dig=[(1, 2, "fast")], fence=[(1, 1)], gate=[(2, 2)])


def gain_under(**contract):
    dig = {"id": "dig", "work": 4, "modes": MODES, "due_day": 3, "bonus": 15, "penalty": 40}
    instance = project(dig, task("fence", 1), task("gate", 1), contract={"overhead_per_day": 25, **contract})
    after = completed(instance, AFTER)
    evaluations = evaluate(instance, after), evaluate(instance, BEFORE)
    return explain_gain(instance, after, evaluations[0], BEFORE, evaluations[1], BASELINE_SOURCE_GIVEN)


def parts(gain):
    return {field.name: value for field, value in gain.breakdown.ListFields()}


def test_the_fast_crew_costs_more_but_saves_the_penalty_and_overhead():
    gain = gain_under()
    assert parts(gain) == {"costs": -60, "bonuses": 15, "penalties": 40, "overhead": 50}
    assert gain.npv == 45
    changes = [(c.activity_id, c.start_shift_days, c.finish_shift_days, c.crew_changed) for c in gain.changes]
    assert changes == [("dig", 0, -2, True), ("gate", 1, 1, False)]


def test_with_discounting_the_rest_is_timing():
    gain = gain_under(discount_rate_per_day=0.01, margin=1)
    assert gain.breakdown.costs == -60
    assert gain.breakdown.timing > 0
    assert sum(parts(gain).values()) == pytest.approx(gain.npv)


def test_the_papers_equations_raise_the_price_and_count_lump_sums():
    gain = gain_under(pricing=PRICING_COST_PLUS, margin=0.5, incentive_rule=INCENTIVE_RULE_DECAYING_LUMP_SUM)
    assert parts(gain) == {"costs": -60, "price": 90, "bonuses": 15, "penalties": 40, "overhead": 50}


def test_working_straight_through_saves_a_restart_a_change_and_hire_but_is_early():
    """Before: a fast day, two idle days and two slow ones. After: four slow days, which end a day early."""
    modes = [{**mode, "uses": {"digger": 1}} for mode in MODES]
    dig = task("dig", 4, modes=modes, restart_cost=70, mode_change_cost=20, due_day=5, early_penalty=6)
    instance = project(dig, resources=[{"id": "digger", "standing_cost": 9}])
    before, after = plan(dig=[(1, 1, "fast"), (4, 5, "slow")]), plan(dig=[(1, 4, "slow")])
    evaluations = evaluate(instance, after), evaluate(instance, before)
    gain = explain_gain(instance, after, evaluations[0], before, evaluations[1], BASELINE_SOURCE_GIVEN)
    assert parts(gain) == {"costs": 30, "restarts": 70, "mode_changes": 20, "standing": 9, "penalties": -6}


def test_without_discounting_nothing_is_left_for_timing():
    """So the other parts leave out no kind of cash."""
    for seed in range(25):
        instance, before = planted(seed, activities=6)
        instance.contract.discount_rate_per_day = 0
        after = with_waits(instance, before, {"a1": 9, "a4": 15})
        evaluations = evaluate(instance, after), evaluate(instance, before)
        gain = explain_gain(instance, after, evaluations[0], before, evaluations[1], BASELINE_SOURCE_GIVEN)
        assert gain.breakdown.timing == pytest.approx(0, abs=1e-8), seed
        assert sum(parts(gain).values()) == pytest.approx(gain.npv), seed
