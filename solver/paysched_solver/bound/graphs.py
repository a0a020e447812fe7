"""The graph of the ways to do one activity's work: a state is the work left, and an arc is a day in a mode."""

from typing import NamedTuple

import numpy as np

from paysched_solver.bound.graph_kernel import CHAINS, COARSE, EXACT, NODE, fill_graph
from paysched_solver.bound.records import ARC, STATE
from paysched_solver.compiled.arrays import Floats, Records, owners_of, ranges

_FINEST = 40  # The most steps of work in a day of the slowest mode.
_SPLITS = 4  # States are split by mode only up to so many times the most states.
_LEAST_SHARE = 1e-10  # Of the work in a day, below which amounts of work cannot be told apart.


class Work(NamedTuple):
    """All that the graph depends on, so that like activities can share one."""

    left: float
    shares: tuple[float, ...]  # By mode, the fastest first.
    single_mode: bool
    most_days: int
    day_values: tuple[float, ...]  # Under cost-plus pricing, each mode's cost with the margin; otherwise empty.
    past_value: float  # Likewise for the days already worked.
    min_run_days: int
    change_cost: float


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
    most_states, shares = max(most_states, 2 * work.most_days), np.array(work.shares)
    if work.single_mode or len(shares) == 1:
        graph = _filled(work, CHAINS, shares, len(shares) * work.most_days + 1)
    else:
        graph = _mixtures(work, most_states)
        if graph is None:
            rates = _whole_rates(work, min(most_states, 4 * work.most_days))
            graph = _filled(work, COARSE, rates, int(rates[0]) * work.most_days + 1)
        if graph is not None and work.change_cost and len(graph.states) * len(shares) <= _SPLITS * most_states:
            graph = _remembering_modes(graph, work)
    assert graph is not None
    return graph._replace(most_value=_add_cost_values(work, graph.states, graph.arcs)) if work.day_values else graph


def _mixtures(work: Work, most_states: int) -> Graph | None:
    """Every amount of work that some mixture of modes leaves, or None if there are too many."""
    return _filled(work, EXACT, np.array(work.shares), most_states) if work.shares[-1] > _LEAST_SHARE else None


def _filled(work: Work, kind: int, steps: Floats, room: int) -> Graph | None:
    modes = len(steps)
    states = np.empty(room + 1, STATE)
    arcs = np.empty(room + modes if kind == CHAINS else room * modes * (3 if kind == COARSE else 1), ARC)
    nodes, targets = np.empty(room + 1, NODE), np.empty((2 if kind == CHAINS else room + 1, modes), np.int32)
    sizes = work.left, work.most_days, work.min_run_days
    count, longest = fill_graph(kind, np.array(work.shares), steps, *sizes, nodes, targets, states, arcs)
    if not count:
        return None
    most_days = longest if kind == COARSE else min(longest, work.most_days)
    return Graph(_copy(states[:count]), _copy(arcs[: states["end_arc"][count - 1]]), kind != COARSE, most_days, 0.0)


def _copy(table: Records) -> Records:
    # As bytes, because numpy copies records field by field.
    return table.view(np.uint8).copy().view(table.dtype)


def _whole_rates(work: Work, most_states: int) -> Floats:
    """The whole numbers nearest in proportion to the modes' rates that do not make too many states."""
    shares = np.minimum(work.shares, work.left)
    steps = np.append(np.outer(shares[[0, -1]], 1 / np.arange(1, _FINEST + 1)), np.inf)
    rates = np.maximum(np.rint(shares / steps[:, None]), 1)
    per_step = shares / rates
    states = np.minimum(work.left / per_step.min(axis=1), rates[:, 0] * work.most_days)
    spread = np.where(states <= most_states, per_step.max(axis=1) / per_step.min(axis=1), np.inf)
    return np.array(rates[np.argmin(spread + 1e-6 * states)])


def _remembering_modes(graph: Graph, work: Work) -> Graph:
    """Splits each state by the mode that led to it, so that an arc in another mode can carry the cost of the change."""
    modes, last = len(work.shares), len(graph.states) - 1
    keys = np.where(graph.arcs["to"] == last, 0, graph.arcs["mode"]) + graph.arcs["to"] * modes
    kept = np.union1d(keys, [0, last * modes])
    states = graph.states[kept // modes]
    counts = states["end_arc"] - states["first_arc"]
    rows = ranges(states["first_arc"], counts)
    arcs, led_here = graph.arcs[rows], np.repeat(kept, counts)
    arcs["to"] = np.searchsorted(kept, keys[rows])
    arcs["cost"] = work.change_cost * ((led_here > 0) & (led_here % modes != arcs["mode"]))
    states["end_arc"] = np.cumsum(counts)
    states["first_arc"] = states["end_arc"] - counts
    return graph._replace(states=states, arcs=arcs)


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
