"""The gap that AUTO certifies in a minute, and what EXACT proves."""

from statistics import fmean

from paysched.v1.settings_pb2 import ALGORITHM_EXACT
from tests.benchmarks.runs import above, bench_references, percent, print_table, run
from tests.support.shared import shared_instance


def certified_gaps(effort):
    rows, gaps, seconds = [], [], effort.seconds(60)
    for name, reference in effort.some(bench_references().items(), 7):
        instance = shared_instance(f"bench/{name}.json")
        runs = [run(f"auto-{name}", instance, seconds, seed) for seed in effort.seeds]
        gaps.append(fmean(figures["gap"] for figures in runs))
        levels = [
            above([figures[field] for figures in runs], reference["best_known_npv"]) for field in ("npv", "upper_bound")
        ]
        rows.append([name, *map(percent, levels), percent(gaps[-1], "")])
    headings = ["Instance", "NPV over best known", "Bound over best known", "Certified gap"]
    print_table(f"Certified gap in {seconds:g} s", headings, [*rows, ["Mean", "", "", percent(fmean(gaps), "")]])


def proofs(effort):
    rows, seconds = [], effort.seconds(60)
    for name in effort.some((name for name in bench_references() if name.startswith("n10-")), 3):
        instance = shared_instance(f"bench/{name}.json")
        runs = [run(f"exact-{name}", instance, seconds, seed, algorithm=ALGORITHM_EXACT) for seed in effort.seeds]
        proved = f"{sum(figures['optimal'] for figures in runs)} of {len(runs)}"
        mean = {field: fmean(figures[field] for figures in runs) for field in ("seconds", "gap")}
        rows.append([name, proved, f"{mean['seconds']:.1f}", percent(mean["gap"], "")])
    print_table(f"EXACT in {seconds:g} s", ["Instance", "Runs proved", "Seconds", "Gap left"], rows)
