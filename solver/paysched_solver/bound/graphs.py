"""The graph of the ways to do one activity's work: a state is the work left, and an arc is a day in a mode."""

from collections import deque
from typing import NamedTuple

import numpy as np

from paysched_solver.bound.records import ARC, STATE
from paysched_solver.tables.grid import days_needed
from paysched_solver.tables.records import DONE, Records

_FINISHED = -1
_SAME_WORK = 1e13  # Amounts of work that agree to this many parts are one state.

Arcs = list[list[tuple[int, int, float]]]  # For each state but the last: (state reached, mode, share of the work).


class Work(NamedTuple):
    """All that the graph depends on, so that like activities can share one."""

    left: float
    shares: tuple[float, ...]  # By mode, the fastest first.
    single_mode: bool
    most_days: int
    day_values: tuple[float, ...]  # Under cost-plus pricing, each mode's cost with the margin; otherwise empty.
    past_value: float  # Likewise for the days already worked.


class Graph(NamedTuple):
    states: Records
    arcs: Records
    exact: bool  # Otherwise it also has paths that do too much work or too little.
    most_days: int
    most_value: float  # The most that the days' costs, past ones included, can earn under cost-plus pricing.


def build_graph(work: Work, most_states: int) -> Graph:
    """The exact graph if it has no more than `most_states` states or no coarse one is smaller."""
    if not work.shares:
        return Graph(np.zeros(1, STATE), np.zeros(0, ARC), True, 0, work.past_value)
    exact = _chains(work) if work.single_mode or len(work.shares) == 1 else _mixtures(work, most_states)
    arcs = [
        [(to % (len(graph) + 1), *rest) for to, *rest in out] for graph in [exact or _by_days(work)] for out in graph
    ]
    table = np.array([(share, 0, to, mode) for out in arcs for to, mode, share in out], ARC)
    states, most_days = _states(arcs)
    most_value = _add_cost_values(work, states, table, exact is not None) if work.day_values else 0.0
    return Graph(states, table, exact is not None, min(most_days, work.most_days), most_value)


def _chains(work: Work) -> Arcs:
    """One chain of states for each mode."""
    arcs: Arcs = [[]]
    for mode, share in enumerate(work.shares):
        days, state = days_needed(work.left, share), 0
        if days <= work.most_days:
            for _ in range(days - 1):
                arcs[state].append((len(arcs), mode, share))
                state = len(arcs)
                arcs.append([])
            arcs[state].append((_FINISHED, mode, work.left - (days - 1) * share))
    return arcs


def _mixtures(work: Work, most_states: int) -> Arcs | None:
    """Every amount of work that some mixture of modes leaves, or None if there are too many."""
    most_states = max(most_states, 2 * work.most_days)
    amounts, waiting = {round(work.left * _SAME_WORK): work.left}, deque([work.left])
    arcs_from: dict[int, list[tuple[int, int, float]]] = {}
    while waiting:
        left = waiting.popleft()
        out = arcs_from[round(left * _SAME_WORK)] = []
        for mode, share in enumerate(work.shares):
            if left - share <= DONE:
                out.append((_FINISHED, mode, left))
                continue
            key = round((left - share) * _SAME_WORK)
            if key not in amounts:
                amounts[key] = left - share
                waiting.append(left - share)
            out.append((key, mode, share))
        if len(amounts) > most_states or work.shares[-1] * _SAME_WORK < 1e3:
            return None
    numbers = {key: number for number, key in enumerate(sorted(amounts, reverse=True))}
    return [[(numbers.get(to, _FINISHED), mode, share) for to, mode, share in arcs_from[key]] for key in numbers]


def _by_days(work: Work) -> Arcs:
    """A coarse graph that only counts days; a pair of rows then asks for the right work on average.

    The last day does either a full day's work or none, and every true last day is a blend of those two.
    """
    fewest = days_needed(work.left, work.shares[0])
    arcs: Arcs = []
    for day in range(1, work.most_days + 1):
        out = [(day, mode, share) for mode, share in enumerate(work.shares)] if day < work.most_days else []
        if day >= fewest:
            out += [
                (_FINISHED, mode, part) for mode, share in enumerate(work.shares) for part in (0, min(share, work.left))
            ]
        arcs.append(out)
    return arcs


def _states(arcs: Arcs) -> tuple[Records, int]:
    """The table of states, and the days on the longest path."""
    count = len(arcs) + 1
    before, after, longest = [0] + [count] * len(arcs), [0] * count, [0] * count
    for state, out in enumerate(arcs):
        for to, _, _ in out:
            before[to] = min(before[to], before[state] + 1)
    for state in reversed(range(len(arcs))):
        after[state] = 1 + min([after[to] for to, _, _ in arcs[state]])
        longest[state] = 1 + max([longest[to] for to, _, _ in arcs[state]])
    states = np.zeros(count, STATE)
    sizes = [len(out) for out in arcs] + [0]
    states["end_arc"] = np.cumsum(sizes)
    states["first_arc"] = states["end_arc"] - sizes
    states["days_before"], states["days_after"] = before, after
    return states, longest[0]


def arc_sources(states: Records) -> Records:
    """The state that each arc leaves."""
    return np.repeat(np.arange(len(states)), states["end_arc"] - states["first_arc"])


def _add_cost_values(work: Work, states: Records, arcs: Records, exact: bool) -> float:
    """Fills in `cost_value`, and returns the most that the activity's days can be worth.

    Under cost-plus pricing a day earns its share of the value of all the days, later ones too, which no arc knows. So
    an arc earns its own day's value, plus the rise in the *lead*: the most by which the true earnings up to a state can
    be ahead of the values of the days so far. That earns the right total, and never later than the truth.
    """
    sources, day_values = arc_sources(states), np.array(work.day_values)[arcs["mode"]]
    least_before, most_after = np.full(len(states), np.inf), np.zeros(len(states))
    done = np.full(len(states), 1 - work.left)
    least_before[0] = work.past_value
    steps = list(zip(sources.tolist(), arcs["to"].tolist(), arcs["share"].tolist(), day_values.tolist(), strict=True))
    for source, to, share, value in steps:
        least_before[to] = min(least_before[to], least_before[source] + value)
        done[to] = done[source] + share
    for source, to, _, value in reversed(steps):
        most_after[source] = max(most_after[source], most_after[to] + value)
    lead = done * most_after - (1 - done) * least_before
    if not exact:
        per_share = [value / share for value, share in zip(work.day_values, work.shares, strict=True)]
        most_after[0] = min(most_after[0], max(per_share) * work.left + max(work.day_values))
        lead[:] = (max(per_share) - min(per_share)) / 4 + max(work.day_values)
        lead += max(0, done[0] * min(per_share) - work.past_value)
        lead[0] = done[0] * most_after[0] - work.left * work.past_value
    lead[-1] = 0
    arcs["cost_value"] = day_values + lead[arcs["to"]] - lead[sources]
    return work.past_value + float(most_after[0])
