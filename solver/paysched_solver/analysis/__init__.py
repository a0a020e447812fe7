"""Questions that take several solves: the trade-off frontier, and payment terms seen from both sides."""

from paysched_solver.analysis.faults import frontier_faults, terms_faults
from paysched_solver.analysis.frontier import trace_frontier
from paysched_solver.analysis.terms import compare_terms

__all__ = ["compare_terms", "frontier_faults", "terms_faults", "trace_frontier"]
