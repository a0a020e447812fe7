"""How the contractor would change today's schedule under other terms, with the luck of the search taken out.

Schedules that are much the same to the contractor can differ widely to the employer. So other terms keep today's
schedule, unless a change earns the contractor something that today's terms would not also give.
"""

from copy import deepcopy
from dataclasses import dataclass, field

from paysched.v1.analysis_service_pb2 import CompareTermsRequest
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import Settings
from paysched_solver.analysis.adoption import adopt, carried_over, least_gain, priced, restate, set_schedule
from paysched_solver.analysis.series import Series, schedule_of
from paysched_solver.stopping import is_auto

_TODAY_SHARE, _SCREENING_SHARE = 0.25, 0.25  # Of the time limit.
_LONG_SHARE, _TIDYING_SHARE = 0.8, 0.12  # Of a candidate's part of the time that is then left.
_PROMISING = 0.5  # Of the least gain, what a first short solve must earn to get a longer one.


@dataclass(eq=False)
class _Found:
    """A schedule, and its NPV under today's terms if it is legal there."""

    schedule: Schedule
    npv_today: float | None


@dataclass
class _Candidate:
    instance: Instance
    result: Result = field(default_factory=Result)
    best: _Found | None = None
    """With every change that earns anything."""
    tidied: _Found | None = None
    """With only those that earn the least gain."""


class Replanning:
    """Begins with a solve under today's terms."""

    def __init__(self, request: CompareTermsRequest, series: Series, today: Instance) -> None:
        self._series, self._today = series, today
        start = request.initial_schedule if request.HasField("initial_schedule") else None
        self.current = series.solve(today, _TODAY_SHARE * series.total_seconds, start, provenance=request.provenance)
        self._given_up = series.npv_given_up
        self._least_gain = least_gain(request.settings, self.current.evaluation.price)
        self._tidies = is_auto(request.settings)

    def results(self, instances: list[Instance]) -> list[Result]:
        """Each gets a short solve, and those that promise something share the rest of the time."""
        series, candidates = self._series, list(map(_Candidate, instances))
        for candidate in candidates:
            self._search(candidate, _SCREENING_SHARE * series.total_seconds / len(candidates))
        promising = list(filter(self._is_promising, candidates))
        while promising and not series.reason_to_stop():
            seconds, candidate = series.seconds_left() / len(promising), promising.pop(0)
            self._search(candidate, _LONG_SHARE * seconds)
            has_time = series.seconds_left() > _TIDYING_SHARE * seconds and not series.is_stopped()
            if self._tidies and candidate.best and has_time:
                tidied = self._solve(candidate, _TIDYING_SHARE * seconds, Settings(min_change_gain=self._least_gain))
                candidate.tidied = self._found(tidied)
        for candidate in candidates:
            self._choose(candidate, [other.best for other in candidates if other is not candidate])
            restate(candidate.result, candidate.instance)
        restate(self.current, self._today)
        return [candidate.result for candidate in candidates]

    def _search(self, candidate: _Candidate, seconds: float) -> None:
        """What does better under today's terms than their own solve found becomes today's schedule."""
        candidate.result = self._solve(candidate, seconds, Settings())
        best = candidate.best = self._found(candidate.result)
        if best and best.npv_today is not None:
            margin = self._given_up + self._least_gain
            is_better = not self.current.HasField("schedule") or best.npv_today > self.current.evaluation.npv + margin
            if is_better and adopt(self.current, self._today, best.schedule):
                self._given_up = 0

    def _solve(self, candidate: _Candidate, seconds: float, defaults: Settings) -> Result:
        """Today's schedule is the baseline, so what earns nothing stays as it is there."""
        today = schedule_of(self.current)
        baseline = None if today is None else carried_over(candidate.instance, today)
        start = schedule_of(candidate.result)
        return self._series.solve(candidate.instance, seconds, start, baseline, defaults=defaults)

    def _found(self, result: Result) -> _Found | None:
        if not result.HasField("schedule"):
            return None
        today = priced(self._today, result.schedule)
        return _Found(deepcopy(result.schedule), today[1].npv if today else None)

    def _luck(self, found: _Found) -> float:
        """What a schedule would add under today's terms too, and so owes to no other terms."""
        return 0 if found.npv_today is None else max(0, found.npv_today - self.current.evaluation.npv)

    def _is_promising(self, candidate: _Candidate) -> bool:
        held = priced(candidate.instance, schedule_of(self.current))
        if held is None or candidate.best is None:
            return True
        earned = candidate.result.evaluation.npv - held[1].npv - self._luck(candidate.best)
        return earned > _PROMISING * self._least_gain

    def _choose(self, candidate: _Candidate, others: list[_Found | None]) -> None:
        """Goes from the fewest changes to the most. Each must earn the least gain more than the one chosen so far."""
        chosen, luck = priced(candidate.instance, schedule_of(self.current)), 0.0
        for found in (candidate.tidied, candidate.best, *others):
            if found is None or (chosen and found.schedule == chosen[0]):
                continue
            rival = priced(candidate.instance, found.schedule)
            if rival and (not chosen or rival[1].npv - self._luck(found) > chosen[1].npv - luck + self._least_gain):
                chosen, luck = rival, self._luck(found)
        if chosen and chosen[0] != candidate.result.schedule:
            set_schedule(candidate.result, candidate.instance, *chosen)
