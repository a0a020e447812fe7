"""HiGHS on a plain time-indexed model, with interruptions and changes of mode."""

import time

import numpy as np

from paysched_solver.bound.program import Program, Sum
from paysched_solver.contract.amounts import finish_amounts
from paysched_solver.tables.build import build_tables
from tests.benchmarks.peers.common import PeerResult, best_of, check_modelled, linear_money, schedule_of

MOST_MODE_DAYS = 1_000_000  # Above this HiGHS takes gigabytes, and does not get through its presolve in minutes.
LEAST_WORK = 1e-4  # That an unfinished activity has left.


def run(instance, seconds, seed):
    """The clock covers building the model and solving it."""
    check_modelled(instance)
    tables, started = build_tables(instance), time.perf_counter()
    if len(tables.modes) * instance.deadline_day > MOST_MODE_DAYS:
        return PeerResult(None, [])
    model, found = _Model(tables), []
    highs = model.program.to_highs()
    highs.setOptionValue("random_seed", seed)
    highs.setOptionValue("time_limit", max(seconds - (time.perf_counter() - started), 0.0))
    highs.cbMipImprovingSolution.subscribe(
        lambda event: found.append((time.perf_counter() - started, np.array(event.data_out.mip_solution)))
    )
    highs.run()
    return best_of(
        instance, ((at, schedule_of(instance, tables, *model.read(values))) for at, values in found if at <= seconds)
    )


class _Model:
    """`runs[mode, day]` is 1 if that mode runs, and `done[activity, point]` if that activity has finished by then."""

    def __init__(self, tables):
        self._tables, self.program = tables, Program()
        activities, program, points = tables.activities, self.program, np.arange(tables.deadline_day + 1)
        self._owners = np.repeat(np.arange(len(activities)), activities["end_mode"] - activities["first_mode"])
        of_mode = activities[self._owners, None]
        self._runs = self._binaries(0, (points > of_mode["earliest_start"]) & (points <= of_mode["latest_finish"]))
        self._done = self._binaries(
            points >= activities["latest_finish"][:, None], points >= activities["earliest_finish"][:, None]
        )
        self._earning, self._spending, completion = linear_money(tables)
        complete = self._binaries(points == points[-1], points >= 0)
        self._at_most(complete[:-1], complete[1:])
        self._terms = [_on_arrival(complete, completion)]
        for index, activity in enumerate(activities):
            self._add_activity(index, activity, self._done[index], points)
            self._at_most(complete, self._done[index])
        self._add_resources()
        program.objective = Sum(
            0.0, *(np.concatenate([np.ravel(term[part]) for term in self._terms]) for part in (0, 1))
        )

    def _binaries(self, low, high):
        return self.program.add_columns(
            high.size, np.broadcast_to(low, high.shape).ravel(), high.ravel(), whole=True
        ).reshape(high.shape)

    def _rows(self, *terms, low=-np.inf, high=0.0):
        """One row for each position in the last axis of the columns of these (columns, factors)."""
        rows = self.program.add_rows(terms[0][0].shape[-1], low, high)
        for columns, factors in terms:
            self.program.put(*(array.ravel() for array in np.broadcast_arrays(rows, columns, factors)))

    def _at_most(self, smaller, larger):
        self._rows((smaller, 1), (larger, -1))

    def _add_activity(self, index, activity, done, points):
        tables, chosen = self._tables, slice(activity["first_mode"], activity["end_mode"])
        runs, modes = self._runs[chosen, 1:], tables.modes[chosen, None]
        per_share = activity["value"] * self._earning - activity["fixed_cost"] * self._spending
        _, finishing = finish_amounts(tables.contract, index, points)
        self._terms.append(_on_arrival(done, finishing + activity["milestone"] * per_share))
        self._at_most(done[:-1], done[1:])
        for other in tables.predecessors["other"][activity["first_predecessor"] : activity["end_predecessor"]]:
            self._at_most(done, self._done[other])
            self._rows((runs, 1), (done[:-1], 1), (self._done[other, :-1], -1))
        if activity["milestone"]:
            return
        work = self.program.add_columns(len(points), 0, points > 0)
        self._terms += [_on_arrival(work, per_share), (runs, -modes["day_cost"] * self._spending[1:])]
        self._rows((runs, 1), (done[:-1], 1), high=1)
        self._at_most(work[:-1], work[1:])
        self._at_most(done, work)
        self._rows((work, 1), (done, -LEAST_WORK), high=1 - LEAST_WORK)
        # A day does its mode's share of the work; only the last may do less.
        day = (work[1:], 1), (work[:-1], -1), (runs, -np.minimum(modes["share"], 1))
        self._rows(*day)
        self._rows(*day, (done[1:], 1), (done[:-1], -1), low=0, high=np.inf)
        if activity["continuous"]:
            self._rows((runs[:, :-1], 1), (runs[:, 1:], -1), (done[1:-1], -1))
        if activity["single_mode"]:
            picks = self._binaries(0, np.ones((len(runs), 1)))
            self._rows((picks, 1), high=1)
            self._at_most(runs.ravel(), np.repeat(picks, runs.shape[1]))

    def _add_resources(self):
        tables = self._tables
        for name, uses, limits in (("use", tables.uses, tables.capacity[1]), ("draw", tables.draws, tables.stock)):
            users = np.repeat(np.arange(len(tables.modes)), tables.modes[f"end_{name}"] - tables.modes[f"first_{name}"])
            for resource, limit in enumerate(limits):
                chosen = uses["resource"] == resource
                runs, units = self._runs[users[chosen]], uses["units"][chosen, None]
                self._rows((runs, units) if name == "use" else (runs[..., None], units[..., None]), high=limit)

    def read(self, values):
        modes, days = np.nonzero(values[self._runs] > 0.5)
        return (values[self._done] > 0.5).argmax(axis=1), np.column_stack([self._owners[modes], modes, days, days])


def _on_arrival(rising, values):
    """Objective terms that pay `values[t]` for each unit by which the columns rise at t."""
    return rising, values - np.append(values[1:], 0)
