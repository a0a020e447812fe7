"""OR-Tools CP-SAT with interval variables: one mode an activity and no interruption, as a user would write it today.

OR-Tools holds protobuf back, so it gets an environment of its own, where `cpsat_model.py` runs as a script.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from paysched_solver.contract.amounts import finish_amounts
from paysched_solver.tables.build import build_tables
from tests.benchmarks.peers.common import best_of, check_modelled, linear_money, schedule_of
from tests.support.shared import ROOT

ORTOOLS = "ortools==9.15.6755"
ENVIRONMENT = ROOT / ".tools" / "ortools"


def run(instance, seconds, seed):
    """The clock covers building the model and solving it, but not starting Python."""
    check_modelled(instance)
    tables = build_tables(instance)
    request = json.dumps({**_describe(tables), "seconds": seconds, "seed": seed})
    script = Path(__file__).with_name("cpsat_model.py")
    # -I keeps the script's folder, and this project's packages, off its path.
    output = subprocess.run([_python(), "-I", script], input=request, stdout=subprocess.PIPE, text=True, check=True)
    found = map(json.loads, output.stdout.splitlines())
    return best_of(instance, ((entry["seconds"], _schedule(instance, tables, entry)) for entry in found))


def _python():
    python, ready = ENVIRONMENT / "bin" / "python", ENVIRONMENT / ORTOOLS
    if not ready.exists():
        uv = ROOT / ".tools" / "uv" / "bin" / "uv"
        subprocess.run([uv, "venv", "--quiet", "--allow-existing", "--python", sys.executable, ENVIRONMENT], check=True)
        subprocess.run([uv, "pip", "install", "--quiet", "--python", python, ORTOOLS], check=True)
        ready.touch()
    return python


def _describe(tables):
    earning, spending, completion = linear_money(tables)
    days = np.arange(tables.activities["earliest_finish"].max(), len(completion))
    return {
        "activities": [_describe_activity(tables, index, earning, spending) for index in range(len(tables.activities))],
        "order": tables.order.tolist(),
        "capacities": tables.capacity[1].tolist(),
        "stocks": tables.stock.tolist(),
        "deadline": tables.deadline_day,
        "completion_slope": _slope(_early_half(days), completion[_early_half(days)]),
    }


def _describe_activity(tables, index, earning, spending):
    """Its value in each mode, and straight lines for what finishing later changes, before and after its due day."""
    activity, due_day = tables.activities[index], int(tables.contract.finishes[index]["due_day"])
    finishes = np.arange(activity["earliest_finish"], activity["latest_finish"] + 1)
    modes = tables.modes[activity["first_mode"] : activity["end_mode"]]
    cost = activity["fixed_cost"] + min(modes["days"] * modes["day_cost"], default=0)
    values = activity["value"] * earning[finishes] - cost * spending[finishes]
    values += finish_amounts(tables.contract, index, finishes)[1]
    early, late = finishes <= due_day, _early_half(np.flatnonzero(finishes >= due_day))
    discount = spending[_early_half(finishes)].mean()
    return {
        "earliest": int(activity["earliest_start"]),
        "latest": int(activity["latest_finish"]),
        "due_day": due_day,
        "early_slope": _slope(finishes[early], values[early]),
        "late_slope": _slope(finishes[late], values[late]),
        "predecessors": tables.predecessors["other"][
            activity["first_predecessor"] : activity["end_predecessor"]
        ].tolist(),
        "modes": [
            {
                "days": int(mode["days"]),
                "value": -mode["days"] * mode["day_cost"] * discount,
                "uses": tables.uses[mode["first_use"] : mode["end_use"]].tolist(),
                "draws": tables.draws[mode["first_draw"] : mode["end_draw"]].tolist(),
            }
            for mode in modes
        ],
    }


def _early_half(days):
    """Good schedules use the early part of a window, so lines are fitted there."""
    return days[: len(days) // 2 + 2]


def _slope(days, values):
    return float(np.polyfit(days, values, 1)[0]) if len(days) > 1 else 0.0


def _schedule(instance, tables, entry):
    finishes, modes = np.array(entry["finishes"]), tables.activities["first_mode"] + entry["modes"]
    working = np.flatnonzero(~tables.activities["milestone"])
    first_days = finishes[working] - tables.modes["days"][modes[working]] + 1
    return schedule_of(
        instance, tables, finishes, np.column_stack([working, modes[working], first_days, finishes[working]])
    )
