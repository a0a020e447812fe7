"""Genes to start from: priority rules, and the likeness of a given plan."""

import numpy as np

from paysched_solver.kernels.genes import Genes, sort_by_priority
from paysched_solver.kernels.plan import Layout
from paysched_solver.search.layouts import used_slots
from paysched_solver.tables.records import DONE, Floats, Ints, Tables


def mode_owners(tables: Tables) -> Ints:
    counts = tables.activities["end_mode"] - tables.activities["first_mode"]
    return np.repeat(np.arange(len(counts), dtype=np.int32), counts)


def lowest_modes(tables: Tables, key: Floats) -> Ints:
    """For each activity that has modes, the one with the lowest key; the faster on a tie."""
    firsts = tables.activities["first_mode"][tables.activities["fewest_days"] > 0]
    return np.asarray(np.lexsort((key, mode_owners(tables)))[firsts], np.int32)


def mode_costs(tables: Tables) -> Floats:
    """Of doing all the work left in that mode."""
    return np.asarray(tables.modes["days"] * tables.modes["day_cost"], np.float64)


def mode_draws(tables: Tables) -> Floats:
    """The shares of the total limits that doing all the work left in that mode takes, added up."""
    modes = tables.modes
    owners = np.repeat(np.arange(len(modes)), modes["end_draw"] - modes["first_draw"])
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
    modes, activities, owners = tables.modes, tables.activities, mode_owners(tables)
    main = lowest_modes(tables, -mode_days * modes["share"])
    mix = np.where(activities["single_mode"][owners], 0, np.floor(mode_days + 0.3))
    mix[main] = 0
    short = activities["work_left"] - DONE - np.bincount(owners, mix * modes["share"], len(activities))
    mix[main] = np.minimum(np.ceil(short[owners[main]].clip(0) / modes["share"][main]), modes["days"][main])
    genes.mix[:] = mix


def has_losing_work(tables: Tables) -> bool:
    """Whether some activity is better off later, even on its own."""
    activities = tables.activities
    losing = (activities["completion_cash"] < 0) | (activities["value"] < activities["fixed_cost"])
    return bool(tables.terms.lump_sums or losing.any())


def wait_until(tables: Tables, genes: Genes, starts: Floats) -> None:
    genes.habits["not_before"] = np.minimum(starts, tables.activities["latest_start"]).clip(0)


def imitate(tables: Tables, genes: Genes, layout: Layout) -> None:
    """Genes that decode to something like `layout`, which need not be legal or whole."""
    activities, spans = tables.activities, layout.spans
    mix_like(
        tables, genes, np.bincount(used_slots(tables, layout)[1]["mode"], minlength=len(tables.modes)).astype(float)
    )
    worked = spans["days"] > 0
    first_slots = activities["first_slot"][worked]
    first, last = (layout.slots["mode"][rows] for rows in (first_slots, first_slots + spans["days"][worked] - 1))
    genes.habits["slow_first"][worked] = first > last
    prioritise(tables, genes, spans["start"] + spans["finish"] / (tables.terms.horizon + 1))
