"""The compiled contract says what the evaluator does."""

import random

import numpy as np
import pytest

from paysched.v1.contract_pb2 import Contract
from paysched_solver import evaluate
from paysched_solver.contract.amounts import finish_amounts
from paysched_solver.contract.payments import payment_curve, upper_line
from paysched_solver.model.payments import progress_paid
from paysched_solver.tables.build import build_tables
from tests.support.planted import planted
from tests.support.small import plan, project, task


def on_curve(curve, earned):
    piece = curve[np.searchsorted(curve["earned"], earned, side="right") - 1]
    return piece["due"] + piece["slope"] * (earned - piece["earned"])


def test_the_payment_curve_is_the_evaluators_and_its_upper_line_is_above_it():
    shapes = set()
    for seed in range(150):
        instance = planted(seed)[0]
        curve, earned = build_tables(instance).contract.payments, np.linspace(0, 1.5, 61)
        due = [progress_paid(instance.contract, 1.0, share) for share in earned]
        assert on_curve(curve, earned) == pytest.approx(due, abs=1e-12)
        offset, slope = upper_line(curve, 1.5)
        assert (offset + slope * earned - due).min() > -1e-12
        shapes.add(len(curve))
    assert max(shapes) >= 4


def test_an_advance_is_recovered_between_two_kinks():
    # A quarter of what is earned beyond 10% has repaid an advance of 10% when half is earned.
    terms = Contract(advance_proportion=0.1, advance_recovery_rate=0.25, advance_recovery_threshold=0.1)
    expected = [(0, 0, 1), (0.1, 0.1, 0.75), (0.5, 0.4, 1), (1, 0.9, 0)]
    assert np.allclose(payment_curve(terms, 0.9).tolist(), expected)


def test_each_finish_day_is_worth_what_the_evaluator_says():
    rng, days = random.Random(0), np.arange(21)
    for _ in range(60):
        names = ["bonus", "penalty", "bonus_cap", "penalty_cap", "completion_cash", "early_penalty"]
        terms = {name: rng.choice([3, 7.5, 20]) for name in names if rng.random() < 0.6}
        contract = {"discount_rate_per_day": 0.01}
        if "early_penalty" not in terms and rng.random() < 0.5:
            contract["incentive_rule"] = "INCENTIVE_RULE_DECAYING_LUMP_SUM"
        instance = project(task("end", 0, due_day=rng.choice([0, 1, 9, 20, 90]), **terms), contract=contract)
        expected = [evaluate(instance, plan(end=day)).npv for day in days.tolist()]
        assert finish_amounts(build_tables(instance).contract, 0, days)[1] == pytest.approx(expected, abs=1e-9)
