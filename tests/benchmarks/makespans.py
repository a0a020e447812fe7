"""AUTO against the published makespans of PSPLIB, MMLIB and RG300."""

import math
from statistics import fmean

from tests.benchmarks.runs import percent, print_table, run
from tests.support.shared import shared_plan, shared_table

SECONDS = {
    "j10.mm": 1,
    "j20.mm": 1,
    "j30.mm": 10,
    "j30.sm": 10,
    "MMLIB50": 10,
    "MMLIB100": 10,
    "j120.sm": 10,
    "RG300": 10,
}


def npv_at(instance, makespan):
    """An NPV that only this makespan, or a shorter one, reaches."""
    return instance.contract.price * math.exp(-instance.contract.discount_rate_per_day * (makespan + 0.5))


def excess(name, best, seconds, seeds):
    """The mean share by which the makespan is over the best known. A run ends when it gets there."""
    instance = shared_plan(f"data/psplib/{name}")
    enough = npv_at(instance, best)
    return fmean(run(name, instance, seconds, seed, enough=enough)["completion_day"] for seed in seeds) / best - 1


def makespans(effort):
    references, rows = shared_table("data/psplib/reference.csv"), []
    for folder, full_seconds in SECONDS.items():
        seconds = effort.seconds(full_seconds)
        names = effort.some((name for name in references if name.startswith(f"{folder}/")), 4)
        over = [excess(name, int(references[name]["best_makespan"]), seconds, effort.seeds) for name in names]
        counts = [sum(share <= limit for share in over) for limit in (0, 0.015)]
        rows.append([folder, f"{seconds:g}", len(names), *counts, percent(fmean(over)), percent(max(over))])
    print_table("Makespans", ["Set", "Seconds", "Files", "At best known", "Within 1.5%", "Mean", "Worst"], rows)
