"""Instances, schedules and results as ProtoJSON files."""

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest, PlanSource
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.findings import Warnings, refusal
from paysched_plans.kinds import ZIP_MARK
from paysched_plans.plan import Draft
from paysched_plans.protojson import load_json, to_json, to_message
from paysched_plans.text import decode


def read_instance(source: PlanSource, warnings: Warnings) -> Draft:
    value = load_json(decode(source.file.content, warnings, source.code_page))
    if isinstance(value, dict) and value.keys() & {"outcome", "result"} and "activities" not in value:
        raise refusal("WRONG_FILE", "This file holds a result. Give the plan that it was made from.")
    return Draft(to_message(value, Instance))


def read_schedule(content: bytes) -> Schedule:
    """The schedule in a Result, in a Job's result, or on its own."""
    if content.startswith(ZIP_MARK):
        raise refusal("WRONG_FILE", "A schedule is read from JSON, not a workbook. Save the result as .json.")
    value = load_json(content)
    keys = value.keys() if isinstance(value, dict) else set()
    if keys & {"deadline_day", "deadlineDay"}:
        raise refusal("WRONG_FILE", "This file holds a plan. Give a schedule or a result.")
    if keys & {"result", "state"}:
        schedule = to_message(value.get("result") or load_json("{}"), Result, "result").schedule
    elif keys & {"schedule", "outcome"}:
        schedule = to_message(value, Result).schedule
    else:
        schedule = to_message(value, Schedule)
    if not schedule.activities:
        raise refusal("NO_SCHEDULE", "This file holds no schedule.")
    return schedule


def write_json(request: ExportPlanRequest, warnings: Warnings) -> bytes:
    if request.baseline_schedule.activities and not request.HasField("result"):
        warnings.add("BASELINE_LEFT_OUT", "An instance has no place for the plan's own dates. A workbook keeps them.")
    return to_json(request.result if request.HasField("result") else request.instance).encode()
