"""Dates as people and programs write them: 2027-03-01, 1/3/2027, 01.03.27, 1-Mar-27, Mon March 1st, 2027 8:00 AM."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from paysched_plans.findings import quoted
from paysched_plans.words import plain

SERIAL_EPOCH = date(1899, 12, 30)
"""The day from which spreadsheets and P6's calendars count."""
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# In English, German, Spanish, French and Portuguese.
_WEEKDAY_NAMES = (
    " ".join(WEEKDAYS),
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "segunda terca quarta quinta sexta sabado domingo",
)
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
)
_MONTH_NUMBERS = {"mrz": 3} | {
    spelling: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for spelling in (name, name[:3], name[:4], name[:5])
    if spelling != "jui"
}
_WEEKDAY = re.compile(r"([a-z]{2,})(?:-feira)?\.?,?\s+")
# "sa" and "ch" are Vietnamese for a.m. and p.m.
_TIME = re.compile(
    r"(?:t|,?\s)(\d{1,2})[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s?([ap]\.? ?m\.?|sa|ch)?\s?(?:z|utc|uhr|[+-]\d\d:?\d\d)?$"
)
_MARK = re.compile(r"(?<=[\dMm.])(\s+[Aa]|(?<=\d)[Aa])?\s*(\*)?$")
_LONGEST = 60
_LAST_SHORT_YEAR = 69


def parse_datetime(text: str, day_first: bool | None = None) -> datetime:
    """The local time as written, or ValueError. `day_first` settles 01/02/2027; with None that is refused."""
    readings = _readings(text)
    if not readings:
        raise ValueError(f"{quoted(text)} is not a date. Write it as year-month-day, such as 2027-03-01.")
    if day_first in readings:
        return readings[day_first]
    if len(set(readings.values())) > 1:
        one, other = readings.values()
        raise ValueError(
            f"{quoted(text)} could be {one.day} {one:%B} or {other.day} {other:%B}. "
            f"Write it as {one.date()} or {other.date()}."
        )
    if day_first is not None and None not in readings and len(readings) == 1:
        raise ValueError(f"{quoted(text)} has day and month the other way round from the file's other dates.")
    return next(iter(readings.values()))


def parse_date(text: str, day_first: bool | None = None) -> date:
    return parse_datetime(text, day_first).date()


def marks_of(text: str) -> tuple[bool, bool]:
    """Whether P6 has marked a date as actual, with an A, and as constrained, with an asterisk."""
    mark = _MARK.search(text[-_LONGEST:])
    return bool(mark and mark[1]), bool(mark and mark[2])


def detect_day_first(texts: Iterable[str]) -> bool | None:
    """Whether a file's dates put the day before the month, or None if they show neither or both."""
    orders = {next(iter(readings)) for readings in map(_readings, set(texts)) if len(readings) == 1} - {None}
    return orders.pop() if len(orders) == 1 else None


def day_of(when: date, start_date: str) -> int:
    """The number of the day; the start date is day 1."""
    return (when - date.fromisoformat(start_date)).days + 1


def _readings(text: str) -> dict[bool | None, datetime]:
    """Each sense that the text can have, by `day_first`; under None if its spelling leaves no doubt."""
    text = plain(text)
    if len(text) > _LONGEST:
        return {}
    text = _MARK.sub("", text, count=1)
    clock = _TIME.search(text)
    words = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b| de(?= )", "", text[: clock.start()] if clock else text)
    first = _WEEKDAY.match(words)
    weekdays = _weekdays(first[1]) if first else set()
    # "Mar" is Tuesday in Spanish and French, or else the month.
    orders = (_orders(words[first.end() :]) if first and weekdays else {}) or _orders(words)
    readings = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError, OverflowError):
            readings[order] = datetime.combine(date(_year(year), int(month), int(day)), time()) + _since_midnight(clock)
    on_the_weekday = {order: moment for order, moment in readings.items() if moment.weekday() in weekdays}
    return on_the_weekday or readings


def _weekdays(word: str) -> set[int]:
    """The days of the week that a name or its beginning may stand for."""
    names = (pair for names in _WEEKDAY_NAMES for pair in enumerate(names.split()))
    return {index for index, name in names if name.startswith(word) or word.startswith(WEEKDAYS[index][:3])}


def _orders(text: str) -> dict[bool | None, tuple[str, str, str]]:
    if match := re.fullmatch(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)\.?|((?:19|20)\d\d)(\d\d)(\d\d)", text):
        year, month, day = filter(None, match.groups())
        return {None: (year, month, day)}
    if match := re.fullmatch(r"(\d\d?)([-/ ]|\. ?)(\d\d?)\2(\d{4}|\d\d)", text):
        first, separator, second, year = match.groups()
        if "." in separator and int(second) <= 12:
            return {None: (year, second, first)}  # Where dots are the custom, the day comes first.
        return {True: (year, second, first), False: (year, first, second)}
    parts = re.findall(r"\d+|[^\W\d]+", text)
    months = [part for part in parts if part in _MONTH_NUMBERS]
    numbers = [part for part in parts if part.isdecimal() and len(part) <= 4]
    if len(parts) == 3 and len(months) == 1 and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return {None: (year, str(_MONTH_NUMBERS[months[0]]), day)}
    return {}


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year <= _LAST_SHORT_YEAR else 1900)


def _since_midnight(clock: re.Match[str] | None) -> timedelta:
    if not clock:
        return timedelta()
    hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
    if hours > 24 or minutes > 59 or seconds > 59:
        raise ValueError(clock[0])
    if clock[4]:
        hours = hours % 12 + (12 if clock[4][0] in "pc" else 0)
    return timedelta(hours=hours, minutes=minutes, seconds=seconds)
