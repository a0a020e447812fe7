"""Turns each standing cost into two milestones, one before all who must hold the resource and one after them.

With S(p) as the standing cost of the days up to point p, the first milestone brings S and the second pays it.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import Floats, Records, owners_of, table_of, write_ranges
from paysched_solver.tables.records import ACTIVITY, LINK, NO_MODE, Tables


class Standing(NamedTuple):
    tables: Tables  # With the milestones after the real activities.
    rates: Floats  # By activity: what it pays for each day up to its point.


def add_standing_milestones(tables: Tables) -> Standing:
    activities, count = tables.activities, len(tables.activities)
    holders = _sure_holders(tables)
    held_before = tables.past_holdings["last_day"] > 0
    # A start in the past says nothing of a resource that was not held then.
    holders &= held_before | ~activities["begun"][:, None]
    resources = np.flatnonzero(holders.any(axis=0) | held_before)
    if not len(resources):
        return Standing(tables, np.zeros(count))
    firsts, lasts = _outermost(tables, holders)
    added = table_of(ACTIVITY, 2 * len(resources), milestone=True, last_past_mode=NO_MODE)
    links = []  # The successor, the predecessor, and whether it is from the start.
    for place, resource in enumerate(resources.tolist()):
        opening, closing, users = count + 2 * place, count + 2 * place + 1, activities[holders[:, resource]]
        past = tables.past_holdings[resource]
        if held_before[resource]:
            _set_window(added[opening - count], past["first_day"] - 1, past["first_day"] - 1, past=True)
        else:
            _set_window(added[opening - count], users["earliest_start"].min(), users["latest_start"].min())
            links += [(index, opening) for index in np.flatnonzero(firsts[:, resource]).tolist()]
        if len(users):
            _set_window(added[closing - count], users["earliest_finish"].max(), users["latest_finish"].max())
            links += [(closing, index) for index in np.flatnonzero(lasts[:, resource]).tolist()]
        else:
            _set_window(added[closing - count], past["last_day"], past["last_day"], past=True)

    for name in ("mode", "past", "run"):
        added[f"first_{name}"] = added[f"end_{name}"] = activities[f"end_{name}"][-1]
    extended, (successors, predecessors) = np.append(activities, added), np.array(links, np.intp).reshape(-1, 2).T
    owners = np.append(owners_of(activities, "predecessor"), successors)
    by_owner = np.argsort(owners, kind="stable")
    write_ranges(extended, "predecessor", owners[by_owner])
    finishes, openings = tables.contract.finishes, count + 2 * np.arange(len(resources), dtype=np.int32)
    tables = tables._replace(
        activities=extended,
        predecessors=np.append(tables.predecessors, table_of(LINK, len(links), other=predecessors))[by_owner],
        order=np.concatenate([openings, tables.order, openings + 1], dtype=np.int32),
        contract=tables.contract._replace(finishes=np.append(finishes, np.zeros(len(added), finishes.dtype))),
    )
    return Standing(tables, np.append(np.zeros(count), np.outer(tables.contract.standing_costs[resources], [-1, 1])))


def _set_window(milestone: Records, earliest: int, latest: int, *, past: bool = False) -> None:
    milestone["earliest_start"] = milestone["earliest_finish"] = earliest
    milestone["latest_start"] = milestone["latest_finish"] = latest
    milestone["begun"] = milestone["ended"] = past


def _sure_holders(tables: Tables) -> Records:
    """[activity, resource]: whether it has modes, and holds the resource in all of them."""
    activities = tables.activities
    counts = np.zeros((len(activities), len(tables.past_holdings)), np.int16)
    np.add.at(counts, (owners_of(activities, "mode")[owners_of(tables.modes, "hold")], tables.holds["resource"]), 1)
    return np.asarray((counts > 0) & (counts == (activities["end_mode"] - activities["first_mode"])[:, None]))


def _outermost(tables: Tables, holders: Records) -> tuple[Records, Records]:
    """The holders that finish-to-start links put after no other holder, and those that they put before none."""
    links, owners = tables.predecessors, owners_of(tables.activities, "predecessor")
    plain = ~links["from_start"] & ~links["to_finish"] & (links["lag"] >= 0)
    pairs = np.column_stack([links["other"], owners])[plain]
    pairs = pairs[np.argsort(np.argsort(tables.order)[pairs[:, 1]], kind="stable")].tolist()
    follows, precedes = np.zeros_like(holders), np.zeros_like(holders)
    for earlier, later in pairs:
        follows[later] |= follows[earlier] | holders[earlier]
    for earlier, later in reversed(pairs):
        precedes[earlier] |= precedes[later] | holders[later]
    return holders & ~follows, holders & ~precedes
