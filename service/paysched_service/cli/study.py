"""`paysched study`."""

import math
import threading
import time
from concurrent.futures import BrokenExecutor
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from paysched_service.cli.errors import CommandError
from paysched_service.cli.files import check_output, write_output
from paysched_service.cli.generate import make_folder
from paysched_service.cli.interrupt import stop_on_interrupt
from paysched_service.cli.progress import counter, warm_up
from paysched_service.cli.terminal import note, say
from paysched_service.study.design import Scope, Trial
from paysched_service.study.journal import Journal
from paysched_solver.generator import Size


def study(
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="For the runs, tables and charts.")] = Path("study"),
    quick: Annotated[bool, typer.Option("--quick", help="Only 3 projects of each size.")] = False,
    size: Annotated[list[Size] | None, typer.Option(help="Only this group. Repeatable.")] = None,
    processes: Annotated[int | None, typer.Option(metavar="N", min=1, max=256, help="Default: all cores.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", min=0, help="Pause after this long.")] = None,
) -> None:
    """Repeat the paper's study of GA and SA on 108 generated projects.

    Each solve is saved as it ends. After Ctrl-C or a pause, the same command goes on from there.
    """
    if not (find_spec("scipy") and find_spec("matplotlib")):
        raise CommandError("the study needs SciPy and Matplotlib: install paysched with its extra, paysched[study]")
    scope = Scope(sizes=tuple(one for one in Size if not size or one in size))
    scope = scope.quick() if quick else scope
    make_folder(out)
    path = out / "runs.jsonl"
    check_output(path)
    try:
        journal = Journal(path)
        if waiting := [trial for trial in scope.trials() if trial not in journal]:
            _run(waiting, journal, processes, math.inf if time_limit is None else time_limit)
    except OSError as error:
        raise CommandError(f"cannot use {path}: {error.strerror}") from error
    except BrokenExecutor as error:
        raise CommandError("a solving process was killed; run the same command to go on") from error
    if left := sum(trial not in journal for trial in waiting):
        note(f"Paused with {left:,} of {len(scope.trials()):,} solves to go. Run the same command to go on.")
    else:
        _publish(scope, journal, out)


def _run(trials: list[Trial], journal: Journal, processes: int | None, seconds: float) -> None:
    from paysched_service.config import available_cores
    from paysched_service.study.running import run_trials

    warm_up()
    stopped, end = threading.Event(), time.monotonic() + seconds
    with stop_on_interrupt(stopped.set), counter("Solving", len(trials)) as advance:
        run_trials(
            trials,
            journal,
            processes=processes or available_cores(),
            on_done=advance,
            should_stop=lambda: stopped.is_set() or time.monotonic() >= end,
        )


def _publish(scope: Scope, journal: Journal, folder: Path) -> None:
    from paysched_service.study.charts import charts
    from paysched_service.study.findings import Findings
    from paysched_service.study.report import headlines, report

    findings = Findings(scope, journal)
    for name, content in {"results.md": report(findings).encode(), **charts(findings)}.items():
        write_output(folder / name, content)
    for line in headlines(findings):
        say(line)
    note(f"Saved the tables and charts: {folder / 'results.md'}")
