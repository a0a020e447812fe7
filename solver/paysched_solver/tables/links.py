"""The tables of links, by successor and by predecessor."""

import numpy as np

from paysched_solver.compiled.arrays import Records, table_of, write_ranges
from paysched_solver.model.network import FROM_START, TO_FINISH
from paysched_solver.model.plain import PlainInstance
from paysched_solver.tables.calendars import Calendars
from paysched_solver.tables.records import LINK


def build_links(plain: PlainInstance, activities: Records, calendars: Calendars) -> tuple[Records, Records]:
    """`Tables.predecessors` and `Tables.successors`. The ranges are written into `activities`."""
    owners, others, types, lags = plain.links.owners, plain.predecessors, *map(plain.links.ints, ("type", "lag_days"))
    lag_calendars = [calendars[name] for name in plain.links.values("lag_calendar_id")]
    from_start, to_finish = np.isin(types, list(FROM_START)), np.isin(types, list(TO_FINISH))
    links = table_of(
        LINK, len(owners), other=others, lag=lags, calendar=lag_calendars, from_start=from_start, to_finish=to_finish
    )
    binding = ~np.where(to_finish, activities["ended"][owners], activities["begun"][owners])
    predecessors, owners = links[binding], owners[binding]
    by_predecessor = np.argsort(predecessors["other"], kind="stable")
    successors = predecessors[by_predecessor]
    write_ranges(activities, "predecessor", owners)
    write_ranges(activities, "successor", successors["other"])
    successors["other"] = owners[by_predecessor]
    return predecessors, successors
