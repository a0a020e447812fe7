"""The CP-SAT model. Reads the plan from `cpsat.py` on standard input, and prints each schedule found as a JSON line."""

import json
import sys
import time
from collections import defaultdict

import numpy as np
from ortools.sat.python import cp_model

STEPS_PER_UNIT = 1000
WORKERS = 8  # Its full portfolio of searches, which does better than one for each core.
MILESTONE = {"days": 0, "value": 0, "uses": [], "draws": []}


def greedy(plan, rank):
    """(mode, start) for each activity: the most urgent first, each in its best-ranked mode. None if that is late."""
    activities, places = plan["activities"], {}
    free = np.tile(np.array(plan["capacities"])[:, None], plan["deadline"] + 1)
    for index in sorted(plan["order"], key=lambda index: activities[index]["latest"]):
        activity = activities[index]
        number, mode = min(enumerate(activity["modes"]), key=lambda entry: rank(entry[1]))
        ends = [
            places[other][1] + activities[other]["modes"][places[other][0]]["days"]
            for other in activity["predecessors"]
        ]
        start = max([activity["earliest"], *ends])
        while any(
            free[resource, start : start + mode["days"]].min(initial=units) < units for units, resource in mode["uses"]
        ):
            start += 1
        if start + mode["days"] > activity["latest"]:
            return None
        for units, resource in mode["uses"]:
            free[resource, start : start + mode["days"]] -= units
        places[index] = number, start
    return places


class Model:
    def __init__(self, plan):
        self.model = model = cp_model.CpModel()
        self.starts, self.finishes, self.choices, self._objective = [], [], [], []
        self._uses, self._draws = defaultdict(list), defaultdict(list)
        self._hint = greedy(plan, lambda mode: (-mode["value"], mode["days"])) or greedy(
            plan, lambda mode: mode["days"]
        )
        self._hinted_completion = 0
        for index, activity in enumerate(plan["activities"]):
            self._add_activity(index, activity)
        for activity, start in zip(plan["activities"], self.starts, strict=True):
            for other in activity["predecessors"]:
                model.add(start >= self.finishes[other])
        for resource, uses in self._uses.items():
            model.add_cumulative(*zip(*uses, strict=True), int(plan["capacities"][resource] * STEPS_PER_UNIT))
        for resource, draws in self._draws.items():
            model.add(sum(draws) <= int(plan["stocks"][resource] * STEPS_PER_UNIT))
        completion = self._variable(0, plan["deadline"], self._hinted_completion)
        model.add_max_equality(completion, self.finishes)
        model.maximize(sum(self._objective) + plan["completion_slope"] * completion)

    def _variable(self, low, high, hint):
        variable = self.model.new_int_var(low, high, "")
        if self._hint:
            self.model.add_hint(variable, hint)
        return variable

    def _add_activity(self, index, activity):
        model, modes, due_day = self.model, activity["modes"], activity["due_day"]
        hinted_mode, hinted_start = self._hint[index] if self._hint else (0, 0)
        hinted_finish = hinted_start + modes[hinted_mode]["days"]
        self._hinted_completion = max(self._hinted_completion, hinted_finish)
        start = self._variable(activity["earliest"], activity["latest"], hinted_start)
        finish = self._variable(activity["earliest"], activity["latest"], hinted_finish)
        choices = [self._variable(0, 1, number == hinted_mode) for number in range(len(modes))]
        model.add_exactly_one(choices)
        model.add(finish == start + sum(mode["days"] * chosen for mode, chosen in zip(modes, choices, strict=True)))
        for mode, chosen in zip(modes, choices, strict=True):
            interval = model.new_optional_fixed_size_interval_var(start, mode["days"], chosen, "")
            for units, resource in mode["uses"]:
                self._uses[resource].append((interval, round(units * STEPS_PER_UNIT)))
            for units, resource in mode["draws"]:
                self._draws[resource].append(round(units * mode["days"] * STEPS_PER_UNIT) * chosen)
            self._objective.append(mode["value"] * chosen)
        late = self._variable(0, activity["latest"], max(hinted_finish - due_day, 0))
        model.add_max_equality(late, [0, finish - due_day])
        self._objective.append(activity["early_slope"] * (finish - late) + activity["late_slope"] * late)
        self.starts.append(start)
        self.finishes.append(finish)
        self.choices.append(choices)


class Printer(cp_model.CpSolverSolutionCallback):
    def __init__(self, model, started):
        super().__init__()
        self._model, self._started = model, started

    def on_solution_callback(self):
        seconds = time.perf_counter() - self._started
        modes = [[self.value(chosen) for chosen in choices].index(1) for choices in self._model.choices]
        print(json.dumps({"seconds": seconds, "finishes": list(map(self.value, self._model.finishes)), "modes": modes}))


def main():
    plan = json.load(sys.stdin)
    started = time.perf_counter()
    for activity in plan["activities"]:
        activity["modes"] = activity["modes"] or [MILESTONE]
    model, solver = Model(plan), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(plan["seconds"] - (time.perf_counter() - started), 0)
    solver.parameters.num_workers, solver.parameters.random_seed = WORKERS, plan["seed"]
    solver.solve(model.model, Printer(model, started))


if __name__ == "__main__":
    main()
