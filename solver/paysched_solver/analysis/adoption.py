"""Tries a schedule that was found under one set of terms under another."""

from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.instance_pb2 import Instance
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import OUTCOME_FEASIBLE, Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import Settings
from paysched_solver.decisions.cautions import CAUTION_CODES, find_cautions
from paysched_solver.decisions.limits import limits_of
from paysched_solver.model import PlainInstance, PlainSchedule, completed, evaluate_valid
from paysched_solver.model.floats import total_floats
from paysched_solver.model.optimality import state_gap


def least_gain(settings: Settings, price: float) -> float:
    """What a change must earn to be worth making. The default is that of a planner's file."""
    return limits_of(settings, Provenance(planners_file=True), price).least_worth


def priced(instance: Instance, schedule: Schedule | None) -> tuple[Schedule, Evaluation] | None:
    """The schedule as one of the instance's, with its evaluation, if it is legal there."""
    if schedule is None:
        return None
    schedule = carried_over(instance, schedule)
    evaluation = evaluate_valid(instance, schedule)
    return (schedule, evaluation) if evaluation.legal else None


def adopt(result: Result, instance: Instance, schedule: Schedule | None, margin: float = 0) -> bool:
    """Gives a result the schedule, if that is legal under the result's own terms and better by more than `margin`."""
    found = priced(instance, schedule)
    if found is None or (result.HasField("schedule") and found[1].npv <= result.evaluation.npv + margin):
        return False
    set_schedule(result, instance, *found)
    return True


def set_schedule(result: Result, instance: Instance, schedule: Schedule, evaluation: Evaluation) -> None:
    """Keeps the result's bound, and drops what described its earlier schedule or the lack of one."""
    result.outcome = OUTCOME_FEASIBLE
    result.schedule.CopyFrom(completed(instance, schedule))
    result.evaluation.CopyFrom(evaluation)
    for name in ("obstacles", "least_financing", "financing_bound", "floats"):
        result.ClearField(name)
    if result.HasField("upper_bound"):
        result.upper_bound = max(result.upper_bound, evaluation.npv)
    state_gap(result)


def restate(result: Result, instance: Instance) -> None:
    """Gives a result the floats and the cautions of a schedule that it has taken over."""
    if result.floats or not result.HasField("schedule"):
        return
    plain = PlainInstance(instance)
    for key, days in zip(plain.ids, total_floats(plain, PlainSchedule(plain, result.schedule)), strict=True):
        result.floats.add(activity_id=key, days=days)
    warnings = [warning for warning in result.warnings if warning.code not in CAUTION_CODES]
    result.ClearField("warnings")
    result.warnings.extend([*find_cautions(instance, result, compares=False), *warnings])


def carried_over(instance: Instance, schedule: Schedule) -> Schedule:
    """Terms may add a milestone, as for a bonus. One that the schedule lacks goes on its predecessors' last day."""
    entries = {entry.activity_id: entry for entry in schedule.activities}
    if entries.keys() == {activity.id for activity in instance.activities}:
        return schedule
    carried = Schedule()
    for activity in instance.activities:
        if activity.id in entries:
            carried.activities.append(entries[activity.id])
        elif not activity.work:
            before = [entries[link.activity_id] for link in activity.predecessors if link.activity_id in entries]
            day = max([instance.progress.status_day, *(entry.finish_day for entry in before)])
            carried.activities.add(activity_id=activity.id, start_day=day, finish_day=day)
    return carried
