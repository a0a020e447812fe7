"""The evaluator and the referee agree on random schedules, legal or not."""

import random
from collections import Counter
from copy import deepcopy

import pytest

from paysched_solver.model import completed, evaluate
from tests.support.instances import random_case
from tests.support.shared import judge


def disturbed(rng, instance, schedule):
    """The schedule with one activity moved, broken in two, or done anew in random modes."""
    schedule = deepcopy(schedule)
    entry = rng.choice(schedule.activities)
    activity = next(activity for activity in instance.activities if activity.id == entry.activity_id)
    shift = rng.choice([-2, -1, 1, 1, 2, 5])
    if not entry.segments:
        entry.finish_day = max(0, entry.finish_day + shift)
    elif rng.random() < 0.5:
        for segment in entry.segments[rng.randrange(len(entry.segments)) :]:
            segment.first_day = segment.last_day = max(1, segment.first_day + shift)
    else:
        day, left = entry.segments[0].first_day, activity.work * rng.choice([1, 1, 1, 1, 0.5, 1.5])
        entry.ClearField("segments")
        while left > 1e-12:
            mode = rng.choice(activity.modes)
            entry.segments.add(first_day=day, last_day=day, mode_id=mode.id)
            day, left = day + rng.choice([1, 1, 1, 2]), left - mode.rate
    return schedule


def test_same_verdict_and_figures():
    rng, seen = random.Random(0), Counter()
    for seed in range(250):
        instance, plain = random_case(seed, activities=rng.randint(1, 7), parts=5, longest=rng.choice([3, 9]))
        for schedule in [plain, *(disturbed(rng, instance, plain) for _ in range(5))]:
            faults, figures = judge(instance, schedule)
            evaluation = evaluate(instance, completed(instance, schedule) if rng.random() < 0.7 else schedule)
            assert evaluation.legal == (not faults), (seed, faults, evaluation.violations)
            assert {key: getattr(evaluation, key) for key in figures} == pytest.approx(figures, abs=1e-7), seed
            seen.update({violation.code for violation in evaluation.violations} or {"legal"})
    assert seen["legal"] > 300
    assert set(seen) == {
        *("legal", "WORK_NOT_DONE", "OVERLAP", "WORKED_AFTER_FINISH", "PROGRESS_CHANGED", "NOT_A_WORKING_DAY"),
        *("INTERRUPTED", "MODE_CHANGED", "BEFORE_RELEASE", "AFTER_DEADLINE", "LINK_BROKEN", "OVER_CAPACITY"),
        *("OVER_TOTAL_LIMIT", "OVER_CREDIT_LIMIT", "SHORT_RUN"),
    }


def test_how_days_are_cut_into_segments_changes_no_digit():
    for seed in range(40):
        instance, day_by_day = random_case(seed, parts=5, longest=9)
        assert evaluate(instance, day_by_day) == evaluate(instance, completed(instance, day_by_day)), seed


def test_the_breakdown_and_the_cash_flows_add_up_to_the_npv():
    for seed in range(40):
        instance, schedule = random_case(seed, parts=5)
        instance.contract.ClearField("incentive_rule")
        evaluation = evaluate(instance, schedule)
        assert sum(value for _, value in evaluation.breakdown.ListFields()) == pytest.approx(evaluation.npv)
        assert sum(flow.present_value for flow in evaluation.cash_flows) == pytest.approx(evaluation.npv)
        assert all(abs(flow.amount) > 1e-9 for flow in evaluation.cash_flows), seed
        days = [flow.day for flow in evaluation.cash_flows]
        assert days == sorted(days)
