"""What kind of project to generate."""

from dataclasses import dataclass
from enum import StrEnum

from paysched.v1.contract_pb2 import COST_TIMING_DAILY, INCENTIVE_RULE_DECAYING_LUMP_SUM, PRICING_COST_PLUS, Contract


class Terms(StrEnum):
    """The contracts on offer."""

    SIMPLE = "simple"
    """Fixed price, billed every 14 days with 10% retained, and bonuses and penalties by the day."""
    PAPER = "paper"
    """The same, but by the paper's equations to the letter: cost-plus, and the decaying lump sum."""
    REALISTIC = "realistic"
    """Billed at month end and paid 30 days later, with retention, a holdback, daily costs and overhead."""


@dataclass(frozen=True)
class Recipe:
    """One recipe always gives the same project. The terms and the tightness leave the activities as they are."""

    activities: int = 30
    seed: int = 0
    modes: int = 3
    resources: int = 3
    density: float = 1.5
    """Links for each activity, on average."""
    tightness: float = 0.5
    """From 0, where crews are seldom short, to 1, where they make the project two or three times as long."""
    terms: Terms = Terms.SIMPLE
    duration: int = 10
    """The mean working days of an activity in its smallest crew."""
    calendars: bool = False
    mixed_links: bool = False
    """All four link types, with lags."""
    fractional: bool = False
    """Units, rates and work that are not whole numbers."""


def contract_for(terms: Terms, cost_per_day: float) -> Contract:
    """The contract for a project that spends about `cost_per_day`."""
    if terms is Terms.REALISTIC:
        return Contract(
            discount_rate_per_day=0.0003,
            margin=0.25,
            bill_at_month_end=True,
            payment_lag_days=30,
            payment_proportion=0.95,
            holdback_proportion=0.025,
            holdback_days=365,
            cost_timing=COST_TIMING_DAILY,
            overhead_per_day=round(0.06 * cost_per_day),
        )
    contract = Contract(discount_rate_per_day=0.001, margin=0.2, payment_interval_days=14, payment_proportion=0.9)
    if terms is Terms.PAPER:
        contract.pricing, contract.incentive_rule = PRICING_COST_PLUS, INCENTIVE_RULE_DECAYING_LUMP_SUM
    return contract
