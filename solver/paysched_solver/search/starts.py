"""Genes to start from: priority rules, and the likeness of a given schedule."""

import numpy as np
from numpy.typing import NDArray

from paysched_solver.compiled.arrays import Floats, Ints, owners_of
from paysched_solver.schedule.conversion import used_runs
from paysched_solver.schedule.genes import Genes, sort_by_priority
from paysched_solver.schedule.layout import Layout
from paysched_solver.tables.records import DONE, Tables


def made_rigid(tables: Tables) -> Tables:
    """With each activity in one mode, and unbroken unless it has begun. That only takes schedules away."""
    activities = tables.activities.copy()
    activities["continuous"] |= ~activities["begun"]
    activities["single_mode"] = True
    return tables._replace(activities=activities)


def lowest_modes(tables: Tables, key: Floats) -> Ints:
    """For each activity that has modes, the one with the lowest key; the faster on a tie."""
    firsts = tables.activities["first_mode"][tables.activities["fewest_days"] > 0]
    return np.asarray(np.lexsort((key, owners_of(tables.activities, "mode")))[firsts], np.int32)


def mode_costs(tables: Tables) -> Floats:
    """Of doing all the work left in that mode."""
    return np.asarray(tables.modes["days"] * tables.modes["day_cost"], np.float64)


def mode_draws(tables: Tables) -> Floats:
    """The shares of the total limits that doing all the work left in that mode takes, added up."""
    modes = tables.modes
    owners = owners_of(modes, "draw")
    shares = tables.draws["units"] / tables.stock[tables.draws["resource"]].clip(1e-9)
    return np.asarray(np.bincount(owners, shares, len(modes)) * modes["days"], np.float64)


def use_modes(tables: Tables, genes: Genes, key: Floats) -> None:
    """Puts each activity wholly in its mode with the lowest key."""
    chosen = lowest_modes(tables, key)
    genes.mix[:] = 0
    genes.mix[chosen] = tables.modes["days"][chosen]


def prioritise(tables: Tables, genes: Genes, key: Floats) -> None:
    """Lists the activities by rising key, as far as the links allow. Work that may not stop comes first."""
    activities = tables.activities
    key = np.where(activities["begun"] & activities["continuous"], -np.inf, key)
    ranked = np.argsort(key, kind="stable").astype(np.int32)
    sort_by_priority(tables, ranked, genes.order, np.zeros((2, len(ranked)), np.int32))


def mix_like(tables: Tables, genes: Genes, mode_days: Floats) -> None:
    """Spends about these days in each mode, and gives what they leave undone to the mode that does the most."""
    modes, activities, owners = tables.modes, tables.activities, owners_of(tables.activities, "mode")
    main = lowest_modes(tables, -mode_days * modes["share"])
    mix = np.where(activities["single_mode"][owners], 0, np.floor(mode_days + 0.3))
    mix[main] = 0
    short = activities["work_left"] - DONE - np.bincount(owners, mix * modes["share"], len(activities))
    mix[main] = np.minimum(np.ceil(short[owners[main]].clip(0) / modes["share"][main]), modes["days"][main])
    genes.mix[:] = mix


def may_gain_by_waiting(tables: Tables) -> bool:
    """Whether some activity can be better off later, even where nothing is in its way."""
    losing = tables.contract.finishes["prefers_later"] | _drains_cash(tables)
    return bool(losing.any() or len(tables.holds) or minds_interruptions(tables).any())


def _drains_cash(tables: Tables) -> NDArray[np.bool_]:
    """By activity, whether its progress payments are worth less than its costs even in its cheapest mode."""
    activities, contract = tables.activities, tables.contract
    costs, days = activities["fixed_cost"] * activities["work_left"], contract.days[activities["earliest_finish"]]
    costs[activities["fewest_days"] > 0] += mode_costs(tables)[lowest_modes(tables, mode_costs(tables))]
    values = contract.markup * costs if contract.cost_plus else activities["value"] * activities["work_left"]
    return np.asarray(values * days["earning"] < costs * days["spending"])


def minds_interruptions(tables: Tables) -> NDArray[np.bool_]:
    """By activity, whether it may be interrupted, but at a cost or only after some days."""
    activities = tables.activities
    return np.asarray(~activities["continuous"] & ((activities["restart_cost"] > 0) | (activities["min_run_days"] > 1)))


def wait_until(tables: Tables, genes: Genes, starts: Floats) -> None:
    genes.flags["not_before"] = np.minimum(starts, tables.activities["latest_start"]).clip(0)


def imitate(tables: Tables, genes: Genes, layout: Layout) -> None:
    """Genes that decode to something like `layout`, which need not be legal or whole."""
    spans, (_, runs) = layout.spans, used_runs(tables, layout)
    mix_like(tables, genes, np.bincount(runs["mode"], runs["days"], len(tables.modes)).astype(float))
    worked, ends = spans["runs"] > 0, np.cumsum(spans["runs"])
    genes.flags["slow_first"][worked] = runs["mode"][(ends - spans["runs"])[worked]] > runs["mode"][ends[worked] - 1]
    genes.flags["unbroken"] = minds_interruptions(tables) & (spans["runs"] == 1)
    prioritise(tables, genes, spans["start"] + spans["finish"] / (tables.horizon + 1))
