"""The tables of links, by successor and by predecessor."""

import numpy as np

from paysched.v1.instance_pb2 import (
    LINK_TYPE_FINISH_TO_FINISH,
    LINK_TYPE_START_TO_FINISH,
    LINK_TYPE_START_TO_START,
    Instance,
)
from paysched_solver.tables.dates import Calendars
from paysched_solver.tables.records import LINK, Ints, Records

_FROM_START = (LINK_TYPE_START_TO_START, LINK_TYPE_START_TO_FINISH)
_TO_FINISH = (LINK_TYPE_FINISH_TO_FINISH, LINK_TYPE_START_TO_FINISH)


def build_links(instance: Instance, activities: Records, calendars: Calendars) -> tuple[Records, Records]:
    """`Tables.predecessors` and `Tables.successors`. Their ranges are written into `activities`."""
    numbers = {activity.id: index for index, activity in enumerate(instance.activities)}
    begun, ended = activities["begun"].tolist(), activities["ended"].tolist()
    rows, owners = [], []
    for index, activity in enumerate(instance.activities):
        for link in activity.predecessors:
            to_finish = link.type in _TO_FINISH
            if not (ended if to_finish else begun)[index]:
                calendar = calendars.number(link.lag_calendar_id)
                rows.append((numbers[link.activity_id], link.lag_days, calendar, link.type in _FROM_START, to_finish))
                owners.append(index)
    predecessors = np.array(rows, LINK)
    by_predecessor = np.argsort(predecessors["other"], kind="stable")
    successors = predecessors[by_predecessor]
    _write_ranges(activities, "predecessor", np.array(owners, np.int32))
    _write_ranges(activities, "successor", successors["other"])
    successors["other"] = np.array(owners, np.int32)[by_predecessor]
    return predecessors, successors


def _write_ranges(activities: Records, name: str, owners: Ints) -> None:
    edges = np.searchsorted(owners, np.arange(len(activities) + 1))
    activities[f"first_{name}"], activities[f"end_{name}"] = edges[:-1], edges[1:]
