"""How much of each resource a schedule holds, day by day."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule


def completion_day(schedule: Schedule) -> int:
    # A slice is several times quicker than iterating over a repeated field.
    ends = (max([s.last_day for s in entry.segments[:]] or [entry.finish_day]) for entry in schedule.activities)
    return max(ends, default=0)


def daily_use(instance: Instance, schedule: Schedule) -> dict[str, NDArray[np.float64]]:
    """For each resource that is used, the units held, indexed by day up to the completion day."""
    days = completion_day(schedule) + 1
    activities = {activity.id: activity for activity in instance.activities}
    use: dict[str, NDArray[np.float64]] = defaultdict(lambda: np.zeros(days))
    for entry in schedule.activities:
        for segment in entry.segments[:]:
            mode_id, worked = segment.mode_id, slice(segment.first_day, segment.last_day + 1)
            uses = next(mode.uses for mode in activities[entry.activity_id].modes[:] if mode.id == mode_id)
            for key in uses:
                held = use[key][worked]
                held += uses[key]
    return dict(use)
