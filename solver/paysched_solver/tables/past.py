"""What has happened by the status day: a row for each day worked, and what that leaves."""

import numpy as np

from paysched.v1.instance_pb2 import Instance
from paysched_solver.compiled.arrays import Floats, Records, edges_of, ranges, table_of
from paysched_solver.tables.calendars import Calendars
from paysched_solver.tables.records import DONE, HOLDING, NEVER_HELD, PAST
from paysched_solver.tables.resources import Needs, Resources


class Past:
    """Arrays are by activity, but for `days`. Modes are numbered across the activities, as in `owners`."""

    def __init__(
        self,
        instance: Instance,
        owners: Records,
        shares: Floats,
        day_costs: Floats,
        given: dict[str, Floats],
        calendars: Calendars,
    ) -> None:
        count, self._mode_count = len(instance.activities), len(owners)
        self.begun, self.finish = np.zeros(count, bool), np.zeros(count, np.intp)
        activities, modes, firsts, lasts = self._read(instance, edges_of(owners, count))
        lengths = lasts - firsts + 1
        self._segments = modes, firsts, lasts
        owner, mode = np.repeat(activities, lengths), np.repeat(modes, lengths)
        day = ranges(firsts, lengths)
        self.edges = edges_of(owner, count)
        worked = self.edges[1:] > self.edges[:-1]
        self.start, self.last_mode = self.finish.copy(), np.full(count, -1)
        self.start[worked] = day[self.edges[:-1][worked]] - 1
        self.finish[worked], self.last_mode[worked] = day[self.edges[1:][worked] - 1], mode[self.edges[1:][worked] - 1]
        self.work_left = np.maximum(1 - np.bincount(activities, lengths * shares[modes], count), 0)
        self.ended = self.begun | (self.work_left <= DONE)
        self.begun |= worked
        self.cost = np.bincount(owner, day_costs[mode], count)

        share, cost = shares[mode], day_costs[mode]
        # The last day of a finished activity does only the work that was left.
        excess = np.maximum(np.bincount(activities, lengths * shares[modes], count) - 1, 0)
        share[self.edges[1:][worked] - 1] -= excess[worked]
        if len(day):
            counts = calendars.build(instance.progress.status_day)[0]
            calendar, goes_on = given["calendar"].astype(np.intp)[owner[1:]], owner[1:] == owner[:-1]
            restarts = counts[calendar, day[1:] - 1] > counts[calendar, day[:-1]]
            cost[1:] += goes_on * restarts * given["restart_cost"][owner[1:]]
            cost[1:] += goes_on * (mode[1:] != mode[:-1]) * given["mode_change_cost"][owner[1:]]
        self.days = table_of(PAST, len(day), share=share, cost=cost, day=day)

    def take_from(self, resources: Resources, needs: Needs) -> None:
        """Draws the past's use from the stocks, and notes when it held the resources that have a standing cost."""
        modes, firsts, lasts = self._segments
        days = np.bincount(modes, lasts - firsts + 1, self._mode_count)
        users, draws = needs.of(np.arange(self._mode_count), resources.stocks)
        resources.stock -= np.bincount(draws["resource"], draws["units"] * days[users], len(resources.stock))
        first_days, last_days = np.full(self._mode_count, NEVER_HELD), np.zeros(self._mode_count, np.intp)
        np.minimum.at(first_days, modes, firsts)
        np.maximum.at(last_days, modes, lasts)
        users, holds = needs.of(np.arange(self._mode_count), resources.standing)
        self.holdings = table_of(HOLDING, len(resources.standing_costs), first_day=NEVER_HELD)
        np.minimum.at(self.holdings["first_day"], holds["resource"], first_days[users])
        np.maximum.at(self.holdings["last_day"], holds["resource"], last_days[users])

    def _read(self, instance: Instance, first_modes: Records) -> Records:
        """The segments' activities, modes, first days and last days, in order. Notes the milestones reached."""
        rows: list[tuple[int, int, int, int]] = []
        entries = {entry.activity_id: entry for entry in instance.progress.activities}
        for index, activity in enumerate(instance.activities if entries else ()):
            if (entry := entries.get(activity.id)) is None:
                continue
            if not activity.work:
                self.begun[index], self.finish[index] = True, entry.finish_day
            numbers = {mode.id: number for number, mode in enumerate(activity.modes, first_modes[index])}
            rows += [(index, numbers[part.mode_id], part.first_day, part.last_day) for part in entry.segments]
        rows.sort(key=lambda row: (row[0], row[2]))
        return np.array(rows, np.intp).reshape(-1, 4).T
