"""The options that the bank or the employer must agree to."""

import math
from dataclasses import replace

from paysched.v1 import advice_pb2 as pb
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched_plans.advice.proposal import Lines, Proposal, rounded
from paysched_plans.terms import keys
from paysched_plans.terms.readers import MONTHLY
from paysched_solver.model.wording import days_text, figure

_MORE_CREDIT = 1.25
_FIRST_CREDIT = 0.05  # Of the price, where the limit is 0.
_MORE_ADVANCE = 10  # Percent of the price.


def credit_line(instance: Instance, today: Result) -> Proposal:
    """A quarter more than the limit, or than the least that a schedule needs if none keeps to it."""
    proposal, contract = (
        Proposal("A larger credit line", pb.OPTION_KIND_CREDIT_LINE, parties=[pb.PARTY_BANK]),
        instance.contract,
    )
    if not contract.HasField("credit_limit"):
        return replace(proposal, reason="Your terms have no credit limit.")
    needed = max(contract.credit_limit, today.least_financing.amount)
    limit = rounded(_MORE_CREDIT * needed or _FIRST_CREDIT * today.evaluation.price)
    assumption = f"The credit limit is {figure(limit)}, not {figure(contract.credit_limit)}, with no fee."
    return replace(proposal, lines=Lines({"credit_limit": limit}), assumptions=[assumption])


def payment_options(instance: Instance) -> list[Proposal]:
    """Each is for nothing in return."""
    shared = [f"The price stays the same, and money costs you {_yearly_percent(instance):.3g}% a year."]
    if instance.progress.activities:
        shared.append("It counts from the project's start, so the gain includes bills that are already paid.")
    return [
        replace(proposal, assumptions=[*proposal.assumptions, *shared], parties=[pb.PARTY_EMPLOYER])
        for proposal in (_sooner_payment(instance), _less_retention(instance), _advance(instance))
    ]


def _sooner_payment(instance: Instance) -> Proposal:
    name, kind, days = "Sooner payment", pb.OPTION_KIND_SOONER_PAYMENT, instance.contract.payment_lag_days
    if days:
        assumption = f"Bills are paid in {days_text(days // 2)}, not {days:,}."
        return Proposal(name, kind, Lines({keys.DAYS_TO_PAY.key: days // 2}), [assumption])
    if not _has_bills(instance):
        billing = MONTHLY if instance.start_date else keys.DEFAULT_BILLING_WITHOUT_DATES
        return Proposal(name, kind, Lines({keys.BILLING.key: billing}), ["Work is billed each month, not at the end."])
    return Proposal(name, kind, reason="Bills are already paid at once.")


def _less_retention(instance: Instance) -> Proposal:
    name, kind, percent = "Less retention", pb.OPTION_KIND_LESS_RETENTION, _retention_percent(instance)
    if not (percent and _has_bills(instance)):
        return Proposal(name, kind, reason="Nothing is kept back from bills.")
    assumption = f"{percent / 2:g}% of each bill is kept back, not {percent:g}%."
    return Proposal(name, kind, Lines({keys.RETENTION.key: percent / 2}), [assumption])


def _advance(instance: Instance) -> Proposal:
    contract, kind = instance.contract, pb.OPTION_KIND_ADVANCE
    now = round(100 * contract.advance_proportion, 6)
    name = "A larger advance" if now else "An advance"
    if instance.progress.activities:
        return Proposal(name, kind, reason="An advance is paid at the start, and the project is under way.")
    percent = min(now + _MORE_ADVANCE, 100 - max(_retention_percent(instance), 100 * contract.holdback_proportion))
    if percent <= now:
        return Proposal(name, kind, reason="The retention and the holdback leave no room for it.")
    assumption = (
        f"{percent:g}% of the price is paid at the start and recovered from the bills, with no bond to pay for."
    )
    return Proposal(name, kind, Lines({"advance_percent": percent}), [assumption])


def _has_bills(instance: Instance) -> bool:
    return instance.contract.bill_at_month_end or instance.contract.payment_interval_days > 0


def _retention_percent(instance: Instance) -> float:
    contract = instance.contract
    return round(100 * (1 - contract.payment_proportion), 6) if contract.HasField("payment_proportion") else 0


def _yearly_percent(instance: Instance) -> float:
    return 100 * math.expm1(365 * instance.contract.discount_rate_per_day)
