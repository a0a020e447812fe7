"""Lists the states and arcs of one activity's graph.

A state has a *key*, which a day in a mode raises by that mode's step. Equal keys are one state.
"""

import math

from paysched_solver.compiled.arrays import FLOAT, INT, Floats, Ints, Records, record
from paysched_solver.compiled.jit import inline, inner, kernel
from paysched_solver.tables.records import DONE

# CHAINS has a chain of states for each mode. In EXACT the steps are the shares of the work. In COARSE they are rounded
# rates, and a state stands for a range of true amounts: an arc ends the work if any of them would, and goes on if any
# would not. A last day has an arc for the least work that it could do, and one for the most. A pair of rows then asks
# for the right total on average.
CHAINS, EXACT, COARSE = range(3)

# The least and the most work done, and the most days before and after.
NODE = record(key=FLOAT, least=FLOAT, most=FLOAT, before=INT, after=INT)

_FINISHED, _NO_ARC = -1, -2
_DEAD_END = 1 << 20  # More days than any plan has.
_SAME_KEY = 1e-13


@inner
def _add_arc(arcs: Records, count: int, to: int, mode: int, share: float) -> int:
    arc = arcs[count]
    arc.share, arc.cost, arc.cost_value, arc.to, arc.mode = share, 0.0, 0.0, to, mode
    return count + 1


@inline
def _chains(shares: Floats, left: float, most_days: int, states: Records, arcs: Records) -> int:
    """Returns the count of states, without the last."""
    count, made, usable = 1, 0, 0
    while usable < len(shares) and (left - DONE) / shares[usable] <= most_days:
        usable += 1
    for mode in range(usable):
        days = max(1, math.ceil((left - DONE) / shares[mode]))
        _add_arc(arcs, mode, count if days > 1 else _FINISHED, mode, shares[mode] if days > 1 else left)
        for day in range(2, days + 1):
            share = shares[mode] if day < days else left - (days - 1) * shares[mode]
            made = _add_arc(arcs, usable + count - 1, count + 1 if day < days else _FINISHED, mode, share)
            states[count].end_arc = made
            count += 1
    states[0].end_arc = usable
    return count


@inline
def _merge(kind: int, shares: Floats, steps: Floats, left: float, most_key: float, nodes: Records, to: Ints) -> int:
    """Makes the states in order of their keys, and returns how many; 0 if there is no room for them."""
    count, sources, margin = 1, to[len(to) - 1], DONE if kind == EXACT else DONE / 2
    nodes[0].key = nodes[0].least = nodes[0].most = 0.0
    for mode in range(len(steps)):
        sources[mode] = 0  # The first state whose arc in this mode has no target yet.
    while True:
        key = math.inf
        for mode in range(len(steps)):
            while sources[mode] < count:
                node = nodes[sources[mode]]
                if left - node.least - shares[mode] > margin and node.key + steps[mode] < most_key:
                    key = min(key, node.key + steps[mode])
                    break
                to[sources[mode], mode] = _NO_ARC
                sources[mode] += 1
        if key == math.inf or count == len(to) - 1:
            return count if key == math.inf else 0
        new = nodes[count]
        new.key, new.least, new.most = key, left, 0.0
        for mode in range(len(steps)):
            node = nodes[sources[mode]]
            if sources[mode] < count and node.key + steps[mode] <= key + _SAME_KEY:
                new.least = min(new.least, node.least + shares[mode])
                new.most = max(new.most, min(node.most + shares[mode], left))
                to[sources[mode], mode] = count
                sources[mode] += 1
        count += 1


@inline
def _measure(count: int, min_run_days: int, nodes: Records, states: Records, arcs: Records) -> None:
    """Completes the states from their `end_arc`, and adds the last one."""
    states[count].end_arc = states[count - 1].end_arc
    for number in range(count + 1):
        state = states[number]
        state.first_arc = states[number - 1].end_arc if number else 0
        state.days_before, state.days_after = count + 1 if number else 0, _DEAD_END if number < count else 0
        state.may_pause = False
        nodes[number].before = nodes[number].after = 0
    for number in range(count):
        for position in range(states[number].first_arc, states[number].end_arc):
            arc = arcs[position]
            arc.to = count if arc.to == _FINISHED else arc.to
            states[arc.to].days_before = min(states[arc.to].days_before, states[number].days_before + 1)
            nodes[arc.to].before = max(nodes[arc.to].before, nodes[number].before + 1)
    for number in range(count - 1, -1, -1):
        state, node = states[number], nodes[number]
        for position in range(state.first_arc, state.end_arc):
            state.days_after = min(state.days_after, states[arcs[position].to].days_after + 1)
            node.after = max(node.after, nodes[arcs[position].to].after + 1)
        state.may_pause = min(node.before, node.after) >= min_run_days


@kernel
def fill_graph(
    kind: int,
    shares: Floats,
    steps: Floats,
    left: float,
    most_days: int,
    min_run_days: int,
    nodes: Records,
    to: Ints,
    states: Records,
    arcs: Records,
) -> tuple[int, int]:
    """Returns the count of states, or 0 if `to` has too few rows for them, and the days on the longest path."""
    if kind == CHAINS:
        count = _chains(shares, left, most_days, states, arcs)
    else:
        count = _merge(kind, shares, steps, left, steps[0] * most_days if kind == COARSE else math.inf, nodes, to)
    made = 0
    for number in range(0 if kind == CHAINS else count):
        node = nodes[number]
        for mode in range(len(shares)):
            if kind == EXACT and to[number, mode] == _NO_ARC:
                made = _add_arc(arcs, made, _FINISHED, mode, left - node.least)
            elif kind == COARSE and left - node.most - shares[mode] <= 2 * DONE:
                made = _add_arc(arcs, made, _FINISHED, mode, left - node.most)
                made = _add_arc(arcs, made, _FINISHED, mode, min(left - node.least, shares[mode] + DONE))
            if to[number, mode] != _NO_ARC:
                made = _add_arc(arcs, made, to[number, mode], mode, shares[mode])
        states[number].end_arc = made
    if not count:
        return 0, 0
    _measure(count, min_run_days, nodes, states, arcs)
    return count + 1, int(nodes[0].after)
