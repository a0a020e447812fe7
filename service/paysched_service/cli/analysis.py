"""What `frontier` and `compare-terms` share: waiting for several solves, here or on a server, and their caveats."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Annotated

import typer

from paysched.v1.analysis_service_pb2 import CompareTermsResponse, TraceFrontierResponse
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.settings_pb2 import Settings
from paysched_service.cli.interrupt import stop_on_interrupt
from paysched_service.cli.progress import warm_up
from paysched_service.cli.terminal import stderr
from paysched_solver.stopping import time_limit

Initial = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Start from this result or schedule.", rich_help_panel="Search")
]


def lead_with_caveats(response: TraceFrontierResponse | CompareTermsResponse, provenance: Provenance) -> None:
    warnings = [*provenance.caveats, *response.warnings]
    response.ClearField("warnings")
    response.warnings.extend(warnings)


@contextmanager
def waiting(what: str, settings: Settings) -> Iterator[None]:
    """A spinner, in a terminal."""
    limit = "" if settings.HasField("max_evaluations") else f", for up to {time_limit(settings):g} s"
    with stderr.status(what + limit) if stderr.is_interactive else nullcontext():
        yield


@contextmanager
def solving_here(what: str, settings: Settings) -> Iterator[Callable[[], bool]]:
    """Gives a `should_stop` that Ctrl-C sets."""
    warm_up()
    stopped = threading.Event()
    with stop_on_interrupt(stopped.set), waiting(what, settings):
        yield stopped.is_set
