import numpy as np

from paysched_solver.compiled.rng import new_rng
from paysched_solver.generator import Recipe, generate
from paysched_solver.makespan.shortening import exchange, new_population, shorten
from paysched_solver.tables.build import build_tables


def members(population):
    return [(cost, member.tobytes()) for cost, member in zip(population.costs, population.members, strict=True)]


def test_an_exchange_moves_members_with_their_costs_and_loses_none():
    tables = build_tables(generate(Recipe(30)))
    one, other = new_population(tables, 60), new_population(tables, 60)
    shorten(tables, one, 100, 1.0, new_rng(1))
    shorten(tables, other, 40, 1.0, new_rng(2))
    before = members(one), members(other)

    exchange(one, other, np.random.default_rng(0))

    assert members(one) != before[0]
    assert sorted(members(one) + members(other)) == sorted(before[0] + before[1])
    assert np.isfinite(one.costs).all()
