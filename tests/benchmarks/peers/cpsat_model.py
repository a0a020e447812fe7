"""The CP-SAT model, as a script. Each line of standard input is a round of `cpsat.py`, as JSON.

It prints a line when it is ready, and for each round a line with the schedules found, and whether the last is the best.
"""

import json
import sys
import time
from collections import defaultdict

from ortools.sat.python import cp_model

STEPS_PER_UNIT = 1000
WORKERS = 8  # Its full portfolio of searches, which does better than one for each core.


class Model:
    def __init__(self, rules, objective, hint):
        self.model = model = cp_model.CpModel()
        self.starts, self.finishes, self.choices = [], [], []
        self._uses, self._draws = defaultdict(list), defaultdict(list)
        self._rules, self._hinted, self._hint = rules, bool(hint), hint or [(0, 0)] * len(rules["activities"])
        for activity, place in zip(rules["activities"], self._hint, strict=True):
            self._add_activity(activity, *place)
        for index, activity in enumerate(rules["activities"]):
            for link in activity["links"]:
                self._add_link(index, link)
        for resource, uses in self._uses.items():
            self._add_capacity(uses, rules["capacities"][resource])
        for resource, draws in self._draws.items():
            model.add(sum(draws) <= int(rules["stocks"][resource] * STEPS_PER_UNIT))
        self._hinted_completion = max(finish for _, finish in self._hint)
        self._completion = self._variable(0, rules["end"], self._hinted_completion)
        model.add_max_equality(self._completion, self.finishes)
        model.maximize(sum(self._lines(objective) if "lines" in objective else self._steps(objective)))

    def _variable(self, low, high, hint):
        variable = self.model.new_int_var(low, high, "")
        if self._hinted:
            self.model.add_hint(variable, int(hint))
        return variable

    def _add_activity(self, activity, hinted_mode, hinted_finish):
        model, modes = self.model, activity["modes"]
        start = self._variable(*activity["starts"], hinted_finish - modes[hinted_mode]["days"])
        finish = self._variable(*activity["finishes"], hinted_finish)
        choices = [self._variable(0, 1, number == hinted_mode) for number in range(len(modes))]
        model.add_exactly_one(choices)
        model.add(finish == start + sum(mode["days"] * chosen for mode, chosen in zip(modes, choices, strict=True)))
        for mode, chosen in zip(modes, choices, strict=True):
            interval = model.new_optional_fixed_size_interval_var(start, mode["days"], chosen, "")
            for units, resource in mode["uses"]:
                self._uses[resource].append((interval, round(units * STEPS_PER_UNIT)))
            for units, resource in mode["draws"]:
                self._draws[resource].append(round(units * mode["days"] * STEPS_PER_UNIT) * chosen)
        self.starts.append(start)
        self.finishes.append(finish)
        self.choices.append(choices)

    def _add_link(self, index, link):
        model, other = self.model, link["other"]
        earlier = (self.starts if link["from_start"] else self.finishes)[other]
        later = (self.finishes if link["to_finish"] else self.starts)[index]
        model.add(later >= earlier + link["lag"])
        if link["strict"]:  # The two may share a time only if no day off lies between them.
            mode, finish = self._hint[other]
            hinted_start = finish - self._rules["activities"][other]["modes"][mode]["days"]
            apart = self._variable(0, 1, self._hint[index][1] > hinted_start)
            model.add(later > earlier).only_enforce_if(apart)
            unbroken = cp_model.Domain.from_values(self._rules["unbroken"])
            model.add_linear_expression_in_domain(earlier, unbroken).only_enforce_if(~apart)

    def _add_capacity(self, uses, stretches):
        """Where the capacity is below its highest, a fixed interval takes the difference."""
        stretches = [(int(units * STEPS_PER_UNIT + 1e-3), days) for units, days in stretches]
        most, start = max(units for units, _ in stretches), 0
        for units, days in stretches:
            if units < most:
                uses.append((self.model.new_fixed_size_interval_var(start, days, ""), most - units))
            start += days
        self.model.add_cumulative(*zip(*uses, strict=True), most)

    def _lines(self, objective):
        yield objective["completion"] * self._completion
        for line, finish, choices, (_, hinted) in zip(
            objective["lines"], self.finishes, self.choices, self._hint, strict=True
        ):
            yield from (value * chosen for value, chosen in zip(line["modes"], choices, strict=True))
            yield line["early"] * finish
            if line["late"] != line["early"]:
                late = self._variable(0, self._rules["end"], max(hinted - line["due"], 0))
                self.model.add_max_equality(late, [0, finish - line["due"]])
                yield (line["late"] - line["early"]) * late

    def _steps(self, objective):
        hints = [time == self._hinted_completion for time, _ in objective["completion"]]
        yield self._one_of(objective["completion"], self._completion, hints)[1]
        for steps, finish, choices, place in zip(
            objective["steps"], self.finishes, self.choices, self._hint, strict=True
        ):
            picks, value = self._one_of([step[1:] for step in steps], finish, [step[:2] == place for step in steps])
            for number, chosen in enumerate(choices):
                self.model.add(
                    chosen == sum(pick for pick, step in zip(picks, steps, strict=True) if step[0] == number)
                )
            yield value

    def _one_of(self, steps, variable, hints):
        """Gives the variable one of the (time, value) pairs. Returns a flag for each, and the value taken."""
        picks = [self._variable(0, 1, hint) for hint in hints]
        self.model.add_exactly_one(picks)
        self.model.add(variable == cp_model.LinearExpr.weighted_sum(picks, [time for time, _ in steps]))
        return picks, cp_model.LinearExpr.weighted_sum(picks, [value for _, value in steps])


class Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, model, started):
        super().__init__()
        self._model, self._started, self.found = model, started, []

    def on_solution_callback(self):
        modes = [[self.value(chosen) for chosen in choices].index(1) for choices in self._model.choices]
        places = list(zip(modes, map(self.value, self._model.finishes), strict=True))
        self.found.append((time.perf_counter() - self._started, places))


def main():
    print(flush=True)
    for line in sys.stdin:
        started, request = time.perf_counter(), json.loads(line)
        model, solver = Model(request["rules"], request["objective"], request["hint"]), cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(request["seconds"] - (time.perf_counter() - started), 0)
        solver.parameters.num_workers, solver.parameters.random_seed = WORKERS, request["seed"]
        # A full presolve can take seconds of every round.
        solver.parameters.cp_model_probing_level, solver.parameters.max_presolve_iterations = 0, 1
        collector = Collector(model, started)
        status = solver.solve(model.model, collector)
        if status == cp_model.MODEL_INVALID:
            sys.exit(model.model.validate())
        print(json.dumps({"found": collector.found, "closed": status == cp_model.OPTIMAL}), flush=True)


if __name__ == "__main__":
    main()
