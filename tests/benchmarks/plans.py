"""The published plans: how long the largest takes, or the NPV gained over a plan's own dates.

python -m tests.benchmarks.plans largest | gain
"""

import sys
import time

from paysched.v1.settings_pb2 import Settings
from paysched_solver import solve, warm_up
from tests.support.plan_files import Imported
from tests.support.shared import ROOT, judge, shared

PLANS = shared("data/plans")
TERMS = (ROOT / "examples" / "care-home-terms.toml").read_text()
CONTRACT = TERMS.partition("[[crew]]")[0]


def largest():
    began = time.perf_counter()
    plan = Imported((PLANS / "hotel.xer").read_bytes())
    read = time.perf_counter()
    warm_up()
    result = solve(plan.instance, Settings(), baseline_schedule=plan.baseline)
    solved = time.perf_counter()
    plan.export("better.xer", result.schedule)
    print(f"read {read - began:.1f} s, solve {solved - read:.1f} s, write {time.perf_counter() - solved:.1f} s")
    print(f"faults: {judge(plan.instance, result)[0]}, gain {result.gain.npv:,.0f}")


def gain():
    warm_up()
    print("| Terms | NPV of the plan | NPV found | Gain | Completion | Upper bound | Faults |")
    for title, terms in (("Without the larger crew", CONTRACT), ("With it", TERMS)):
        plan = Imported((PLANS / "harbour-pointe-baseline.xer").read_bytes(), terms=terms)
        result = solve(plan.instance, Settings(time_limit_seconds=20), baseline_schedule=plan.baseline)
        before, after = result.gain.baseline_evaluation, result.evaluation
        bound = f"{result.upper_bound:,.0f}" if result.HasField("upper_bound") else "none"
        print(
            f"| {title} | {before.npv:,.0f} | {after.npv:,.0f} | {result.gain.npv:,.0f} "
            f"({result.gain.npv / abs(before.npv):.1%}) | {before.completion_date} to {after.completion_date} "
            f"| {bound} | {len(judge(plan.instance, result)[0])} |"
        )
        print(" ".join(f"{field.name} {amount:+,.0f}" for field, amount in result.gain.breakdown.ListFields()))


if __name__ == "__main__":
    {"largest": largest, "gain": gain}[sys.argv[1]]()
