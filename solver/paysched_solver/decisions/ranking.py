"""Sorts a schedule's steps by worth, and puts those that only pay together into one decision."""

import math
from bisect import bisect_left
from itertools import accumulate, chain, takewhile
from typing import NamedTuple

import numpy as np

from paysched_solver.decisions.descent import baseline_shapes
from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.steps import Steps

MOST_DECISIONS = 200

_MEASURING_SHARE, _RANKING_SHARE = 0.6, 0.9  # Of the effort that is left.
_PAYING_SHARE = 0.3  # Of its worth, that a decision must add to those before it.
_FEW_STEPS = 20  # So many are measured in any order.


class Group(NamedTuple):
    activities: list[int]
    worth: float | None  # Infinite if no legal schedule is left without it, and None if time ran out.


def worth_of(steps: Steps, activities: list[int]) -> float:
    if steps.reference.forced[activities].any():
        return math.inf
    return steps.verdict.npv - steps.best_without(activities)[0]


def rank(steps: Steps, effort: Effort) -> list[Group]:
    """Every step is in one group. Going down the steps by worth, one that adds nothing yet takes in those it needs."""
    rest = likeliest_first(steps) if effort.is_left() else _dearest_first(steps)
    worths, measuring = {}, effort.part(_MEASURING_SHARE)
    for index in rest:
        if not measuring.is_left():
            break
        worths[index] = worth_of(steps, [index])
    rest.sort(key=lambda index: -worths.get(index, -math.inf))
    groups = [Group([index], math.inf) for index in steps.forced]
    while rest and rest[0] in worths and len(groups) < MOST_DECISIONS and effort.is_left():
        activities = [rest.pop(0)]
        _add_partners(steps, activities, rest, effort)
        groups.append(Group(activities, worth_of(steps, activities)))
    return by_worth(groups + [Group([index], worths.get(index)) for index in rest])


def by_worth(groups: list[Group]) -> list[Group]:
    return sorted(groups, key=lambda group: math.inf if group.worth is None else -group.worth)


def cut_off(steps: Steps, most: int, effort: Effort) -> list[int]:
    """The activities whose steps go if the list of decisions is cut off, at the best place within `most` steps."""
    groups = rank(steps, effort.part(_RANKING_SHARE))
    activities = [index for group in groups for index in group.activities]
    ends = accumulate((len(group.activities) for group in groups), initial=0)
    last, *others = (end for end in reversed(list(ends)) if len(steps.forced) <= end <= most)
    tried = chain([last], takewhile(lambda _: effort.is_left(), others))
    return activities[max(tried, key=lambda end: steps.npv_without(activities[end:])) :]


def _add_partners(steps: Steps, group: list[int], rest: list[int], effort: Effort) -> None:
    """Moves steps from `rest` to the group until it pays without the others. Each is found by bisection."""

    def pays(count: int) -> bool:
        """With the first so many of the rest."""
        worth = worth_of(steps, group)
        least = max(steps.reference.rounding, _PAYING_SHARE * worth if worth < math.inf else 0.0)
        return steps.npv_without(rest[count:]) > steps.npv_without(rest[count:] + group) + least

    # While the steps before it give no legal schedule, there is nothing to measure from.
    if steps.npv_without(rest + group) > -math.inf:
        while not pays(0) and pays(len(rest)) and effort.is_left():
            group.append(rest.pop(bisect_left(range(len(rest)), True, lo=1, key=pays) - 1))


def likeliest_first(steps: Steps) -> list[int]:
    """By what undoing each loses with all others where they are. Those that would have to move others come first."""
    if len(steps.optional) <= _FEW_STEPS:
        return list(steps.optional)
    reference, indices = steps.reference, np.array(_dearest_first(steps), np.int32)
    reference.trials.build(steps.placements)
    moves = baseline_shapes(reference, indices, -math.inf)
    moves["limit"] = moves["wanted"]
    reference.trials.make(moves)
    losses = moves["loss"].reshape(len(indices), -1)
    losses = np.where(
        steps.placements.shapes[indices] == reference.placements.shapes[indices], losses[:, 0], losses.min(1)
    )
    return list(indices[np.argsort(-losses, kind="stable")].tolist())


def _dearest_first(steps: Steps) -> list[int]:
    values = steps.reference.tables.activities["value"].tolist()
    return sorted(steps.optional, key=lambda index: -values[index])
