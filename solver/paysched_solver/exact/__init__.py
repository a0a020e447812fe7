"""Proofs for small projects: the bound's branch and cut, finished by a mixed-integer program on HiGHS."""

from paysched_solver.exact.proof import Proof, prove
from paysched_solver.exact.refusals import refusals

__all__ = ["Proof", "prove", "refusals"]
