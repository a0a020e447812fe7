"""Solves a plan under one variant after another, and lets each profit from the others' schedules."""

import math

from paysched.v1.advice_pb2 import OPTION_KIND_UNSPECIFIED
from paysched.v1.analysis_service_pb2 import AdviseRequest
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.result_pb2 import OUTCOME_INFEASIBLE, OUTCOME_OPTIMAL
from paysched.v1.settings_pb2 import Settings
from paysched_plans.advice.option import Option, Trial
from paysched_plans.advice.proposal import Proposal
from paysched_plans.advice.variants import Variant
from paysched_solver.analysis.adoption import adopt, least_gain, set_schedule
from paysched_solver.analysis.series import Series, has_own_stop_rule
from paysched_solver.model import evaluate_valid
from paysched_solver.model.optimality import state_gap
from paysched_solver.stopping import is_auto

# Shares of the time limit.
_TODAY_SHARE = 0.16
_SHARE_PER_ACTIVITY, _LEAST_SHARE, _MOST_SHARE = 1e-4, 1 / 40, 1 / 28  # For any other first solve.
_LEAST_PROBE_SHARE = 1 / 100
_CLOSE = 0.02  # A solve ends when it is proved to be within this share of the least gain.
_SETTLED = 0.02  # An option is solved again unless it is proved to be within this share of its gain.
# Of a longer search, against that of an option that barely pays: for today's terms, and for one that gains nothing.
_TODAY_WEIGHT, _IDLE_WEIGHT = 0.5, 0.1
_REFINING_SHARE = 0.9  # Of the time left, for the longer searches. Their schedules have yet to be shared.


