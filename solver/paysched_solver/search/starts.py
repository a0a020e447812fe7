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
    return np.lexsort((key, mode_owners(tables)))[firsts].astype(np.int32)


def mode_costs(tables: Tables) -> Floats:
    """Of doing all the work left in that mode."""
    return np.asarray(tables.modes["days"] * tables.modes["day_cost"], np.float64)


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


def imitate(tables: Tables, genes: Genes, layout: Layout, *, waiting: bool) -> None:
    """Genes that decode to something like `layout`, which need not be legal or whole.

    With `waiting`, no activity starts sooner than it does there.
    """
    modes, activities, spans = tables.modes, tables.activities, layout.spans
    owners = mode_owners(tables)
    mix = np.bincount(used_slots(tables, layout)[1]["mode"], minlength=len(modes))
    main = lowest_modes(tables, -mix * modes["share"])
    is_main = np.isin(np.arange(len(modes)), main)
    mix[activities["single_mode"][owners] & ~is_main] = 0
    short = activities["work_left"] - DONE - np.bincount(owners, mix * modes["share"], len(activities))
    missing = np.ceil(np.maximum(short[owners[main]], 0) / modes["share"][main])
    mix[main] = np.minimum(mix[main] + missing, modes["days"][main])
    genes.mix[:] = mix

    worked = spans["days"] > 0
    first_slots = activities["first_slot"][worked]
    first, last = (layout.slots["mode"][rows] for rows in (first_slots, first_slots + spans["days"][worked] - 1))
    genes.habits["slow_first"][worked] = first > last
    genes.habits["flexible"] = genes.habits["holds_finish"] = False
    genes.habits["not_before"] = np.minimum(spans["start"], activities["latest_start"]).clip(0) if waiting else 0
    prioritise(tables, genes, spans["start"] + spans["finish"] / (tables.terms.horizon + 1))
