"""How much of each resource a schedule holds, day by day."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule


def completion_day(schedule: Schedule) -> int:
    ends = (max((s.last_day for s in entry.segments), default=entry.finish_day) for entry in schedule.activities)
    return max(ends, default=0)


def daily_use(instance: Instance, schedule: Schedule) -> dict[str, NDArray[np.float64]]:
    """For each resource that is used, the units held, indexed by day up to the completion day."""
    days = completion_day(schedule) + 1
    modes = {(activity.id, mode.id): mode for activity in instance.activities for mode in activity.modes}
    use: dict[str, NDArray[np.float64]] = defaultdict(lambda: np.zeros(days))
    for entry in schedule.activities:
        for segment in entry.segments:
            for key, units in modes[entry.activity_id, segment.mode_id].uses.items():
                use[key][segment.first_day : segment.last_day + 1] += units
    return dict(use)
