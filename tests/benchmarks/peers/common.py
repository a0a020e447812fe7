"""What the peers share: a linear objective, and pricing what they find."""

from typing import NamedTuple

import numpy as np

from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.bound.money import Accounts
from paysched_solver.model import completed, evaluate


class PeerResult(NamedTuple):
    schedule: Schedule | None  # The best legal one, by its exact NPV.
    trace: list[tuple[float, float]]  # Seconds and NPV, at each improvement.


def check_modelled(instance):
    """The HiGHS peer models the paper's rules with fixed pricing, and what PSPLIB files add to them."""
    links = [link for activity in instance.activities for link in activity.predecessors]
    missing = {
        "calendars": instance.calendars,
        "capacity changes": any(resource.capacity_changes for resource in instance.resources),
        "lags or other types of link": any(link.lag_days or link.type > 1 for link in links),
        "progress": instance.HasField("progress"),
        "a credit limit": instance.contract.HasField("credit_limit"),
        "cost-plus pricing": instance.contract.pricing == 2,
    }
    if names := [name for name, present in missing.items() if present]:
        raise ValueError(f"the HiGHS peer does not model {', '.join(names)}")


def linear_money(tables):
    """By day, what a unit earned adds to the NPV, what a unit spent takes away, and what completing then adds.

    The last period is taken to be billed on its billing day, which is what makes the objective linear.
    """
    first, last = tables.activities["earliest_finish"].max(), tables.deadline_day
    money = Accounts(tables, tables.activities["value"], last).money(first, last)
    return money.earning[1], money.spending[1], money.completion


def schedule_of(instance, tables, finishes, segments):
    """From each activity's finish point, and (activity, row of `tables.modes`, first day, last day) for all work."""
    schedule = Schedule()
    for activity, finish in zip(instance.activities, finishes, strict=True):
        schedule.activities.add(activity_id=activity.id, finish_day=int(finish))
    for index, mode, first_day, last_day in np.array(segments, int).tolist():
        mode_id = instance.activities[index].modes[tables.modes["position"][mode]].id
        schedule.activities[index].segments.add(first_day=first_day, last_day=last_day, mode_id=mode_id)
    return completed(instance, schedule)


def best_of(instance, found):
    """Prices (seconds, schedule) pairs exactly, after the clock has stopped."""
    best, trace = None, []
    for seconds, schedule in found:
        evaluation = evaluate(instance, schedule)
        if evaluation.legal and (not trace or evaluation.npv > trace[-1][1]):
            best = schedule
            trace.append((seconds, evaluation.npv))
    return PeerResult(best, trace)
