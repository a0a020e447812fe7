"""What holds of tidying and of decisions on random projects that mix every rule."""

from itertools import pairwise

import pytest

from paysched.v1.result_pb2 import OUTCOME_NOT_FOUND, Result
from paysched.v1.settings_pb2 import ALGORITHM_GA, Settings
from paysched_solver import evaluate, solve
from paysched_solver.decisions.effort import TIDYING
from paysched_solver.decisions.limits import Limits
from paysched_solver.decisions.review import Review
from paysched_solver.decisions.trials import overdraft
from paysched_solver.model import financing_after_status
from paysched_solver.progress import Reporter
from paysched_solver.schedule.conversion import to_layout, to_schedule
from paysched_solver.search.run import Run
from paysched_solver.stopping import Budget
from paysched_solver.tables.build import build_tables
from tests.support.decisions import needless_stops, stops
from tests.support.enumeration import legal_schedules, tiny_instance
from tests.support.instances import random_case
from tests.support.steps import step_counter

SEEDS = 16


def untidy_cases():
    """The GA's schedules stop and change crew wherever a resource is short. Some of the baselines are not legal."""
    for seed in range(SEEDS):
        instance, baseline = random_case(seed, parts=5 if seed % 2 else 3)
        if seed % 3 == 0:
            instance.contract.discount_rate_per_day = 0
        found = solve(instance, Settings(algorithm=ALGORITHM_GA, max_evaluations=40, seed=seed))
        if found.HasField("schedule") and evaluate(instance, baseline).priced:
            yield instance, baseline, found


def scattered_cases():
    """Tiny projects with no interest, each with its legal schedules that have the fewest stops and the most."""
    for seed in range(SEEDS):
        instance = tiny_instance(seed, parts=5, most=150)
        instance.contract.discount_rate_per_day = 0
        if found := sorted(legal_schedules(instance), key=lambda pair: len(list(stops(instance, pair[0])))):
            yield instance, found[0][0], Result(schedule=found[-1][0], evaluation=found[-1][1])


def reviewed(instance, baseline):
    settings, tables = Settings(max_evaluations=1), build_tables(instance)
    run = Run(instance, tables, settings, Budget(settings, None), Reporter(settings, None))
    return tables, Review(run, to_layout(instance, tables, baseline), TIDYING)


def test_tidying_keeps_every_rule_loses_nothing_and_leaves_no_needless_stop():
    removed = 0
    for instance, baseline, found in *untidy_cases(), *scattered_cases():
        tables, review = reviewed(instance, baseline)
        layout = review.tidied(to_layout(instance, tables, found.schedule), Limits())
        tidied = to_schedule(instance, tables, layout)
        evaluation = evaluate(instance, tidied)
        assert evaluation.legal, instance.name
        assert evaluation.npv >= found.evaluation.npv - 1e-9 * evaluation.price, instance.name
        assert not needless_stops(instance, tidied), instance.name
        removed += len(list(stops(instance, found.schedule))) - len(list(stops(instance, tidied)))
    assert removed > 0


def test_the_overdraft_of_a_trial_is_the_evaluators():
    for instance, baseline, found in untidy_cases():
        tables, review = reviewed(instance, baseline)
        reference = review._reference
        verdict = reference.overdraft_trials.build(reference.shapes.read(to_layout(instance, tables, found.schedule)))
        expected = financing_after_status(instance, found.evaluation).amount
        assert overdraft(verdict) == pytest.approx(expected, abs=1e-6), instance.name


@pytest.mark.parametrize(
    "limit", [{}, {"min_change_gain": 8}, pytest.param({"max_changes": 2}, marks=pytest.mark.slow)]
)
def test_decisions_are_by_worth_add_up_to_the_gain_and_keep_to_the_limits(limit):
    listed = 0
    for seed in range(SEEDS // 2):
        instance, baseline = random_case(seed, parts=5)
        result = solve(instance, Settings(max_evaluations=300, **limit), baseline_schedule=baseline)
        gain, decisions = result.gain, result.gain.decisions
        if not result.HasField("gain"):
            continue
        assert evaluate(instance, result.schedule).legal
        assert gain.npv >= 0 or not gain.baseline_evaluation.legal
        steps = [step for decision in decisions for step in decision.steps]
        assert len({step.activity_id for step in steps}) == len(steps) == gain.step_count, seed
        assert gain.step_count == step_counter(instance, gain.baseline_schedule)(result.schedule), seed
        assert gain.step_count <= limit.get("max_changes", 8)
        assert all(step.kinds for step in steps), seed
        worths = [decision.worth for decision in decisions if decision.HasField("worth")]
        assert all(one >= other for one, other in pairwise(worths)), seed
        assert all(worth > 0 and worth >= limit.get("min_change_gain", 0) for worth in worths), seed
        assert not decisions or decisions[-1].running_gain == gain.npv
        assert decisions or not gain.changes or not gain.baseline_evaluation.legal, seed
        listed += len(decisions)
    assert listed > SEEDS // 4


@pytest.mark.parametrize("seeds", [range(3), pytest.param(range(3, 14), marks=pytest.mark.slow)])
def test_max_changes_matches_enumeration(seeds):
    limited = 0
    for seed in seeds:
        instance = tiny_instance(seed, parts=5, most=150)
        schedules = list(legal_schedules(instance))
        if not schedules:
            continue
        # From the worst schedule there is, and from the levelled one, which may be illegal.
        for given in min(schedules, key=lambda pair: pair[1].npv)[0], None:
            free = solve(instance, Settings(max_evaluations=200), baseline_schedule=given)
            if not free.HasField("gain"):
                continue
            count = step_counter(instance, free.gain.baseline_schedule)
            counted = [(count(schedule), evaluation.npv) for schedule, evaluation in schedules]
            for most in range(free.gain.step_count):
                result = solve(instance, Settings(max_evaluations=200, max_changes=most), baseline_schedule=given)
                best = max((npv for steps, npv in counted if steps <= most), default=None)
                if best is None:
                    assert result.outcome == OUTCOME_NOT_FOUND, (seed, most)
                    continue
                assert result.evaluation.npv == pytest.approx(best), (seed, most)
                assert count(result.schedule) <= most
                assert result.gain.npv_given_up == pytest.approx(free.evaluation.npv - best, abs=1e-4)
                limited += 1
    assert limited
