"""How few changes the caller wants."""

from typing import NamedTuple

from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.settings_pb2 import Settings
from paysched_solver.decisions.effort import DROPPING, TIDYING, Aim

_PLANNERS_LEAST_WORTH = 1e-4  # Of the price.
_ROUNDING = 1e-12  # Of the sums that an NPV is the difference of.


class Limits(NamedTuple):
    least_worth: float = 0.0
    most_steps: int | None = None

    @property
    def aim(self) -> Aim:
        aim = DROPPING if self.least_worth else TIDYING
        return aim if self.most_steps is None else aim.with_selection()

    def allowance(self, rounding: float) -> float:
        """The most that a change can earn and still be dropped."""
        return max(rounding, self.least_worth - rounding)


def rounding_of(price: float, npv: float) -> float:
    """NPVs that differ by no more than this are the same."""
    return _ROUNDING * (price + abs(npv) + 1)


def limits_of(settings: Settings, provenance: Provenance, price: float) -> Limits:
    default = _PLANNERS_LEAST_WORTH * price * provenance.planners_file
    return Limits(
        settings.min_change_gain if settings.HasField("min_change_gain") else default,
        settings.max_changes if settings.HasField("max_changes") else None,
    )
