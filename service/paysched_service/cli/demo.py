"""`paysched demo`."""

import asyncio
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from paysched_client import Client
from paysched_service.cli.errors import UNREACHABLE, CommandError
from paysched_service.cli.progress import SolveProgress, warm_up
from paysched_service.cli.search import Search
from paysched_service.cli.solve import follow
from paysched_service.cli.summary import print_summary
from paysched_service.cli.terminal import note, say
from paysched_service.example import example_instance

if TYPE_CHECKING:
    from paysched_service.server import Server


def demo(
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="How long to search.")] = 5,
    dashboard: Annotated[bool, typer.Option("--dashboard", help="Keep serving, to show it in a browser.")] = False,
) -> None:
    """Start a server, and solve an example building project on it.

    The server takes free ports on this machine and leaves nothing behind.
    """
    settings = Search(time_limit=time_limit).settings()
    instance = example_instance()
    warm_up()
    with _passing_server() as server, Client(str(server.grpc_address)) as client:
        note(f"Started a server on {server.grpc_address}; solving {len(instance.activities)} activities on it.")
        job = client.create_job(instance, settings)
        if dashboard:
            note(f"Watch it at {server.http_url}/#/jobs/{job.id}")
        job = follow(client.watch_job(job.id), SolveProgress(time_limit, instance.currency_code))
        if not job.HasField("result"):
            raise CommandError(job.error or "the solve was stopped before it began", UNREACHABLE)
        note()
        print_summary(instance, job.result)
        say()
        if dashboard:
            _hold(f"The dashboard is at {server.http_url}/#/jobs/{job.id} until you press Ctrl-C.")
        else:
            say(f"To see this in the dashboard:  {_program()} demo --dashboard", "bold")
            say(f"To bring your own plans:       {_program()} serve, then open http://127.0.0.1:8080")


@contextmanager
def _passing_server() -> Iterator["Server"]:
    """A server on a thread of this process, so that it cannot outlive the demo."""
    from paysched_service.config import Config
    from paysched_service.logs import configure_logging
    from paysched_service.server import serving

    started: Future[Server] = Future()
    finished = threading.Event()

    async def serve(config: Config) -> None:
        async with serving(config) as server:
            started.set_result(server)
            await asyncio.to_thread(finished.wait)

    configure_logging("error")
    with tempfile.TemporaryDirectory(prefix="paysched-demo-") as folder, ThreadPoolExecutor(1) as thread:
        # Built without reading PAYSCHED_* variables, which may point at a real database.
        config = Config.model_construct(port=0, http_port=0, data_dir=Path(folder), shutdown_grace_seconds=0)
        try:
            ended: Future[Any] = thread.submit(asyncio.run, serve(config))
            wait([started, ended], return_when=FIRST_COMPLETED)
            if not started.done():
                raise CommandError(f"the server did not start: {ended.exception()}", UNREACHABLE)
            yield started.result()
        finally:
            finished.set()


def _hold(message: str) -> None:
    """Waits for Ctrl-C or `kill`, either of which is the ordinary way out and so must still tidy up."""
    with suppress(KeyboardInterrupt):
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)
        say(message, "bold")
        threading.Event().wait()


def _program() -> str:
    """How to run this program again: after `make demo`, it is not on the PATH."""
    script = Path(sys.argv[0])
    return "paysched" if shutil.which("paysched") or script.stem != "paysched" else str(script)
