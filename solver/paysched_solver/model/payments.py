"""What the progress payments add up to."""

from paysched.v1.contract_pb2 import Contract


def payable(contract: Contract, price: float) -> float:
    """The progress payments and the final payment together: the price less the advance and the holdback."""
    return max(0.0, price * (1 - contract.advance_proportion - contract.holdback_proportion))


def progress_paid(contract: Contract, price: float, earned: float) -> float:
    """The sum of the progress payments once a value E has been `earned`: min(payable, E - kept - recovered)."""
    return min(payable(contract, price), earned - _kept(contract, price, earned) - _recovered(contract, price, earned))


def _kept(contract: Contract, price: float, earned: float) -> float:
    """The retention: (1 - payment proportion) E, up to the cap."""
    proportion = contract.payment_proportion if contract.HasField("payment_proportion") else 1.0
    kept = (1 - proportion) * earned
    return (
        min(kept, contract.retention_cap_proportion * price) if contract.HasField("retention_cap_proportion") else kept
    )


def _recovered(contract: Contract, price: float, earned: float) -> float:
    """What is repaid of an advance a: a E or, with a rate, min(a price, rate max(0, E - threshold price))."""
    if not contract.HasField("advance_recovery_rate"):
        return contract.advance_proportion * earned
    beyond_threshold = max(0.0, earned - contract.advance_recovery_threshold * price)
    return min(contract.advance_proportion * price, contract.advance_recovery_rate * beyond_threshold)
