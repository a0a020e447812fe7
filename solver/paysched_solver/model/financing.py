"""The contractor's balance, and the credit limit on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from paysched.v1.evaluation_pb2 import CashFlow, Evaluation
from paysched.v1.finding_pb2 import Violation
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Financing
from paysched_solver.model.calendars import day_text
from paysched_solver.model.cash import Flow, last_cash_day

CREDIT_TOLERANCE = 1e-6


def financing_from(first_day: int, instance: Instance, flows: Sequence[Flow | CashFlow], completion: int) -> Financing:
    """The lowest balance at the end of any day from `first_day` on; 0 on day 0 if it is never negative."""
    days, amounts = np.array([flow.day for flow in flows], dtype=np.intp), [flow.amount for flow in flows]
    last_day = last_cash_day(instance.contract, completion)
    overdraft = -np.cumsum(np.bincount(days, amounts, last_day + 1))[first_day:]
    peak = float(overdraft.max(initial=0.0))
    # A payment that exactly meets the costs can leave a rounding error, which is no overdraft.
    if peak <= CREDIT_TOLERANCE / 1000:
        return Financing()
    return Financing(amount=peak, day=first_day + int(np.argmax(overdraft >= peak * (1 - 1e-12))))


def financing_after_status(instance: Instance, evaluation: Evaluation) -> Financing:
    """The overdraft that a priced schedule needs after the status day, which is what a credit limit holds."""
    return financing_from(instance.progress.status_day + 1, instance, evaluation.cash_flows, evaluation.completion_day)


def credit_violations(instance: Instance, flows: Sequence[Flow], completion_day: int) -> Iterator[Violation]:
    """The breach of the credit limit, if there is one, on its worst day."""
    if not instance.contract.HasField("credit_limit"):
        return
    financing = financing_from(instance.progress.status_day + 1, instance, flows, completion_day)
    limit = instance.contract.credit_limit
    if financing.amount > limit + CREDIT_TOLERANCE:
        message = (
            f"the overdraft reaches {financing.amount:,.2f} on {day_text(instance, financing.day)}, "
            f"past the credit limit of {limit:,.2f}"
        )
        yield Violation(code="OVER_CREDIT_LIMIT", message=message, day=financing.day)
