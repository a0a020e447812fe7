"""A bound below a legal schedule is the worst fault that there can be."""

from functools import cache

import pytest

from paysched_solver.bound import Relaxation, graphs, tuning
from paysched_solver.model import evaluate
from paysched_solver.tables.build import build_tables
from tests.support.enumeration import legal_schedules, tiny_instance
from tests.support.instances import random_case
from tests.support.shared import shared_instance, shared_names, shared_table


@cache
def enumerated(seed):
    instance = tiny_instance(seed, activities=2 + seed % 3, most=100)
    return build_tables(instance), sorted(evaluation.npv for _, evaluation in legal_schedules(instance))


def check_bound(tables, incumbent, legal_npv, effort=10):
    relaxation = Relaxation(tables)
    relaxation.advance(incumbent, effort)
    assert not relaxation.infeasible
    assert relaxation.upper_bound >= legal_npv - 1e-8 * max(1, abs(legal_npv))


def check_against_enumeration(seed):
    tables, npvs = enumerated(seed)
    if not npvs:
        return
    check_bound(tables, None, npvs[-1])
    # The runner-up prunes as hard as anything can that must still leave the best schedule in.
    check_bound(tables, max((npv for npv in npvs if npv < npvs[-1] - 1e-4), default=None), npvs[-1])


@pytest.mark.parametrize("seed", range(60))
def test_no_schedule_beats_the_bound(seed):
    check_against_enumeration(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60, 500))
def test_no_schedule_beats_the_bound_on_many_more(seed):
    check_against_enumeration(seed)


@pytest.mark.parametrize("seed", range(60))
def test_nor_the_coarser_bound_of_large_plans(seed, monkeypatch):
    monkeypatch.setattr(graphs, "_mixtures", lambda *_: None)
    monkeypatch.setattr(tuning, "MOST_LINK_ROWS", 2)
    check_against_enumeration(seed)


def test_a_known_schedule_of_a_larger_plan_is_within_the_bound():
    cases = [random_case(seed, activities=12, longest=8) for seed in range(20)]
    legal = [(instance, evaluation.npv) for instance, known in cases if (evaluation := evaluate(instance, known)).legal]
    assert len(legal) > 10
    for instance, npv in legal:
        check_bound(build_tables(instance), npv - 1, npv, effort=60)


@pytest.mark.parametrize("name", shared_names("cases/part?-*[0-9].json"))
def test_the_reference_optima_are_within_the_bound(name):
    optimum = shared_table("cases/optimum.csv")[name.removeprefix("cases/")]["optimal_npv"]
    if optimum != "infeasible":
        check_bound(build_tables(shared_instance(name)), float(optimum) - 0.01, float(optimum) - 1e-6)
