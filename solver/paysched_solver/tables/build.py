"""Puts the tables together."""

import numpy as np

from paysched.v1.instance_pb2 import Instance
from paysched_solver.collection import no_collection
from paysched_solver.model.network import topological_order
from paysched_solver.tables.activities import ActivityTables
from paysched_solver.tables.dates import Calendars, build_days, build_terms, find_horizon
from paysched_solver.tables.links import build_links
from paysched_solver.tables.records import Tables
from paysched_solver.tables.resources import Resources
from paysched_solver.tables.windows import tighten_windows


@no_collection()
def build_tables(instance: Instance) -> Tables:
    """The instance must be valid."""
    horizon = find_horizon(instance)
    resources, calendars = Resources(instance, horizon), Calendars(instance)
    work = ActivityTables(instance, resources, calendars, horizon)
    predecessors, successors = build_links(instance, work.activities, calendars)
    worked, point_after = calendars.build(horizon)
    terms = build_terms(instance, work.activities["value"].sum())
    days, billing_days = build_days(instance, terms)
    tables = Tables(
        terms=terms,
        activities=work.activities,
        modes=work.modes,
        predecessors=predecessors,
        successors=successors,
        past=work.past,
        demands=work.demands,
        uses=work.uses,
        draws=work.draws,
        stock=resources.stock,
        capacity=resources.capacity,
        packed_capacity=resources.packing.capacity,
        worked=worked,
        point_after=point_after,
        days=days,
        billing_days=billing_days,
        order=np.array(topological_order(instance), np.int32),
    )
    tighten_windows(tables)
    return tables
