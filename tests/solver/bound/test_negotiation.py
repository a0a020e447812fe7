import numpy as np
import pytest

from paysched.v1.settings_pb2 import Settings
from paysched_solver import evaluate, solve
from paysched_solver.auto import tuning
from paysched_solver.bound import Relaxation
from paysched_solver.bound import tuning as bound_tuning
from paysched_solver.bound.negotiation import Negotiation
from paysched_solver.bound.problem import with_exact_graphs
from paysched_solver.bound.tasks import finished
from paysched_solver.compiled.arrays import owners_of
from paysched_solver.generator import Recipe, Terms, generate
from paysched_solver.schedule.conversion import layout_of, to_schedule
from paysched_solver.tables.build import build_tables


def crowded(activities, seed, **options):
    options = {"resources": 4, "tightness": 0.8, "duration": 5, "density": 1, "calendars": True} | options
    return generate(Recipe(activities, seed, terms=Terms.REALISTIC, mixed_links=True, **options))


@pytest.mark.parametrize("seed", range(3))
def test_the_paths_are_a_legal_schedule_once_the_front_has_passed(seed, monkeypatch):
    # So few states make some graphs coarse.
    monkeypatch.setattr(bound_tuning, "MOST_STATES", 16)
    monkeypatch.setattr(bound_tuning, "FEWEST_STATES", 16)
    instance = crowded(40, seed, fractional=seed == 1)
    instance.deadline_day *= 2
    tables = build_tables(instance)
    relaxation = Relaxation(tables)
    while not (relaxation.tree and relaxation.tree.root.iterations):
        relaxation.advance(None, 4)
    root = relaxation.tree.root
    assert (root.dual.problem.network.activities["work_row"] >= 0).any()

    negotiation = Negotiation(finished(with_exact_graphs(root.dual.problem)), root, np.random.default_rng(seed))
    for turn, _ in enumerate(negotiation.run()):
        negotiation.progress = turn / 200
    finishes, modes, days = negotiation.schedule()
    layout = layout_of(tables, finishes, owners_of(tables.activities, "mode")[modes], modes, days, days)
    evaluation = evaluate(instance, to_schedule(instance, tables, layout))

    assert not evaluation.violations
    assert evaluation.npv <= relaxation.upper_bound


@pytest.mark.slow
def test_negotiation_beats_annealing_in_a_large_crowded_plan_and_repeats(monkeypatch):
    instance, settings = crowded(320, 0, resources=10, tightness=0.6), Settings(max_evaluations=150_000, threads=2)
    # Under an evaluation limit a bid counts as far less time than it takes.
    monkeypatch.setattr(tuning, "NEGOTIATION_SECONDS", 0.0003)
    first, second = solve(instance, settings), solve(instance, settings)
    monkeypatch.setattr(tuning, "NEGOTIATING_SIZE", 10**6)

    assert first.schedule == second.schedule
    assert first.evaluation.npv > solve(instance, settings).evaluation.npv
