"""Durations and lags with their units, in English, German, Spanish, French and Portuguese: 2 wks, 4 Std., 7 edays."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

from paysched_plans.findings import quoted
from paysched_plans.words import plain

HOURS_A_DAY = 8


class TimeUnit(Enum):
    """Each with its words, a language between semicolons."""

    MINUTE = "m min mins minute minutes; m min minute minuten; m min mins minuto minutos; m min; m min mins minutos"
    HOUR = "h hr hrs hour hours; h std stunde stunden; h hr hrs hora horas; h hr hrs heure heures; h hr hrs hora horas"
    DAY = "d dy dys day days; t tag tage; d dia dias; j jr jrs jour jours; d dia dias"
    WEEK = "w wk wks week weeks; w wo woche wochen; s sem sems semana semanas; s sm sem semaine semaines; s sem sems"
    MONTH = "mo mon mons month months; mon monat monate; ms mes meses; ms mois; mes meses"
    PERCENT = "%; %; %; %; %"


# How each language marks a unit as elapsed.
_ELAPSED = ("e{}", "f{}", "e{} {}t {}tr {}transcurridos", "{}e {}ecoule {}ecoules {}ecoulees", "e{} {}d {}decorridos")
_UNITS = {
    form.format(word): (unit, is_elapsed)
    for is_elapsed in (True, False)
    for unit in TimeUnit
    for words, forms in zip(unit.value.split(";"), _ELAPSED, strict=True)
    for word in words.split()
    for form in (forms.split() if is_elapsed else ["{}"])
}
# Microsoft Project's defaults: working days, then elapsed days.
_DAYS_IN = {TimeUnit.DAY: (1, 1), TimeUnit.WEEK: (5, 7), TimeUnit.MONTH: (20, 30)}
_PART = r"([-+−–]?\s*[\d.,]*\d)\s*([^\W\d_][^\d]*|%)"
# Fewer than this many "m" are as likely to be months as minutes.
_LEAST_MINUTES = 15


@dataclass(frozen=True, slots=True)
class Length:
    amount: float
    unit: TimeUnit = TimeUnit.DAY
    is_elapsed: bool = False

    def days(self, hours_a_day: float = HOURS_A_DAY, whole: float = 0) -> float:
        """Working days or, if it is elapsed, calendar days. A percentage is of `whole`."""
        if self.unit is TimeUnit.PERCENT:
            return whole * self.amount / 100
        if self.unit in _DAYS_IN:
            return self.amount * _DAYS_IN[self.unit][self.is_elapsed]
        hours = self.amount / 60 if self.unit is TimeUnit.MINUTE else self.amount
        return hours / (24 if self.is_elapsed else hours_a_day)


def unit_of(word: str) -> tuple[TimeUnit, bool] | None:
    """The unit, and whether it is elapsed."""
    return _UNITS.get(re.sub(r"[\s.?]", "", plain(word)))


def parse_length(text: str, number: Callable[[str], float], usual_unit: str = "") -> Length:
    """Raises ValueError. A bare number is in the usual unit, or else in days. "2d 4h" and "e3d" are Smartsheet's."""
    body = text.strip().removeprefix("~").rstrip("? ")
    is_elapsed = bool(re.match(r"e\d", body, re.IGNORECASE))
    body = body[is_elapsed:]
    if not body or body[-1].isdecimal() or not re.fullmatch(f"(?:{_PART}){{1,4}}", body[:100]):
        return _length(number(body or text), usual_unit or "d", is_elapsed, text)
    first, *rest = (_length(number(amount), word, is_elapsed, text) for amount, word in re.findall(_PART, body))
    return Length(sum(part.days() for part in (first, *rest)), TimeUnit.DAY, first.is_elapsed) if rest else first


def _length(amount: float, word: str, is_elapsed: bool, text: str) -> Length:
    if not (found := unit_of(word)):
        raise ValueError(f"{quoted(text)} is not in hours, days, weeks or months. Write it as 4h, 3d, 2w or 1mo.")
    if word.strip().lower() == "m" and 0 < abs(amount) < _LEAST_MINUTES:
        raise ValueError(f"{quoted(text)} could be minutes or months. Write min or mo.")
    return Length(amount, found[0], is_elapsed or found[1])
