"""The tables of links, by successor and by predecessor."""

import numpy as np

from paysched.v1.instance_pb2 import Instance
from paysched_solver.compiled.arrays import Records, table_of
from paysched_solver.model.network import FROM_START, TO_FINISH, activity_indices, ordered
from paysched_solver.tables.activities import write_ranges
from paysched_solver.tables.calendars import Calendars
from paysched_solver.tables.records import LINK


def build_links(instance: Instance, activities: Records, calendars: Calendars) -> tuple[Records, Records, list[int]]:
    """`Tables.predecessors`, `Tables.successors` and `Tables.order`. The ranges are written into `activities`."""
    numbers = activity_indices(instance)
    rows = [
        (index, numbers[link.activity_id], link.type, link.lag_days, calendars[link.lag_calendar_id])
        for index, activity in enumerate(instance.activities)
        for link in activity.predecessors
    ]
    earlier: list[list[int]] = [[] for _ in numbers]
    for row in rows:
        earlier[row[0]].append(row[1])
    owners, others, types, lags, lag_calendars = np.array(rows, np.intp).reshape(-1, 5).T
    from_start, to_finish = np.isin(types, list(FROM_START)), np.isin(types, list(TO_FINISH))
    links = table_of(
        LINK, len(rows), other=others, lag=lags, calendar=lag_calendars, from_start=from_start, to_finish=to_finish
    )
    binding = ~np.where(to_finish, activities["ended"][owners], activities["begun"][owners])
    predecessors, owners = links[binding], owners[binding]
    by_predecessor = np.argsort(predecessors["other"], kind="stable")
    successors = predecessors[by_predecessor]
    write_ranges(activities, "predecessor", owners)
    write_ranges(activities, "successor", successors["other"])
    successors["other"] = owners[by_predecessor]
    return predecessors, successors, ordered(earlier)
