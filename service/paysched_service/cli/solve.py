"""`paysched solve`."""

import threading
from typing import Any, Final, TypeVar

import typer

import paysched_solver
from paysched.v1.result_pb2 import Result
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched_client import Stream
from paysched_service.cli.connection import Connection
from paysched_service.cli.errors import NO_SCHEDULE, refused_as
from paysched_service.cli.interrupt import stop_on_interrupt
from paysched_service.cli.options import Json, Out
from paysched_service.cli.plans import PlanFile
from paysched_service.cli.progress import SolveProgress, warm_up
from paysched_service.cli.search import Changes, Search, Start
from paysched_service.cli.summary import beside_summary, print_summary
from paysched_service.cli.terminal import print_json
from paysched_solver.stopping import time_limit

Answer = TypeVar("Answer")


def solve(
    file: PlanFile,
    search: Search,
    changes: Changes,
    start: Start,
    connection: Connection,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Find the schedule with the highest NPV.

    The search runs here, or on a server if one is named. Ctrl-C ends it and keeps the best schedule so far.
    """
    settings = search.settings(changes)
    plan = file.load()
    request = start.request(plan, settings)
    if out:
        plan.check_export(out, [*file.paths, *start.paths])
    with refused_as(shows_paths=plan.shows_paths):
        result = _solve_there(request, connection) if connection.server else _solve_here(request)
    plan.warn(beside_summary(result, as_json=as_json))
    try:
        if as_json:
            print_json(result)
        else:
            print_summary(plan.instance, result)
    finally:
        if out:
            plan.export(result, out)
    if not result.HasField("schedule"):
        raise typer.Exit(NO_SCHEDULE)


def follow(stream: Stream[Answer], bar: SolveProgress) -> Answer:
    """Shows the progress of work on a server, and gives its answer."""
    with stream, stop_on_interrupt(stream.stop), bar:
        for event in stream:
            bar.show(event)
        return stream.result()


def _solve_there(request: SolveRequest, connection: Connection) -> Result:
    with connection.connect() as client:
        return follow(client.start_solve(request.instance, request.settings, **optional(request)), _progress(request))


def _solve_here(request: SolveRequest) -> Result:
    warm_up()
    stopped = threading.Event()
    with stop_on_interrupt(stopped.set), _progress(request) as bar:
        return paysched_solver.solve(
            request.instance, request.settings, **optional(request), on_progress=bar.show, should_stop=stopped.is_set
        )


def optional(request: SolveRequest) -> dict[str, Any]:
    """A request's optional parts, as the keyword arguments of a solve."""
    names: Final = ("initial_schedule", "baseline_schedule", "provenance")
    return {name: getattr(request, name) if request.HasField(name) else None for name in names}


def _progress(request: SolveRequest) -> SolveProgress:
    settings = request.settings
    return SolveProgress(time_limit(settings), request.instance.currency_code, settings.max_evaluations)
