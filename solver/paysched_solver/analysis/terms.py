"""Payment terms from both sides of the table."""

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
from paysched_solver.analysis.adoption import priced
from paysched_solver.analysis.faults import terms_faults
from paysched_solver.analysis.replanning import Replanning
from paysched_solver.analysis.series import Series
from paysched_solver.model import InvalidInputError

_NO_EMPLOYER = "no employer is given, so the employer's NPV is just the sum paid, with no discounting and no benefit"
_NO_GAIN = 1e-9


def compare_terms(
    request: CompareTermsRequest, *, should_stop: Callable[[], bool] | None = None
) -> CompareTermsResponse:
    """Gives what each party would gain from each candidate: on today's schedule, and from re-planning.

    `should_stop` is asked many times a second whether to end with the best schedules so far.
    Raises `InvalidInputError` with all the faults of a bad request.
    """
    if faults := terms_faults(request):
        raise InvalidInputError(faults)
    today = deepcopy(request.instance)
    today.employer.SetInParent()
    instances = [_under(candidate, today) for candidate in request.candidates]
    replanning = Replanning(request, Series(request.settings, should_stop), today)
    results, current = replanning.results(instances), replanning.current
    response = CompareTermsResponse(current=TermsOutcome(result=current), warnings=current.warnings)
    if not request.instance.HasField("employer"):
        response.warnings.add(code="NO_EMPLOYER", field="employer", message=_NO_EMPLOYER)
    for candidate, instance, result in zip(request.candidates, instances, results, strict=True):
        response.candidates.append(_outcome(candidate.name, instance, result, current))
    return response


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
