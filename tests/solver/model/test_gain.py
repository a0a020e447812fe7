"""Explaining a gain."""

import pytest

from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM, PRICING_COST_PLUS
from paysched.v1.gain_pb2 import BASELINE_SOURCE_GIVEN
from paysched_solver.model import completed, evaluate, explain_gain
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
