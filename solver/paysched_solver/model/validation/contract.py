"""Checks the terms of payment."""

from paysched.v1.contract_pb2 import Contract
from paysched_solver.model.validation.faults import Faults
from paysched_solver.model.wording import figure


def check_contract(faults: Faults, path: str, contract: Contract) -> None:
    faults.check_fields(path, contract)
    if contract.bill_at_month_end and contract.payment_interval_days:
        faults.add("CONFLICT", f"{path}bill_at_month_end", "cannot be used together with payment_interval_days")
    for name in ("advance_proportion", "advance_recovery_rate"):
        share = getattr(contract, name)
        if contract.HasField("payment_proportion") and 0 <= contract.payment_proportion < share <= 1:
            paid = figure(contract.payment_proportion)
            message = f"must be at most the share of each bill that is paid, {paid}, but is {figure(share)}"
            faults.add("CONFLICT", path + name, message)
    advance, holdback = contract.advance_proportion, contract.holdback_proportion
    if advance <= 1 and holdback <= 1 and advance + holdback > 1 + 1e-12:
        message = f"together with the advance must be at most 1, but they come to {figure(advance + holdback)}"
        faults.add("CONFLICT", f"{path}holdback_proportion", message)
