"""What another crew does to an activity's assignments and costs in a planner's file."""

from collections import Counter
from dataclasses import dataclass

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_plans.findings import Warnings
from paysched_plans.plans.crew_note import CrewNote
from paysched_plans.plans.crew_turns import turns_of, with_turns
from paysched_plans.plans.days.costs import (
    MODE_ID,
    earlier_crew,
    excess_cost,
    overrun_unit_days,
    unit_costs,
    weighted_days,
)
from paysched_plans.plans.days.timing import Timetable
from paysched_plans.plans.project import Assignment, Task
from paysched_solver.model.money import day_cost, unit_costs_of

_LEAST_COST = 0.005


@dataclass(frozen=True)
class CrewChange:
    factors: dict[str, float]
    """For each resource, what the work still to do takes of it, over what it takes with the file's own crew."""
    share: float
    """The part of the activity that is still to do."""
    premium: float
    """What the activity's cost grows by, beyond its assignments."""
    note: CrewNote

    def factor(self, assignment: Assignment | None) -> float:
        return self.factors.get(assignment.supply.id, 1) if assignment else 1

    def growth(self, assignment: Assignment) -> float:
        """What an assignment's quantity and cost grow by, as a share of the whole of them."""
        return self.share * (self.factor(assignment) - 1)

    def warn(self, task: Task, warnings: Warnings) -> None:
        message = "An activity has another crew. Its duration, units and cost changed, and a note keeps its price."
        warnings.add("CREW_CHANGED", message, task.id)
        if not self.note.days:
            message = "An activity changes crew as it goes. The file spreads it evenly, so its NPV differs a little."
            warnings.add("CREW_SPREAD", message, task.id)


class CrewChanges:
    def __init__(self, timetable: Timetable, instance: Instance) -> None:
        self._timetable, self._status_day = timetable, instance.progress.status_day
        self._activities = {activity.id: activity for activity in instance.activities}
        self._prices, self._unit_costs = unit_costs(timetable.network.tasks, Warnings()), unit_costs_of(instance)

    def of(self, task: Task, entry: ActivitySchedule) -> CrewChange | None:
        """None if the rest of the activity keeps the file's own crew."""
        activity, days = self._activities[task.id], Counter[str]()
        for segment in entry.segments:
            days[segment.mode_id] += max(0, segment.last_day - max(segment.first_day - 1, self._status_day))
        modes = {mode.id: mode for mode in activity.modes}
        used = [(modes[key], count) for key, count in days.items() if count]
        own_days, all_days = len(self._timetable.future_days(task)), len(self._timetable.timings[task].days)
        if not own_days or MODE_ID not in modes or all(mode.id == MODE_ID for mode, _ in used):
            return None
        earlier = earlier_crew(task, all_days, all_days - own_days)
        own, share = modes[MODE_ID], own_days / weighted_days(all_days, earlier)
        factors = {
            key: sum(mode.uses.get(key, 0) * count for mode, count in used) / (units * own_days)
            for key, units in own.uses.items()
            if units
        }
        premium = sum(mode.daily_cost * count for mode, count in used) - own.daily_cost * own_days
        for assignment in (one for one in task.assignments if one.quantity > 0):
            growth = share * (factors.get(assignment.supply.id, 1) - 1)
            premium -= growth * self._daily_part(task, assignment, all_days)
        premium = premium if abs(premium) > _LEAST_COST else 0
        extra = sum(day_cost(mode, self._unit_costs) * count for mode, count in used)
        extra -= day_cost(own, self._unit_costs) * own_days
        old, turns = task.crew_note or CrewNote("", 0), turns_of(activity, entry)
        name = " and ".join(mode.name or mode.id for mode, _ in used)
        note = with_turns(
            CrewNote(name, old.unbilled_cost + extra, premium=old.whole_premium + premium, former_hours=task.weight),
            activity.work,
            turns,
            status_day=self._status_day,
            first_premium=earlier.premium if earlier else old.whole_premium * turns[0].days / all_days,
            unit_costs=self._unit_costs,
        )
        return CrewChange(factors, share, premium, note)

    def _daily_part(self, task: Task, assignment: Assignment, days: int) -> float:
        """The part of an assignment's cost that is in the mode's daily cost, at the price that the terms give."""
        price = self._prices[assignment.supply]
        rise = self._unit_costs.get(assignment.supply.id, price) - price
        return excess_cost(task, assignment, days, self._prices) + rise * overrun_unit_days(task, assignment, days)
