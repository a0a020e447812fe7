"""A table has no calendar, but its dates and durations show its days off, its hours and some of its holidays."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from paysched_plans.sheets.exported.stamps import Stamp
from paysched_plans.sheets.exported.weeks import Clock, Week
from paysched_plans.tables.lengths import HOURS_A_DAY, Length, TimeUnit

WEEKEND = frozenset({5, 6})
_FOUR_DAYS = frozenset({4, 5, 6})
# The commonest first. Monday is 0.
_DAYS_OFF = (WEEKEND, *map(frozenset, ({6}, {4, 5}, {4}, {5}, (), {3, 4})), _FOUR_DAYS)
_HOURS = (10, 9, 12, 24, 7.5, 7)
_SAMPLE = 400
_LEAST_GAIN = 0.1
"""The share of the activities by which a rarer week must fit better."""
_LEAST_FOR_FOUR_DAYS = 3
"""One or two activities that skip a Friday more likely cross a holiday."""
_LONGEST_WITNESS = 120
"""A longer bar, in days, says too little about where its holidays lie."""


@dataclass(frozen=True, slots=True)
class Bar:
    """An activity's dates and, if it should fill them, its duration."""

    start: Stamp
    finish: Stamp
    length: Length | None

    def excess(self, week: Week, clock: Clock) -> float | None:
        """The working days between its dates that its duration does not fill. None if either date is a day off."""
        start, finish = self.start, self.finish
        if not (week.works(start.day) and week.works(finish.day)):
            return None
        if self.length is None:
            return 0
        days, span = round(self.length.days(week.hours), 6), week.count(finish.day) - week.count(start.day)
        if start.minute is not None and finish.minute is not None:
            return round(span + clock.part(finish.minute) - clock.part(start.minute) - days)
        # A part of a day may fall at either end.
        excess = span + 1 - math.ceil(days)
        return excess - (excess > 0 and days != int(days))


def likeliest_week(bars: Sequence[Bar], usual: Week, clock: Clock, *, is_stated: bool = False) -> Week:
    """The usual week, unless another fits the bars clearly better. Of one that is stated, only the hours may differ."""
    sample = bars[:: len(bars) // _SAMPLE + 1]
    in_hours = any(bar.length and bar.length.unit in (TimeUnit.HOUR, TimeUnit.MINUTE) for bar in sample)
    best, most = usual, _fitting(sample, usual, clock)
    for hours in dict.fromkeys([HOURS_A_DAY, clock.hours - 1, clock.hours, *_HOURS] if in_hours else [HOURS_A_DAY]):
        for days_off in [usual.days_off] if is_stated else _DAYS_OFF:
            week = replace(usual if is_stated else with_days_off(usual, days_off), hours=hours)
            if days_off == _FOUR_DAYS and not is_stated and any(bar.excess(week, clock) is None for bar in sample):
                continue
            gain = _fitting(sample, week, clock) - most
            is_rare = days_off == _FOUR_DAYS or hours != HOURS_A_DAY
            if gain > _LEAST_GAIN * len(sample) and gain >= (_LEAST_FOR_FOUR_DAYS if is_rare else 1):
                best, most = week, most + gain
    return best


def with_days_off(week: Week, days_off: frozenset[int]) -> Week:
    """A week with no days off is elapsed time, and has no holidays either."""
    return Week(week.name, days_off, hours=week.hours).with_holidays(week.holidays if days_off else ())


def own_days_off(bar: Bar, week: Week, clock: Clock) -> frozenset[int] | None:
    """For a bar that does not fit the week, the days off with which it would."""
    excess = bar.excess(week, clock)
    if excess == 0:
        return None
    # A bar that is too long more likely holds a holiday or a pause, unless the others work at weekends.
    choices = (
        [WEEKEND] if excess and excess > 0 else [off for off in _DAYS_OFF if off <= week.days_off or off == WEEKEND]
    )
    return next((off for off in choices if bar.excess(with_days_off(week, off), clock) == 0), None)


def holidays_in(bars: Sequence[Bar], week: Week, clock: Clock) -> list[date]:
    """The days that two or more bars are too long by, and that no bar begins on, ends on or needs."""
    needed = {stamp.day for bar in bars for stamp in (bar.start, bar.finish)}
    witnesses = []
    for bar in bars:
        excess = bar.excess(week, clock)
        if bar.length and excess is not None and (bar.finish.day - bar.start.day).days <= _LONGEST_WITNESS:
            inner = set(_days_between(bar.start.day, bar.finish.day))
            if excess > 0:
                witnesses.append((excess, inner))
            elif excess == 0:
                needed |= inner
    support: Counter[date] = Counter()
    for excess, inner in witnesses:
        if len(free := [day for day in inner - needed if week.works(day)]) == excess:
            support.update(free)
    crossings = Counter(day for _, inner in witnesses for day in inner if day in support)
    return sorted(day for day in support if crossings[day] > 1)


def _fitting(bars: Iterable[Bar], week: Week, clock: Clock) -> int:
    return sum(bar.excess(week, clock) == 0 for bar in bars)


def _days_between(first: date, last: date) -> Iterable[date]:
    return (first + timedelta(step) for step in range(1, (last - first).days))
