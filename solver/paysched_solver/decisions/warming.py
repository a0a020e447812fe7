"""Loads this room's kernel by using it once, so that no solve is charged for that."""

from functools import cache

from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched.v1.settings_pb2 import Settings
from paysched_solver.decisions.effort import TIDYING, Effort
from paysched_solver.decisions.reference import Reference
from paysched_solver.search.baseline import levelled_layout
from paysched_solver.stopping import Budget
from paysched_solver.tables.build import build_tables


@cache
def load_kernel() -> None:
    activity = Activity(id="a", work=1, modes=[Mode(id="m", rate=1)])
    tables = build_tables(Instance(deadline_day=1, activities=[activity]))
    Reference(tables, levelled_layout(tables), Effort(Budget(Settings(), None), TIDYING))
