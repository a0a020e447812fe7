"""The kernels and the evaluator agree on every plan that any search stands on, legal or not."""

import numpy as np
import pytest

from paysched.v1.settings_pb2 import Settings
from paysched_solver.auto.initial import adopt
from paysched_solver.auto.worker import Worker
from paysched_solver.bound.rounding import Rounded
from paysched_solver.compiled.arrays import ranges
from paysched_solver.model import completed, evaluate, financing_after_status, find_obstacles
from paysched_solver.progress import Reporter
from paysched_solver.schedule.conversion import to_layout, to_schedule, used_runs
from paysched_solver.schedule.evaluation import BROKEN, LEGAL, OVERDRAWN
from paysched_solver.search.run import Run
from paysched_solver.stopping import Budget
from paysched_solver.tables.build import build_tables
from tests.support.instances import random_case, random_instance

ALWAYS_MOVE = 1e6  # Times the usual heat.


def new_worker(instance, seed, dense=False):
    settings = Settings(seed=seed, max_evaluations=1)
    tables = build_tables(instance)._replace(dense=dense)
    return tables, Worker(Run(instance, tables, settings, Budget(settings, None), Reporter(settings, None)), 0)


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


@pytest.mark.parametrize("parts", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("dense", [True, False])
def test_searches_price_and_grade_as_the_evaluator_does(parts, dense):
    grades = set()
    for seed in range(60):
        instance = random_instance(seed, activities=4 + seed % 9, parts=parts, longest=3 + seed % 40)
        if find_obstacles(instance):
            continue
        tables, worker = new_worker(instance, seed, dense)
        search, tally = worker.search, worker.search.best.tally[0]
        for _ in range(3):
            worker.list_annealing(ALWAYS_MOVE)(30, 0)
            grades.add(check_best(instance, tables, search.best))
            worker.rebuilding(search.best.layout, ALWAYS_MOVE)(60, 0)
            check(instance, tables, search.layout, tally["current_grade"], tally["current_npv"])
            grades.add(check_best(instance, tables, search.best))
    assert grades >= ({LEGAL} if parts == 1 else {LEGAL, BROKEN} if parts < 4 else {LEGAL, BROKEN, OVERDRAWN})


def test_a_legal_schedule_goes_into_a_layout_whole():
    legal = 0
    for seed in range(80):
        instance, schedule = random_case(seed)
        if (evaluation := evaluate(instance, schedule)).legal:
            legal += 1
            tables, worker = new_worker(instance, seed)
            layout = to_layout(instance, tables, schedule)
            assert completed(instance, to_schedule(instance, tables, layout)) == completed(instance, schedule)
            worker.rebuilding(layout, ALWAYS_MOVE)(1, 0)
            assert worker.search.best.tally[0]["merit"] == pytest.approx(evaluation.npv)
            assert np.array_equal(used_runs(tables, worker.search.best.layout)[1], used_runs(tables, layout)[1])
    assert legal > 40


def test_a_rounded_schedule_is_kept_if_it_is_legal_and_mended_if_not():
    kept = 0
    for seed in range(60):
        instance, schedule = random_case(seed)
        if not (evaluation := evaluate(instance, schedule)).legal:
            continue
        tables, worker = new_worker(instance, seed)
        layout = to_layout(instance, tables, schedule)
        owners, runs = used_runs(tables, layout)
        calendars = np.repeat(tables.activities["calendar"][owners], runs["days"])
        modes, counts = np.repeat(runs["mode"], runs["days"]), ranges(runs["before"] + 1, runs["days"])
        rounded = Rounded(layout.spans["finish"], modes, tables.point_after[calendars, counts])
        assert adopt(tables, worker.search, rounded).npv == pytest.approx(evaluation.npv)
        kept += 1
        some = np.random.default_rng(seed).random(len(modes)) < 0.9
        sooner = np.maximum(counts - 2, tables.worked[calendars, tables.status_day] + 1)
        for days in (rounded.days, tables.point_after[calendars, sooner]):
            _, once = np.unique(
                np.column_stack([np.repeat(owners, runs["days"]), days])[some], axis=0, return_index=True
            )
            verdict = adopt(tables, worker.search, rounded._replace(modes=modes[some][once], days=days[some][once]))
            check(instance, tables, worker.search.layout, verdict.grade, verdict.npv)
    assert kept > 30
