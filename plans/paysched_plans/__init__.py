"""Planners' files in and out, advice on a plan, and a result as tables and a chart. Only `__all__` is public."""

from paysched_plans.api import Plan, advise, read, write
from paysched_plans.views.gantt import Gantt
from paysched_plans.views.tables import Tables
from paysched_solver.model import InvalidInputError

__all__ = ["Gantt", "InvalidInputError", "Plan", "Tables", "advise", "read", "write"]
