"""The rules of work, resources and links, as rows on the moves. Move number k is the program's column k."""

import numpy as np

from paysched_solver.bound.problem import Problem
from paysched_solver.bound.program import Program
from paysched_solver.bound.records import Indices
from paysched_solver.compiled.arrays import Records
from paysched_solver.tables.records import NO_MODE


def distinct(*keys: Records) -> tuple[Indices, Indices]:
    """One position for each distinct combination of keys, and the number of each position's combination."""
    _, firsts, numbers = np.unique(np.column_stack(keys), axis=0, return_index=True, return_inverse=True)
    return firsts, numbers.ravel()


def add_sums(program: Program, columns: Indices, numbers: Indices) -> Indices:
    """A whole column for each number, equal to the sum of the columns that have it."""
    count = int(numbers.max(initial=-1)) + 1
    sums, rows = program.add_columns(count, whole=True), program.add_rows(count, 0, 0)
    program.put(rows[numbers], columns)
    program.put(rows, sums, -1)
    return sums


def add_rules(program: Program, problem: Problem, moves: Records, completion_day: int) -> None:
    program.add_columns(len(moves))
    _follow_one_path(program, moves, problem.real_count)
    _keep_to_resources(program, problem, moves)
    _keep_to_links(program, problem, moves)
    program.put(program.add_rows(1, 1, np.inf), np.flatnonzero(moves["finishes"] & (moves["day"] == completion_day)))


def _follow_one_path(program: Program, moves: Records, activities: int) -> None:
    """Each activity starts once, and leaves every state that it reaches until it is finished."""
    starts = np.flatnonzero(moves["starts"])
    program.put(program.add_rows(activities, 1, 1)[moves["activity"][starts]], starts)
    arriving, leaving = np.flatnonzero(~moves["finishes"]), np.flatnonzero(~moves["starts"])
    both = np.append(arriving, leaving)
    states = np.append(moves["target"][arriving], moves["source"][leaving])
    nodes, numbers = distinct(
        moves["activity"][both], states, np.append(moves["day"][arriving], moves["before"][leaving])
    )
    program.put(program.add_rows(len(nodes), 0, 0)[numbers], both, np.repeat([1, -1], [len(arriving), len(leaving)]))


def _keep_to_resources(program: Program, problem: Problem, moves: Records) -> None:
    """The paper's own variables, "this activity runs in this mode on this day", carry the capacities."""
    working = np.flatnonzero(moves["mode"] != NO_MODE)
    firsts, numbers = distinct(moves["mode"][working], moves["day"][working])
    runs, modes, days = add_sums(program, working, numbers), *(moves[name][working[firsts]] for name in ("mode", "day"))
    for limit in problem.limits:
        units = np.bincount(limit.modes, limit.units, len(problem.tables.modes))[modes]
        using = np.flatnonzero(units)
        when, numbers = np.unique(days[using] * (len(limit.available) > 1), return_inverse=True)
        program.put(program.add_rows(len(when), high=limit.available[when])[numbers], runs[using], units[using])
    for cut in problem.cuts:
        today = np.flatnonzero(days == cut.day)
        sizes = np.bincount(cut.modes, cut.sizes, len(problem.tables.modes))[modes[today]]
        program.put(program.add_rows(1, high=1), runs[today[sizes > 0]], sizes[sizes > 0])


def _keep_to_links(program: Program, problem: Problem, moves: Records) -> None:
    """A link's target can have happened by some point only if its source happened in time for that."""
    ends = []
    for index in range(problem.real_count):
        for flag, name in (("starts", "before"), ("finishes", "day")):
            chosen = np.flatnonzero(moves[flag] & (moves["activity"] == index))
            points, numbers = np.unique(moves[name][chosen], return_inverse=True)
            happened, rows = program.add_columns(len(points), whole=True), program.add_rows(len(points), 0, 0)
            program.put(rows[numbers], chosen)
            program.put(rows[1:], happened[:-1])
            program.put(rows, happened, -1)
            ends.append((points, happened))
    for source, target, lag in problem.network.links[["source", "target", "lag"]].tolist():
        if max(source, target) < len(ends) and source // 2 != target // 2:
            (source_points, source_happened), (points, happened) = ends[source], ends[target]
            in_time = np.searchsorted(problem.network.across[lag, source_points], points, side="right")
            open_points = np.flatnonzero(in_time < len(source_points))
            rows, in_time = program.add_rows(len(open_points)), in_time[open_points]
            program.put(rows, happened[open_points])
            program.put(rows[in_time > 0], source_happened[in_time[in_time > 0] - 1], -1)
