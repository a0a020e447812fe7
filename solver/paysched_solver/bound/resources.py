"""The rows of capacities and total limits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from paysched_solver.bound.records import MODE, USE
from paysched_solver.compiled.arrays import Floats, Ints, Records, owners_of, table_of, write_ranges
from paysched_solver.tables.records import DONE, SLACK, Tables

_STEPS_PER_UNIT = 12_000


class Limit(NamedTuple):
    """What each of some modes takes of one thing, and how much there is: by day, or one total."""

    modes: Ints
    units: Floats
    available: Floats


def _limits(tables: Tables, name: str, uses: Records, available: list[Floats]) -> Iterator[Limit]:
    modes = owners_of(tables.modes, name)
    for resource, amounts in enumerate(available):
        chosen = uses["resource"] == resource
        units = uses["units"][chosen]
        steps, usable = units * _STEPS_PER_UNIT, amounts + SLACK
        if len(units) and np.all(steps == np.rint(steps)) and steps.max() < 2**53:
            # What is left over after the last whole step can never be used.
            step = np.gcd.reduce(steps.astype(np.int64)) / _STEPS_PER_UNIT
            usable = np.floor(usable / step + 1e-9) * step
        yield Limit(modes[chosen], units, usable)


def capacities(tables: Tables, last_day: int) -> list[Limit]:
    limits = _limits(tables, "use", tables.uses, list(tables.capacity[: last_day + 1].T))
    return [limit._replace(available=np.minimum(limit.available, limit.units.sum() + 1)) for limit in limits]


def totals(tables: Tables) -> list[Limit]:
    return list(_limits(tables, "draw", tables.draws, list(tables.stock[:, None])))


def first_day_enough(tables: Tables, limit: Limit) -> int:
    """No schedule completes before this day, since until then the capacity adds up to less than the work needs."""
    activities, modes = tables.activities, tables.modes
    counts = activities["end_mode"] - activities["first_mode"]
    owners = np.repeat(activities[["work_left", "single_mode"]], counts)
    days = np.where(owners["single_mode"], modes["days"], (owners["work_left"] - DONE) / modes["share"])
    needs = np.bincount(limit.modes, limit.units, len(modes)) * days
    need = np.minimum.reduceat(needs, activities["first_mode"][counts > 0]).sum() if len(modes) else 0
    status_day = tables.status_day
    supply = limit.available[status_day + 1 :].cumsum()
    return int(status_day + 1 + np.searchsorted(supply, need * (1 - 1e-9))) if need > 0 else 0


def build_uses(tables: Tables, limits: list[Limit]) -> tuple[Records, Records]:
    """`Network.modes` and `Network.uses`, for rows that follow each other in the order of `limits`."""
    owners = np.concatenate([np.zeros(0, int), *(limit.modes for limit in limits)])
    counts, sizes = [len(limit.modes) for limit in limits], np.array([len(limit.available) for limit in limits], int)
    uses = np.zeros(len(owners), USE)
    uses["units"] = np.concatenate([[], *(limit.units for limit in limits)])
    uses["first_row"] = np.repeat(sizes.cumsum() - sizes, counts)
    uses["stride"] = np.repeat(sizes > 1, counts)
    order = np.argsort(owners, kind="stable")
    modes = table_of(MODE, len(tables.modes), day_cost=tables.modes["day_cost"])
    write_ranges(modes, "use", owners[order])
    return modes, uses[order]