class Trials:
    """Begins with a solve under today's terms."""

    def __init__(self, request: AdviseRequest, series: Series, today: Variant) -> None:
        self.series, self._request = series, request
        share = min(_SHARE_PER_ACTIVITY * len(today.instance.activities), _MOST_SHARE)
        self._seconds = max(share, _LEAST_SHARE) * series.total_seconds
        self._probe_seconds = max(share, _LEAST_PROBE_SHARE) * series.total_seconds
        self.today, self.least_gain, self._defaults = Trial(today), 0.0, Settings()
        self._offers: set[tuple[Trial, Trial, float]] = set()
        settings, self._tidying_seconds = request.settings, 0.0
        has_least = (
            settings.min_change_gain if settings.HasField("min_change_gain") else request.provenance.planners_file
        )
        self._drops_decisions = bool(has_least) and is_auto(settings)
        if today.baseline is not None:
            self._scale_to(evaluate_valid(today.instance, today.baseline))
        self.solve(self.today, seconds=_TODAY_SHARE * series.total_seconds)
        self._first_npv = self.today.found_npv
        self.warnings = list(self.today.result.warnings)

    def gain(self, trial: Trial) -> float:
        """Infinite if only one of it and today's terms has a schedule."""
        return -math.inf if trial.schedule is None else trial.npv - self.today.npv

    @property
    def noise(self) -> float:
        """How far the first search under today's terms fell short of the best since, within what the bound allows."""
        return 0 if self._first_npv == -math.inf else max(0, min(self.today.found_npv - self._first_npv, self.room))

    @property
    def room(self) -> float:
        """The most that another search under today's terms could add. Infinite with no bound."""
        result = self.today.result
        return result.upper_bound - self.today.found_npv if result.HasField("upper_bound") else math.inf

    def pays(self, option: Option) -> bool:
        return option.trial is not None and self.gain(option.trial) > max(self.least_gain, self.noise)

    def beats(self, npv: float, other: float) -> bool:
        """Whether one NPV is above another by more than the least gain, and by more than searches differ."""
        gain = 0 if self.today.schedule is None else other - self.today.npv
        return npv > other + max(self.least_gain, self.noise, _SETTLED * gain)

    def probe(self, variant: Variant) -> Trial:
        """A short solve from today's schedule, for a question that no user will repeat. It may be poorly tidied."""
        trial = Trial(variant)
        self._search(trial, self.today, self._probe_seconds)
        return trial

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
        if self._search(trial, start or trial, seconds or self._seconds):
            self._tidy(trial)

    def refine(self, options: list[Option]) -> None:
        """Gives the time left to today's terms and to the options whose gain is most in doubt."""
        queue = self._in_doubt(options)
        weights = {option: self._weight(option) for option in queue}
        while queue and not self.series.reason_to_stop():
            option = queue.pop(0)
            assert option.trial
            self.series.begin(f"{option.proposal.name}: a longer search")
            self._offer_rivals(option)
            share = weights[option] / sum(weights[each] for each in (option, *queue))
            seconds = _REFINING_SHARE * share * self.series.seconds_left() - self._tidying_seconds
            self.solve(option.trial, seconds=max(seconds, self._seconds))
            self._offer_today(option.trial)

    def share(self, options: list[Option]) -> None:
        """Lets no luck pass for a gain or a loss: each takes another's schedule that is better under its own terms."""
        for option in options:
            if option.trial and option.trial.searched:
                self._offer_today(option.trial)
        for option in options:
            self._offer_rivals(option)

    def _search(self, trial: Trial, start: Trial, seconds: float) -> bool:
        """The trial keeps the better of what it had and what is found. Returns whether that is new."""
        variant, provenance = trial.variant, self._request.provenance
        found = self.series.solve(
            variant.instance, seconds, start.schedule, variant.baseline, provenance=provenance, defaults=self._defaults
        )
        if not self.least_gain:
            self._scale_to(found.evaluation)
        trial.searched, given_up = True, self.series.npv_given_up
        is_better = found.HasField("schedule") and found.evaluation.npv + given_up > trial.found_npv
        if is_better or trial.schedule is None:
            trial.result, trial.given_up = found, given_up
        elif bounds := [result.upper_bound for result in (found, trial.result) if result.HasField("upper_bound")]:
            trial.result.upper_bound = max(min(bounds), trial.npv)
            state_gap(trial.result)
        return is_better

    def _tidy(self, trial: Trial) -> None:
        """A short solve has too little time to drop all the small decisions that the user's own solve will drop."""
        variant, found_npv, began = trial.variant, trial.found_npv, self.series.seconds_left()
        is_hurried = self._drops_decisions and not has_own_stop_rule(self._request.settings)
        if is_hurried and trial.schedule is not None and trial.schedule != variant.baseline:
            tidied = self.series.tidy(variant.instance, trial.schedule, variant.baseline, self._request.provenance)
            if tidied.HasField("schedule"):
                set_schedule(trial.result, variant.instance, tidied.schedule, tidied.evaluation)
                trial.given_up = max(0, found_npv - trial.npv)
            self._tidying_seconds = max(self._tidying_seconds, began - self.series.seconds_left())

    def _scale_to(self, evaluation: Evaluation) -> None:
        self.least_gain = least_gain(self._request.settings, evaluation.price)
        self._defaults.target_gap = _CLOSE * self.least_gain / max(abs(evaluation.npv), 1)

    def _offer_today(self, rival: Trial) -> None:
        """What today's solve gave up on purpose is not taken back."""
        margin = self.today.given_up + self.least_gain if self._drops_decisions else 0
        if self._offer(self.today, rival, margin):
            self._tidy(self.today)

    def _offer_rivals(self, option: Option) -> None:
        for rival in (self.today, *(part.trial for part in option.parts)):
            if option.trial and rival:
                self._offer(option.trial, rival)

    def _offer(self, trial: Trial, rival: Trial, margin: float = 0) -> bool:
        """Pricing a large plan takes a while, so no schedule is offered twice."""
        offer, found_npv = (trial, rival, rival.npv), trial.found_npv
        is_new = offer not in self._offers and rival.schedule != trial.schedule
        self._offers.add(offer)
        if is_taken := is_new and adopt(trial.result, trial.variant.instance, rival.schedule, margin):
            trial.given_up = max(0, found_npv - trial.npv)
        return is_taken

    def _in_doubt(self, options: list[Option]) -> list[Option]:
        """As many as can each have a longer solve than their first."""
        today = Option(Proposal("Today's terms", OPTION_KIND_UNSPECIFIED), self.today)
        doubts = {option: self._doubt(option.trial) for option in options if option.trial}
        doubtful = [today] if self._doubt(self.today) else []
        doubtful += sorted((option for option in doubts if doubts[option]), key=lambda option: -doubts[option])
        room = self.series.seconds_left() / (1.5 * self._seconds + self._tidying_seconds)
        return [option for option in (today, *options) if option in doubtful[: max(0, int(room))]]

    def _weight(self, option: Option) -> float:
        """Its claim on the time left. The smaller a gain, the larger the share of it that a short search misses."""
        if option.trial is self.today:
            return _TODAY_WEIGHT
        gain, least = self.gain(option.trial) if option.trial else 0, max(self.least_gain, self.noise)
        if not _IDLE_WEIGHT * least < gain < math.inf:
            return _IDLE_WEIGHT
        return min(1, max(_SETTLED, least / gain))

    def _doubt(self, trial: Trial) -> float:
        """What a longer search could add to a trial, as a share of the most that it could gain; 0 if too little."""
        result = trial.result
        if has_own_stop_rule(self._request.settings) or result.outcome in (OUTCOME_OPTIMAL, OUTCOME_INFEASIBLE):
            return 0
        if not (result.HasField("gap_amount") and self.today.schedule):
            return math.inf
        gain, gap = self.gain(trial), result.gap_amount - trial.given_up
        matters = gain + gap > self.least_gain and gap > _SETTLED * gain
        return gap / (max(gain, 0) + gap) if matters else 0
