"""Seeded projects of any size, each with a legal schedule."""

from paysched_solver.generator.project import generate, generate_with_schedule
from paysched_solver.generator.recipe import Recipe, Terms
from paysched_solver.generator.standard import Size, standard_set

__all__ = ["Recipe", "Size", "Terms", "generate", "generate_with_schedule", "standard_set"]
