"""The graph of the ways to do one activity's work: a state is the work left, and an arc is a day in a mode."""

import heapq
from collections import deque
from typing import NamedTuple

import numpy as np

from paysched_solver.bound.records import ARC, STATE
from paysched_solver.compiled.arrays import Records, owners_of
from paysched_solver.model.work import days_needed
from paysched_solver.tables.records import DONE

_FINISHED = -1
_DEAD_END = 1 << 20  # More days than any plan has.
_FINEST = 40  # The most steps of work in a day of the slowest mode.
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
    """The exact graph, unless mixing the modes makes more than about `most_states` states."""
    if not work.shares:
        return Graph(np.zeros(1, STATE), np.zeros(0, ARC), True, 0, work.past_value)
    most_states = max(most_states, 2 * work.most_days)
    exact = _chains(work) if work.single_mode or len(work.shares) == 1 else _mixtures(work, most_states)
    arcs = exact or _rounded(work, _whole_rates(work, min(most_states, 4 * work.most_days)))
    table = np.array([(share, 0, to, mode) for out in arcs for to, mode, share in out], ARC)
    table["to"][table["to"] == _FINISHED] = len(arcs)
    states, most_days = _states(arcs)
    most_value = _add_cost_values(work, states, table) if work.day_values else 0.0
    return Graph(states, table, bool(exact), min(most_days, work.most_days) if exact else most_days, most_value)


def _chains(work: Work) -> Arcs:
    """One chain of states for each mode."""
    arcs: Arcs = [[]]
    for mode, share in enumerate(work.shares):
        days, state = days_needed(1.0, share, work.left), 0
        if days <= work.most_days:
            for _ in range(days - 1):
                arcs[state].append((len(arcs), mode, share))
                state = len(arcs)
                arcs.append([])
            arcs[state].append((_FINISHED, mode, work.left - (days - 1) * share))
    return arcs


def _mixtures(work: Work, most_states: int) -> Arcs | None:
    """Every amount of work that some mixture of modes leaves, or None if there are too many."""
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
    return _numbered(arcs_from, sorted(amounts, reverse=True))


def _whole_rates(work: Work, most_states: int) -> list[int]:
    """The whole numbers nearest in proportion to the modes' rates that do not make too many states."""
    shares = np.minimum(work.shares, work.left)
    steps = np.append(np.outer(shares[[0, -1]], 1 / np.arange(1, _FINEST + 1)), np.inf)
    rates = np.maximum(np.rint(shares / steps[:, None]), 1)
    per_step = shares / rates
    states = np.minimum(work.left / per_step.min(axis=1), rates[:, 0] * work.most_days)
    spread = np.where(states <= most_states, per_step.max(axis=1) / per_step.min(axis=1), np.inf)
    return [int(rate) for rate in rates[np.argmin(spread + 1e-6 * states)]]


def _rounded(work: Work, rates: list[int]) -> Arcs:
    """A coarse graph, which counts the work by rounded rates: a state stands for a range of true amounts.

    An arc ends the work if any of them would, and goes on if any would not. A last day has an arc for the least work
    that it could do, and one for the most. A pair of rows then asks for the right total on average.
    """
    done, waiting = {0: (0.0, 0.0)}, [0]
    arcs_from: dict[int, list[tuple[int, int, float]]] = {}
    while waiting:
        count = heapq.heappop(waiting)
        (least, most), out = done[count], arcs_from.setdefault(count, [])
        for mode, (rate, share) in enumerate(zip(rates, work.shares, strict=True)):
            if work.left - most - share <= 2 * DONE:
                out += [(_FINISHED, mode, work.left - most), (_FINISHED, mode, min(work.left - least, share + DONE))]
            if work.left - least - share > DONE / 2 and count + rate < rates[0] * work.most_days:
                if count + rate not in done:
                    heapq.heappush(waiting, count + rate)
                low, high = done.get(count + rate, (work.left, 0.0))
                done[count + rate] = min(low, least + share), max(high, min(most + share, work.left))
                out.append((count + rate, mode, share))
    return _numbered(arcs_from, list(arcs_from))


def _numbered(arcs_from: dict[int, list[tuple[int, int, float]]], keys: list[int]) -> Arcs:
    numbers = {key: number for number, key in enumerate(keys)}
    return [[(numbers.get(to, _FINISHED), mode, share) for to, mode, share in arcs_from[key]] for key in keys]


def _states(arcs: Arcs) -> tuple[Records, int]:
    """The table of states, and the days on the longest path."""
    count = len(arcs) + 1
    before, after, longest = [0] + [count] * len(arcs), [0] * count, [0] * count
    for state, out in enumerate(arcs):
        for to, _, _ in out:
            before[to] = min(before[to], before[state] + 1)
    for state in reversed(range(len(arcs))):
        after[state] = 1 + min([after[to] for to, _, _ in arcs[state]], default=_DEAD_END)
        longest[state] = 1 + max([longest[to] for to, _, _ in arcs[state]], default=0)
    states = np.zeros(count, STATE)
    sizes = [len(out) for out in arcs] + [0]
    states["end_arc"] = np.cumsum(sizes)
    states["first_arc"] = states["end_arc"] - sizes
    states["days_before"], states["days_after"] = before, after
    return states, longest[0]


def _add_cost_values(work: Work, states: Records, arcs: Records) -> float:
    """Fills in `cost_value`, and returns the most that the activity's days can be worth.

    Under cost-plus pricing a day earns its share of the value of all the days, later ones too, which no arc knows. So
    an arc earns its own day's value, plus the rise in the *lead*: the most by which the true earnings up to a state can
    be ahead of the values of the days so far. That earns the right total, and never later than the truth.
    """
    sources, day_values = owners_of(states, "arc"), np.array(work.day_values)[arcs["mode"]]
    least_before, most_after = np.full(len(states), np.inf), np.zeros(len(states))
    done = np.full(len(states), 1 - work.left)
    least_before[0] = work.past_value
    steps = list(zip(sources.tolist(), arcs["to"].tolist(), arcs["share"].tolist(), day_values.tolist(), strict=True))
    for source, to, share, value in steps:
        least_before[to] = min(least_before[to], least_before[source] + value)
        done[to] = min(max(done[to], done[source] + share), 1)
    for source, to, _, value in reversed(steps):
        most_after[source] = max(most_after[source], most_after[to] + value)
    lead = done * most_after - (1 - done) * least_before
    lead[-1] = 0
    arcs["cost_value"] = day_values + lead[arcs["to"]] - lead[sources]
    return work.past_value + float(most_after[0])
