"""The generator of projects."""

import random
from dataclasses import replace

import pytest

from paysched_solver.generator import Recipe, Size, Terms, generate, generate_with_schedule, standard_set
from paysched_solver.model import evaluate, find_warnings


def test_every_kind_of_project_is_valid_and_has_a_legal_schedule():
    rng = random.Random(0)
    for seed in range(120):
        recipe = Recipe(
            activities=rng.choice([1, 2, 5, 40]),
            seed=seed,
            modes=rng.choice([1, 2, 6]),
            resources=rng.choice([1, 3, 30]),
            density=rng.choice([0, 1.5, 8]),
            tightness=rng.choice([0, 0.5, 1]),
            terms=rng.choice(list(Terms)),
            duration=rng.choice([1, 10, 60]),
            **{option: rng.random() < 0.5 for option in ("calendars", "mixed_links", "fractional")},
        )
        instance, schedule = generate_with_schedule(recipe)
        assert evaluate(instance, schedule).legal, recipe
        assert find_warnings(instance) == [], recipe


def test_a_seed_fixes_the_project():
    assert generate(Recipe(seed=1)) == generate(Recipe(seed=1))
    assert generate(Recipe(seed=1)).activities != generate(Recipe(seed=2)).activities


def test_density_and_tightness_do_what_they_say():
    recipe = Recipe(activities=400, density=2.5, tightness=0)
    links = sum(len(activity.predecessors) for activity in generate(recipe).activities)
    assert links / 400 == pytest.approx(2.5, rel=0.1)
    deadlines = [generate(replace(recipe, tightness=tightness)).deadline_day for tightness in (0, 0.5, 1)]
    assert deadlines[0] < deadlines[1] < deadlines[2]


def test_the_terms_change_only_the_contract():
    simple, paper = (generate(Recipe(terms=terms)) for terms in (Terms.SIMPLE, Terms.PAPER))
    assert simple.contract != paper.contract
    paper.contract.CopyFrom(simple.contract)
    assert simple == paper


@pytest.mark.parametrize(("size", "fewest", "most"), [("small", 1, 30), ("medium", 31, 90), ("large", 91, 1000)])
def test_the_standard_set_has_36_different_projects_in_each_of_the_solvers_size_classes(size, fewest, most):
    recipes = standard_set(Size(size)).values()
    assert len(set(recipes)) == 36
    assert all(fewest <= recipe.activities <= most for recipe in recipes)
