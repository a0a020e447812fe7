"""Holds the algorithms against each other, on random instances that are built around a legal schedule.

    python -m tests.benchmarks.cross_check --count 1000 --first-seed 0

No algorithm sees the planted schedule. A result's bound is never below its own NPV, so a false bound shows only beside
another run's schedule or the planted one.
"""

import argparse
import sys
import traceback
from collections import Counter
from unittest.mock import patch

from paysched.v1 import result_pb2, settings_pb2
from paysched.v1.settings_pb2 import Settings
from paysched_solver import InvalidInputError, evaluate, solve
from paysched_solver.model.optimality import OPTIMALITY_GAP
from tests.support.planted import planted

ALGORITHMS = {
    "AUTO": settings_pb2.ALGORITHM_AUTO,
    "EXACT": settings_pb2.ALGORITHM_EXACT,
    "GA": settings_pb2.ALGORITHM_GA,
    "SA": settings_pb2.ALGORITHM_SA,
}


def solve_by_each(instance, settings):
    """The results by algorithm. EXACT has none if the instance is too large for it."""
    results = {}
    for name, algorithm in ALGORITHMS.items():
        settings.algorithm = algorithm
        try:
            # AUTO would hand a tiny instance to EXACT.
            with patch("paysched_solver.solving.is_tiny", return_value=False):
                results[name] = solve(instance, settings)
        except InvalidInputError:
            if name != "EXACT":
                raise
    return results


def contradictions(instance, schedule, results):
    """What is wrong with some results, given a legal schedule."""
    npvs = {"the planted schedule": evaluate(instance, schedule).npv}
    for name, result in results.items():
        if result.outcome == result_pb2.OUTCOME_INFEASIBLE:
            yield f"{name} says that no schedule exists"
        if "withdrawn" in result.no_bound_reason:
            yield f"{name}'s bound fell below its own schedule"
        if not result.HasField("schedule"):
            continue
        evaluation = evaluate(instance, result.schedule)
        if not evaluation.legal:
            yield f"{name}'s schedule is not legal: {evaluation.violations[0].message}"
        elif evaluation != result.evaluation:
            yield f"{name}'s evaluation is not that of its schedule"
        else:
            npvs[f"{name}'s schedule"] = evaluation.npv
    whose, best = max(npvs.items(), key=lambda item: item[1])
    for name, result in results.items():
        if result.HasField("upper_bound") and result.upper_bound < best - OPTIMALITY_GAP * max(1, abs(best)):
            yield f"{name}'s bound, {result.upper_bound:.6f}, is below the NPV of {whose}, {best:.6f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=100, help="instances to try")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--evaluations", type=int, default=20_000, help="the limit of each run")
    parser.add_argument("--seconds", type=float, default=2, help="the time limit of each run")
    parser.add_argument("--without-part-5", action="store_true")
    options = parser.parse_args()
    failed, tally = [], {name: Counter() for name in ALGORITHMS}
    for seed in range(options.first_seed, options.first_seed + options.count):
        instance, schedule = planted(seed, part_5=not options.without_part_5)
        settings = Settings(seed=seed, max_evaluations=options.evaluations, time_limit_seconds=options.seconds)
        try:
            results = solve_by_each(instance, settings)
            faults = list(contradictions(instance, schedule, results))
        except Exception:
            results, faults = {}, [traceback.format_exc()]
        for name, result in results.items():
            tally[name].update(runs=1, schedules=result.HasField("schedule"), bounds=result.HasField("upper_bound"))
            tally[name].update(proofs=result.outcome == result_pb2.OUTCOME_OPTIMAL)
        for fault in faults:
            print(f"seed {seed}: {fault}", flush=True)
        failed += [seed] * bool(faults)
    for name, counts in tally.items():
        print(f"{name:5}", ", ".join(f"{count:,d} {what}" for what, count in counts.items()))
    print(f"{options.count - len(failed):,} of {options.count:,} passed" + (f"; not seeds {failed}" if failed else ""))
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
