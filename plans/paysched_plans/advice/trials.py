"""Solves a plan under one variant after another, and lets each profit from the others' schedules."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from paysched.v1.advice_pb2 import BreakEven
from paysched.v1.analysis_service_pb2 import AdviseRequest
from paysched.v1.result_pb2 import OUTCOME_INFEASIBLE, OUTCOME_OPTIMAL, Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import Settings
from paysched_plans.advice.proposal import Proposal
from paysched_plans.advice.variants import Variant
from paysched_solver.analysis.adoption import adopt, least_gain
from paysched_solver.analysis.series import Series, has_own_stop_rule, schedule_of

# Shares of the time limit.
_TODAY_SHARE = 0.2
_SHARE_PER_ACTIVITY, _LEAST_SHARE, _MOST_SHARE = 1e-4, 1 / 80, 1 / 24  # For any other first solve.
_CLOSE = 0.01  # A solve ends when it is proved to be within this share of the least gain.
_SETTLED = 0.02  # An option is solved again unless it is proved to be within this share of its gain.
_RESERVE = 0.97  # Of the time left, what the second solves share.


@dataclass(eq=False)
class Trial:
    """A variant, and the best result found under it."""

    variant: Variant
    result: Result = field(default_factory=Result)
    searched: bool = False

    @property
    def schedule(self) -> Schedule | None:
        return schedule_of(self.result)

    @property
    def npv(self) -> float:
        return -math.inf if self.schedule is None else self.result.evaluation.npv


@dataclass(eq=False)
class Option:
    """A proposal, with its trial unless it has a reason to have none."""

    proposal: Proposal
    trial: Trial | None = None
    break_even: BreakEven | None = None
    parts: list["Option"] = field(default_factory=list)
    """Of a combination."""


class Trials:
    """Begins with a solve under today's terms."""

    def __init__(self, request: AdviseRequest, series: Series, today: Variant) -> None:
        self.series, self._request = series, request
        share = min(max(_SHARE_PER_ACTIVITY * len(today.instance.activities), _LEAST_SHARE), _MOST_SHARE)
        self._seconds = share * series.total_seconds
        self.today, self.least_gain = Trial(today), 0.0
        self._defaults = Settings()
        self.solve(self.today, seconds=_TODAY_SHARE * series.total_seconds)
        self.warnings = list(self.today.result.warnings)
        if self.today.schedule is not None:
            evaluation = self.today.result.evaluation
            self.least_gain = least_gain(request.settings, evaluation.price)
            self._defaults.target_gap = _CLOSE * self.least_gain / max(abs(evaluation.npv), 1)

    def gain(self, trial: Trial) -> float:
        """Infinite if only one of it and today's terms has a schedule."""
        return -math.inf if trial.schedule is None else trial.npv - self.today.npv

    def pays(self, option: Option) -> bool:
        return option.trial is not None and self.gain(option.trial) > self.least_gain

    def run(self, variant: Variant, start: Schedule | None = None) -> Trial:
        """A short solve, from `start` or else from today's schedule."""
        trial = Trial(variant)
        self.solve(trial, start)
        return trial

    def hold(self, variant: Variant, schedule: Schedule | None) -> Trial:
        """Prices a schedule as it is. Only if it breaks the variant's terms is there a solve."""
        trial = Trial(variant)
        if not adopt(trial.result, variant.instance, schedule):
            self.solve(trial, schedule)
        return trial

    def solve(self, trial: Trial, start: Schedule | None = None, seconds: float | None = None) -> None:
        found = self.series.solve(
            trial.variant.instance,
            seconds or self._seconds,
            start or trial.schedule or self.today.schedule,
            trial.variant.baseline,
            provenance=self._request.provenance,
            defaults=self._defaults,
        )
        trial.searched = True
        if trial.schedule is None or (found.HasField("schedule") and found.evaluation.npv >= trial.npv):
            trial.result = found

    def refine(self, options: list[Option]) -> None:
        """Gives the time left to today's terms and to the options whose gain is most in doubt."""
        queue = self._in_doubt(options)
        while queue and not self.series.reason_to_stop():
            name, trial = queue.pop(0)
            self.series.begin(f"{name}: a longer search")
            adopt(trial.result, trial.variant.instance, self.today.schedule)
            self.solve(trial, seconds=_RESERVE * self.series.seconds_left() / (len(queue) + 1))
            self._credit_today([trial])

    def share(self, options: list[Option]) -> None:
        """Lets no luck pass for a gain or a loss: each takes another's schedule that is better under its own terms."""
        self._credit_today(option.trial for option in options if option.trial)
        for option in options:
            for rival in (self.today, *(part.trial for part in option.parts)):
                if option.trial and rival and rival.schedule != option.trial.schedule:
                    adopt(option.trial.result, option.trial.variant.instance, rival.schedule)

    def _credit_today(self, trials: Iterable[Trial]) -> None:
        today = self.today
        # A solve of a planner's file gives up small gains, and so must today's figure.
        margin = self.least_gain if self._request.provenance.planners_file else 0
        for trial in trials:
            if trial.searched and trial.schedule != today.schedule:
                adopt(today.result, today.variant.instance, trial.schedule, margin)

    def _in_doubt(self, options: list[Option]) -> list[tuple[str, Trial]]:
        """As many as can each have a longer solve than their first."""
        doubtful = [
            (option.proposal, option.trial) for option in options if option.trial and self._doubt(option.trial) > 0
        ]
        doubtful.sort(key=lambda pair: (bool(pair[0].parties), -self._doubt(pair[1])))
        chosen = [(proposal.name, trial) for proposal, trial in doubtful]
        if self._doubt(self.today) > 0:
            chosen.insert(0, ("Today's terms", self.today))
        return chosen[: int(self.series.seconds_left() / (1.5 * self._seconds))]

    def _doubt(self, trial: Trial) -> float:
        """What a longer search could add to a trial, if that could matter; otherwise 0."""
        result = trial.result
        if not trial.searched:
            return self.least_gain or math.inf
        if has_own_stop_rule(self._request.settings) or result.outcome in (OUTCOME_OPTIMAL, OUTCOME_INFEASIBLE):
            return 0
        if not result.HasField("gap_amount"):
            return math.inf
        gain = self.gain(trial)
        matters = gain + result.gap_amount > self.least_gain and result.gap_amount > _SETTLED * gain
        return result.gap_amount if matters else 0
