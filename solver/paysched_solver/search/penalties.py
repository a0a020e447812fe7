"""What a search deducts from the NPV of a schedule that breaks a rule, so that it can pass through such schedules."""

import numpy as np

from paysched_solver.compiled.arrays import Floats
from paysched_solver.schedule.books import Books
from paysched_solver.schedule.evaluation import BROKEN, OVERDRAFT_WEIGHT, OVERDRAWN
from paysched_solver.tables.records import SLACK, Tables

_RISE, _FALL = 1.25, 1.1
_SLOW_RISE = 1.05  # Past the first weights. Large penalties raise the typical loss, and so the temperature.
_LOWEST, _HIGHEST = 0.003, 1e4  # Times the first weights.


def day_value(tables: Tables) -> float:
    """Roughly the most that one day's delay to the whole project can be worth. Always above 0."""
    contract, finishes = tables.contract, tables.contract.finishes
    at_stake = contract.price + float(finishes["fixed_cash"].sum() + tables.activities["fixed_cost"].sum())
    incentives = float(np.maximum(finishes["early_rate"], finishes["late_rate"]).max())
    running = contract.overhead_per_day + float(contract.standing_costs.sum())
    return contract.discount_rate * at_stake + running + incentives or 1.0


def first_penalty_weights(tables: Tables) -> Floats:
    """Weights that outweigh what a breach would usually gain, laid out as `schedule.evaluation` says."""
    modes = tables.modes
    late = day_value(tables) + (float(modes["day_cost"].mean()) if len(modes) else 0.0)
    late += float((tables.activities["restart_cost"] + tables.activities["mode_change_cost"]).mean())
    days = np.repeat(modes["days"], modes["end_draw"] - modes["first_draw"])
    resources, count = tables.draws["resource"], len(tables.stock)
    drawn = np.bincount(resources, tables.draws["units"] * days, count)
    usual_draw = (drawn + 1e-9) / np.bincount(resources, minlength=count).clip(1)
    return np.concatenate([[late, 0.5], 8 * late / usual_draw])


def adjust_penalty_weights(penalty_weights: Floats, first: Floats, grade: int, books: Books) -> None:
    """Raises the weights of what the current schedule breaks, and lowers the rest. The best are only just legal.

    The books are those of the last candidate, which is near the current schedule.
    """
    broken = np.concatenate([[books.totals[0]["days_late"] > 0, False], books.stock < -SLACK / 2])
    if grade != BROKEN or not broken.any():
        on_credit = np.arange(len(penalty_weights)) == OVERDRAFT_WEIGHT
        broken = (on_credit & (grade == OVERDRAWN)) | (~on_credit & (grade == BROKEN))
    rise = np.where((penalty_weights > first) & (grade == BROKEN), _SLOW_RISE, _RISE)
    np.clip(penalty_weights * np.where(broken, rise, 1 / _FALL), _LOWEST * first, _HIGHEST * first, out=penalty_weights)
