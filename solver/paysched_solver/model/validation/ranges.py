"""The values that each numeric field may take, by message and field name."""

import math
import sys
from typing import NamedTuple

from paysched_solver.model import limits
from paysched_solver.model.columns import Flags, Floats, Ints
from paysched_solver.model.wording import figure


class Range(NamedTuple):
    """From `low` to `high`, inclusive. `wording` replaces the usual way to say so."""

    low: float
    high: float
    wording: str = ""

    def holds(self, values: Floats | Ints) -> Flags:
        return (self.low <= values) & (values <= self.high)

    def complaint(self, value: float) -> str:
        """Why a finite value outside the range is refused."""
        rule = f"at least {figure(self.low)}" if value < self.low else f"at most {figure(self.high)}"
        return f"must be {self.wording or rule}, but is {figure(value)}"


_TINY, _HUGE = math.ulp(0.0), sys.float_info.max
_ABOVE_ZERO = Range(_TINY, _HUGE, "above 0")
_NOT_NEGATIVE = Range(0, _HUGE)
_SHARE = Range(0, 1, "from 0 to 1")
_MONEY = Range(0, limits.MAX_MONEY)
_DAYS = Range(0, limits.MAX_DAYS)
_DAY = Range(1, limits.MAX_DAYS)
QUANTITY = Range(0, limits.MAX_QUANTITY)
SECONDS = Range(_TINY, 86_400, "above 0 and at most 86,400")

RANGES: dict[str, dict[str, Range]] = {
    "Instance": {"deadline_day": _DAY},
    "Progress": {"status_day": _DAYS},
    "Resource": {"capacity": QUANTITY, **dict.fromkeys(["unit_cost", "total_limit", "standing_cost"], _MONEY)},
    "CapacityChange": {"first_day": Range(1, _HUGE), "last_day": Range(1, _HUGE), "capacity": QUANTITY},
    "Activity": {
        "work": QUANTITY,
        "due_day": _DAYS,
        "release_day": _DAYS,
        "min_run_days": _NOT_NEGATIVE,
        "deadline_day": _NOT_NEGATIVE,
        "completion_cash": Range(-limits.MAX_MONEY, limits.MAX_MONEY),
        **dict.fromkeys(["bonus", "penalty", "bonus_cap", "penalty_cap", "fixed_cost", "value"], _MONEY),
        **dict.fromkeys(["restart_cost", "mode_change_cost", "early_penalty"], _MONEY),
    },
    "Mode": {"rate": Range(limits.MIN_QUANTITY, limits.MAX_QUANTITY), "daily_cost": _MONEY},
    "Link": {"lag_days": Range(-limits.MAX_DAYS, limits.MAX_DAYS)},
    "Contract": {
        "margin": Range(0, limits.MAX_MARGIN),
        "payment_interval_days": _NOT_NEGATIVE,
        "discount_rate_per_day": _SHARE,
        **dict.fromkeys(["payment_proportion", "advance_proportion", "holdback_proportion"], _SHARE),
        **dict.fromkeys(["advance_recovery_rate", "advance_recovery_threshold", "retention_cap_proportion"], _SHARE),
        **dict.fromkeys(["payment_lag_days", "cost_lag_days", "holdback_days"], _DAYS),
        **dict.fromkeys(["price", "overhead_per_day", "credit_limit"], _MONEY),
    },
    "Employer": {"discount_rate_per_day": _SHARE, "completion_benefit": _MONEY},
    "Segment": {"first_day": _DAY, "last_day": _DAY},
    "ActivitySchedule": {"finish_day": _DAYS},
    "TraceFrontierRequest": {"max_points": Range(2, limits.MAX_FRONTIER_POINTS)},
    "Settings": {
        "time_limit_seconds": SECONDS,
        **dict.fromkeys(["target_gap", "min_change_gain", "max_changes"], _NOT_NEGATIVE),
        "threads": Range(0, 256),
        "progress_interval_seconds": Range(0, 3_600),
        **dict.fromkeys(["max_evaluations", "stall_evaluations", "stall_seconds"], _ABOVE_ZERO),
    },
    "GaSettings": {
        "population_size": Range(2, 10_000),
        "crossover_probability": _SHARE,
        "mutation_probability": _SHARE,
        "generations": _ABOVE_ZERO,
    },
    "SaSettings": {
        "start_temperature": Range(_TINY, 1e18, "above 0 and at most 1e18"),
        "repeats_per_temperature": _ABOVE_ZERO,
        "cooling_rate": Range(_TINY, math.nextafter(1, 0), "between 0 and 1, exclusive"),
        "stall_limit": _ABOVE_ZERO,
    },
}
