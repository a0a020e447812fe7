"""Signs of life on standard error: a live bar in a terminal, an occasional line anywhere else."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Self

from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

import paysched_solver
from paysched.v1.event_pb2 import ProgressEvent
from paysched_service.cli.terminal import note, plain, stderr
from paysched_service.cli.wording import money
from paysched_solver.model.optimality import gap_shares

_BAR_WIDTH = 20
_FIRST_LINE_SECONDS = 1
_LONGEST_SILENCE_SECONDS = 60


class _Status:
    """A bar and a line of text. In a log it prints the text at growing intervals, so that a long run stays short."""

    def __init__(self) -> None:
        self._live = Live(console=stderr, transient=True, refresh_per_second=10, redirect_stdout=False)
        self._began = time.monotonic()
        self._next_line_seconds: float = _FIRST_LINE_SECONDS

    def __enter__(self) -> Self:
        if stderr.is_interactive:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def update(self, text: str, share_done: float | None) -> None:
        if stderr.is_interactive:
            line = Table.grid(padding=(0, 1))
            line.add_column(width=_BAR_WIDTH)
            line.add_column(no_wrap=True, max_width=max(stderr.width - _BAR_WIDTH - 2, 1))
            line.add_row(ProgressBar(None if share_done is None else 1, share_done or 0, _BAR_WIDTH), plain(text))
            self._live.update(line)
        elif (seconds := time.monotonic() - self._began) >= self._next_line_seconds:
            self._next_line_seconds = seconds + min(seconds, _LONGEST_SILENCE_SECONDS)
            note(text)


class SolveProgress(_Status):
    """Shows a search's events against its time limit, or against its evaluation limit if that is nearer."""

    def __init__(self, time_limit_seconds: float, currency: str = "", max_evaluations: int = 0) -> None:
        super().__init__()
        self._time_limit_seconds = time_limit_seconds
        self._currency = currency
        self._max_evaluations = max_evaluations
        self.update("Waiting to start", None)

    def show(self, event: ProgressEvent) -> None:
        if not (event.elapsed_seconds or event.evaluations):
            return
        shares = ((event.elapsed_seconds, self._time_limit_seconds), (event.evaluations, self._max_evaluations))
        share_done = max((done / limit for done, limit in shares if limit), default=None)
        self.update("  ".join(self._parts(event)), share_done)

    def _parts(self, event: ProgressEvent) -> Iterator[str]:
        yield f"{event.elapsed_seconds:.1f} s"
        if event.HasField("stage"):
            yield event.stage.name
            return
        yield f"NPV {money(event.best_npv, self._currency)}" if event.HasField("best_npv") else "no schedule yet"
        if event.HasField("upper_bound") and event.HasField("best_npv"):
            amount = max(event.upper_bound - event.best_npv, 0)
            share = gap_shares(amount, 0, event.price)  # The line has no room for the share of the NPV.
            yield f"gap {money(amount, self._currency)}" + (f" ({share})" if share else "")
        if event.HasField("generation"):
            yield f"generation {event.generation.number:,}"
        yield f"{event.evaluations:,} tried"
        if event.HasField("temperature"):
            yield f"temperature {event.temperature.value:,.4g}"


@contextmanager
def counter(description: str, total: int) -> Iterator[Callable[[], None]]:
    """A bar for a known number of steps. Call what it gives after each one."""
    done = 0

    def advance() -> None:
        nonlocal done
        done += 1
        status.update(f"{description}: {done:,} of {total:,}", done / max(total, done))

    with _Status() as status:
        status.update(description, 0)
        yield advance


def warm_up() -> None:
    """Loads the search kernels, and says so if they must first be compiled."""
    paysched_solver.warm_up(lambda: note("Compiling the search kernels. This happens once and takes about 30 s."))
