"""`paysched compare-terms`."""

from copy import deepcopy
from pathlib import Path
from typing import Annotated

import typer

from paysched.v1.analysis_service_pb2 import CandidateTerms, CompareTermsRequest, CompareTermsResponse, TermsOutcome
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched.v1.result_pb2 import OUTCOME_OPTIMAL
from paysched_plans.api import read_source
from paysched_plans.protojson import to_json
from paysched_service.cli.analysis import Initial, lead_with_caveats, solving_here, waiting
from paysched_service.cli.connection import Connection
from paysched_service.cli.errors import NO_SCHEDULE, blaming, refused_as
from paysched_service.cli.notices import print_headlines
from paysched_service.cli.options import Json
from paysched_service.cli.plans import LoadedPlan, PlanFile, load_schedule
from paysched_service.cli.search import Search
from paysched_service.cli.summary import print_violations
from paysched_service.cli.terminal import print_json, say, table
from paysched_service.cli.wording import money
from paysched_solver import analysis

_DOING = "Solving under each set of terms"
_TODAY = "today's terms"


def compare_terms(
    file: PlanFile,
    candidates: Annotated[
        list[Path], typer.Argument(metavar="CANDIDATE...", help="Terms files, each with what it changes from today's.")
    ],
    search: Search,
    connection: Connection,
    initial: Initial = None,
    as_json: Json = False,
) -> None:
    """Show what other payment terms are worth to the contractor and to the employer.

    The time limit is for the whole comparison.
    """
    settings = search.settings()
    plan = file.load()
    today = File(name="today.json", content=to_json(plan.instance).encode())
    request = CompareTermsRequest(
        instance=plan.instance,
        settings=settings,
        candidates=[_candidate(plan, today, path, candidates) for path in candidates],
        initial_schedule=load_schedule(initial) if initial else plan.own_dates,
        provenance=plan.provenance,
    )
    with refused_as(shows_paths=plan.shows_paths):
        response = _compare(request, connection)
    plan.warn(response.warnings)
    lead_with_caveats(response, plan.provenance)
    if as_json:
        print_json(response)
    else:
        _print(plan.instance, response)
    if not any(outcome.result.HasField("schedule") for outcome in (response.current, *response.candidates)):
        raise typer.Exit(NO_SCHEDULE)


def _candidate(plan: LoadedPlan, today: File, path: Path, all_paths: list[Path]) -> CandidateTerms:
    """Today's instance with one terms file laid over it."""
    terms = PlanFile(path).source().file
    with blaming(path, shows_paths=plan.shows_paths):
        imported = read_source(PlanSource(file=today, terms=terms))
    plan.warn(imported.warnings)
    namesakes = [other for other in all_paths if other.stem == path.stem]
    name = Path(terms.name).stem if len(namesakes) == 1 else f"{path.parent.name}/{terms.name}".lstrip("/")
    # Sending only the contract keeps a large plan's request small.
    same_but_for_contract = deepcopy(plan.instance)
    same_but_for_contract.contract.CopyFrom(imported.instance.contract)
    if same_but_for_contract == imported.instance:
        return CandidateTerms(name=name, contract=imported.instance.contract)
    return CandidateTerms(name=name, instance=imported.instance)


def _compare(request: CompareTermsRequest, connection: Connection) -> CompareTermsResponse:
    if not connection.server:
        with solving_here(_DOING, request.settings) as should_stop:
            return analysis.compare_terms(request, should_stop=should_stop)
    start = request.initial_schedule if request.HasField("initial_schedule") else None
    with connection.connect() as client, waiting(_DOING, request.settings):
        return client.compare_terms(
            request.instance,
            request.candidates,
            request.settings,
            initial_schedule=start,
            provenance=request.provenance,
        )


def _print(instance: Instance, response: CompareTermsResponse) -> None:
    outcomes = [response.current, *response.candidates]
    say("NPV to each side" + (f", in {instance.currency_code}" if instance.currency_code else ""), "bold")
    print_headlines(response.warnings)
    say(table("Terms", ">Contractor", ">Change", ">Employer", ">Change", "", rows=map(_row, outcomes)))
    if any(outcome.both_better_off for outcome in outcomes):
        say("* Both sides are better off than under today's terms.")
    elif response.current.result.HasField("schedule"):
        say("No candidate leaves both sides better off.")
    if compared := [outcome for outcome in response.candidates if outcome.HasField("contractor_gain")]:
        say()
        say("Where each change comes from", "bold")
        headers = "Terms", "", ">Contractor", ">Employer"
        say(table(*headers, rows=[row for outcome in compared for row in _effect_rows(outcome)]))
    if any(one.of_replanning.contractor_gain and one.result.outcome != OUTCOME_OPTIMAL for one in compared):
        say(
            "Another search may re-plan differently. That moves the employer's figure more than the contractor's.",
            "dim",
        )
    for outcome in outcomes:
        if not outcome.result.HasField("schedule"):
            say(f"No schedule was found under {outcome.name or _TODAY}:", "red")
            print_violations(outcome.result.obstacles)


def _effect_rows(outcome: TermsOutcome) -> list[tuple[str, ...]]:
    if not outcome.HasField("on_todays_schedule"):
        return [(outcome.name, "today's schedule breaks these terms")]
    parts = (
        (outcome.name, "on today's schedule", outcome.on_todays_schedule),
        ("", "from re-planning", outcome.of_replanning),
    )
    return [
        (name, part, money(effect.contractor_gain, signed=True), money(effect.employer_gain, signed=True))
        for name, part, effect in parts
    ]


def _row(outcome: TermsOutcome) -> tuple[str, ...]:
    name, evaluation = outcome.name or _TODAY, outcome.result.evaluation
    if not outcome.result.HasField("schedule"):
        return name, "no schedule"
    gains = [money(gain, signed=True) for gain in (outcome.contractor_gain, outcome.employer_gain)]
    ours, theirs = gains if outcome.HasField("contractor_gain") else ("", "")
    return name, money(evaluation.npv), ours, money(evaluation.employer_npv), theirs, "*" * outcome.both_better_off
