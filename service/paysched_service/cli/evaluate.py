"""`paysched evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.instance_pb2 import Instance
from paysched_plans.sheets.summary import cash_name
from paysched_service.cli.errors import NO_SCHEDULE, CommandError, blaming
from paysched_service.cli.notices import print_headlines
from paysched_service.cli.options import Json
from paysched_service.cli.plans import PlanFile, load_schedule
from paysched_service.cli.summary import figures, print_violations
from paysched_service.cli.terminal import print_json, say, table
from paysched_service.cli.wording import money
from paysched_solver import model

ScheduleFile = Annotated[
    Path | None,
    typer.Argument(metavar="[SCHEDULE]", help="A result or a bare schedule, as JSON. Default: the plan's own dates."),
]


def evaluate(file: PlanFile, schedule: ScheduleFile = None, as_json: Json = False) -> None:
    """Check a schedule against the rules, and price it.

    The exit code is 1 if it breaks any.
    """
    plan = file.load()
    chosen = load_schedule(schedule) if schedule else plan.own_dates
    if chosen is None:
        raise CommandError(f"{file.file} has no dates of its own; name a schedule after it")
    with blaming(schedule or file.file, shows_paths=bool(schedule) or plan.shows_paths):
        evaluation = model.evaluate(plan.instance, chosen)
    if as_json:
        print_json(evaluation)
    else:
        _print_evaluation(plan.instance, evaluation)
        print_headlines(plan.provenance.caveats)
    if not evaluation.legal:
        raise typer.Exit(NO_SCHEDULE)


def _print_evaluation(instance: Instance, evaluation: Evaluation) -> None:
    if evaluation.legal:
        say("The schedule keeps every rule.", "bold green")
    else:
        say("The schedule breaks these rules:", "bold red")
        print_violations(evaluation.violations)
    say()
    if not evaluation.priced:
        say("It cannot be priced until it does all the work.")
        return
    say(table("", "", "", rows=figures(instance, evaluation)))
    parts = evaluation.breakdown.ListFields()
    if parts:
        rows = [(cash_name(field.name).capitalize(), money(amount, signed=True)) for field, amount in parts]
        say()
        say("The NPV, itemised:")
        say(table("", ">", rows=rows))
