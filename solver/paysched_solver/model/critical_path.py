"""The earliest that each activity could start and finish if it had every resource to itself."""

from typing import NamedTuple

from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.network import FROM_START, TO_FINISH
from paysched_solver.model.plain import AnyInstance, plain_instance
from paysched_solver.model.remaining import Remaining


class Earliest(NamedTuple):
    """A point before which an activity cannot start, or cannot finish, and the predecessor's point that sets it."""

    point: int
    activity: int
    cause: "Earliest | None" = None

    def chain(self) -> list[int]:
        """The activities that lead to this point, first to last."""
        activities = []
        step: Earliest | None = self
        while step is not None:
            activities.append(step.activity)
            step = step.cause
        return activities[::-1]


class CriticalPath:
    """No legal schedule has a point earlier than these `starts` and `finishes`."""

    def __init__(self, instance: AnyInstance, remaining: list[Remaining]) -> None:
        plain = plain_instance(instance)
        instance = plain.instance
        self._status_day = instance.progress.status_day
        # Looking past the deadline tells the user how much more time is needed.
        horizon = min(4 * max(instance.deadline_day, self._status_day) + 366, MAX_DAYS + 1)
        self._counts = WorkingDayCounts(instance, horizon)
        self._links = plain.incoming
        self.starts: dict[int, Earliest] = {}
        self.finishes: dict[int, Earliest] = {}
        for index in plain.order:
            self.starts[index], self.finishes[index] = self._place(index, remaining[index])

    def _place(self, index: int, remaining: Remaining) -> tuple[Earliest, Earliest]:
        activity, begun_at = remaining.activity, remaining.start_point
        if begun_at is not None and remaining.finish_point is not None:
            return Earliest(begun_at, index), Earliest(remaining.finish_point, index)
        start, finish = self._after_links(index, remaining)
        if not activity.work:
            return (finish, finish) if finish.point > start.point else (start, start)
        days, calendar_id = remaining.days_by_mode(), activity.calendar_id
        if begun_at is not None:
            start = Earliest(self._status_day, index)
        done = self._counts.first_point(calendar_id, start.point, min(days))
        if done >= finish.point:
            finish = Earliest(done, index, start.cause)
        else:
            finish = Earliest(self._counts.first_point(calendar_id, finish.point - 1, 1), index, finish.cause)
        if begun_at is not None:
            return Earliest(begun_at, index), finish
        first_day = self._counts.first_point(calendar_id, start.point, 1)
        if activity.continuous:
            # It cannot pause, so a link that holds back its finish holds back its start too.
            pulled = self._counts.first_point(calendar_id, finish.point, 1 - max(days))
            if pulled > first_day:
                return Earliest(pulled - 1, index, finish.cause), finish
        return Earliest(first_day - 1, index, start.cause), finish

    def _after_links(self, index: int, remaining: Remaining) -> tuple[Earliest, Earliest]:
        """The earliest start and finish that the links, the release day and the status day allow, each on its own."""
        released = min(remaining.activity.release_day - 1, self._counts.last_day)
        bounds = [Earliest(max(self._status_day, released), index), Earliest(0, index)]
        for predecessor, kind, lag_days, calendar_id in self._links[index]:
            cause = (self.starts if kind in FROM_START else self.finishes)[predecessor]
            point = self._counts.first_point(calendar_id, cause.point, lag_days) if lag_days else cause.point
            end = kind in TO_FINISH
            if point > bounds[end].point:
                bounds[end] = Earliest(point, index, cause)
        return bounds[0], bounds[1]
