"""Each way of tightening the bound, on a plan small enough to work out in words."""

import math

import numpy as np
import pytest

from paysched.v1.contract_pb2 import Contract
from paysched.v1.instance_pb2 import Activity, Instance, Link, Mode, Resource
from paysched_solver.bound import Relaxation, sizes
from paysched_solver.bound.dual import Dual
from paysched_solver.bound.problem import build_problem
from paysched_solver.bound.records import START
from paysched_solver.bound.tasks import finished
from paysched_solver.bound.trade_off import solve_trade_off
from paysched_solver.generator.project import generate
from paysched_solver.generator.recipe import Recipe
from paysched_solver.tables.build import build_tables
from tests.support.planted import planted
from tests.support.shared import shared_instance, shared_table


def job(name, days, crew, **fields):
    return Activity(id=name, work=days, modes=[Mode(id="only", rate=1, uses={"crew": crew})], **fields)


def plan(activities, capacity, deadline_day=12, **terms):
    resources = [Resource(id="crew", capacity=capacity)]
    return Instance(deadline_day=deadline_day, resources=resources, activities=activities, contract=Contract(**terms))


def advanced(instance, incumbent=None, effort=200):
    relaxation = Relaxation(build_tables(instance))
    relaxation.advance(incumbent, effort)
    return relaxation


@pytest.mark.parametrize(
    ("activities", "capacity"),
    [
        pytest.param([job("a", 2, 1), job("b", 3, 1, predecessors=[Link(activity_id="a")])], 2, id="critical path"),
        pytest.param([job(name, 2, 1) for name in "abcde"], 2, id="ten crew-days at two a day"),
    ],
)
def test_an_easy_shortest_completion_is_proved_in_the_first_step(activities, capacity):
    npv = 1000 * math.exp(-0.01 * 5)
    relaxation = advanced(plan(activities, capacity, price=1000, discount_rate_per_day=0.01), npv, effort=1)
    assert relaxation.upper_bound == pytest.approx(npv, rel=1e-6)


def test_a_contested_day_gets_a_price():
    """Both want day 1. The one with the smaller penalty waits, so the day is worth from 10 to 30."""
    jobs = [job("cheap", 1, 1, due_day=1, penalty=10), job("dear", 1, 1, due_day=1, penalty=30)]
    relaxation = advanced(plan(jobs, 1))
    guide = relaxation.guide()
    assert relaxation.upper_bound == pytest.approx(-10, abs=0.1)
    assert 9.5 < guide.prices[1, 0] - guide.prices[2, 0] < 30.5
    assert guide.start == pytest.approx([1, 0], abs=0.05)
    assert guide.mode_days == pytest.approx([1, 1])


def test_crews_that_fit_only_on_average_are_cut_off():
    """Three crews of 2 average out on two days of 3, but really take three days: late by 0, 1 and 2."""
    jobs = [job(name, 1, 2, due_day=1, penalty=10) for name in "abc"] + [job("small", 1, 1)]
    assert advanced(plan(jobs, 3), incumbent=-30).upper_bound == pytest.approx(-30, rel=1e-6)
    assert advanced(plan(jobs, 3, deadline_day=2, overhead_per_day=1)).infeasible


def test_a_total_limit_forces_the_slow_mode():
    """Fast would be on time, but takes 4 unit-days of the 3 that there are."""
    modes = [Mode(id="slow", rate=1, uses={"crew": 1}), Mode(id="fast", rate=2, uses={"crew": 4})]
    instance = plan([Activity(id="dig", work=2, modes=modes, due_day=1, penalty=50)], 4)
    instance.resources[0].total_limit = 3
    assert advanced(instance, incumbent=-50).upper_bound == pytest.approx(-50, rel=1e-6)


def test_the_bound_only_falls_and_does_not_depend_on_how_the_effort_is_cut_up():
    instance = generate(Recipe(activities=20))
    stepwise, bounds = Relaxation(build_tables(instance)), []
    for _ in range(50):
        stepwise.advance(None, 4)
        bounds.append(stepwise.upper_bound or math.inf)
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[-1] < bounds[10]
    assert bounds[-1] == advanced(instance, effort=200).upper_bound


def test_it_closes_most_of_the_gap_on_thirty_activities():
    reference = shared_table("bench/reference.csv")["n30-3.json"]
    npv = float(reference["best_known_npv"])
    bound = advanced(shared_instance("bench/n30-3.json"), npv - 0.01, effort=1000).upper_bound
    assert npv < bound < (npv + float(reference["upper_bound"])) / 2


def long_chain():
    """Twelve jobs of 90 days in a row. A day costs 100 of overhead, and every other job can save 30 days for 1,500."""
    jobs = []
    for number in range(12):
        modes = [
            Mode(id="usual", rate=2, daily_cost=100),
            Mode(id="fast", rate=3, daily_cost=175 if number % 2 else 250),
        ]
        links = [Link(activity_id=str(number - 1))] if number else []
        jobs.append(
            Activity(id=str(number), work=180, modes=modes, predecessors=links, continuous=True, single_mode=True)
        )
    return plan(jobs, 1, deadline_day=2000, overhead_per_day=100, price=300_000)


def test_the_trade_off_prices_a_long_chain_at_once():
    tables = build_tables(long_chain())
    problem = finished(build_problem(tables))
    dual = Dual(problem)
    trade_off = finished(solve_trade_off(problem, dual.money))
    assert trade_off.points[-1].tolist() == [900, 900]
    dual.prices[:] = trade_off.prices
    assert finished(dual.certify(0)) == pytest.approx(300_000 - 6 * 9000 - 6 * 10_500 - 900 * 100)


def test_a_block_has_the_worth_that_the_dynamic_program_gives_it():
    blocks = 0
    for seed in range(70):
        problem = finished(build_problem(build_tables(planted(seed)[0])))
        prices, worths = np.random.default_rng(seed).exponential(3, len(problem.network.limits)), []
        blocks += problem.network.activities["block"].sum()
        for _ in range(2):
            dual = Dual(problem)
            dual.prices[:] = prices
            finished(dual.certify(0))
            worths.append(dual.found["worth"])
            problem.network.activities["block"] = False
        assert worths[0] == pytest.approx(worths[1], abs=1e-7), seed
    assert blocks > 30


def test_a_plan_too_large_says_why_it_has_no_bound(monkeypatch):
    monkeypatch.setattr(sizes, "MOST_WORKED_DAYS", 4)
    relaxation = advanced(plan([job("a", 5, 1)], 1))
    assert relaxation.converged
    assert (relaxation.upper_bound, relaxation.guide(), relaxation.infeasible) == (None, None, False)
    assert "5 days of work" in relaxation.no_bound_reason


def test_trimming_a_window_keeps_the_best_path():
    """An allowance so large that any start is within it leaves nothing to trim."""
    instance = generate(Recipe(activities=30, duration=12, calendars=True, mixed_links=True))
    problem, trimmed = finished(build_problem(build_tables(instance))), 0
    dual = Dual(problem)
    dual.scratch.ceilings[:] = 0
    for seed in range(5):
        dual.prices[:] = np.random.default_rng(seed).exponential(3**seed, len(dual.prices))
        finished(dual.certify(0))
        worths = dual.found["worth"].copy()
        trimmed += dual.scratch.ceilings[START].any()
        finished(dual.certify(1e30))
        assert worths == pytest.approx(dual.found["worth"], rel=1e-12)
    assert trimmed
