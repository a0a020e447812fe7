"""What is left of each activity after the status day."""

from dataclasses import dataclass
from itertools import compress

from paysched.v1.instance_pb2 import Activity, Mode
from paysched_solver.model.plain import AnyInstance, plain_instance
from paysched_solver.model.work import Span, days_needed, share_left_after, spans_of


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


def remaining_work(instance: AnyInstance) -> list[Remaining]:
    """One entry an activity, in the instance's order."""
    plain = plain_instance(instance)
    progress = {entry.activity_id: entry for entry in plain.instance.progress.activities}
    all_modes, usable = plain.modes.by_owner(plain.modes.messages), plain.modes.by_owner(plain.usable.tolist())
    result = []
    for activity, modes in zip(plain.activities.messages, map(compress, all_modes, usable), strict=True):
        entry = progress.get(activity.id)
        past = [] if entry is None else spans_of(entry)
        share_left = share_left_after(activity, past) if past else 1.0
        remaining = Remaining(activity, list(modes), past, share_left)
        if past:
            remaining.start_point = past[0][0] - 1
            remaining.finish_point = None if share_left else past[-1][1]
        elif entry is not None and not activity.work:
            remaining.start_point = remaining.finish_point = entry.finish_day
        result.append(remaining)
    return result
