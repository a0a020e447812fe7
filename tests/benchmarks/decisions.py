"""What few decisions keep of the gain on real plans, what tidying leaves and costs, and how far seeds agree.

python -m tests.benchmarks.decisions [PLAN ...] [--seconds 10] [--only crews|free|seeds]
"""

import argparse
import time
from contextlib import contextmanager
from itertools import accumulate
from statistics import mean
from unittest.mock import patch

from google.protobuf import json_format

from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import Settings
from paysched_solver import solve, warm_up
from paysched_solver.decisions.review import Review
from tests.benchmarks.runs import print_table, refereed, remembered
from tests.support.decisions import needless_stops, stops
from tests.support.shared import shared, shared_instance

PLANS = ("care-home", "care-home-under-way", "building", "house", "fit-out", "frame", "roads", "hotel")
SEEDED_PLANS = ("care-home", "building")
COUNTS = (5, 10, 20)


def load(plan, kind):
    own = json_format.Parse(shared(f"real/{plan}.own.json").read_text(), Schedule())
    return shared_instance(f"real/{plan}-{kind}.json"), own


@contextmanager
def timed(method, seconds):
    """Adds the time of each call of that method of `Review` to the list."""
    original = getattr(Review, method)

    def call(*arguments):
        started = time.perf_counter()
        answer = original(*arguments)
        seconds.append(time.perf_counter() - started)
        return answer

    with patch.object(Review, method, call):
        yield


def few_changes(plan, seconds):
    instance, own = load(plan, "crews")

    def gain(most):
        result = solve(instance, Settings(time_limit_seconds=seconds, max_changes=most), baseline_schedule=own)
        refereed(instance, result)
        assert most is None or result.gain.step_count <= most
        return result.gain

    free = gain(None)
    steps = accumulate(len(decision.steps) for decision in free.decisions)
    running = [(0.0, 0), *zip((decision.running_gain for decision in free.decisions), steps, strict=True)]
    return {
        "gain": free.npv,
        "steps": free.step_count,
        "first": [running[min(count, len(running) - 1)] for count in COUNTS],
        "listed": [max(npv for npv, steps in running if steps <= count) for count in COUNTS],
        "best": [gain(count).npv if free.step_count > count else free.npv for count in COUNTS],
    }


def tidiness(plan, seconds):
    instance, own = load(plan, "free")
    events, tidying, listing = [], [], []
    with timed("tidied", tidying), timed("add_decisions", listing):
        result = solve(instance, Settings(time_limit_seconds=seconds), baseline_schedule=own, on_progress=events.append)
    refereed(instance, result)
    return {
        "stops": len(list(stops(instance, result.schedule))),
        "needless": len(needless_stops(instance, result.schedule)),
        "added": result.evaluation.npv - events[-1].best_npv,
        "rounding": 1e-10 * result.evaluation.price,
        "tidying": sum(tidying) / seconds,
        "listing": sum(listing) / seconds,
    }


def agreement(plan, seconds):
    """With a planner's default `min_change_gain`."""
    instance, own = load(plan, "free")
    given = {"baseline_schedule": own, "provenance": Provenance(planners_file=True)}
    results = [solve(instance, Settings(time_limit_seconds=seconds, seed=seed), **given) for seed in range(5)]
    return {
        "found": [result.gain.npv + result.gain.npv_given_up for result in results],
        "gain": [result.gain.npv for result in results],
        "overdraft": [result.evaluation.peak_financing for result in results],
    }


def print_agreement(figures):
    rows = [
        [plan, *(f"{mean(values):,.0f} ({min(values):,.0f} to {max(values):,.0f})" for values in each.values())]
        for plan, each in figures.items()
    ]
    print_table("Five seeds: mean and range", ["Plan", "Gain found", "Gain kept", "Overdraft"], rows)


def print_few_changes(figures):
    rows = []
    for plan, each in figures.items():
        gain = each["gain"]
        first = [f"{npv / gain:.0%} ({steps})" if gain else "" for npv, steps in each["first"]]
        pairs = zip(each["listed"], each["best"], strict=True)
        limited = [f"{listed / gain:.0%}, {best / gain:.0%}" if gain else "" for listed, best in pairs]
        rows.append([plan, f"{gain:,.0f}", f"{each['steps']:,}", *first, *limited])
    shares = [f"{count} {name}" for name in ("decisions", "steps") for count in COUNTS]
    print_table("The gain that few decisions keep", ["Plan", "Gain", "Steps", *shares], rows)


def print_tidiness(figures):
    """Returns the plans on which a claim fails."""
    rows = [
        [plan, f"{each['stops']:,}", f"{each['needless']:,}", f"{each['added']:z,.2f}"]
        + [f"{each[name]:.1%}" for name in ("tidying", "listing")]
        for plan, each in figures.items()
    ]
    print_table("Tidying", ["Plan", "Stops", "Needless", "NPV added", "Tidying", "Listing"], rows)
    return [
        plan
        for plan, each in figures.items()
        if each["needless"] or each["added"] < -each["rounding"] or each["tidying"] > 0.1
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", nargs="*", metavar="PLAN", help=", ".join(PLANS))
    parser.add_argument("--seconds", type=float, default=10, help="The time limit of each solve.")
    parser.add_argument("--only", choices=["crews", "free", "seeds"])
    options = parser.parse_args()
    warm_up()

    def measured(measure, plans=PLANS):
        name, seconds = f"decisions-{measure.__name__}", options.seconds
        return {
            plan: remembered(f"{name}-{plan}-{seconds:g}", lambda plan=plan: measure(plan, seconds))
            for plan in options.plans or plans
        }

    if options.only in (None, "crews"):
        print_few_changes(measured(few_changes))
    if options.only in (None, "seeds"):
        print_agreement(measured(agreement, SEEDED_PLANS))
    if options.only in (None, "free") and (failed := print_tidiness(measured(tidiness))):
        raise SystemExit(
            f"A stop was needless, or tidying lost NPV or took over a tenth of the time: {', '.join(failed)}"
        )


if __name__ == "__main__":
    main()
