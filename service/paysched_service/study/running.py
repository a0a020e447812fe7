"""Runs trials on several processes."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait

import paysched_solver
from paysched_service.study.design import Trial
from paysched_service.study.journal import Journal
from paysched_service.study.trial import Measurement, measure


def run_trials(
    trials: Iterable[Trial],
    journal: Journal,
    *,
    processes: int,
    on_done: Callable[[], None],
    should_stop: Callable[[], bool],
) -> None:
    """Adds each trial's measurement to the journal. Once told to stop, it finishes only the trials under way."""
    waiting = deque(sorted(trials, key=lambda trial: trial.pacemaker is not None))
    running: dict[Future[Measurement], Trial] = {}
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _prepare_worker) as pool:
        while True:
            while waiting and len(running) < processes and not should_stop():
                pacemaker = waiting[0].pacemaker
                if pacemaker and pacemaker not in journal:
                    break
                trial = waiting.popleft()
                running[pool.submit(measure, trial, journal[pacemaker].seconds if pacemaker else None)] = trial
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                journal.add(running.pop(future), future.result())
                on_done()


def _prepare_worker() -> None:
    # Ctrl-C reaches the whole process group, but it is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    paysched_solver.warm_up()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
