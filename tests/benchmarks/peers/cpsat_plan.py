"""A plan with one calendar, in working days: its rules, a first schedule, and the way to and from a Schedule.

A *time* is the number of working days gone by. *Places* are (mode, finish time) for each activity.
"""

import heapq
from itertools import groupby

import numpy as np

from paysched_solver.schedule.conversion import layout_of, to_layout, to_schedule
from paysched_solver.tables.build import build_tables

_NO_WORK = {"row": -1, "days": 0, "uses": [], "draws": []}


class WorkingDayPlan:
    def __init__(self, instance):
        self.instance = instance
        self.tables = tables = build_tables(instance)
        calendar = tables.activities["calendar"][0]
        self.time_at = tables.worked[calendar]  # By point.
        self.end = int(self.time_at[tables.deadline_day])
        self.day_at = tables.point_after[calendar, : self.end + 1]  # By time: the first point that has it.
        self.activities = {}
        for index in tables.order.tolist():
            self.activities[index] = self._activity(tables.activities[index])
        self.activities = [self.activities[index] for index in range(len(tables.activities))]
        most = np.bincount(tables.uses["resource"], tables.uses["units"], tables.capacity.shape[1])
        self._capacity = np.minimum(tables.capacity[self.day_at[1:]], most).T  # [resource, time]

    def rules(self):
        return {
            "activities": self.activities,
            "capacities": [[(units, len(list(run))) for units, run in groupby(row)] for row in self._capacity.tolist()],
            "stocks": self.tables.stock.tolist(),
            "end": self.end,
            "unbroken": np.flatnonzero(np.diff(self.day_at) == 1).tolist(),  # Times with no day off after them.
        }

    def _activity(self, activity):
        tables, time_at = self.tables, self.time_at
        first, last = int(time_at[activity["earliest_finish"]]), int(time_at[activity["latest_finish"]])
        if activity["milestone"] or activity["ended"]:
            starts, modes = [first, last], [_NO_WORK]
        else:
            start = int(time_at[tables.status_day if activity["begun"] else activity["earliest_start"]])
            starts = [start, start if activity["begun"] and activity["continuous"] else last]
            modes = [self._mode(row) for row in range(activity["first_mode"], activity["end_mode"])]
            modes = [mode for mode in modes if start + mode["days"] <= last]
        links, after_days_off = [], False
        for link in tables.predecessors[activity["first_predecessor"] : activity["end_predecessor"]]:
            other = tables.activities[link["other"]]
            if other["begun" if link["from_start"] else "ended"]:
                continue  # The window allows for it.
            # A start lies after any days off at its time and a finish before them, so that one time is not one point.
            late = self.activities[link["other"]]["after_days_off"] if other["milestone"] else link["from_start"]
            late = bool(late and link["lag"] == 0)
            after_days_off |= late
            links.append(
                {name: int(link[name]) for name in ("other", "lag", "from_start", "to_finish")}
                | {"strict": late and bool(link["to_finish"] and not activity["milestone"])}
            )
        return {
            "starts": starts,
            "finishes": [first, last],
            "modes": modes,
            "links": links,
            "after_days_off": after_days_off,
        }

    def _mode(self, row):
        tables, mode = self.tables, self.tables.modes[row]
        return {
            "row": row,
            "days": int(mode["days"]),
            "uses": tables.uses[mode["first_use"] : mode["end_use"]].tolist(),
            "draws": tables.draws[mode["first_draw"] : mode["end_draw"]].tolist(),
        }

    def greedy(self, rank):
        """Places: the most urgent activity first, each in its best-ranked mode. None if that is late."""
        places, free = {}, self._capacity.copy()
        for index in self._by_urgency():
            activity = self.activities[index]
            number, mode = min(enumerate(activity["modes"]), key=lambda entry: rank(entry[1]))
            days = mode["days"]
            start = max(activity["starts"][0], activity["finishes"][0] - days)
            for link in activity["links"]:
                other_mode, time = places[link["other"]]
                time -= link["from_start"] * self.activities[link["other"]]["modes"][other_mode]["days"]
                start = max(start, time + link["lag"] + link["strict"] - link["to_finish"] * days)
            while any(free[column, start : start + days].min(initial=units) < units for units, column in mode["uses"]):
                start += 1
            if start > activity["starts"][1] or start + days > activity["finishes"][1]:
                return None
            for units, column in mode["uses"]:
                free[column, start : start + days] -= units
            places[index] = number, start + days
        return [places[index] for index in range(len(places))]

    def _by_urgency(self):
        waiting = [len(activity["links"]) for activity in self.activities]
        followers = [[] for _ in waiting]
        for index, activity in enumerate(self.activities):
            for link in activity["links"]:
                followers[link["other"]].append(index)
        keys = [(min(one["starts"][1], one["finishes"][1]), index) for index, one in enumerate(self.activities)]
        ready = sorted(key for key in keys if not waiting[key[1]])
        while ready:
            _, index = heapq.heappop(ready)
            yield index
            for follower in followers[index]:
                waiting[follower] -= 1
                if not waiting[follower]:
                    heapq.heappush(ready, keys[follower])

    def places_of(self, schedule):
        """Each activity's first mode still to be worked, and its finish."""
        layout, places = to_layout(self.instance, self.tables, schedule), []
        for activity, first_run, span in zip(
            self.activities, self.tables.activities["first_run"], layout.spans, strict=True
        ):
            rows = [mode["row"] for mode in activity["modes"]]
            row = layout.runs[first_run]["mode"] if span["runs"] else -1
            places.append((rows.index(row) if row in rows else 0, min(int(self.time_at[span["finish"]]), self.end)))
        return places

    def schedule_of(self, places):
        tables, segments = self.tables, []
        starts, finishes = tables.activities["earliest_start"].copy(), tables.activities["earliest_finish"].copy()
        for index in tables.order.tolist():
            activity, (number, time) = self.activities[index], places[index]
            mode = activity["modes"][number]
            if mode["days"]:
                starts[index], finishes[index] = self.day_at[time - mode["days"] + 1] - 1, self.day_at[time]
                segments.append((index, mode["row"], starts[index] + 1, finishes[index]))
            elif not tables.activities["ended"][index]:
                links = (link for link in activity["links"] if link["lag"] == 0)
                points = [(starts if link["from_start"] else finishes)[link["other"]] for link in links]
                starts[index] = finishes[index] = max(finishes[index], self.day_at[time], *points)
        layout = layout_of(tables, finishes, *np.array(segments, np.int64).reshape(-1, 4).T)
        return to_schedule(self.instance, tables, layout)
