"""`paysched frontier`."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from paysched.v1 import analysis_service_pb2 as analysis
from paysched.v1.analysis_service_pb2 import TraceFrontierRequest, TraceFrontierResponse
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import OUTCOME_OPTIMAL, STOP_REASON_TIME_LIMIT
from paysched_service.cli.analysis import Initial, lead_with_caveats, solving_here, waiting
from paysched_service.cli.connection import Connection
from paysched_service.cli.errors import NO_SCHEDULE, refused_as
from paysched_service.cli.files import check_output
from paysched_service.cli.notices import print_headlines, proviso
from paysched_service.cli.options import Json
from paysched_service.cli.plans import PlanFile, load_schedule
from paysched_service.cli.search import Search
from paysched_service.cli.summary import print_violations
from paysched_service.cli.terminal import print_json, say, table
from paysched_service.cli.wording import counted, money
from paysched_solver.analysis import trace_frontier
from paysched_solver.model import add_caveats
from paysched_solver.model.limits import MAX_FRONTIER_POINTS

_DOING = "Tracing the frontier"


class Against(StrEnum):
    COMPLETION = "completion"
    FINANCING = "financing"


_TRADE_OFFS = {
    Against.COMPLETION: analysis.TRADE_OFF_COMPLETION_DAY,
    Against.FINANCING: analysis.TRADE_OFF_PEAK_FINANCING,
}


def frontier(
    file: PlanFile,
    search: Search,
    connection: Connection,
    against: Annotated[Against, typer.Option(help="What to trade NPV against.")] = Against.COMPLETION,
    max_points: Annotated[
        int | None, typer.Option(metavar="N", min=2, max=MAX_FRONTIER_POINTS, help="Default: 50.")
    ] = None,
    initial: Initial = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save each point: plan.xlsx gives plan-1.xlsx and so on.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show what finishing sooner, or borrowing less, costs in NPV.

    The time limit is for the whole set of schedules.
    """
    settings = search.settings()
    plan = file.load()
    inputs = [*file.paths, *filter(None, [initial])]
    if out:
        plan.check_export(out, [])
        for number in range(1, (max_points or MAX_FRONTIER_POINTS) + 1):
            check_output(_numbered(out, number), inputs)
    request = TraceFrontierRequest(
        instance=plan.instance,
        settings=settings,
        trade_off=_TRADE_OFFS[against],
        max_points=max_points,
        initial_schedule=load_schedule(initial) if initial else plan.own_dates,
    )
    with refused_as(shows_paths=plan.shows_paths):
        response = _trace(request, connection)
    plan.warn(response.warnings)
    lead_with_caveats(response, plan.provenance)
    if as_json:
        print_json(response)
    else:
        _print(plan.instance, response, against)
    if not response.results:
        raise typer.Exit(NO_SCHEDULE)
    if out:
        for number, result in enumerate(response.results, start=1):
            add_caveats(result, plan.provenance)
            plan.export(result, _numbered(out, number))


def _numbered(path: Path, number: int) -> Path:
    return path.with_stem(f"{path.stem}-{number}")


def _trace(request: TraceFrontierRequest, connection: Connection) -> TraceFrontierResponse:
    if not connection.server:
        with solving_here(_DOING, request.settings) as should_stop:
            return trace_frontier(request, should_stop=should_stop)
    with connection.connect() as client, waiting(_DOING, request.settings):
        return client.trace_frontier(
            request.instance,
            request.settings,
            trade_off=request.trade_off,
            max_points=request.max_points or None,
            initial_schedule=request.initial_schedule if request.HasField("initial_schedule") else None,
        )


def _print(instance: Instance, response: TraceFrontierResponse, against: Against) -> None:
    if not response.results:
        say("No legal schedule was found.", "bold red")
        print_violations(response.obstacles)
        print_headlines(response.warnings)
        return
    aim = "finishing sooner" if against is Against.COMPLETION else "borrowing less"
    say(f"What {aim} costs" + (f", in {instance.currency_code}" if instance.currency_code else ""), "bold")
    print_headlines(response.warnings)
    saved = ">Days sooner" if against is Against.COMPLETION else ">Borrows less"
    headers = ">#", "Completion", ">Peak financing", ">NPV", saved, ">NPV given up"
    say(table(*headers, rows=_rows(response, against)))
    if len(response.results) == 1:
        say(f"No way of {aim} was found.")
    if all(result.outcome == OUTCOME_OPTIMAL for result in response.results):
        say(f"Each schedule is proved to be the best at its point{proviso(response.warnings)}.", "dim")
    if response.stop_reason == STOP_REASON_TIME_LIMIT:
        say(f"Time ran out after {counted(len(response.results), 'point')}; a longer --time-limit may add more.", "dim")


def _rows(response: TraceFrontierResponse, against: Against) -> Iterator[tuple[str, ...]]:
    best = response.results[0].evaluation
    for number, result in enumerate(response.results, start=1):
        one = result.evaluation
        if against is Against.COMPLETION:
            saved = f"{best.completion_day - one.completion_day:,}"
        else:
            saved = money(best.peak_financing - one.peak_financing)
        change = (saved, money(best.npv - one.npv)) if number > 1 else ("", "")
        completion = one.completion_date or f"day {one.completion_day}"
        yield str(number), completion, money(one.peak_financing), money(one.npv), *change
