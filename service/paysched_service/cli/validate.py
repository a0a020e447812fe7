"""`paysched validate`."""

import typer

from paysched.v1.instance_pb2 import Instance
from paysched.v1.scheduler_service_pb2 import ValidateResponse
from paysched_service.cli.errors import BAD_INPUT, CommandError
from paysched_service.cli.notices import print_warnings
from paysched_service.cli.options import Json
from paysched_service.cli.plans import PlanFile
from paysched_service.cli.terminal import print_json, say
from paysched_service.cli.wording import counted
from paysched_solver.model import find_warnings
from paysched_solver.model.calendars import day_text


def validate(file: PlanFile, as_json: Json = False) -> None:
    """List a plan's faults and warnings, without solving it.

    The exit code is 2 if it has faults.
    """
    try:
        plan = file.load()
    except CommandError as error:
        if not (as_json and error.faults):
            raise
        print_json(ValidateResponse(faults=error.faults))
        raise typer.Exit(BAD_INPUT) from None
    warnings = plan.unseen(find_warnings(plan.instance))
    if as_json:
        print_json(ValidateResponse(warnings=[*plan.imported.warnings, *warnings]))
    else:
        print_warnings(warnings)
        say(f"{file.file} is valid: {_contents(plan.instance)}.")


def _contents(instance: Instance) -> str:
    milestones = sum(not activity.work for activity in instance.activities)
    counts = [
        counted(len(instance.activities) - milestones, "activity", "activities"),
        counted(milestones, "milestone"),
        counted(sum(len(activity.predecessors) for activity in instance.activities), "link"),
        counted(len(instance.resources), "resource"),
    ]
    return f"{', '.join(counts)}; deadline {day_text(instance, instance.deadline_day)}"
