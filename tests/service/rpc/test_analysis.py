import pytest
from grpc import StatusCode

from paysched.v1.advice_pb2 import Advice
from paysched.v1.analysis_service_pb2 import (
    AdviseRequest,
    CompareTermsRequest,
    StopAnalysisRequest,
    TraceFrontierRequest,
)
from paysched.v1.analysis_service_pb2_grpc import AnalysisServiceStub
from paysched.v1.result_pb2 import STOP_REASON_REQUESTED
from tests.support.calls import (
    STREAM_JSON,
    endless_request,
    envelope,
    quick_request,
    read_envelopes,
    refused,
    until_searching,
)
from tests.support.cli import GARAGE


@pytest.fixture
def analysis(channel):
    return AnalysisServiceStub(channel)


def test_a_frontier_ends_before_a_nearer_deadline(analysis):
    request = TraceFrontierRequest(instance=quick_request().instance, settings={"time_limit_seconds": 120})
    results = analysis.TraceFrontier(request, timeout=3).results
    assert results
    assert all(result.evaluation.legal for result in results)


def test_being_paid_sooner_is_worth_more_to_the_contractor(analysis):
    solve = quick_request()
    request = CompareTermsRequest(instance=solve.instance, settings=solve.settings)
    sooner = request.candidates.add(name="sooner", contract=solve.instance.contract)
    request.instance.contract.payment_lag_days = sooner.contract.payment_lag_days + 60
    request.instance.contract.ClearField("credit_limit")
    assert analysis.CompareTerms(request).candidates[0].contractor_gain > 0


def test_bad_requests_are_refused(analysis):
    instance = quick_request().instance
    with refused(StatusCode.INVALID_ARGUMENT) as caught:
        analysis.TraceFrontier(TraceFrontierRequest(instance=instance, settings={"threads": -1}))
    assert "settings.threads" in caught.error.details()
    with refused(StatusCode.INVALID_ARGUMENT) as caught:
        analysis.CompareTerms(CompareTermsRequest(instance=instance))
    assert "candidates" in caught.error.details()


def test_advice_streams_over_http_from_a_file_alone(http):
    source = {"file": {"name": "garage.json", "content": GARAGE.read_bytes()}}
    request = envelope(AdviseRequest(source=source, settings={"algorithm": "ALGORITHM_GA", "max_evaluations": 50}))
    response = http.post("/paysched.v1.AnalysisService/Advise", content=request, headers=STREAM_JSON)
    (_, first), (_, second), *_, (_, last), end = read_envelopes([response.content])
    assert (first["progress"], second["progress"]["stage"]["number"], end) == ({"number": "1"}, 1, (2, {}))
    assert all("gain" in option for option in last["advice"]["options"])


def test_advice_that_is_stopped_in_the_queue_ends_at_once(analysis, scheduler):
    until_searching(busy := scheduler.Solve(endless_request()))
    stream = analysis.Advise(AdviseRequest(instance=quick_request().instance))
    stop = StopAnalysisRequest(analysis_id=next(stream).analysis_id)
    analysis.StopAnalysis(stop)
    assert [response.advice for response in stream] == [Advice(stop_reason=STOP_REASON_REQUESTED)]
    busy.cancel()
    with refused(StatusCode.NOT_FOUND):
        analysis.StopAnalysis(stop)
    with refused(StatusCode.INVALID_ARGUMENT):
        list(analysis.Advise(AdviseRequest()))
