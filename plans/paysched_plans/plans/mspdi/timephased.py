"""Writes how an assignment's work is spread over time."""

from xml.etree.ElementTree import Element

from paysched_plans.plans.bars import Bar
from paysched_plans.plans.mspdi.building import add, duration
from paysched_plans.plans.project import Period
from paysched_plans.plans.worktime import WorkCalendar

Work = tuple[Period, float]
"""Hours of work in a period."""

CONTOURED = 8
_BY_DAY = 2


def spread(bar: Bar, hours: float, calendar: WorkCalendar) -> list[Work]:
    """Evenly over the bar's working time."""
    whole = bar.hours(calendar)
    if not whole:
        return [((bar.start, bar.finish), hours)]
    pieces = ((first, last, calendar.hours_between(first, last)) for first, last in bar.pieces())
    return [
        ((calendar.resumed(first), calendar.ended(last)), hours * part / whole) for first, last, part in pieces if part
    ]


def write_timephased(assignment: Element, kind: str, work: list[Work], calendar: WorkCalendar) -> None:
    """Working time between two periods gets an entry of no work, which is how the program holds a split."""
    entries: list[Work] = []
    for (first, last), hours in sorted(work):
        if entries and calendar.hours_between(until := entries[-1][0][1], first) > 0:
            entries.append(((calendar.resumed(until), calendar.ended(first)), 0))
        entries.append(((first, last), hours))
    uid = assignment.findtext("UID")
    for (first, last), hours in entries:
        add(
            assignment,
            "TimephasedData",
            Type=kind,
            UID=uid,
            Start=first,
            Finish=last,
            Unit=_BY_DAY,
            Value=duration(hours),
        )
