import numpy as np
import pytest

from paysched.v1.instance_pb2 import Activity, Instance, Link, Mode, Resource
from paysched_solver.compiled.rng import new_rng
from paysched_solver.makespan.fitting import fit, new_fitting
from paysched_solver.tables.build import build_tables


def four_jobs():
    """Each takes 4 days with one worker, or 2 days with two workers and a unit of fuel. There is fuel for two.

    B follows A by way of a milestone, so 4 days need both of them fast. C and D, slow, then fill the 4 workers.
    """
    modes = [Mode(id="slow", rate=1, uses={"workers": 1}), Mode(id="fast", rate=2, uses={"workers": 2, "fuel": 0.5})]
    jobs = [Activity(id=name, work=4, modes=modes, continuous=True, single_mode=True) for name in "ABCD"]
    jobs[1].predecessors.append(Link(activity_id="between"))
    between = Activity(id="between", predecessors=[Link(activity_id="A")])
    resources = [Resource(id="workers", capacity=4), Resource(id="fuel", total_limit=2)]
    return Instance(deadline_day=20, resources=resources, activities=[*jobs, between])


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_only_way_to_fit(seed):
    tables = build_tables(four_jobs())
    fitting = new_fitting(tables, 4, np.random.default_rng(seed))

    assert fit(tables, fitting, 2000, new_rng(seed))
    assert fitting.blocks[["start", "finish"]].tolist() == [(0, 2), (2, 4), (0, 4), (0, 4), (2, 2)]


def test_it_claims_no_fit_where_there_is_none():
    instance = four_jobs()
    instance.resources[0].capacity = 3
    tables = build_tables(instance)

    assert not fit(tables, new_fitting(tables, 4, np.random.default_rng(0)), 2000, new_rng(0))
