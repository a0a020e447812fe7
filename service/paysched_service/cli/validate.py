"""`paysched validate`."""

import typer

from paysched.v1.instance_pb2 import Instance
from paysched.v1.scheduler_service_pb2 import ValidateResponse
from paysched_service.cli.errors import BAD_INPUT, CommandError
from paysched_service.cli.options import Json
from paysched_service.cli.plans import PlanFile
from paysched_service.cli.terminal import print_json, say
from paysched_service.cli.wording import counted, warning_text
from paysched_solver.model import find_warnings
from paysched_solver.model.calendars import day_text


def validate(file: PlanFile, as_json: Json = False) -> None:
    """List a plan's faults and warnings, and what a planner checks first, without solving it.

    The exit code is 2 if it has faults. Open ends, negative float, long lags and gaps are not faults.
    """
    try:
        plan = file.load()
    except CommandError as error:
        if not (as_json and error.faults):
            raise
        print_json(ValidateResponse(faults=error.faults))
        raise typer.Exit(BAD_INPUT) from None
    warnings, checks = plan.unseen(find_warnings(plan.instance)), plan.imported.checks
    if as_json:
        print_json(ValidateResponse(warnings=[*plan.imported.warnings, *warnings], checks=checks))
        return
    plan.warn(warnings)
    say(f"{file.file} is valid: {_contents(plan.instance)}.")
    say("What a planner checks first:" if checks else "It has no open ends, negative float, long lags or gaps.")
    for check in checks:
        say(f"  - {warning_text(check)}")


def _contents(instance: Instance) -> str:
    milestones = sum(not activity.work for activity in instance.activities)
    counts = [
        counted(len(instance.activities) - milestones, "activity", "activities"),
        counted(milestones, "milestone"),
        counted(sum(len(activity.predecessors) for activity in instance.activities), "link"),
        counted(len(instance.resources), "resource"),
    ]
    return f"{', '.join(counts)}; deadline {day_text(instance, instance.deadline_day)}"
