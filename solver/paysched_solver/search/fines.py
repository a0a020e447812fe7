"""What a search deducts from the NPV of a plan that breaks a rule, so that it can pass through such plans."""

import numpy as np

from paysched_solver.kernels.pricing import BROKEN, OVERDRAFT_FINE, OVERDRAWN
from paysched_solver.tables.records import Floats, Tables

_RISE, _FALL = 1.25, 1.1
_LOWEST, _HIGHEST = 0.003, 1e4  # Times the first fines.


def day_value(tables: Tables) -> float:
    """Roughly the most that one day's delay to the whole project can be worth. Always above 0."""
    terms, activities = tables.terms, tables.activities
    at_stake = terms.price + float(np.abs(activities["completion_cash"]).sum() + activities["fixed_cost"].sum())
    incentives = float(np.maximum(activities["bonus"], activities["penalty"]).max())
    return terms.discount_rate * at_stake + terms.overhead_per_day + incentives or 1.0


def first_fines(tables: Tables) -> Floats:
    """Fines that outweigh what a breach would usually gain, laid out as `kernels.pricing` says."""
    modes = tables.modes
    late = day_value(tables) + (float(modes["day_cost"].mean()) if len(modes) else 0.0)
    days = np.repeat(modes["days"], modes["end_draw"] - modes["first_draw"])
    resources, count = tables.draws["resource"], len(tables.stock)
    drawn = np.bincount(resources, tables.draws["units"] * days, count)
    usual_draw = (drawn + 1e-9) / np.bincount(resources, minlength=count).clip(1)
    return np.concatenate([[late, 0.5], 8 * late / usual_draw])


def adjust_fines(fines: Floats, first: Floats, grade: int) -> None:
    """Raises the fines for what the current plan breaks, and lowers the rest: the best plans lie at the edge."""
    on_credit = np.arange(len(fines)) == OVERDRAFT_FINE
    broken = (on_credit & (grade == OVERDRAWN)) | (~on_credit & (grade == BROKEN))
    np.clip(fines * np.where(broken, _RISE, 1 / _FALL), _LOWEST * first, _HIGHEST * first, out=fines)
