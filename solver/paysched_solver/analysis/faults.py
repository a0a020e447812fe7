"""Checks the requests for an analysis."""

from paysched.v1.analysis_service_pb2 import CandidateTerms, CompareTermsRequest, TraceFrontierRequest
from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM, PRICING_COST_PLUS
from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched_solver.model import request_faults
from paysched_solver.model.limits import MAX_CANDIDATES, MAX_FINDINGS
from paysched_solver.model.validation.contract import check_contract
from paysched_solver.model.validation.faults import Faults
from paysched_solver.model.validation.instance import check_instance


def frontier_faults(request: TraceFrontierRequest) -> list[Finding]:
    """The request's faults, up to 100."""
    with Faults() as faults:
        faults.check_fields("", request)
    return _with_solve_faults(request, faults)


def terms_faults(request: CompareTermsRequest) -> list[Finding]:
    """The request's faults, up to 100."""
    with Faults() as faults:
        faults.check_fields("", request, required=("candidates",))
        if faults.check_count("candidates", len(request.candidates), MAX_CANDIDATES, "candidates"):
            faults.check_ids("candidates", [candidate.name for candidate in request.candidates], "name")
            for index, candidate in enumerate(request.candidates):
                _check_candidate(faults, f"candidates[{index}].", candidate, request.instance)
    return _with_solve_faults(request, faults)


def _with_solve_faults(request: TraceFrontierRequest | CompareTermsRequest, own: Faults) -> list[Finding]:
    return (request_faults(request.instance, request.settings, request.initial_schedule) + own.found)[:MAX_FINDINGS]


def _check_candidate(faults: Faults, path: str, candidate: CandidateTerms, instance: Instance) -> None:
    if candidate.HasField("instance"):
        check_instance(faults, f"{path}instance.", candidate.instance)
        return
    if not candidate.HasField("contract"):
        faults.add("REQUIRED", f"{path}contract", "either a contract or an instance is required")
    contract = candidate.contract
    check_contract(faults, f"{path}contract.", contract)
    if contract.bill_at_month_end and not instance.start_date:
        faults.add("CONFLICT", f"{path}contract.bill_at_month_end", "needs the instance to have a start_date")
    if contract.pricing == PRICING_COST_PLUS and any(activity.HasField("value") for activity in instance.activities):
        faults.add("CONFLICT", f"{path}contract.pricing", "cannot be cost-plus while activities have a value")
    is_lump_sum = contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM
    if is_lump_sum and any(activity.early_penalty for activity in instance.activities):
        message = "cannot be the lump sum while activities have an early penalty"
        faults.add("CONFLICT", f"{path}contract.incentive_rule", message)
