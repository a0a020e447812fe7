"""The last stage of a solve: AUTO's schedule is tidied and kept to the limits on changes, and decisions are listed."""

import math
from typing import NamedTuple

from paysched.v1 import result_pb2
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched_solver.answer import Answer, Priced
from paysched_solver.collection import no_collection
from paysched_solver.decisions.effort import LISTING, Aim, seconds_to_keep
from paysched_solver.decisions.history import History
from paysched_solver.decisions.limits import Limits, limits_of, rounding_of
from paysched_solver.decisions.review import Review
from paysched_solver.model import PlainInstance
from paysched_solver.search.baseline import levelled_layout
from paysched_solver.search.run import Run
from paysched_solver.stopping import is_auto

_UNCHECKED = "The solve ended before every decision had been checked, so some may be worth too little. Allow more time."
_NO_BASELINE = "There is no baseline to count changes from, so they were not limited. Give a baseline schedule."


class _Choice(NamedTuple):
    """The schedule for the result, if there is one, and the review that counted its steps, if there was one."""

    best: Priced | None
    review: Review | None = None

    @property
    def npv(self) -> float:
        return -math.inf if self.best is None else self.best.evaluation.npv


class Finishing:
    def __init__(self, run: Run, plain: PlainInstance, answer: Answer, provenance: Provenance) -> None:
        """The answer must have its baseline by now. This keeps back from the search the time that it will need."""
        self._run, self._plain, self._answer, self._baseline = run, plain, answer, answer.baseline
        self._price = self._baseline.evaluation.price if self._baseline else 0.0
        self._tidies = is_auto(run.settings)
        self._limits = limits_of(run.settings, provenance, self._price) if self._tidies else Limits()
        unfinished = int((~run.tables.activities["ended"]).sum())
        if (self._limits.most_steps or 0) >= unfinished > 0:
            self._limits = self._limits._replace(most_steps=None)
        self._history, self.npv_given_up = History(run), 0.0
        aim = self._aim(self._limits if self._baseline else Limits())
        run.budget.kept = seconds_to_keep(len(plain.ids), unfinished, run.budget, aim)

    def watch(self) -> None:
        """To be called often while the search runs."""
        if self._limits.least_worth:
            self._history.note()

    @no_collection()
    def result(self) -> Result:
        self._run.budget.kept = 0.0
        return self._described(self._choice())

    def _aim(self, limits: Limits) -> Aim:
        aim = limits.aim if self._tidies else LISTING
        return aim if self._answer.explains else aim.without_listing()

    def _choice(self) -> _Choice:
        run, baseline = self._run, self._baseline
        if not self._tidies or run.npv is None:
            return _Choice(self._answer.best())
        if baseline is None:
            # The levelled schedule cannot be worked, but still serves to tidy towards.
            review = Review(run, levelled_layout(run.tables), self._aim(Limits()))
            return _Choice(self._tidied(review, Limits()))
        if self._gains_too_little(run.npv):
            return _Choice(baseline)
        review = Review(run, baseline.layout, self._aim(self._limits))
        choice = _Choice(self._tidied(review, self._limits), review)
        return _Choice(baseline, review) if self._gains_too_little(choice.npv) else choice

    def _gains_too_little(self, npv: float) -> bool:
        """Whether the baseline is legal, and no change to it is worth making."""
        if self._baseline is None or not self._baseline.evaluation.legal:
            return False
        before = self._baseline.evaluation.npv
        return npv - before <= self._limits.allowance(rounding_of(self._price, before)) or self._limits.most_steps == 0

    def _tidied(self, review: Review, limits: Limits) -> Priced | None:
        """If the evaluator refuses the tidied schedule, the search's stands, unless its steps are limited."""
        answer = self._answer
        layout = review.tidied(self._run.layout, limits, answer.legal_hints, self._history.earlier())
        tidied = None if layout is None else answer.price(layout)
        if tidied is not None and tidied.evaluation.legal:
            return tidied
        return answer.best() if limits.most_steps is None else None

    def _described(self, choice: _Choice) -> Result:
        (best, review), baseline, limits = choice, self._baseline, self._limits
        if best is None and review is not None and limits.most_steps is not None:
            return self._too_few_changes(review)
        result = self._answer.result(best)
        if best is None:
            return result
        if baseline is None:
            if limits != Limits():
                result.warnings.add(code="NO_BASELINE", message=_NO_BASELINE)
            return result
        if limits != Limits() and (given_up := self._run.merit - choice.npv) > rounding_of(self._price, choice.npv):
            self.npv_given_up = given_up
        if limits.least_worth and best is not baseline and review is not None and not review.is_settled:
            result.warnings.add(code="DECISIONS_UNCHECKED", message=_UNCHECKED)
        if self._answer.explains:
            result.gain.min_change_gain, result.gain.npv_given_up = limits.least_worth, self.npv_given_up
            if best is not baseline:
                (review or Review(self._run, baseline.layout, LISTING)).add_decisions(self._plain, best.layout, result)
        return result

    def _too_few_changes(self, review: Review) -> Result:
        assert self._baseline is not None
        result = Result(outcome=result_pb2.OUTCOME_NOT_FOUND, stop_reason=self._run.stop_reason)
        self._answer.add_bound(result)
        changes = f"at most {self._limits.most_steps:,} change{'s' * (self._limits.most_steps != 1)}"
        verdict = (
            f"No legal schedule has {changes}" if review.tried_all else f"No legal schedule was found with {changes}"
        )
        message = f"{verdict}. The best one found has {review.free_step_count:,}. Allow more changes."
        result.obstacles.add(code="TOO_MANY_CHANGES", message=message)
        for violation in self._baseline.evaluation.violations[:3]:
            result.obstacles.append(violation)
            result.obstacles[-1].message = f"In the baseline: {violation.message}"
        return result
