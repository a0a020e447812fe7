"""Quick proofs that an instance has no legal schedule."""

from collections.abc import Iterator
from functools import cache
from itertools import chain, islice, pairwise
from typing import NamedTuple

import numpy as np

from paysched.v1.finding_pb2 import Violation
from paysched_solver.collection import no_collection
from paysched_solver.model import wording
from paysched_solver.model.calendars import day_text, working_days
from paysched_solver.model.capacity import CAPACITY_TOLERANCE, daily_capacity, is_limited
from paysched_solver.model.columns import Floats, Ints, firsts
from paysched_solver.model.critical_path import CriticalPath
from paysched_solver.model.limits import MAX_FINDINGS
from paysched_solver.model.plain import AnyInstance, PlainInstance, plain_instance
from paysched_solver.model.remaining import Remaining, remaining_work
from paysched_solver.model.schedules import plain_progress
from paysched_solver.model.wording import figure, quoted
from paysched_solver.model.work import WORK_TOLERANCE, days_needed

_MAX_CHAINS = 10
_ROUNDING = 1 + 1e-9


class _Needs(NamedTuple):
    """The unit-days that no way of finishing an activity can go below, in order of resource. None is 0."""

    resource: Ints
    activity: Ints
    unit_days: Floats


@no_collection()
def find_obstacles(instance: AnyInstance) -> list[Violation]:
    """Each entry proves on its own that a valid instance is infeasible. An empty list proves nothing."""
    plain = plain_instance(instance)
    remaining = remaining_work(plain)
    path, needs = CriticalPath(plain, remaining), _least_needs(plain, remaining)
    late = list(islice(_late_chains(plain, remaining, path), _MAX_CHAINS))
    # A late chain squeezes every resource on it, and naming those would only hide the cause.
    short = [] if late else _short_resources(plain, path, needs)
    return list(islice(chain(late, short, _exhausted_resources(plain, needs)), MAX_FINDINGS))


def _least_needs(plain: PlainInstance, remaining: list[Remaining]) -> _Needs:
    uses, owners, rates = plain.uses, plain.modes.owners, plain.modes.floats("rate")
    work, share_left = (
        plain.activities.floats("work")[owners],
        np.array([left.share_left for left in remaining])[owners],
    )
    whole_days = days_needed(work, rates, share_left)
    # An activity that may change mode can waste less of its last day than any one mode does.
    days = np.where(
        plain.activities.flags("single_mode")[owners], whole_days, work * (share_left - WORK_TOLERANCE) / rates
    )
    rows = np.flatnonzero((plain.usable & (share_left > 0))[uses.mode] & (uses.units > 0))
    rows = rows[np.argsort(uses.resource[rows], kind="stable")]
    modes, resources, units = uses.mode[rows], uses.resource[rows], uses.units[rows]
    # A group is one activity's uses of one resource. It is a need only if every usable mode is in it.
    groups = np.flatnonzero(firsts(resources) | firsts(owners[modes]))
    least_unit_days, least_units, fewest_days = (
        np.minimum.reduceat(values, groups) for values in (units * days[modes], units, whole_days[modes])
    )
    activities = owners[modes[groups]]
    needed = (
        np.diff(groups, append=len(rows)) == np.bincount(owners[plain.usable], minlength=len(remaining))[activities]
    )
    unit_days = np.maximum(least_unit_days, least_units * fewest_days)
    return _Needs(resources[groups][needed], activities[needed], unit_days[needed])


def _late_chains(plain: PlainInstance, remaining: list[Remaining], path: CriticalPath) -> Iterator[Violation]:
    """For each deadline that cannot be met, the chain that misses it by most."""
    instance, deadlines = plain.instance, plain.deadlines.tolist()
    worst: dict[int, int] = {}
    for index, finish in path.finishes.items():
        deadline = deadlines[index]
        if remaining[index].finish_point is not None or finish.point <= deadline:
            continue
        if finish.point >= path.finishes[worst.get(deadline, index)].point:
            worst[deadline] = index
    for deadline, index in sorted(worst.items(), key=lambda item: item[0] - path.finishes[item[1]].point):
        finish = path.finishes[index]
        ids = [plain.ids[step] for step in finish.chain()]
        whose = "the project's" if deadline == instance.deadline_day else "its"
        message = (
            f"{quoted(ids[-1])} cannot finish before {day_text(instance, finish.point)}, even with the fastest crews, "
            f"but {whose} deadline is {day_text(instance, deadline)}"
        )
        if len(ids) > 1:
            message += f"; the critical path is {wording.chain(ids)}"
        yield Violation(code="CRITICAL_PATH_TOO_LONG", message=message, activity_ids=ids, day=finish.point)


def _short_resources(plain: PlainInstance, path: CriticalPath, needs: _Needs) -> Iterator[Violation]:
    """Resources that cannot supply the work due by some deadline, even if fully used on every working day."""
    instance, calendar_ids = plain.instance, plain.activities.values("calendar_id")
    working = cache(lambda calendar_id: working_days(instance, calendar_id, instance.deadline_day))
    edges = np.searchsorted(needs.resource, np.arange(len(instance.resources) + 1))
    for resource, (first, end) in zip(instance.resources, pairwise(edges), strict=True):
        if not is_limited(resource) or not (users := needs.activity[first:end].tolist()):
            continue
        usable = np.any([working(calendar_id) for calendar_id in {calendar_ids[index] for index in users}], axis=0)
        first_day = max(instance.progress.status_day, min(path.starts[index].point for index in users)) + 1
        usable[:first_day] = False
        supply = np.cumsum(np.where(usable, daily_capacity(resource, instance.deadline_day), 0))
        demand = np.cumsum(np.bincount(plain.deadlines[users], needs.unit_days[first:end], len(supply)))
        short = np.flatnonzero(demand > _ROUNDING * (supply + CAPACITY_TOLERANCE * np.cumsum(usable)))
        if short.size:
            day = int(short[0])
            message = (
                f"the work due by {day_text(instance, day)} needs at least {figure(round(demand[day], 4))} unit-days "
                f"of {quoted(resource.id)}, but only {figure(supply[day])} are available by then"
            )
            yield Violation(code="RESOURCE_TOO_SCARCE", message=message, resource_id=resource.id, day=day)


def _exhausted_resources(plain: PlainInstance, needs: _Needs) -> Iterator[Violation]:
    """Resources whose total limit is below the least possible use."""
    resources, uses, past = plain.instance.resources, plain.uses, plain_progress(plain).spans
    used = uses.units * np.bincount(past.mode, past.days, len(plain.modes))[uses.mode]
    totals = np.bincount(uses.resource, used, len(resources)) + np.bincount(
        needs.resource, needs.unit_days, len(resources)
    )
    for resource, least in zip(resources, totals.tolist(), strict=True):
        if resource.HasField("total_limit") and least > _ROUNDING * (resource.total_limit + CAPACITY_TOLERANCE):
            message = (
                f"the project needs at least {figure(round(least, 4))} unit-days of {quoted(resource.id)}, "
                f"but its total limit is {figure(resource.total_limit)}"
            )
            yield Violation(code="TOTAL_LIMIT_TOO_LOW", message=message, resource_id=resource.id)
