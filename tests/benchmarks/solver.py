"""Prints the tables of docs/benchmarks.md. Let nothing else run meanwhile."""

import argparse
import shutil

from tests.benchmarks import bounds, credit, makespans, npv, outside, real, set_up, speed
from tests.benchmarks.runs import OUT, Effort
from tests.support.shared import SHARED

PARTS = {
    "real": real.real_plans,
    "outside": outside.published_values,
    "npv": npv.side_by_side,
    "gaps": bounds.certified_gaps,
    "proofs": bounds.proofs,
    "makespans": makespans.makespans,
    "credit": credit.credit_limits,
    "scaling": speed.scaling,
    "set-up": set_up.set_up,
    "durations": speed.durations,
    "threads": speed.threads,
    "decoder": speed.decoder,
    "compiling": speed.compiling,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", action="append", choices=PARTS, help="only this table; may be repeated")
    parser.add_argument("--quick", action="store_true", help="fewer instances, one seed, and a fifth of the time")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--rivals-up-to", type=float, default="inf", metavar="ACTIVITIES", help="above it, only AUTO")
    parser.add_argument("--resume", action="store_true", help="keep the runs that an earlier call made")
    arguments = parser.parse_args()
    if not SHARED.is_dir():
        print("Skipped: the benchmarks need the reference data in ../shared.")
        return
    if not arguments.resume:
        shutil.rmtree(OUT, ignore_errors=True)
    for part in arguments.part or PARTS:
        PARTS[part](Effort(range(1 if arguments.quick else arguments.seeds), arguments.quick, arguments.rivals_up_to))


if __name__ == "__main__":
    main()
