"""When a schedule counts as proved to be the best, and how far from that it may be."""

import math

from paysched.v1.result_pb2 import OUTCOME_OPTIMAL, Result

OPTIMALITY_GAP = 1e-6

_ROUNDING = 1e-12  # Of the turnover.
_NEAR_ZERO = 1e-9  # Money.
_THIN_NPV = 0.01  # Of the price.


def relative_gap(npv: float, upper_bound: float, turnover: float = 0.0) -> float:
    """(upper_bound - npv) / |npv|. For an NPV of 0 it is 0 if the bound is near 0 too, and otherwise infinite.

    An NPV is the difference of larger sums, and is known only to their rounding. `turnover` is the size of those sums:
    the money received and the money paid, together.
    """
    distance, rounding = upper_bound - npv, _ROUNDING * turnover
    if abs(npv) <= rounding:
        return 0.0 if distance <= max(rounding, _NEAR_ZERO) else math.inf
    return 0.0 if distance <= rounding else distance / abs(npv)


def is_within(gap: float, npv: float | None, upper_bound: float | None, turnover: float) -> bool:
    """Whether there are a schedule and a bound, and their relative gap is at most `gap`."""
    return npv is not None and upper_bound is not None and relative_gap(npv, upper_bound, turnover) <= gap


def state_gap(result: Result) -> None:
    """Sets the gap in its three forms, from the result's bound and evaluation, and OPTIMAL if it is small enough."""
    for name in ("gap", "gap_amount", "gap_of_price"):
        result.ClearField(name)
    if not (result.HasField("upper_bound") and result.HasField("evaluation")):
        return
    evaluation = result.evaluation
    turnover = sum(abs(amount) for _, amount in evaluation.breakdown.ListFields())
    gap = relative_gap(evaluation.npv, result.upper_bound, turnover)
    result.gap_amount = result.upper_bound - evaluation.npv if gap else 0.0
    if gap < math.inf:
        result.gap = gap
    if gap <= OPTIMALITY_GAP:
        result.outcome = OUTCOME_OPTIMAL
    if evaluation.price > 0:
        result.gap_of_price = result.gap_amount / evaluation.price


def gap_shares(amount: float, npv: float, price: float) -> str:
    """Such as "0.02% of the price, 0.35% of the NPV". A share that would mislead is left out, so it may be empty."""
    wholes = {"price": price} if price > 0 else {}
    if npv > max(amount, _THIN_NPV * price):
        wholes["NPV"] = npv
    return ", ".join(f"{_percent(amount / whole)} of the {name}" for name, whole in wholes.items())


def _percent(share: float) -> str:
    return "under 0.01%" if 0 < share < 0.0001 else f"{share:.2%}"
