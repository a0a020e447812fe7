import pytest
from grpc import StatusCode

from paysched.v1.analysis_service_pb2 import CompareTermsRequest, TraceFrontierRequest
from paysched.v1.analysis_service_pb2_grpc import AnalysisServiceStub
from tests.support.calls import quick_request, refused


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
