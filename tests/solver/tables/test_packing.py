import random

import numpy as np
import pytest

from paysched_solver.compiled.arrays import table_of
from paysched_solver.tables.build import build_tables
from paysched_solver.tables.packing import Packing
from paysched_solver.tables.records import USE
from tests.support.small import project, task


def how_many_fit(capacity, uses):
    """Takes each of `uses`, a list of (units, resource), in turn until one does not fit."""
    rows = np.array(sorted((user, number, units) for user, use in enumerate(uses) for units, number in use))
    table = table_of(USE, len(rows), resource=rows[:, 1], units=rows[:, 2])
    amounts = [table["units"][table["resource"] == column] for column in range(len(capacity))]
    packing = Packing(np.array([capacity], float), amounts)
    free, (users, demands) = packing.capacity[:, 0].tolist(), packing.demands(rows[:, 0], table)
    for count in range(len(uses)):
        for packed, guard, word in demands[users == count].tolist():
            free[word] -= packed
            if free[word] & guard != guard:
                return count
    return len(uses)


@pytest.mark.parametrize(
    ("capacity", "units", "fitting"),
    [(1, 1 / 3, 3), (0.3, 0.1, 3), (1, 1 / 7, 7), (1, 0.3333336, 3), (1, 0.333334, 2), (3e9, 1e9, 3), (0, 1e-3, 0)],
)
def test_capacity_is_kept_to_within_its_tolerance(capacity, units, fitting):
    assert how_many_fit([capacity], [[(units, 0)]] * 9) == fitting


def test_a_hundred_resources_fit_as_they_do_in_plain_arithmetic():
    rng = random.Random(1)
    for _ in range(20):
        capacity = [rng.choice([5, 7.5, rng.uniform(4, 9)]) for _ in range(100)]
        uses = [[(rng.choice([1, 0.25, rng.random()]), r) for r in rng.sample(range(100), 20)] for _ in range(99)]
        used, expected = np.zeros(100), 0
        for use in uses:
            for units, resource in use:
                used[resource] += units
            expected += bool((used <= np.array(capacity) + 1e-6).all())
        assert how_many_fit(capacity, uses) == expected


@pytest.mark.parametrize(("helpers", "kept"), [(4, [2]), (3, [2, 3])])
def test_a_resource_that_never_runs_short_first_is_left_out(helpers, kept):
    """A fitter needs 1 helper or 1.9. Four are enough for any two fitters, and three are not."""
    resources = [{"id": "fitter", "capacity": 2}, {"id": "helper", "capacity": helpers}]
    jobs = [task(f"job{count}{copy}", 1, uses={"fitter": 1, "helper": count}) for count in (1, 1.9) for copy in "ab"]
    assert build_tables(project(*jobs, resources=resources)).capacity[1].tolist() == kept
