"""OR-Tools CP-SAT with an interval for each activity and mode, in working days, solved in rounds.

The first rounds take straight lines for the NPV, fitted around the best schedule so far. Once one of those brings
nothing, the others take the value of each mode and finish day, within a growing reach of that schedule.

It models one calendar, all links and lags, dates, progress, capacities and total limits. `left_out` names the rest.
OR-Tools holds protobuf back, so it gets an environment of its own, where `cpsat_model.py` runs as a script.
"""

import json
import math
import subprocess
import sys
import time
from pathlib import Path

from paysched.v1.contract_pb2 import PRICING_COST_PLUS
from paysched_solver.model import evaluate
from tests.benchmarks.peers.common import best_of
from tests.benchmarks.peers.cpsat_money import Money
from tests.benchmarks.peers.cpsat_plan import WorkingDayPlan
from tests.support.shared import ROOT

ORTOOLS = "ortools==9.15.6755"
ENVIRONMENT = ROOT / ".tools" / "ortools"
_LINES_SHARE = 0.85  # Of the time, at most.
_FIRST_REACH = 2  # Working days.


def left_out(instance):
    """What the instance has and the model lacks. With none, CP-SAT solves the same problem."""
    working = [activity for activity in instance.activities if activity.work]
    narrower = {
        "interruptions": not all(activity.continuous for activity in working),
        "changes of crew": any(len(activity.modes) > 1 and not activity.single_mode for activity in working),
        "standing costs": any(resource.standing_cost for resource in instance.resources),
    }
    return _refused(instance) + [name for name, present in narrower.items() if present]


def _refused(instance):
    """Without these its schedules would be illegal or its objective wrong. Without the others they are only poorer."""
    names = [activity.calendar_id for activity in instance.activities]
    names += [link.lag_calendar_id for one in instance.activities for link in one.predecessors if link.lag_days]
    refused = {
        "several calendars": len({name or instance.calendar_id for name in names}) > 1,
        "a credit limit": instance.contract.HasField("credit_limit"),
        "cost-plus pricing": instance.contract.pricing == PRICING_COST_PLUS,
    }
    return [name for name, present in refused.items() if present]


def run(instance, seconds, seed, baseline=None):
    """The clock covers building the models and solving them, but not starting Python or reading the instance."""
    if names := _refused(instance):
        raise ValueError(f"the CP-SAT peer does not model {', '.join(names)}")
    plan = WorkingDayPlan(instance)
    # -I keeps the script's folder, and this project's packages, off its path.
    command = [_python(), "-I", Path(__file__).with_name("cpsat_model.py")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as script:
        rounds = _Rounds(plan, script, seed)
        rounds.search(seconds, baseline)
    return best_of(instance, ((elapsed, plan.schedule_of(places)) for elapsed, places in rounds.found))


class _Rounds:
    def __init__(self, plan, script, seed):
        self._plan, self._money, self._script, self._seed = plan, Money(plan), script, seed
        self.found, self._best, self._npv = [], None, -math.inf
        self._money.lines(self._earliest())  # Loads the kernel that it calls, before the clock starts.
        script.stdout.readline()
        self._started = time.perf_counter()

    def search(self, seconds, baseline):
        plan, day_costs = self._plan, self._plan.tables.modes["day_cost"]
        ranks = (lambda mode: (mode["days"] * day_costs[mode["row"]], mode["days"]), lambda mode: mode["days"])
        for places in (baseline and plan.places_of(baseline), *map(plan.greedy, ranks)):
            if places:
                self.found.append((self._elapsed(), places))
                self._keep(places)
        improved = True
        while improved and self._elapsed() < _LINES_SHARE * seconds:
            improved, _ = self._solve(self._money.lines(self._best or self._earliest()), _LINES_SHARE * seconds)
        if self._best is None:
            self._solve(self._money.lines(self._earliest()), seconds)
        reach = _FIRST_REACH
        while self._best and self._elapsed() < seconds and reach < 2 * plan.end:
            improved, closed = self._solve(self._money.steps(self._best, reach), seconds)
            if closed and not improved:
                reach *= 2

    def _earliest(self):
        return [(0, activity["finishes"][0]) for activity in self._plan.activities]

    def _elapsed(self):
        return time.perf_counter() - self._started

    def _keep(self, places):
        """Whether it is the best so far, priced exactly."""
        evaluation = evaluate(self._plan.instance, self._plan.schedule_of(places))
        if better := evaluation.legal and evaluation.npv > self._npv + 1e-9 * abs(evaluation.npv):
            self._best, self._npv = places, evaluation.npv
        return better

    def _solve(self, objective, until):
        """Whether the round improved on the best schedule, and whether it was solved to the end."""
        began, self._seed = self._elapsed(), self._seed + 1
        request = {"rules": self._plan.rules(), "objective": objective, "hint": self._best, "seed": self._seed}
        print(json.dumps(request | {"seconds": until - began}), file=self._script.stdin, flush=True)
        answer = json.loads(self._script.stdout.readline())
        self.found += [(began + seconds, places) for seconds, places in answer["found"]]
        return bool(answer["found"]) and self._keep(answer["found"][-1][1]), answer["closed"]


def _python():
    python, ready = ENVIRONMENT / "bin" / "python", ENVIRONMENT / ORTOOLS
    if not ready.exists():
        uv = ROOT / ".tools" / "uv" / "bin" / "uv"
        subprocess.run([uv, "venv", "--quiet", "--allow-existing", "--python", sys.executable, ENVIRONMENT], check=True)
        subprocess.run([uv, "pip", "install", "--quiet", "--python", python, ORTOOLS], check=True)
        ready.touch()
    return python
