"""The links between points, the windows that they leave, and the rows that price them."""

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.records import FINISH, GROUP, LINK, START, TIE, Indices, Network
from paysched_solver.bound.sizes import MOST_LAG_DAYS, check_size
from paysched_solver.compiled.arrays import Ints, Records, owners_of
from paysched_solver.tables.records import SLACK, Tables


def first_windows(tables: Tables) -> tuple[Ints, Ints]:
    """The earliest and latest points. For an activity that has begun, the start is where it resumes."""
    activities = tables.activities
    earliest = np.column_stack([activities["earliest_start"], activities["earliest_finish"]])
    latest = np.column_stack([activities["latest_start"], activities["latest_finish"]])
    ended, resuming = activities["ended"], activities["begun"] & ~activities["ended"]
    earliest[ended, START] = latest[ended, START] = earliest[ended, FINISH]
    calendars = activities["calendar"][resuming]
    resumes = tables.point_after[calendars, tables.worked[calendars, tables.status_day] + 1] - 1
    earliest[resuming, START] = resumes
    finish = latest[resuming, FINISH]
    latest[resuming, START] = np.where(activities["continuous"][resuming], np.minimum(resumes, finish), finish)
    first, last = earliest[:, FINISH].max(), latest[:, FINISH].max()
    return np.vstack([earliest, [first, first]]).astype(np.int32, "C"), np.vstack([latest, [last, last]]).astype(
        np.int32, "C"
    )


def build_links(tables: Tables, last_day: int) -> tuple[Records, Ints]:
    """Links in an order in which one pass carries every delay forward, and `Network.across`.

    They include one from each start to its finish, and one to the completion from each finish that nothing else
    follows. Links from points in the past are left out, since the windows already keep to them.
    """
    activities, completion = tables.activities, 2 * len(tables.activities)
    begun, ended, milestone = (activities[name].tolist() for name in ("begun", "ended", "milestone"))
    own = activities[["first_predecessor", "end_predecessor", "calendar", "fewest_days"]].tolist()
    predecessors = tables.predecessors[["other", "lag", "calendar", "from_start", "to_finish"]].tolist()
    lags = {(0, 0): 0}
    links: list[tuple[int, int, int]] = []
    followed = set()

    def add(source: int, target: int, calendar: int, lag: int) -> None:
        links.append((source, target, lags.setdefault((calendar if lag else 0, lag), len(lags))))

    for index in tables.order.tolist():
        first, end, own_calendar, fewest_days = own[index]
        for other, lag, calendar, from_start, to_finish in predecessors[first:end]:
            if not (begun if from_start else ended)[other]:
                add(2 * other + (not from_start), 2 * index + (to_finish and not milestone[index]), calendar, lag)
                if lag >= 0 and (milestone[other] or not from_start):
                    followed.add(other)
        add(2 * index + START, 2 * index + FINISH, own_calendar, fewest_days)
    for index in range(len(activities)):
        if index not in followed and not ended[index]:
            add(2 * index + FINISH, completion, 0, 0)
    add(completion + START, completion + FINISH, 0, 0)

    check_size(len(lags) * last_day, MOST_LAG_DAYS, "pairs of a day and a distinct lag or duration")
    across = np.empty((len(lags), last_day + 1), np.int32)
    for (calendar, lag), number in lags.items():
        counts = np.clip(tables.worked[calendar, : last_day + 1] + lag, 0, tables.horizon + 1)
        across[number] = tables.point_after[calendar, counts]
    across[0] = np.arange(last_day + 1)
    return np.array(links, LINK), across


def least_tails(links: Records, across: Ints, count: int) -> Ints:
    """For each of so many points, the fewest calendar days from it to the completion."""
    advances, tails = (across - np.arange(across.shape[1])).min(axis=1).tolist(), [0] * count
    for source, target, lag in links[["source", "target", "lag"]][::-1].tolist():
        tails[source] = max(tails[source], advances[lag] + tails[target])
    return np.array(tails, np.int32)


def rank_points(tables: Tables) -> Ints:
    """`Network.ranks`. A day is open if it is a working day of some activity, and its capacities fit some mode."""
    activities = tables.activities
    calendars = np.unique(activities["calendar"][activities["fewest_days"] > 0])
    is_open = (np.diff(tables.worked[calendars], prepend=0) > 0).any(axis=0) | (not len(calendars))
    firsts = np.flatnonzero(np.append(True, (tables.capacity[1:] != tables.capacity[:-1]).any(axis=1)))
    if len(firsts) * len(tables.uses) <= tuning.CELLS_A_ROUND // 10:
        users = owners_of(tables.modes, "use")
        lacking = (tables.uses["units"] > tables.capacity[day, tables.uses["resource"]] + SLACK for day in firsts)
        fits = [len(np.unique(users[short])) < max(len(tables.modes), 1) for short in lacking]
        is_open &= np.repeat(fits, np.diff(firsts, append=len(is_open)))
    is_open[0] = False
    return np.cumsum(np.append(is_open, True), dtype=np.int32)


def build_ties(
    links: Records, across: Ints, ranks: Ints, earliest: Ints, latest: Ints, first_row: int
) -> tuple[Records, Ints, Records]:
    """Both ends of each link that the windows do not settle, by activity; their activities; and the groups of rows."""
    origin = ranks[earliest.ravel()[links["target"]]]
    span = ranks[across[links["lag"], latest.ravel()[links["source"]]]] - origin
    priced = (span > 0) & (links["source"] // 2 != links["target"] // 2)
    links, origin, span = links[priced], origin[priced], span[priced]
    most_rows = max(tuning.MOST_LINK_ROWS, tuning.ROWS_A_LINK * len(links))
    coarseness = (max(int(span.sum()) - 1, 0) // most_rows).bit_length()
    rows = (span - 1 >> coarseness) + 1

    ties = np.zeros((2, len(links)), TIE)
    ties["first_row"] = first_row + rows.cumsum() - rows
    ties["origin"], ties["span"], ties["coarseness"] = origin, span, coarseness
    ties["sign"], ties["lag"][0] = [[1], [-1]], links["lag"]
    owners, ends = np.divmod(np.append(links["source"], links["target"]), 2)
    ties["end"] = ends.reshape(2, -1)
    order = np.argsort(owners, kind="stable")
    groups = np.zeros(len(links), GROUP)
    groups["load"], groups["softness"], groups["rows"] = 1, (1 << coarseness) / tuning.LINK_RHO, rows
    return ties.ravel()[order], owners[order], groups


def tie_points(network: Network) -> Indices:
    return np.asarray(2 * owners_of(network.activities, "tie") + network.ties["end"])


def row_counts(ties: Records) -> Ints:
    return np.asarray((ties["span"] - 1 >> ties["coarseness"]) + 1)
