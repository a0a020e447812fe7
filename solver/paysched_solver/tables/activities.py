"""The tables of activities, their modes and their past."""

import math
from typing import Any

import numpy as np

from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_solver.model.money import day_cost, fixed_values
from paysched_solver.tables.dates import Calendars
from paysched_solver.tables.grid import days_needed, find_grid
from paysched_solver.tables.records import ACTIVITY, DEMAND, DONE, MODE, PAST, USE, Records
from paysched_solver.tables.resources import Needs, Resources, read_needs


class _Rows:
    """Collects a table row by row. All rows name the same fields; any other field is 0."""

    def __init__(self) -> None:
        self._rows: list[dict[str, Any]] = []

    @property
    def count(self) -> int:
        return len(self._rows)

    def add(self, **fields: Any) -> None:
        self._rows.append(fields)

    def table(self, dtype: np.dtype[Any]) -> Records:
        table = np.zeros(self.count, dtype)
        for name in self._rows[0] if self._rows else ():
            table[name] = [row[name] for row in self._rows]
        return table


class ActivityTables:
    """Everything in `Tables.activities` but its links, and the tables that its ranges point into."""

    def __init__(self, instance: Instance, resources: Resources, calendars: Calendars, horizon: int) -> None:
        self._instance, self._resources, self._calendars, self._horizon = instance, resources, calendars, horizon
        self._unit_costs = {resource.id: resource.unit_cost for resource in instance.resources}
        self._activities, self._modes = _Rows(), _Rows()
        self._past: list[tuple[float, float, int]] = []
        self._demands: list[tuple[int, int, int]] = []
        self._uses: list[tuple[float, int]] = []
        self._draws: list[tuple[float, int]] = []
        self._slots = 0

        progress = {entry.activity_id: entry for entry in instance.progress.activities}
        for activity, value in zip(instance.activities, fixed_values(instance), strict=True):
            self._add(activity, value, progress.get(activity.id))
        self.activities, self.modes = self._activities.table(ACTIVITY), self._modes.table(MODE)
        self.past, self.demands = np.array(self._past, PAST), np.array(self._demands, DEMAND)
        self.uses, self.draws = np.array(self._uses, USE), np.array(self._draws, USE)

    def _add(self, activity: Activity, value: float, done: ActivitySchedule | None) -> None:
        first_past, first_mode, first_slot = len(self._past), self._modes.count, self._slots
        work_left = self._add_past(activity, done) if done is not None else 1.0
        past = self._past[first_past:]
        if activity.work:
            begun, ended = bool(past), work_left <= DONE
            start, finish = (past[0][2] - 1, past[-1][2]) if past else (0, 0)
        else:
            begun = ended = done is not None
            start = finish = done.finish_day if done is not None else 0
        if not begun:
            start = min(max(self._instance.progress.status_day, activity.release_day - 1), self._horizon)
        deadline = self._instance.deadline_day
        if activity.HasField("deadline_day"):
            deadline = min(deadline, activity.deadline_day)

        days, grid_work, grid_exact = [0], 0, True
        if activity.work and not ended:
            days, grid_work, grid_exact = self._add_modes(activity, work_left)
        self._slots += days[-1]
        has_due_day = activity.HasField("due_day")
        self._activities.add(
            first_mode=first_mode,
            end_mode=self._modes.count,
            first_past=first_past,
            end_past=len(self._past),
            first_slot=first_slot,
            end_slot=self._slots,
            calendar=self._calendars.number(activity.calendar_id),
            earliest_start=start,
            earliest_finish=finish,
            latest_start=start,
            latest_finish=finish if ended else deadline,
            fewest_days=days[0],
            due_day=activity.due_day,
            grid_work=grid_work,
            grid_exact=grid_exact,
            milestone=not activity.work,
            continuous=activity.continuous,
            single_mode=activity.single_mode,
            dated=activity.release_day > 1 or deadline < self._instance.deadline_day,
            begun=begun,
            ended=ended,
            work_left=work_left,
            value=value,
            fixed_cost=activity.fixed_cost,
            past_cost=sum(cost for _, cost, _ in past),
            bonus=activity.bonus * has_due_day,
            penalty=activity.penalty * has_due_day,
            bonus_cap=activity.bonus_cap if activity.HasField("bonus_cap") else math.inf,
            penalty_cap=activity.penalty_cap if activity.HasField("penalty_cap") else math.inf,
            completion_cash=activity.completion_cash,
        )

    def _add_past(self, activity: Activity, done: ActivitySchedule) -> float:
        """Returns the share of the work that is left."""
        modes = {mode.id: mode for mode in activity.modes}
        work_left = 1.0
        for segment in sorted(done.segments, key=lambda segment: segment.first_day):
            mode = modes[segment.mode_id]
            cost = day_cost(mode, self._unit_costs)
            for day in range(segment.first_day, segment.last_day + 1):
                share = min(work_left, mode.rate / activity.work)
                work_left -= share
                self._past.append((share, cost, day))
            for units, resource in self._resources.draws(read_needs(mode)):
                self._resources.stock[resource] -= units * (segment.last_day - segment.first_day + 1)
        return work_left

    def _add_modes(self, activity: Activity, work_left: float) -> tuple[list[int], int, bool]:
        """Returns the days that each mode needs, and the grid's size and exactness."""
        needs = self._resources.needs[self._activities.count]
        usable = [entry for entry in enumerate(activity.modes) if self._resources.can_fit(needs[entry[0]])]
        usable.sort(key=lambda entry: -entry[1].rate)
        shares = [mode.rate / activity.work for _, mode in usable]
        days = [min(days_needed(work_left, share), self._horizon + 1) for share in shares]
        grid = find_grid(work_left, shares)
        for (position, mode), share, mode_days, grid_rate in zip(usable, shares, days, grid.rates, strict=True):
            self._add_mode(mode, needs[position], position=position, share=share, days=mode_days, grid_rate=grid_rate)
        return days, grid.work, grid.exact

    def _add_mode(self, mode: Mode, needs: Needs, **fields: float) -> None:
        uses, draws = self._resources.uses(needs), self._resources.draws(needs)
        (packed, guard, word), *more = self._resources.packing.demands(uses)
        self._modes.add(
            day_cost=day_cost(mode, self._unit_costs),
            packed=packed,
            guard=guard,
            word=word,
            first_demand=len(self._demands),
            end_demand=len(self._demands) + len(more),
            first_use=len(self._uses),
            end_use=len(self._uses) + len(uses),
            first_draw=len(self._draws),
            end_draw=len(self._draws) + len(draws),
            **fields,
        )
        self._demands += more
        self._uses += uses
        self._draws += draws
