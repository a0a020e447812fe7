"""What is left of each activity after the status day, and the least that it needs."""

from dataclasses import dataclass
from operator import mul

from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched_solver.model.capacity import lacking_resource, peak_capacities
from paysched_solver.model.work import WORK_TOLERANCE, Span, days_needed, share_left_after, spans_of


@dataclass(slots=True)
class Remaining:
    """An activity's past and future. The points are those that have already happened."""

    activity: Activity
    modes: list[Mode]
    """The modes that fit the capacities on some day."""
    past: list[Span]
    share_left: float
    start_point: int | None = None
    finish_point: int | None = None

    def days_by_mode(self) -> list[int]:
        """The days that each usable mode would take to finish."""
        return [days_needed(self.activity.work, mode.rate, self.share_left) for mode in self.modes]

    def least_uses(self) -> dict[str, float]:
        """By resource id, unit-days that no way of finishing can go below."""
        if not self.modes or self.finish_point is not None:
            return {}
        uses, whole_days = [mode.uses for mode in self.modes], self.days_by_mode()
        work = self.activity.work * (self.share_left - WORK_TOLERANCE)
        # An activity that may change mode can waste less of its last day than any one mode does.
        days = whole_days if self.activity.single_mode else [work / mode.rate for mode in self.modes]
        fewest_days = min(whole_days)
        least = {}
        for resource_id in set(uses[0]).intersection(*uses[1:]):
            units = [use[resource_id] for use in uses]
            least[resource_id] = max(min(map(mul, units, days)), min(units) * fewest_days)
        return least


def remaining_work(instance: Instance) -> list[Remaining]:
    """One entry an activity, in the instance's order."""
    peaks = peak_capacities(instance)
    progress = {entry.activity_id: entry for entry in instance.progress.activities}
    result = []
    for activity in instance.activities:
        entry = progress.get(activity.id)
        modes = [mode for mode in activity.modes if not lacking_resource(mode, peaks)]
        past = [] if entry is None else spans_of(entry)
        share_left = share_left_after(activity, past) if past else 1.0
        remaining = Remaining(activity, modes, past, share_left)
        if past:
            remaining.start_point = past[0][0] - 1
            remaining.finish_point = None if share_left else past[-1][1]
        elif entry is not None and not activity.work:
            remaining.start_point = remaining.finish_point = entry.finish_day
        result.append(remaining)
    return result
