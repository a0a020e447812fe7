"""Tries every schedule of a tiny project that has no more than so many steps."""

import math
from collections.abc import Iterator
from itertools import islice

from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.reference import Reference
from paysched_solver.decisions.shapes import NO_RUNS, Placements, joined
from paysched_solver.schedule.evaluation import LEGAL, OVERDRAWN
from paysched_solver.tables.records import DONE

_MOST_ACTIVITIES, _MOST_DAYS = 8, 20
_MOST_WAYS = 2_000  # Of doing one activity.


class Enumeration:
    def __init__(self, reference: Reference, most: int, effort: Effort) -> None:
        self._reference, self._most, self._effort = reference, most, effort
        self._wanted, self._npv = reference.placements.copy(), -math.inf
        self._ways: list[list[tuple[int, int]]] = []  # By activity, shapes and positions.
        self.best: Placements | None = None

    def complete(self) -> bool:
        """Returns whether every schedule was tried."""
        tables = self._reference.tables
        if len(tables.activities) > _MOST_ACTIVITIES or tables.deadline_day - tables.status_day > _MOST_DAYS:
            return False
        for index in range(len(tables.activities)):
            self._ways.append(list(islice(self._ways_to_do(index), _MOST_WAYS + 1)))
            if len(self._ways[-1]) > _MOST_WAYS or not self._effort.is_left():
                return False
        return self._extend(0, self._most)

    def _extend(self, depth: int, steps_left: int) -> bool:
        reference, wanted, trials = self._reference, self._wanted, self._reference.trials
        index = reference.order[depth]
        own_shape, own_position = (column[index] for column in reference.placements)
        wanted.shapes[index], wanted.positions[index] = own_shape, own_position
        trials.build(wanted, reference.order[: depth + 1])
        first, last = own_position * reference.waits[index], max(own_position, trials.placements.positions[index])
        for shape, position in self._ways[index]:
            is_step = bool(shape != own_shape or reference.forced[index] or not first <= position <= last)
            if is_step > steps_left:
                continue
            if not self._effort.is_left():
                return False
            wanted.shapes[index], wanted.positions[index] = shape, position
            verdict = trials.build(wanted, reference.order[: depth + 1])
            if verdict.grade < OVERDRAWN or trials.placements.positions[index] != position:
                continue
            if depth + 1 < len(reference.order):
                if not self._extend(depth + 1, steps_left - is_step):
                    return False
            elif verdict.grade == LEGAL and verdict.npv > self._npv:
                self.best, self._npv = wanted.copy(), verdict.npv
        return True

    def _ways_to_do(self, index: int) -> Iterator[tuple[int, int]]:
        tables = self._reference.tables
        activity = tables.activities[index]
        if not activity["fewest_days"]:
            yield from ((NO_RUNS, point) for point in range(activity["earliest_finish"], activity["latest_finish"] + 1))
            return
        points = max(activity["earliest_start"], tables.status_day), activity["latest_finish"]
        first, end = (int(tables.worked[activity["calendar"], point]) for point in points)
        shares = {mode: tables.modes["share"][mode] for mode in range(activity["first_mode"], activity["end_mode"])}

        def ways(days: list[tuple[int, int, int]], work_left: float) -> Iterator[tuple[int, int]]:
            if work_left <= DONE:
                yield self._reference.shapes.number(joined(days)), days[0][0]
                return
            modes = [days[0][2]] if days and activity["single_mode"] else list(shares)
            begin = days[-1][0] + 1 if days else first
            last = end - math.ceil((work_left - 2 * DONE) / shares[modes[0]])
            for before in range(begin, min(last, begin if days and activity["continuous"] else end - 1) + 1):
                for mode in modes:
                    yield from ways([*days, (before, 1, mode)], work_left - shares[mode])

        yield from ways([], activity["work_left"])
