"""Planners' files in and out, and a result as tables and a chart. Only the names of `__all__` are public."""

from paysched_plans.api import Plan, read, write
from paysched_plans.views.gantt import Gantt
from paysched_plans.views.tables import Tables
from paysched_solver.model import InvalidInputError

__all__ = ["Gantt", "InvalidInputError", "Plan", "Tables", "read", "write"]
