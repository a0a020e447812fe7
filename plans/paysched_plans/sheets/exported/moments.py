"""Finds when within its dates each row starts and finishes, so that rows which share a day in the table may do so."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from graphlib import CycleError, TopologicalSorter

from paysched_plans.findings import Warnings
from paysched_plans.plans.project import End, Kind
from paysched_plans.sheets.exported.calendars import Calendars
from paysched_plans.sheets.exported.entries import Entry
from paysched_plans.sheets.exported.relations import Relation
from paysched_plans.sheets.exported.stamps import Stamp
from paysched_plans.sheets.exported.weeks import Week
from paysched_plans.tables.lengths import Length

Point = tuple[date, float]
"""A date, and the part of its working time that has passed."""

_NEAR = 0.25
"""The share of a day within which a link or a duration is truer than a time of day, since the breaks are not known."""
_LEAST_SHARE = 5 / 7
"""The most by which an unknown calendar can make a duration or a lag seem too long for its dates."""
_NEARLY_A_DAY = 0.9
_DIGITS = 6


@dataclass
class Placing:
    days: float
    start: Point | None = None
    finish: Point | None = None

    def point(self, end: End) -> Point | None:
        return self.start if end is End.START else self.finish


class Moments:
    """`trusts_dates` is for a table that a program has scheduled, on calendars that we can only infer."""

    def __init__(
        self,
        entries: list[Entry],
        relations: list[Relation],
        calendars: Calendars,
        warnings: Warnings,
        *,
        trusts_dates: bool,
    ) -> None:
        self._calendars, self._clock = calendars, calendars.clock
        self._warnings, self._trusts_dates = warnings, trusts_dates
        self._incoming: dict[Entry, list[Relation]] = defaultdict(list)
        self._followed_on: dict[Entry, set[date]] = defaultdict(set)
        for relation in relations:
            if relation.predecessor.kind is Kind.INACTIVE:
                continue
            self._incoming[relation.successor].append(relation)
            if relation.ends == (End.FINISH, End.START) and not relation.lag and relation.successor.start:
                self._followed_on[relation.predecessor].add(relation.successor.start.day)
        order = entries
        # A loop is reported later, with its activities.
        with suppress(CycleError):
            graph = {entry: [relation.predecessor for relation in self._incoming[entry]] for entry in entries}
            order = list(TopologicalSorter(graph).static_order())
        self.placings: dict[Entry, Placing] = {}
        for entry in order:
            self.placings[entry] = self._milestone(entry) if entry.is_milestone else self._work(entry)

    def lag_days(self, relation: Relation) -> float:
        ahead = self.placings.get(relation.predecessor)
        hours = self._calendars.weeks[relation.predecessor].hours
        return relation.lag.days(hours, ahead.days if ahead else 0) if relation.lag else 0

    def fitted_lag_days(self, relation: Relation, week: Week) -> float:
        """The lag or, if it is a little too long for dates that are trusted, what they leave room for."""
        days, room = self.lag_days(relation), self._room(relation, week)
        if self._trusts_dates and room is not None and days * _LEAST_SHARE - 1 < room <= days - 1 and days > 0:
            place = f"{relation.predecessor.id} → {relation.successor.id}"
            self._warnings.add("LAG_FITTED", "A link's lag was shortened to fit the table's dates.", place)
            return room
        return days

    def typed_by_dates(self, relation: Relation) -> Relation:
        """For a link from P6 with no type: one that the dates allow, if they do not allow finish-to-start."""
        week, second = self._calendars.weeks[relation.predecessor], relation.successor
        for code in () if relation.code or second.has_begun else ("FS", "SS", "FF"):
            if (lag := self._room(replace(relation, code=code), week)) is not None and lag > -1:
                message = "P6's lists of predecessors and successors have no types or lags. Each link was taken as "
                message += "finish-to-start" if code == "FS" else f"{code}, with the lag that the dates show"
                self._warnings.add(
                    "LINK_TYPE_ASSUMED", f"{message}. Export Predecessor Details to have them.", second.id
                )
                return relation if code == "FS" else replace(relation, code=code, lag=Length(max(0, int(lag))))
        return relation

    def _room(self, relation: Relation, week: Week) -> float | None:
        """The working days between the two ends that a link joins. None if one has no date, or has happened."""
        earlier = self.placings[relation.predecessor].point(relation.ends[0])
        later = None if relation.successor.has_begun else self.placings[relation.successor].point(relation.ends[1])
        return week.position(*later) - week.position(*earlier) if earlier and later else None

    def _milestone(self, entry: Entry) -> Placing:
        stamp = entry.start if entry.kind is Kind.START_MILESTONE else entry.finish
        if not (stamp := stamp or entry.start or entry.finish):
            return Placing(0)
        wanted = self._wanted_part(entry, stamp.day, 0)
        if stamp.minute is not None:
            part = self._timed(stamp.minute, wanted)
        elif wanted is not None and wanted > 0:
            part = min(1, wanted)
        elif entry.start and entry.finish:
            # One that waits for no link of that day stands at the day's end, unless work follows it on the day.
            part = wanted is not None and wanted < 0 and stamp.day not in self._followed_on[entry]
        else:
            part = entry.start is None and stamp.day not in self._followed_on[entry]
        return Placing(0, (stamp.day, part), (stamp.day, part))

    def _work(self, entry: Entry) -> Placing:
        week, length = self._calendars.weeks[entry], entry.length or entry.remaining
        days = length.days(week.hours) if length and (entry.length or not (entry.start and entry.finish)) else None
        placing = Placing(days or 0)
        if entry.start:
            placing.start = entry.start.day, self._start_part(entry, entry.start, days or 0)
        if entry.finish:
            reach = week.position(*placing.start) + days - week.count(entry.finish.day) if placing.start and days else 1
            placing.finish = entry.finish.day, self._finish_part(entry, entry.finish, round(reach, _DIGITS))
        if placing.start and placing.finish:
            bar = week.position(*placing.finish) - week.position(*placing.start)
            if days is None or (bar > 0 and abs(bar - days) < 1):
                placing.days = bar if bar > 0 else 1
            elif self._trusts_dates and not entry.has_begun and max(0, days * _LEAST_SHARE - 1) < bar < days:
                message = "An activity's dates are shorter than its duration here. It keeps the length of its dates."
                self._warnings.add("DURATION_FROM_DATES", message, entry.id)
                placing.days = bar
        return placing

    def _start_part(self, entry: Entry, stamp: Stamp, days: float) -> float:
        wanted = self._wanted_part(entry, stamp.day, days)
        if stamp.minute is not None:
            return self._timed(stamp.minute, wanted)
        if wanted is None or not 0 < wanted < 1 + _NEAR:
            return 0
        week = self._calendars.weeks[entry]
        has_room = entry.finish and days and week.count(entry.finish.day) - week.count(stamp.day) + _NEAR >= days
        if wanted < 1 or has_room or entry.is_elapsed:
            return min(1, wanted)
        # Durations that the table has rounded may hide that the predecessor leaves a little of this day.
        return wanted - _NEARLY_A_DAY if self._trusts_dates else 0

    def _finish_part(self, entry: Entry, stamp: Stamp, reach: float) -> float:
        """`reach` is the part of the date at which its duration ends."""
        if stamp.minute is not None:
            return self._timed(stamp.minute, reach)
        if 0 < reach <= 1 or (reach == 0 and entry.is_elapsed):
            return reach
        return 0.5 if reach <= 0 and stamp.day in self._followed_on[entry] else 1

    def _timed(self, minute: int, wanted: float | None) -> float:
        part = self._clock.part(minute)
        return wanted if wanted is not None and 0 <= wanted <= 1 and abs(wanted - part) < _NEAR else part

    def _wanted_part(self, entry: Entry, day: date, days: float) -> float | None:
        """The part of a date at which its links would let it start. It may lie outside that date."""
        week, bounds = self._calendars.weeks[entry], []
        for relation in self._incoming[entry]:
            ahead = self.placings.get(relation.predecessor)
            point = ahead.point(relation.ends[0]) if ahead else None
            if point and not (relation.lag and relation.lag.is_elapsed):
                bounds.append(week.position(*point) + self.lag_days(relation) - days * (relation.ends[1] is End.FINISH))
        return round(max(bounds) - week.count(day), _DIGITS) if bounds else None
