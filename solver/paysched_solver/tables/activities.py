"""The tables of activities, their modes and their past."""

import math

import numpy as np

from paysched_solver.compiled.arrays import Floats, Records, table_of, write_ranges
from paysched_solver.model.plain import PlainInstance
from paysched_solver.tables.calendars import Calendars
from paysched_solver.tables.grid import find_grid
from paysched_solver.tables.past import Past
from paysched_solver.tables.records import ACTIVITY, DONE, MODE, NO_MODE, RESOURCE_BITS, UNUSABLE_MODE
from paysched_solver.tables.resources import Needs, Resources

_READ = (
    "work",
    "fixed_cost",
    "restart_cost",
    "mode_change_cost",
    "min_run_days",
    "continuous",
    "single_mode",
    "release_day",
)


class ActivityTables:
    """Everything in `Tables.activities` but its links, and the tables that its ranges point into."""

    def __init__(self, plain: PlainInstance, calendars: Calendars, horizon: int) -> None:
        instance = plain.instance
        self._instance, self._horizon = instance, horizon
        given = self._read(plain, calendars)
        self.resources = resources = Resources(instance, self._needs, self._owners, horizon)
        needs, work = self._needs, given["work"]
        self._day_costs += np.bincount(
            needs.mode, needs.units * resources.unit_costs[needs.resource], len(self._owners)
        )
        self._shares = self._rates / work[self._owners]
        self.past = past = Past(instance, self._owners, self._shares, self._day_costs, given, calendars)
        past.take_from(resources, needs)

        first_day = np.minimum(np.maximum(instance.progress.status_day, given["release_day"] - 1), horizon)
        start, deadline = np.where(past.begun, past.start, first_day), given["deadline"]
        self.activities = table_of(
            ACTIVITY,
            len(work),
            **{name: given[name] for name in _READ[1:-1]},
            first_past=past.edges[:-1],
            end_past=past.edges[1:],
            calendar=given["calendar"],
            earliest_start=start,
            earliest_finish=past.finish,
            latest_start=start,
            latest_finish=np.where(past.ended, past.finish, deadline),
            last_past_day=past.finish,
            milestone=work == 0,
            dated=(given["release_day"] > 1) | (deadline < instance.deadline_day),
            begun=past.begun,
            ended=past.ended,
            work_left=past.work_left,
            value=self._values(given),
            past_cost=past.cost,
        )
        self._add_modes()

    def _read(self, plain: PlainInstance, calendars: Calendars) -> dict[str, Floats]:
        activities, modes, uses = plain.activities, plain.modes, plain.uses
        self._owners, self._rates, self._day_costs = (
            modes.owners,
            modes.floats("rate"),
            modes.floats("daily_cost").copy(),
        )
        order = np.lexsort((uses.resource, uses.mode))
        order = order[uses.units[order] > 0]
        self._needs = Needs(uses.mode[order], uses.resource[order], uses.units[order])
        return {name: activities.floats(name) for name in _READ} | {
            "calendar": np.array([calendars[name] for name in activities.values("calendar_id")], np.float64),
            "deadline": plain.deadlines.astype(np.float64),
            "value": np.where(activities.has("value"), activities.floats("value"), math.nan),
        }

    def _values(self, given: dict[str, Floats]) -> Floats:
        """Under fixed pricing: the value given, or else the cost in the cheapest mode, with the margin."""
        costs = np.ceil(given["work"][self._owners] * (1 - DONE) / self._rates) * self._day_costs
        cheapest = np.where(given["work"] > 0, np.inf, 0.0)
        np.minimum.at(cheapest, self._owners, costs)
        estimates = (1 + self._instance.contract.margin) * (given["fixed_cost"] + cheapest)
        return np.where(np.isnan(given["value"]), estimates, given["value"])

    def _add_modes(self) -> None:
        activities, resources, count = self.activities, self.resources, len(self._owners)
        kept = np.flatnonzero(resources.fitting(count) & ~activities["ended"][self._owners])
        kept = kept[np.lexsort((-self._rates[kept], self._owners[kept]))]
        numbers, owners = np.full(count + 1, -1), self._owners[kept]
        numbers[kept] = np.arange(len(kept))
        days = np.ceil((activities["work_left"][owners] - DONE) / self._shares[kept]).clip(1, self._horizon + 1)
        position = kept - np.searchsorted(self._owners, owners)
        self.modes = modes = table_of(
            MODE, len(kept), share=self._shares[kept], day_cost=self._day_costs[kept], days=days, position=position
        )
        users, self.uses = self._needs.of(numbers, resources.columns)
        drawers, self.draws = self._needs.of(numbers, resources.stocks)
        holders, self.holds = self._needs.of(numbers, resources.standing)
        self.packing = resources.pack(self.uses)
        demanders, self.demands = self.packing.demands(users, self.uses)
        for name, rows in (("use", users), ("draw", drawers), ("hold", holders), ("demand", demanders)):
            write_ranges(modes, name, rows)
        demanding = modes["end_demand"] > modes["first_demand"]
        for name in ("packed", "guard", "word"):
            modes[name][demanding] = self.demands[name][modes["first_demand"][demanding]]
        self.demanding_calendars = np.unique(activities["calendar"][owners[demanding]])

        write_ranges(activities, "mode", owners)
        np.bitwise_or.at(
            activities["resource_bits"], owners[users], np.int64(1) << self.uses["resource"] % RESOURCE_BITS
        )
        working = activities["end_mode"] > activities["first_mode"]
        activities["fewest_days"][working] = days[activities["first_mode"][working]]
        last_mode = numbers[self.past.last_mode]
        activities["last_past_mode"] = np.where(
            self.past.last_mode < 0, NO_MODE, np.where(last_mode < 0, UNUSABLE_MODE, last_mode)
        )
        mixes = (activities["end_mode"] - activities["first_mode"] > 1) & ~activities["single_mode"]
        most_runs = np.zeros(len(activities), np.intp)
        most_runs[working] = days[activities["end_mode"][working] - 1]
        most_runs[working & ~mixes & activities["continuous"] & ~activities["begun"]] = 1
        activities["end_run"] = np.cumsum(most_runs)
        activities["first_run"] = activities["end_run"] - most_runs
        self._add_grids(np.flatnonzero(mixes))

    def _add_grids(self, indices: Records) -> None:
        shares, rates = self.modes["share"].tolist(), self.modes["grid_rate"].tolist()
        sizes = []
        for first, end, work_left in self.activities[["first_mode", "end_mode", "work_left"]][indices].tolist():
            grid = find_grid(work_left, tuple(shares[first:end]))
            rates[first:end] = grid.rates
            sizes.append(grid.work)
        self.activities["grid_work"][indices], self.modes["grid_rate"] = sizes, rates
