"""Payment terms from both sides of the table."""

from collections.abc import Callable
from copy import deepcopy

from paysched.v1.analysis_service_pb2 import CandidateTerms, CompareTermsRequest, CompareTermsResponse, TermsOutcome
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import OUTCOME_FEASIBLE, OUTCOME_OPTIMAL, Result
from paysched_solver.analysis.faults import terms_faults
from paysched_solver.analysis.series import Series, schedule_of
from paysched_solver.model import InvalidInputError, completed, evaluate_valid
from paysched_solver.model.optimality import state_gap

_NO_EMPLOYER = "no employer is given, so the employer's NPV is just the sum paid, with no discounting and no benefit"
_NO_GAIN = 1e-9


def compare_terms(
    request: CompareTermsRequest, *, should_stop: Callable[[], bool] | None = None
) -> CompareTermsResponse:
    """Solves a project under today's terms and under each candidate, and gives what each party would gain.

    `should_stop` is asked many times a second whether to end with the best schedules so far.
    Raises `InvalidInputError` with all the faults of a bad request.
    """
    if faults := terms_faults(request):
        raise InvalidInputError(faults)
    series, today = Series(request.settings, should_stop), deepcopy(request.instance)
    today.employer.SetInParent()
    instances = [_under(candidate, today) for candidate in request.candidates]

    # Today's terms get a double share of the time, since every other solve starts from their schedule.
    start = request.initial_schedule if request.HasField("initial_schedule") else None
    current = series.solve(today, 2 * series.total_seconds / (len(instances) + 2), start)
    results = [
        series.solve(instance, series.seconds_left() / (len(instances) - index), schedule_of(current))
        for index, instance in enumerate(instances)
    ]
    # A later solve may have found what would do better under any terms. That luck must not pass for a gain.
    if [result for result in results if _adopt(current, today, result)]:
        for result, instance in zip(results, instances, strict=True):
            _adopt(result, instance, current)

    response = CompareTermsResponse(current=TermsOutcome(result=current), warnings=current.warnings)
    if not request.instance.HasField("employer"):
        response.warnings.add(code="NO_EMPLOYER", field="employer", message=_NO_EMPLOYER)
    for candidate, result in zip(request.candidates, results, strict=True):
        response.candidates.append(_outcome(candidate.name, result, current))
    return response


def _under(candidate: CandidateTerms, today: Instance) -> Instance:
    instance = deepcopy(candidate.instance if candidate.HasField("instance") else today)
    if candidate.HasField("contract"):
        instance.contract.CopyFrom(candidate.contract)
    instance.employer.CopyFrom(today.employer)
    return instance


def _adopt(result: Result, instance: Instance, rival: Result) -> bool:
    """Gives a result the rival's schedule, if that is legal and better under the result's own terms."""
    if result.outcome == OUTCOME_OPTIMAL or not rival.HasField("schedule"):
        return False
    evaluation = evaluate_valid(instance, rival.schedule)
    if not evaluation.legal or (result.HasField("schedule") and evaluation.npv <= result.evaluation.npv):
        return False
    result.outcome = OUTCOME_FEASIBLE
    result.schedule.CopyFrom(completed(instance, rival.schedule))
    result.evaluation.CopyFrom(evaluation)
    for name in ("obstacles", "least_financing", "financing_bound"):
        result.ClearField(name)
    state_gap(result)
    return True


def _outcome(name: str, result: Result, current: Result) -> TermsOutcome:
    outcome = TermsOutcome(name=name, result=result)
    if result.HasField("schedule") and current.HasField("schedule"):
        outcome.contractor_gain = result.evaluation.npv - current.evaluation.npv
        outcome.employer_gain = result.evaluation.employer_npv - current.evaluation.employer_npv
        rounding = _NO_GAIN * max(1.0, current.evaluation.price)
        outcome.both_better_off = min(outcome.contractor_gain, outcome.employer_gain) > rounding
    return outcome
