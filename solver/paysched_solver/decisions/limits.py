"""How few changes the caller wants."""

from typing import NamedTuple

from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.settings_pb2 import Settings
from paysched_solver.decisions.effort import DROPPING, LIMITING, TIDYING, Aim

_PLANNERS_LEAST_WORTH = 1e-4  # Of the price.


class Limits(NamedTuple):
    least_worth: float = 0.0
    most_steps: int | None = None

    @property
    def aim(self) -> Aim:
        return LIMITING if self.most_steps is not None else DROPPING if self.least_worth else TIDYING


def limits_of(settings: Settings, provenance: Provenance, price: float) -> Limits:
    default = _PLANNERS_LEAST_WORTH * price * provenance.planners_file
    return Limits(
        settings.min_change_gain if settings.HasField("min_change_gain") else default,
        settings.max_changes if settings.HasField("max_changes") else None,
    )
