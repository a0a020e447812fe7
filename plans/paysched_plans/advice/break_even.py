"""The overhead, and the rates, at which faster work starts to pay.

A schedule's NPV is a straight line in the overhead. Solves at a few overheads give such lines with the option and
without it, and the break-even is where the best of the first rises above all of the second. Each further solve is at
the break-even so far, and lowers it if it finds anything (Dinkelbach's method).
"""

import math
from copy import deepcopy
from dataclasses import dataclass, replace

from paysched.v1.advice_pb2 import BreakEven
from paysched.v1.evaluation_pb2 import Evaluation
from paysched_plans.advice.proposal import Lines, Proposal, rounded
from paysched_plans.advice.trials import Trials
from paysched_plans.advice.variants import Variant, Variants
from paysched_plans.advice.working import unpriced_resources
from paysched_plans.tables.quoting import list_item
from paysched_solver.model import evaluate_valid
from paysched_solver.model.wording import days_text, figure

_TYPICAL_SHARE = 0.08  # Of the price, as overhead over the whole project.
_HIGHEST = 100  # Times the typical overhead.
_TRIAL_RATE = 300
_MOST_STEPS, _SETTLED = 4, 0.9
_SAME_DAYS = 1e-6
_KEPT_SHARE = 0.4  # Of the time limit: with less left, the break-even so far stands.


@dataclass(frozen=True)
class _Line:
    """A schedule's NPV at any overhead."""

    npv: float
    days: float
    """Discounted, on which overhead is paid."""
    completion_day: int

    @classmethod
    def of(cls, evaluation: Evaluation, overhead: float) -> "_Line":
        paid = -evaluation.breakdown.overhead
        return cls(evaluation.npv + paid, paid / overhead, evaluation.completion_day)

    def at(self, overhead: float) -> float:
        return self.npv - overhead * self.days


class BreakEvens:
    """Needs a schedule under today's terms. With `rates`, every resource that has no rate is given a trial one."""

    def __init__(self, variants: Variants, trials: Trials, *, rates: bool) -> None:
        self._variants, self._trials, today = variants, trials, variants.today
        self._unpriced = unpriced_resources(today.instance) if rates else []
        ids = "; ".join(map(list_item, self._unpriced))
        self._rates = Lines(rules=[("resource", {"id": ids, "cost_per_day": _TRIAL_RATE})] if rates else [])
        self._plain = variants.under(self._rates) if rates else today
        evaluation = evaluate_valid(_with_overhead(self._plain, 1).instance, trials.today.result.schedule)
        self._typical = rounded(_TYPICAL_SHARE * evaluation.price / max(evaluation.completion_day, 1)) or 1
        self._least_gain = trials.least_gain * evaluation.price / (trials.today.result.evaluation.price or math.inf)
        self._own = _Line.of(evaluation, 1)
        self._without = [self._own]

    def of(self, proposal: Proposal, variant: Variant) -> BreakEven:
        """`variant` is the plan under the proposal."""
        variant = self._variants.under(self._rates + proposal.lines) if self._unpriced else variant
        highest = _HIGHEST * self._typical
        lines = self._solve(variant, highest)
        if self._crossing(lines) < math.inf:
            if len(self._without) == 1:
                self._without += self._solve(self._plain, highest) + self._solve(self._plain, self._typical)
            lines += self._solve(variant, self._typical)
        overhead = self._crossing(lines)
        for _ in range(_MOST_STEPS):
            series = self._trials.series
            if not 0 < overhead < highest or series.seconds_left() < _KEPT_SHARE * series.total_seconds:
                break
            lines += self._solve(variant, overhead)
            before, overhead = overhead, self._crossing(lines)
            if overhead > _SETTLED * before:
                break
        return self._described(overhead if overhead <= highest else None, lines)

    def _solve(self, variant: Variant, overhead: float) -> list[_Line]:
        trial = self._trials.probe(_with_overhead(variant, overhead))
        return [] if trial.schedule is None else [_Line.of(trial.result.evaluation, overhead)]

    def _crossing(self, lines: list[_Line]) -> float:
        """The least overhead at which one of the lines beats all those without the option by the least gain."""
        crossings = [math.inf]
        for line in lines:
            leads = [(line.npv - other.npv - self._least_gain, other.days - line.days) for other in self._without]
            overhead = max([0, *(-lead / days for lead, days in leads if days > _SAME_DAYS)])
            if all(lead + overhead * days > 0 for lead, days in leads if days <= _SAME_DAYS):
                crossings.append(overhead)
        return min(crossings)

    def _described(self, overhead: float | None, lines: list[_Line]) -> BreakEven:
        rate = _TRIAL_RATE if self._unpriced else None
        lead = f"If each unit with no rate cost {rate} a day, it" if rate else "It"
        if overhead is None:
            words = f"{lead} would not pay at any overhead up to {figure(_HIGHEST * self._typical)} a day."
            if lines and min(line.days for line in lines) >= min(line.days for line in self._without) - _SAME_DAYS:
                words = f"{lead} would not pay at any overhead: no way was found for it to bring completion forward."
            return BreakEven(cost_per_day=rate, description=words)
        overhead = _rounded_up(overhead)
        words = f"{lead} would pay " + (
            f"with overhead above {figure(overhead)} a day." if overhead else "even with no overhead."
        )
        instance = self._variants.today.instance
        known = instance.contract.overhead_per_day
        if rate and overhead and not any(resource.unit_cost for resource in instance.resources):
            words += " That figure moves in proportion to the rates."
            if known:
                words += f" At your overhead it pays below {figure(rounded(rate * known / overhead))} a unit a day."
        best, rival = (max(each, key=lambda line: line.at(self._typical)) for each in (lines, self._without))
        gain, sooner = best.at(self._typical) - rival.at(self._typical), rival.completion_day - best.completion_day
        if gain > self._least_gain and sooner > 0:
            words += (
                f" At {figure(self._typical)} a day, which comes to {_TYPICAL_SHARE:.0%} of the price, it would gain"
                f" about {figure(rounded(gain))} and finish {days_text(sooner)} sooner."
            )
        return BreakEven(overhead_per_day=overhead, cost_per_day=rate, description=words)


def _with_overhead(variant: Variant, overhead: float) -> Variant:
    """With no credit limit, which was not set for such a cost."""
    instance = deepcopy(variant.instance)
    instance.contract.overhead_per_day = overhead
    instance.contract.ClearField("credit_limit")
    return replace(variant, instance=instance)


def _rounded_up(amount: float) -> float:
    """To two figures."""
    step = 10.0 ** (math.floor(math.log10(amount)) - 1) if amount else 1
    return rounded(math.ceil(amount / step) * step)
