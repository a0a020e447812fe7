"""The model in plain Python: what input is valid, what a schedule may do, and what it is worth."""

from paysched_solver.model.checks import find_checks
from paysched_solver.model.errors import InvalidInputError
from paysched_solver.model.evaluation import evaluate, evaluate_valid
from paysched_solver.model.financing import financing_after_status
from paysched_solver.model.gain import explain_gain
from paysched_solver.model.obstacles import find_obstacles
from paysched_solver.model.plain import PlainInstance
from paysched_solver.model.provenance import add_caveats, qualify_gain
from paysched_solver.model.schedules import PlainSchedule, completed
from paysched_solver.model.validation import request_faults, validate
from paysched_solver.model.validation.warnings import find_warnings, schedule_warnings

__all__ = [
    "InvalidInputError",
    "PlainInstance",
    "PlainSchedule",
    "add_caveats",
    "completed",
    "evaluate",
    "evaluate_valid",
    "explain_gain",
    "financing_after_status",
    "find_checks",
    "find_obstacles",
    "find_warnings",
    "qualify_gain",
    "request_faults",
    "schedule_warnings",
    "validate",
]
