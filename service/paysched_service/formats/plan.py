"""What every reader gives and every writer takes."""

from collections.abc import Callable
from dataclasses import dataclass, field

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest, PlanProject
from paysched.v1.schedule_pb2 import Schedule
from paysched_service.formats.findings import Warnings


@dataclass
class Plan:
    """A file's content, before the terms are applied.

    A reader leaves out what its file does not say. For a planner's file the terms then supply the contract and a
    `deadline_day` that is 0, and raise the stated capacities to what the baseline uses.
    """

    instance: Instance
    baseline: Schedule | None = None
    """The file's own dates: every activity, all its work, and the progress repeated."""
    projects: list[PlanProject] = field(default_factory=list)
    places: dict[str, str] = field(default_factory=dict)
    """Where in the file a field path, such as "activities[3]", came from. Faults are reported there."""


Reader = Callable[[bytes, str, Warnings], Plan]
"""Takes a file's content and the project asked for, which may be empty. Raises InvalidInputError."""

Writer = Callable[[ExportPlanRequest, Warnings], bytes]
"""Takes a request whose instance is valid and whose schedule, if it has one, fits it. Raises InvalidInputError."""


def schedule_to_write(request: ExportPlanRequest) -> Schedule | None:
    """The result's schedule or, without a result, the plan's own dates."""
    schedule = request.result.schedule if request.HasField("result") else request.baseline_schedule
    return schedule if schedule.activities else None
