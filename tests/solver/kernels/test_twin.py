"""The kernels and the evaluator agree on every plan that any search stands on, legal or not."""

import numpy as np
import pytest

from paysched.v1.settings_pb2 import Settings
from paysched_solver.kernels.pricing import BROKEN, LEGAL, OVERDRAWN
from paysched_solver.model import completed, evaluate, financing_after_status, find_obstacles
from paysched_solver.progress import Reporter
from paysched_solver.search.lane import Lane
from paysched_solver.search.layouts import to_layout, to_schedule, used_slots
from paysched_solver.search.run import Run
from paysched_solver.stopping import Budget
from paysched_solver.tables.build import build_tables
from tests.support.instances import random_case, random_instance

ALWAYS_MOVE = (100.0, 100.0)


def new_lane(instance, seed):
    settings = Settings(seed=seed, max_evaluations=1)
    tables = build_tables(instance)
    return tables, Lane(Run(instance, tables, settings, Budget(settings, None), Reporter(settings, None)), 0)


def check(instance, tables, layout, grade, npv):
    evaluation = evaluate(instance, to_schedule(instance, tables, layout))
    codes = {violation.code for violation in evaluation.violations}
    assert grade == (LEGAL if not codes else OVERDRAWN if codes == {"OVER_CREDIT_LIMIT"} else BROKEN), codes
    if evaluation.priced and npv is not None:
        assert npv == pytest.approx(evaluation.npv, rel=1e-9, abs=1e-6)
    return evaluation


def check_best(instance, tables, best):
    grade, merit = best.tally[0]["grade"], best.tally[0]["merit"]
    evaluation = check(instance, tables, best.layout, grade, merit if grade == LEGAL else None)
    if grade == OVERDRAWN:
        assert -merit == pytest.approx(financing_after_status(instance, evaluation).amount)
    best.tally[0]["grade"] = 0
    return grade


@pytest.mark.parametrize("parts", [1, 2, 3, 4])
def test_searches_price_and_grade_as_the_evaluator_does(parts):
    grades = set()
    for seed in range(60):
        instance = random_instance(seed, activities=4 + seed % 9, parts=parts, longest=3 + seed % 20)
        if find_obstacles(instance):
            continue
        tables, lane = new_lane(instance, seed)
        shop, tally = lane.shop, lane.shop.best.tally[0]
        for _ in range(3):
            lane.list_annealing(ALWAYS_MOVE)(30, 0)
            grades.add(check_best(instance, tables, shop.best))
            lane.rebuilding(shop.best.layout, ALWAYS_MOVE)(60, 0)
            check(instance, tables, shop.layout, tally["current_grade"], tally["current_npv"])
            grades.add(check_best(instance, tables, shop.best))
    assert grades >= ({1: {LEGAL}, 4: {LEGAL, BROKEN, OVERDRAWN}}.get(parts, {LEGAL, BROKEN}))


def test_a_legal_schedule_goes_into_a_layout_whole():
    legal = 0
    for seed in range(80):
        instance, schedule = random_case(seed)
        if (evaluation := evaluate(instance, schedule)).legal:
            legal += 1
            tables, lane = new_lane(instance, seed)
            layout = to_layout(instance, tables, schedule)
            assert completed(instance, to_schedule(instance, tables, layout)) == completed(instance, schedule)
            lane.rebuilding(layout, ALWAYS_MOVE)(1, 0)
            assert lane.shop.best.tally[0]["merit"] == pytest.approx(evaluation.npv)
            assert np.array_equal(used_slots(tables, lane.shop.best.layout)[1], used_slots(tables, layout)[1])
    assert legal > 40
