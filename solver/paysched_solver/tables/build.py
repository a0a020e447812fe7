"""Puts the tables together."""

import numpy as np

from paysched_solver.collection import no_collection
from paysched_solver.contract.compiler import compile_contract, completing_from
from paysched_solver.model.plain import AnyInstance, plain_instance
from paysched_solver.tables.activities import ActivityTables
from paysched_solver.tables.calendars import Calendars, find_horizon, site_days
from paysched_solver.tables.links import build_links
from paysched_solver.tables.records import Tables
from paysched_solver.tables.windows import tighten_windows

# The longest mean duration, and the fewest steps in a day, at which days are quicker to handle than steps.
_DENSE_DAYS, _DENSE_STEPS = 16, 0.25


@no_collection()
def build_tables(given: AnyInstance) -> Tables:
    """The instance must be valid."""
    plain = plain_instance(given)
    instance = plain.instance
    horizon, calendars = find_horizon(instance), Calendars(instance)
    work = ActivityTables(plain, calendars, horizon)
    activities, resources = work.activities, work.resources
    predecessors, successors = build_links(plain, activities, calendars)
    worked, point_after = calendars.build(horizon)
    site_day, site_number, worked_by_site, stretch_end = site_days(worked, work.demanding_calendars)
    total_value, has_work_left = float(activities["value"].sum()), bool(activities["fewest_days"].any())
    tables = Tables(
        deadline_day=instance.deadline_day,
        status_day=instance.progress.status_day,
        horizon=horizon,
        contract=compile_contract(instance, total_value, resources.standing_costs, worked, has_work_left=has_work_left),
        activities=activities,
        modes=work.modes,
        predecessors=predecessors,
        successors=successors,
        past=work.past.days,
        demands=work.demands,
        uses=work.uses,
        draws=work.draws,
        holds=work.holds,
        past_holdings=work.past.holdings,
        stock=resources.stock,
        capacity=resources.capacity,
        packed_capacity=work.packing.capacity,
        worked=worked,
        point_after=point_after,
        site_day=site_day,
        site_count=np.searchsorted(site_day[1:], np.arange(horizon + 1), side="right").astype(np.int32),
        site_number=site_number,
        worked_by_site=worked_by_site,
        stretch_end=stretch_end,
        dense=False,
        order=np.array(plain.order, np.int32),
    )
    tighten_windows(tables)
    completion = int(activities["earliest_finish"].max())
    return tables._replace(contract=completing_from(tables.contract, completion), dense=_is_dense(tables, completion))


def _is_dense(tables: Tables, completion: int) -> bool:
    working = tables.activities[tables.activities["fewest_days"] > 0]
    if not len(working) or working["fewest_days"].mean() > _DENSE_DAYS:
        return False
    modes = tables.modes[working["first_mode"]]
    steps = 2 * (modes["end_demand"] - modes["first_demand"]).sum()
    return bool(steps >= _DENSE_STEPS * len(tables.packed_capacity) * tables.site_count[completion])
