import itertools
import random

from paysched_solver.tables.grid import find_grid


def test_rates_with_a_common_step_are_measured_in_it():
    assert find_grid(1.0, (12 / 35, 8 / 35, 4 / 35)) == (9, (3, 2, 1))


def test_very_long_work_with_odd_rates_has_no_grid():
    assert find_grid(1.0, (1 / 143.7319, 1 / 201.1137)).work == 0


def test_days_that_cover_the_grid_cover_the_work_and_with_whole_rates_only_they():
    rng = random.Random(2)
    for whole in [True, False] * 150:
        work = rng.choice([rng.randint(1, 30), rng.uniform(1, 30)])
        rates = [rng.randint(2, 9) if whole else rng.uniform(2, 9) for _ in "ab"]
        shares, left = sorted((rate / work for rate in rates), reverse=True), rng.choice([1.0, rng.random()])
        grid = find_grid(left, tuple(shares))
        for fast, slow in itertools.product(range(16), repeat=2):
            covered = fast * shares[0] + slow * shares[1] >= left - 1e-9
            on_grid = fast * grid.rates[0] + slow * grid.rates[1] >= grid.work
            assert on_grid == covered or (covered and not whole)
