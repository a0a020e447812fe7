"""The rules and costs that depend on runs and on how long a resource is held, as rows on y[mode, day].

y is 1 if the activity works in that mode on that day, and w(t) is its sum over the modes. For an activity, t - 1 is the
working day before t. Each cost has a column that is only held from below, since paying more never helps.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.bound.program import Program
from paysched_solver.bound.records import Indices
from paysched_solver.compiled.arrays import Floats, Record, Records, owners_of
from paysched_solver.tables.records import NO_MODE, Tables


class Costs(NamedTuple):
    """Each column costs its amount on its day."""

    columns: Indices
    days: Indices
    amounts: Floats


def add_run_rules(program: Program, tables: Tables, moves: Records, completion_day: int) -> Costs:
    costs = [Costs(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))]
    for index, activity in enumerate(tables.activities):
        own = np.flatnonzero((moves["activity"] == index) & (moves["mode"] != NO_MODE))
        if len(own) and (activity["restart_cost"] or activity["mode_change_cost"] or activity["min_run_days"] > 1):
            work = _Work(program, tables, activity, moves, own)
            costs += [work.restarts(), work.mode_changes(), work.first_day_costs()]
            work.keep_runs_long()
    costs += [_standing(program, tables, moves, number, completion_day) for number in range(len(tables.past_holdings))]
    return Costs(*map(np.concatenate, zip(*costs, strict=True)))


class _Work:
    """One activity's y, as columns by mode and working day. The first and the last of those days are never worked."""

    def __init__(self, program: Program, tables: Tables, activity: Record, moves: Records, own: Indices) -> None:
        self._program, self._tables, self._activity = program, tables, activity
        counts = tables.worked[activity["calendar"], moves["day"][own]]
        self._days = tables.point_after[activity["calendar"], counts.min() - 1 : counts.max() + 2].astype(np.intp)
        times, modes = counts - counts.min() + 1, moves["mode"][own] - activity["first_mode"]
        shape = activity["end_mode"] - activity["first_mode"], len(self._days)
        self._y = program.add_columns(shape[0] * shape[1]).reshape(shape)
        rows = program.add_rows(self._y.size, 0, 0).reshape(shape)
        program.put(rows.ravel(), self._y.ravel(), -1)
        program.put(rows[modes, times], own)
        starting = moves["starts"][own]
        self._starts, self._start_times, self._start_moves = own[starting], times[starting], moves[own[starting]]

    def _cost_columns(self, amount: float) -> Costs:
        """A column for each day but the first."""
        days = np.minimum(self._days[1:], self._days[-2])
        return Costs(self._program.add_columns(len(days)), days, np.full(len(days), amount))

    def restarts(self) -> Costs:
        """restart(t) >= w(t) - w(t - 1) - start(t)"""
        program, costs = self._program, self._cost_columns(self._activity["restart_cost"])
        rows = program.add_rows(len(costs.days))
        for y in self._y:
            program.put(rows, y[1:])
            program.put(rows, y[:-1], -1)
        program.put(rows[self._start_times - 1], self._starts, -1)
        program.put(rows, costs.columns, -1)
        return costs

    def mode_changes(self) -> Costs:
        """With last[m, t] >= y[m, t] and >= last[m, t - 1] - w(t): change(t) >= last[m, t - 1] + w(t) - y[m, t] - 1."""
        program, costs = self._program, self._cost_columns(self._activity["mode_change_cost"])
        for y in self._y if self._activity["mode_change_cost"] else ():
            last, count = program.add_columns(len(y)), len(y) - 1
            worked, kept, changed = program.add_rows(len(y)), program.add_rows(count), program.add_rows(count, high=1)
            program.put(worked, y)
            program.put(worked, last, -1)
            program.put(kept, last[:-1])
            program.put(kept, last[1:], -1)
            program.put(changed, last[:-1])
            program.put(changed, y[1:], -1)
            program.put(changed, costs.columns, -1)
            for other in self._y:
                program.put(kept, other[1:], -1)
                program.put(changed, other[1:])
        return costs

    def first_day_costs(self) -> Costs:
        """What the first day costs for following on from the past."""
        activity, moves = self._activity, self._start_moves
        worked = self._tables.worked[activity["calendar"]]
        amounts = activity["restart_cost"] * (worked[moves["before"]] > worked[activity["last_past_day"]])
        amounts += activity["mode_change_cost"] * (moves["mode"] != activity["last_past_mode"])
        return Costs(self._starts, moves["day"].astype(np.intp), amounts * (activity["last_past_mode"] != NO_MODE))

    def keep_runs_long(self) -> None:
        """Unless there is one run only: y[m, t + k] >= y[m, t] - y[m, t - 1], for each k below the least length."""
        program, count = self._program, len(self._days) - 1
        if self._activity["min_run_days"] <= 1:
            return
        single, runs = program.add_columns(1, whole=True), program.add_rows(1, high=1 + count)
        program.put(runs, single, count)
        for y in self._y:
            opens, rows = program.add_columns(count), program.add_rows(count)
            program.put(rows, y[1:])
            program.put(rows, y[:-1], -1)
            program.put(rows, opens, -1)
            program.put(runs, opens)
            for ahead in range(1, min(self._activity["min_run_days"], count + 1)):
                rows = program.add_rows(count)
                program.put(rows, opens)
                program.put(rows, y[np.minimum(np.arange(1, count + 1) + ahead, count)], -1)
                program.put(rows, single.repeat(count), -1)


def _standing(program: Program, tables: Tables, moves: Records, resource: int, completion_day: int) -> Costs:
    """held(t) >= came(t) + stays(t) - 1, where `came` never falls, `stays` never rises, and use makes both 1."""
    days, past = np.arange(1, completion_day + 1), tables.past_holdings[resource]
    came = program.add_columns(len(days), days >= past["first_day"])
    stays, held = program.add_columns(len(days), days <= past["last_day"]), program.add_columns(len(days))
    holders = owners_of(tables.modes, "hold")
    using = np.flatnonzero(np.isin(moves["mode"], holders[tables.holds["resource"] == resource]))
    pairs, numbers = np.unique(moves["activity"][using] * len(days) + moves["day"][using] - 1, return_inverse=True)
    total = program.add_rows(len(days), high=1)
    program.put(total, held, -1)
    for flags, rising in ((came, came), (stays, stays[::-1])):
        program.put(total, flags)
        rows, steps = program.add_rows(len(pairs)), program.add_rows(len(rising[1:]))
        program.put(rows[numbers], using)
        program.put(rows, flags[pairs % max(1, len(days))], -1)
        program.put(steps, rising[:-1])
        program.put(steps, rising[1:], -1)
    return Costs(held, days, np.full(len(days), tables.contract.standing_costs[resource]))
