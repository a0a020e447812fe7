"""This checkout against an earlier commit, in turns in one run, so that both meet the same machine.

    python -m tests.benchmarks.against_commit 7a1aa92 --part npv

Let nothing else run meanwhile.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import fmean

from paysched.v1.schedule_pb2 import Schedule
from tests.benchmarks import makespans, npv
from tests.benchmarks.runs import above, bench_references, percent, print_table, refereed
from tests.support.shared import ROOT, shared_instance, shared_plan, shared_table

# It uses only the public face, which every commit has.
SOLVER = """
import json, sys
from paysched.v1.instance_pb2 import Instance
from paysched.v1.settings_pb2 import Settings
from paysched_solver import solve, warm_up

warm_up()
print(flush=True)
for line in sys.stdin:
    instance, seconds, seed, enough = json.loads(line)
    seen = []
    result = solve(
        Instance.FromString(bytes.fromhex(instance)),
        Settings(time_limit_seconds=seconds, seed=seed, progress_interval_seconds=0.03),
        on_progress=lambda event: seen.append(event.HasField("best_npv") and event.best_npv >= enough),
        should_stop=lambda: any(seen[-1:]),
    )
    rate = result.statistics.evaluations / result.statistics.elapsed_seconds
    print(json.dumps([result.schedule.SerializeToString().hex(), rate, result.gap]), flush=True)
"""


class Version:
    """A solver in a process of its own, which starts with no compiled kernels."""

    def __init__(self, root, stack):
        cache = stack.enter_context(tempfile.TemporaryDirectory())
        paths = os.pathsep.join(str(Path(root) / name) for name in ("solver", "protos"))
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-c", SOLVER],
            env=os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": cache},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self._process = stack.enter_context(process)
        process.stdout.readline()
        self.compile_seconds = time.perf_counter() - started

    def solve(self, instance, seconds, seed, enough=math.inf):
        print(
            json.dumps([instance.SerializeToString().hex(), seconds, seed, enough]),
            file=self._process.stdin,
            flush=True,
        )
        schedule, rate, gap = json.loads(self._process.stdout.readline())
        figures = refereed(instance, Schedule.FromString(bytes.fromhex(schedule)))
        return {"npv": figures["npv"], "days": figures["completion_day"], "rate": rate, "gap": gap}


def in_turns(versions, instance, seconds, seeds, enough=math.inf):
    """For each version, each figure by seed."""
    runs = [[version.solve(instance, seconds, seed, enough) for version in versions] for seed in seeds]
    return [{name: [run[name] for run in own] for name in own[0]} for own in zip(*runs, strict=True)]


def speed(versions, seeds):
    yield ["First compile, s", *(f"{version.compile_seconds:.1f}" for version in versions)]
    for name in ("care-home-crews", "building-free"):
        before, after = (own["rate"] for own in in_turns(versions, shared_instance(f"real/{name}.json"), 5, seeds))
        ratios = [new / old for old, new in zip(before, after, strict=True)]
        yield [
            f"{name}, evaluations a second",
            f"{fmean(before):,.0f}",
            f"{fmean(after):,.0f} (at worst {min(ratios):.1f} times)",
        ]


def npvs(versions, seeds):
    shares = []
    for name, reference in bench_references().items():
        instance = shared_instance(f"bench/{name}.json")
        some = seeds[: 1 if len(instance.activities) > 120 else None]
        runs = in_turns(versions, instance, npv.SECONDS[len(instance.activities)], some)
        shares.append([above(own["npv"], reference["best_known_npv"]) for own in runs])
        yield [
            name,
            *(f"{percent(share)}, gap {fmean(own['gap']):.2%}" for share, own in zip(shares[-1], runs, strict=True)),
        ]
    yield ["Mean", *(percent(fmean(column)) for column in zip(*shares, strict=True))]


def lengths(versions, seeds):
    references = shared_table("data/psplib/reference.csv")
    for folder, seconds in makespans.SECONDS.items():
        shares = []
        for name in (name for name in references if name.startswith(f"{folder}/")):
            instance, best = shared_plan(f"data/psplib/{name}"), int(references[name]["best_makespan"])
            runs = in_turns(versions, instance, seconds, seeds, makespans.npv_at(instance, best))
            shares.append([above(own["days"], best) for own in runs])
        columns = zip(*shares, strict=True)
        yield [folder, *(f"{percent(fmean(column))}, at worst {percent(max(column))}" for column in columns)]


PARTS = {"speed": speed, "npv": npvs, "makespans": lengths}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commit")
    parser.add_argument("--part", action="append", choices=PARTS, help="only this table; may be repeated")
    parser.add_argument("--seeds", type=int, default=3, help="projects of over 120 activities get one")
    arguments = parser.parse_args()
    with ExitStack() as stack:
        earlier = stack.enter_context(tempfile.TemporaryDirectory())
        archive = subprocess.run(
            ["git", "archive", arguments.commit, "solver", "protos"], cwd=ROOT, check=True, capture_output=True
        )
        subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
        versions = [Version(root, stack) for root in (earlier, ROOT)]
        for part in arguments.part or PARTS:
            print_table(
                part, ["", arguments.commit, "This checkout"], list(PARTS[part](versions, range(arguments.seeds)))
            )


if __name__ == "__main__":
    main()
