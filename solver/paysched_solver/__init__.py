"""paysched's solver: an instance in, a result out. The messages are those of `paysched.v1`."""

from paysched_solver.analysis import compare_terms, trace_frontier
from paysched_solver.api import solve, warm_up
from paysched_solver.model import InvalidInputError, evaluate, validate

__all__ = ["InvalidInputError", "compare_terms", "evaluate", "solve", "trace_frontier", "validate", "warm_up"]
