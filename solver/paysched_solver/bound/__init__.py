"""An upper bound on the NPV, by Lagrangian relaxation, and the prices that it finds on the way."""

from paysched_solver.bound.guide import Guide
from paysched_solver.bound.relaxation import Relaxation

__all__ = ["Guide", "Relaxation"]
