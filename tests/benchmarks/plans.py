"""The published plans: critical-path finishes, or the NPV gained over a plan's own dates.

python -m tests.benchmarks.plans finishes | largest | gain
"""

import sys
import tempfile
import time

from paysched.v1.settings_pb2 import Settings
from paysched_service.formats.plans.days.earliest import earliest_schedule
from paysched_solver import solve, warm_up
from paysched_solver.model.calendars import date_text
from tests.support.plan_files import Imported
from tests.support.second_opinion import second_opinion
from tests.support.shared import ROOT, judge, shared

PLANS = shared("data/plans")
TERMS = (ROOT / "examples" / "care-home-terms.toml").read_text()
CONTRACT = TERMS.partition("[[crew]]")[0]


def finishes():
    plans = {path: Imported(path.read_bytes()) for path in sorted(PLANS.iterdir()) if path.suffix != ".md"}
    files = {path.name: (path, plan.instance.labels.get("project", "")) for path, plan in plans.items()}
    with tempfile.TemporaryDirectory() as folder:
        opinions = second_opinion(files, folder)
    print("| File | Stored | MPXJ | paysched |")
    for path, plan in plans.items():
        ours = max(entry.finish_day for entry in earliest_schedule(plan.instance).activities)
        theirs = (opinions[path.name][view] for view in ("stored", "rescheduled"))
        lasts = (max(finish for _, finish in dates.values())[:10] if dates else "fails" for dates in theirs)
        print(f"| {path.name} | {' | '.join(lasts)} | {date_text(plan.instance, ours)} |")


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
    {"finishes": finishes, "largest": largest, "gain": gain}[sys.argv[1]]()
