"""paysched's solver: an instance in, a result out. The messages are those of `paysched.v1`."""

from paysched_solver.api import solve, warm_up
from paysched_solver.model import InvalidInputError, evaluate, validate

__all__ = ["InvalidInputError", "evaluate", "solve", "validate", "warm_up"]
