"""The schedule that a table or a chart shows, checked against its plan."""

from dataclasses import dataclass

from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_plans.api import Plan, as_plan
from paysched_plans.findings import refusal
from paysched_solver.model import completed, evaluate


@dataclass(frozen=True)
class Priced:
    instance: Instance
    schedule: Schedule
    """In the instance's order, with start and finish days."""
    evaluation: Evaluation
    baseline: dict[str, ActivitySchedule]
    """What the result's gain is measured against, by activity id. Empty if there is no gain."""


def priced(plan: Plan | Instance, result: Result | None) -> Priced:
    """The result's schedule or, without a result, the plan's own dates. Raises InvalidInputError."""
    plan = as_plan(plan)
    if result is not None and not isinstance(result, Result):
        raise TypeError(f"result must be a Result, not {type(result).__name__}")
    schedule = plan.baseline_schedule if result is None else result.schedule
    if schedule is None:
        raise refusal("NO_SCHEDULE", "The plan has no dates of its own. Solve it, and give the result.")
    if not schedule.activities:
        raise refusal("NO_SCHEDULE", "The result has no schedule. Its obstacles say why.", "result.schedule")
    evaluation = evaluate(plan.instance, schedule)
    if not evaluation.priced:
        message = f"The schedule is not whole: {evaluation.violations[0].message}."
        raise refusal("NO_SCHEDULE", message, "baseline_schedule" if result is None else "result.schedule")
    instance = Instance()
    instance.CopyFrom(plan.instance)
    before = completed(instance, (result or Result()).gain.baseline_schedule).activities
    return Priced(instance, completed(instance, schedule), evaluation, {entry.activity_id: entry for entry in before})
