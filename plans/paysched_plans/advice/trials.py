"""Solves a plan under one variant after another, and lets each profit from the others' schedules."""

import math
from dataclasses import dataclass, field

from paysched.v1.advice_pb2 import OPTION_KIND_UNSPECIFIED, BreakEven
from paysched.v1.analysis_service_pb2 import AdviseRequest
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.result_pb2 import OUTCOME_INFEASIBLE, OUTCOME_OPTIMAL, Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import Settings
from paysched_plans.advice.proposal import Proposal
from paysched_plans.advice.variants import Variant
from paysched_solver.analysis.adoption import adopt, least_gain
from paysched_solver.analysis.series import Series, has_own_stop_rule, schedule_of
from paysched_solver.model import evaluate_valid

# Shares of the time limit.
_TODAY_SHARE = 0.2
_SHARE_PER_ACTIVITY, _LEAST_SHARE, _MOST_SHARE = 1e-4, 1 / 80, 1 / 24  # For any other first solve.
_CLOSE = 0.02  # A solve ends when it is proved to be within this share of the least gain.
_SETTLED = 0.02  # An option is solved again unless it is proved to be within this share of its gain.
_REFINING_SHARE = 0.9  # Of the time left, for the longer searches. Their schedules have yet to be shared.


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
        self.today, self.least_gain, self._defaults = Trial(today), 0.0, Settings()
        self._offers: set[tuple[Trial, Trial, float]] = set()
        if today.baseline is not None:
            self._scale_to(evaluate_valid(today.instance, today.baseline))
        self.solve(self.today, seconds=_TODAY_SHARE * series.total_seconds)
        self.warnings = list(self.today.result.warnings)

    def gain(self, trial: Trial) -> float:
        """Infinite if only one of it and today's terms has a schedule."""
        return -math.inf if trial.schedule is None else trial.npv - self.today.npv

    def pays(self, option: Option) -> bool:
        return option.trial is not None and self.gain(option.trial) > self.least_gain

    def run(self, variant: Variant, start: Trial | None = None) -> Trial:
        """A short solve, from the schedule of `start` or else from today's."""
        trial = Trial(variant)
        self.solve(trial, start or self.today)
        return trial

    def hold(self, variant: Variant, start: Trial) -> Trial:
        """Prices a schedule as it is. Only if it breaks the variant's terms is there a solve."""
        trial = Trial(variant)
        self._offer(trial, start)
        if trial.schedule is None:
            self.solve(trial, start)
        return trial

    def solve(self, trial: Trial, start: Trial | None = None, seconds: float | None = None) -> None:
        """The trial keeps the better of what it had and what is found."""
        start = start or trial
        found = self.series.solve(
            trial.variant.instance,
            seconds or self._seconds,
            start.schedule,
            trial.variant.baseline,
            provenance=self._request.provenance,
            defaults=self._defaults,
        )
        trial.searched = True
        if trial.schedule is None or (found.HasField("schedule") and found.evaluation.npv >= trial.npv):
            trial.result = found
        if not self.least_gain:
            self._scale_to(found.evaluation)

    def refine(self, options: list[Option]) -> None:
        """Gives the time left to today's terms and to the options whose gain is most in doubt."""
        queue = self._in_doubt(options)
        while queue and not self.series.reason_to_stop():
            option = queue.pop(0)
            assert option.trial
            self.series.begin(f"{option.proposal.name}: a longer search")
            self._offer_rivals(option)
            self.solve(option.trial, seconds=_REFINING_SHARE * self.series.seconds_left() / (len(queue) + 1))
            self._offer_today(option.trial)

    def share(self, options: list[Option]) -> None:
        """Lets no luck pass for a gain or a loss: each takes another's schedule that is better under its own terms."""
        for option in options:
            if option.trial and option.trial.searched:
                self._offer_today(option.trial)
        for option in options:
            self._offer_rivals(option)

    def _scale_to(self, evaluation: Evaluation) -> None:
        self.least_gain = least_gain(self._request.settings, evaluation.price)
        self._defaults.target_gap = _CLOSE * self.least_gain / max(abs(evaluation.npv), 1)

    def _offer_today(self, rival: Trial) -> None:
        """A solve of a planner's file gives up small gains, and so must today's figure."""
        self._offer(self.today, rival, self.least_gain if self._request.provenance.planners_file else 0)

    def _offer_rivals(self, option: Option) -> None:
        for rival in (self.today, *(part.trial for part in option.parts)):
            if option.trial and rival:
                self._offer(option.trial, rival)

    def _offer(self, trial: Trial, rival: Trial, margin: float = 0) -> None:
        """Pricing a large plan takes a while, so no schedule is offered twice."""
        if (offer := (trial, rival, rival.npv)) not in self._offers and rival.schedule != trial.schedule:
            adopt(trial.result, trial.variant.instance, rival.schedule, margin)
        self._offers.add(offer)

    def _in_doubt(self, options: list[Option]) -> list[Option]:
        """All that have had no search, and as many others as can each have a longer one than their first."""
        today = Option(Proposal("Today's terms", OPTION_KIND_UNSPECIFIED), self.today)
        doubts = {option: self._doubt(option.trial) for option in options if option.trial and option.trial.searched}
        others = [today] if self._doubt(self.today) else []
        others += sorted((option for option in doubts if doubts[option]), key=lambda option: -doubts[option])
        unsearched = [option for option in options if option.trial and not option.trial.searched]
        room = int(self.series.seconds_left() / (1.5 * self._seconds)) - len(unsearched)
        chosen = {*unsearched, *others[: max(room, 0)]}
        return [option for option in (today, *options) if option in chosen]

    def _doubt(self, trial: Trial) -> float:
        """What a longer search could add to a trial, if that could matter; otherwise 0."""
        result = trial.result
        if has_own_stop_rule(self._request.settings) or result.outcome in (OUTCOME_OPTIMAL, OUTCOME_INFEASIBLE):
            return 0
        if not (result.HasField("gap_amount") and self.today.schedule):
            return math.inf
        gain = self.gain(trial)
        matters = gain + result.gap_amount > self.least_gain and result.gap_amount > _SETTLED * gain
        return result.gap_amount if matters else 0
