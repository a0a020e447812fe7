"""Comparing payment terms."""

import math

import pytest

from paysched.v1.analysis_service_pb2 import CompareTermsRequest
from paysched.v1.instance_pb2 import Instance
from paysched.v1.settings_pb2 import ALGORITHM_GA, Settings
from paysched_solver import InvalidInputError, evaluate
from paysched_solver.analysis import compare_terms
from paysched_solver.decisions.review import Review
from paysched_solver.generator import Recipe, generate

TODAY = {"price": 1000, "payment_lag_days": 60, "discount_rate_per_day": 0.002}


def one_day_job(**changes):
    activity = {"id": "job", "work": 1, "modes": [{"id": "only", "rate": 1, "daily_cost": 500}]}
    employer = {"discount_rate_per_day": 0.0005, "completion_benefit": 2000}
    return Instance(**{"deadline_day": 1, "activities": [activity], "contract": TODAY, "employer": employer, **changes})


def compare(instance, **candidates):
    listed = [{"name": name, **terms} for name, terms in candidates.items()]
    return compare_terms(CompareTermsRequest(instance=instance, candidates=listed, settings={"max_evaluations": 500}))


def test_prompt_payment_for_a_discount_helps_both_when_the_contractor_pays_more_for_money():
    """Sixty days cost the contractor 11% and save the employer 3%, so a discount between the two suits both."""
    prices = {"none": 1000, "fair": 930, "steep": 850}
    terms = {name: {"contract": {**TODAY, "price": price, "payment_lag_days": 0}} for name, price in prices.items()}
    response = compare(one_day_job(), **terms)
    assert [(one.name, one.both_better_off) for one in response.candidates] == [
        ("none", False),
        ("fair", True),
        ("steep", False),
    ]
    fair = response.candidates[1]
    assert fair.contractor_gain == pytest.approx(930 * math.exp(-0.002) - 1000 * math.exp(-0.002 * 61))
    assert fair.employer_gain == pytest.approx(1000 * math.exp(-0.0005 * 61) - 930 * math.exp(-0.0005))


def test_a_whole_instance_can_be_a_candidate_but_keeps_todays_employer():
    other = one_day_job(employer={"completion_benefit": 1})
    other.activities[0].due_day, other.activities[0].bonus = 3, 10
    (outcome,) = compare(one_day_job(), bonus={"instance": other}).candidates
    assert outcome.contractor_gain == pytest.approx(20 * math.exp(-0.002))
    assert outcome.employer_gain == pytest.approx(-20 * math.exp(-0.0005))


def test_terms_with_no_schedule_have_no_gains():
    (outcome,) = compare(one_day_job(), tight={"contract": {**TODAY, "credit_limit": 10}}).candidates
    assert not outcome.result.HasField("schedule")
    assert not outcome.HasField("contractor_gain")
    assert not outcome.both_better_off


def test_a_longer_search_does_not_pass_for_better_terms():
    instance = generate(Recipe(activities=20))
    settings = Settings(algorithm=ALGORITHM_GA, max_evaluations=300)
    candidates = [{"name": name, "contract": instance.contract} for name in ("same", "again")]
    response = compare_terms(CompareTermsRequest(instance=instance, candidates=candidates, settings=settings))
    assert [outcome.contractor_gain for outcome in response.candidates] == [0, 0]
    assert evaluate(instance, response.current.result.schedule).npv == response.current.result.evaluation.npv
    assert [warning.code for warning in response.warnings] == ["NO_EMPLOYER"]


def test_a_lump_sum_is_refused_in_the_candidates_place_if_there_is_an_early_penalty():
    instance = one_day_job()
    instance.activities[0].due_day, instance.activities[0].early_penalty = 3, 10
    with pytest.raises(InvalidInputError) as raised:
        compare(instance, paper={"contract": {**TODAY, "incentive_rule": "INCENTIVE_RULE_DECAYING_LUMP_SUM"}})
    assert [fault.field for fault in raised.value.faults] == ["candidates[0].contract.incentive_rule"]


def test_a_bad_request_gets_all_its_faults():
    with pytest.raises(InvalidInputError) as raised:
        compare(
            one_day_job(),
            empty={},
            bad={"contract": {"margin": -1, "bill_at_month_end": True}},
            worse={"instance": one_day_job(deadline_day=0)},
        )
    assert [fault.field for fault in raised.value.faults] == [
        "candidates[0].contract",
        "candidates[1].contract.margin",
        "candidates[1].contract.bill_at_month_end",
        "candidates[2].instance.deadline_day",
    ]
    with pytest.raises(InvalidInputError, match="candidates: is required"):
        compare(one_day_job())


def rushable(**contract):
    """Four days at 100, or two at 300. Rushing costs 200, less a little interest."""
    modes = [{"id": "normal", "rate": 1, "daily_cost": 100}, {"id": "rushed", "rate": 2, "daily_cost": 300}]
    activities = [{"id": "wall", "work": 4, "modes": modes, "single_mode": True}]
    return one_day_job(deadline_day=4, activities=activities, contract={"price": 1000, **contract})


def test_the_effect_on_todays_schedule_is_apart_from_that_of_replanning():
    """A bonus of 150 a day before day 5 gives 150 as things stand. Rushing earns 300 more for 200."""
    offer = rushable()
    offer.activities.add(id="end", predecessors=[{"activity_id": "wall"}], due_day=5, bonus=150)
    today = rushable()
    today.employer.discount_rate_per_day = 0
    (outcome,) = compare(today, bonus={"instance": offer}).candidates
    effects = outcome.on_todays_schedule, outcome.of_replanning, outcome
    assert [(one.contractor_gain, one.employer_gain) for one in effects] == [(150, -150), (100, -300), (250, -450)]


def test_a_change_that_earns_next_to_nothing_does_not_move_the_employers_figure():
    """Overhead of 100.01 a day makes rushing earn 0.02, and the employer would have the building two days sooner."""
    offers = {"pennies": 100.01, "pounds": 110}
    contracts = {name: {"contract": rushable(overhead_per_day=cost).contract} for name, cost in offers.items()}
    pennies, pounds = compare(rushable(), **contracts).candidates
    assert (pennies.result.evaluation.completion_day, pennies.employer_gain) == (4, 0)
    assert (pennies.of_replanning.contractor_gain, pennies.of_replanning.employer_gain) == (0, 0)
    assert (pounds.of_replanning.contractor_gain, pounds.of_replanning.employer_gain > 0) == (pytest.approx(20), True)


def test_a_comparison_lists_no_decisions_and_says_nothing_of_its_baselines(monkeypatch):
    monkeypatch.delattr(Review, "add_decisions")
    (outcome,) = compare(rushable(), dear={"contract": rushable(overhead_per_day=110).contract}).candidates
    assert (outcome.result.evaluation.completion_day, outcome.result.HasField("gain")) == (2, False)
    assert [(each.HasField("days"), each.HasField("baseline_days")) for each in outcome.result.floats] == [
        (True, False)
    ]


def test_terms_that_todays_schedule_breaks_have_gains_but_no_parts():
    offer = rushable()
    offer.deadline_day = 2
    (outcome,) = compare(rushable(), sooner={"instance": offer}).candidates
    assert (outcome.contractor_gain, outcome.HasField("on_todays_schedule")) == (-200, False)
