"""Payment terms from both sides of the table.

Schedules that are much the same to the contractor can differ widely to the employer. So every candidate keeps today's
schedule, unless another earns the contractor something that today's terms would not also give.
"""

from collections.abc import Callable
from copy import deepcopy

from paysched.v1.analysis_service_pb2 import (
    CandidateTerms,
    CompareTermsRequest,
    CompareTermsResponse,
    Effect,
    TermsOutcome,
)
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import ALGORITHM_AUTO, ALGORITHM_UNSPECIFIED, Settings
from paysched_solver.analysis.adoption import adopt, carried_over, least_gain, priced, set_schedule
from paysched_solver.analysis.faults import terms_faults
from paysched_solver.analysis.series import Series, schedule_of
from paysched_solver.model import InvalidInputError

_NO_EMPLOYER = "no employer is given, so the employer's NPV is just the sum paid, with no discounting and no benefit"
_NO_GAIN = 1e-9
_TODAY_SHARE = 0.3  # Of the time limit.
_ROUND_SHARES = (0.55, 0.95)  # Of the time left, for each round of re-planning.


def compare_terms(
    request: CompareTermsRequest, *, should_stop: Callable[[], bool] | None = None
) -> CompareTermsResponse:
    """Gives what each party would gain from each candidate: on today's schedule, and from re-planning.

    `should_stop` is asked many times a second whether to end with the best schedules so far.
    Raises `InvalidInputError` with all the faults of a bad request.
    """
    if faults := terms_faults(request):
        raise InvalidInputError(faults)
    comparison = _Comparison(request, Series(request.settings, should_stop))
    comparison.search()
    current = comparison.current
    response = CompareTermsResponse(current=TermsOutcome(result=current), warnings=current.warnings)
    if not request.instance.HasField("employer"):
        response.warnings.add(code="NO_EMPLOYER", field="employer", message=_NO_EMPLOYER)
    for candidate, instance, result in zip(request.candidates, comparison.instances, comparison.results, strict=True):
        response.candidates.append(_outcome(candidate.name, instance, result, current))
    return response


class _Comparison:
    """Begins with a solve under today's terms."""

    def __init__(self, request: CompareTermsRequest, series: Series) -> None:
        self._series, self._today = series, deepcopy(request.instance)
        self._today.employer.SetInParent()
        self.instances = [_under(candidate, self._today) for candidate in request.candidates]
        start = request.initial_schedule if request.HasField("initial_schedule") else None
        seconds = _TODAY_SHARE * series.total_seconds
        self.current = series.solve(self._today, seconds, start, provenance=request.provenance)
        self.results = [Result() for _ in self.instances]
        self._least_gain = least_gain(request.settings, self.current.evaluation.price)
        is_auto = request.settings.algorithm in (ALGORITHM_UNSPECIFIED, ALGORITHM_AUTO)
        self._defaults = Settings(min_change_gain=self._least_gain if is_auto else None)
        self._found: list[Schedule] = []

    def search(self) -> None:
        """A second round is for a first that changed something: part of that change may be the luck of the search."""
        first, second = _ROUND_SHARES
        before = deepcopy(self.current.schedule)
        self._replan(first * self._series.seconds_left())
        self._settle()
        changed = [
            result.schedule
            for instance, result in zip(self.instances, self.results, strict=True)
            if result.HasField("schedule") and result.schedule != carried_over(instance, before)
        ]
        if changed and not self._series.reason_to_stop():
            seconds = second * self._series.seconds_left()
            rival = carried_over(self._today, changed[0])
            self._solve(self._today, seconds / 3, rival)
            self._settle()
            self._replan(2 * seconds / 3)
            self._settle()

    def _replan(self, seconds: float) -> None:
        for index, instance in enumerate(self.instances):
            earlier = self.results[index]
            if not (earlier.outcome and self._series.reason_to_stop()):
                self.results[index] = self._solve(instance, seconds / len(self.instances), schedule_of(earlier))

    def _solve(self, instance: Instance, seconds: float, start: Schedule | None) -> Result:
        """With today's schedule as the baseline, so that changes to it that earn too little are dropped."""
        baseline = carried_over(instance, self.current.schedule) if self.current.HasField("schedule") else None
        result = self._series.solve(instance, seconds, start, baseline, defaults=self._defaults)
        if result.HasField("schedule") and result.schedule not in (baseline, *self._found):
            self._found.append(deepcopy(result.schedule))
        return result

    def _settle(self) -> None:
        """Prices every schedule found under every set of terms."""
        for schedule in self._found:
            adopt(self.current, self._today, schedule, self._least_gain)
        # What each would add under today's terms too, and so owes nothing to a candidate.
        anyway = [priced(self._today, schedule) for schedule in self._found]
        luck = [max(0, found[1].npv - self.current.evaluation.npv) if found else 0 for found in anyway]
        for instance, result in zip(self.instances, self.results, strict=True):
            choices = [(priced(instance, schedule_of(self.current)), 0.0)]
            choices += [
                (priced(instance, one), self._least_gain + own) for one, own in zip(self._found, luck, strict=True)
            ]
            legal = [(found, found[1].npv - hurdle) for found, hurdle in choices if found]
            if legal and (best := max(legal, key=lambda choice: choice[1])[0])[0] != result.schedule:
                set_schedule(result, instance, *best)


def _under(candidate: CandidateTerms, today: Instance) -> Instance:
    instance = deepcopy(candidate.instance if candidate.HasField("instance") else today)
    if candidate.HasField("contract"):
        instance.contract.CopyFrom(candidate.contract)
    instance.employer.CopyFrom(today.employer)
    return instance


def _outcome(name: str, instance: Instance, result: Result, current: Result) -> TermsOutcome:
    outcome = TermsOutcome(name=name, result=result)
    if result.HasField("schedule") and current.HasField("schedule"):
        whole = _effect(current.evaluation, result.evaluation)
        outcome.contractor_gain, outcome.employer_gain = whole.contractor_gain, whole.employer_gain
        rounding = _NO_GAIN * max(1.0, current.evaluation.price)
        outcome.both_better_off = min(outcome.contractor_gain, outcome.employer_gain) > rounding
        if held := priced(instance, current.schedule):
            outcome.on_todays_schedule.CopyFrom(_effect(current.evaluation, held[1]))
            outcome.of_replanning.CopyFrom(_effect(held[1], result.evaluation))
    return outcome


def _effect(before: Evaluation, after: Evaluation) -> Effect:
    return Effect(contractor_gain=after.npv - before.npv, employer_gain=after.employer_npv - before.employer_npv)
