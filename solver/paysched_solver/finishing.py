"""The last stage of a solve: AUTO's schedule is tidied and kept to the limits on changes, and decisions are listed."""

from paysched.v1 import result_pb2
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched_solver.answer import Answer, Priced
from paysched_solver.collection import no_collection
from paysched_solver.decisions.effort import LISTING, TIDYING, seconds_to_keep
from paysched_solver.decisions.limits import Limits, limits_of
from paysched_solver.decisions.review import Review
from paysched_solver.model import PlainInstance
from paysched_solver.search.baseline import levelled_layout
from paysched_solver.search.run import Run

_ROUNDING = 1e-12  # Of the price.
_UNCHECKED = "The solve ended before every decision had been checked, so some may be worth too little. Allow more time."


class Finishing:
    def __init__(self, run: Run, plain: PlainInstance, answer: Answer, provenance: Provenance, *, tidies: bool) -> None:
        """The answer must have its baseline by now. This keeps back from the search the time that it will need."""
        self._run, self._plain, self._answer, self._baseline = run, plain, answer, answer.baseline
        self._price = self._baseline.evaluation.price if self._baseline else 0.0
        self._limits, self._tidies = limits_of(run.settings, provenance, self._price), tidies
        if (self._limits.most_steps or 0) >= (~run.tables.activities["ended"]).sum() > 0:
            self._limits = self._limits._replace(most_steps=None)
        run.budget.kept = seconds_to_keep(run.tables, run.budget, self._limits.aim if tidies else LISTING)

    @no_collection()
    def result(self) -> Result:
        self._run.budget.kept = 0.0
        return self._tidied() if self._tidies else self._as_found()

    def _as_found(self) -> Result:
        best = self._answer.best()
        result = self._answer.result(best)
        if best is not None and self._baseline is not None and best is not self._baseline:
            Review(self._run, self._baseline.layout, LISTING).add_decisions(self._plain, best.layout, result)
        return result

    def _tidied(self) -> Result:
        run, answer, baseline = self._run, self._answer, self._baseline
        if (found := run.npv) is None:
            return answer.result(answer.best())
        if baseline is None:
            return self._without_baseline()
        if self._gains_too_little(found):
            result = answer.result(baseline)
        else:
            review = Review(run, baseline.layout, self._limits.aim)
            best = self._checked(review, self._limits)
            if baseline.evaluation.legal and (best is None or self._gains_too_little(best.evaluation.npv)):
                best = baseline
            result = answer.result(best) if best or self._limits.most_steps is None else self._too_few_changes(review)
            if best is not None and best is not baseline:
                review.add_decisions(self._plain, best.layout, result)
                if self._limits.least_worth and not review.is_settled:
                    result.warnings.add(code="DECISIONS_UNCHECKED", message=_UNCHECKED)
        if result.HasField("gain"):
            given_up = found - result.evaluation.npv
            result.gain.min_change_gain = self._limits.least_worth
            limited = self._limits != Limits()
            result.gain.npv_given_up = given_up if limited and given_up > _ROUNDING * (self._price + abs(found)) else 0
        return result

    def _gains_too_little(self, npv: float) -> bool:
        """Whether the baseline is legal, and no change to it is worth making."""
        if self._baseline is None or not self._baseline.evaluation.legal:
            return False
        gain, rounding = npv - self._baseline.evaluation.npv, _ROUNDING * (self._price + abs(npv))
        return gain <= max(rounding, self._limits.least_worth - rounding) or self._limits.most_steps == 0

    def _checked(self, review: Review, limits: Limits) -> Priced | None:
        """The tidied schedule, if the evaluator passes it."""
        answer = self._answer
        layout = review.tidied(self._run.layout, limits, answer.legal_hints)
        tidied = None if layout is None else answer.price(layout)
        if tidied is not None and tidied.evaluation.legal:
            return tidied
        return answer.best() if limits.most_steps is None else None

    def _without_baseline(self) -> Result:
        """The levelled schedule cannot be worked, but still serves to tidy towards."""
        review = Review(self._run, levelled_layout(self._run.tables), TIDYING)
        result = self._answer.result(self._checked(review, Limits()))
        if self._limits != Limits():
            message = "There is no baseline to count changes from, so they were not limited. Give a baseline schedule."
            result.warnings.add(code="NO_BASELINE", message=message)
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
