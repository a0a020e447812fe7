"""The tables by calendar and day."""

import numpy as np

from paysched.v1.instance_pb2 import Instance
from paysched_solver.compiled.arrays import Ints
from paysched_solver.model.calendars import working_days

_LEAST_OVERRUN = 30
_MOST_OVERRUN = 2000


def find_horizon(instance: Instance) -> int:
    last_day = max(instance.deadline_day, instance.progress.status_day)
    return last_day + min(max(last_day, _LEAST_OVERRUN), _MOST_OVERRUN)


class Calendars(dict[str, int]):
    """Numbers the calendars by id as they are asked for, so that unused ones take no room."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._used: dict[str, int] = {}

    def __missing__(self, calendar_id: str) -> int:
        number = self[calendar_id] = self._used.setdefault(calendar_id or self._instance.calendar_id, len(self._used))
        return number

    def build(self, horizon: int) -> tuple[Ints, Ints]:
        """`Tables.worked` and `Tables.point_after`."""
        worked = np.array([np.cumsum(working_days(self._instance, name, horizon)) for name in self._used], np.int32)
        return worked, np.array([np.searchsorted(row, np.arange(horizon + 2)) for row in worked], np.int32)


def site_days(worked: Ints, demanding: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """`Tables.site_day`, `site_number`, `worked_by_site` and `stretch_end`, for the calendars of work with a demand."""
    on_site = (np.diff(worked, prepend=0) > 0)[demanding].any(axis=0)
    days = np.append(0, np.flatnonzero(on_site)).astype(np.int32)
    counts, by_site = np.arange(worked.shape[1] + 1), np.ascontiguousarray(worked[:, days])
    numbers = np.array([np.searchsorted(row, counts) for row in by_site], np.int32)
    ends = np.where(np.diff(numbers, append=-1) != 1, counts, len(counts))
    return days, numbers, by_site, np.ascontiguousarray(np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1], np.int32)
