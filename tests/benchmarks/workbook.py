"""Processor and wall time of reading a large plan's workbook, solving it, and writing the result.

python -m tests.benchmarks.workbook [ACTIVITIES]
"""

import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from paysched.v1.plan_service_pb2 import ExportPlanRequest, File, ImportPlanRequest, PlanSource
from paysched.v1.settings_pb2 import Settings
from paysched_plans.exporting import export_plan
from paysched_plans.importing import import_plan
from paysched_solver import solve, warm_up

SEARCH_SECONDS = 2


@contextmanager
def timed(step):
    processor, wall = time.process_time(), time.perf_counter()
    yield
    print(f"| {step} | {time.process_time() - processor:.1f} | {time.perf_counter() - wall:.1f} |", flush=True)


def generated(activities):
    """Made in another process, so that its memory is not this one's."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.xlsx")
        command = ["generate", "--activities", str(activities), "--contract", "realistic", "--out", str(path)]
        subprocess.run([sys.executable, "-m", "paysched_service.cli", *command], check=True, capture_output=True)
        return File(name=path.name, content=path.read_bytes())


def main(activities=20_000):
    file = generated(activities)
    warm_up()
    print("| Step | Processor (s) | Wall (s) |\n|---|---|---|")
    with timed("In all"):
        with timed("Read"):
            plan = import_plan(ImportPlanRequest(source=PlanSource(file=file)))
        with timed(f"Solve for {SEARCH_SECONDS} s"):
            settings = Settings(time_limit_seconds=SEARCH_SECONDS, threads=1)
            result = solve(plan.instance, settings, provenance=plan.provenance)
        with timed("Write"):
            export_plan(ExportPlanRequest(name="result.xlsx", instance=plan.instance, result=result))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
