"""Makes the arrays that hold paths, and reads the days back out of them."""

import numpy as np

from paysched_solver.bound.problem import Problem
from paysched_solver.bound.records import PATH, STEP, Indices, Mix, Network, Scratch
from paysched_solver.compiled.arrays import Floats, Ints, Records, ranges


def new_mix(problem: Problem, places: int) -> Mix:
    """With room for so many paths of each activity."""
    days, rows = [graph.most_days for graph in problem.graphs], len(problem.network.limits)
    paths, room = np.zeros((len(days), places), PATH), np.repeat(days, places)
    paths["first_step"] = (room.cumsum() - room).reshape(-1, places)
    steps, windows = np.zeros(room.sum(), STEP), (problem.earliest.copy(), problem.latest.copy())
    return Mix(paths, steps, *windows, np.zeros(rows), np.zeros(rows), np.ones(rows))


def new_scratch(problem: Problem) -> Scratch:
    network = problem.network
    points, rows = network.across.shape[1] + 1, len(network.limits)
    modes = (network.activities["end_mode"] - network.activities["first_mode"]).max()
    uses = (network.modes["end_use"] - network.modes["first_use"]).max(initial=0)
    moves = rows + 2 * (max(graph.most_days for graph in problem.graphs) * uses + 2)
    return Scratch(
        to_go=np.empty(problem.most_cells),
        mode_gain=np.empty((modes, points)),
        idle_gain=np.empty(points),
        point_gain=np.empty((2, points)),
        ceilings=np.empty((3, points)),
        earning=np.empty((2, points)),
        spending=np.empty((2, points)),
        credit_prices=np.zeros(len(network.credit.paid_through) + 1),
        credit_change=np.zeros(len(network.credit.paid_through) + 1),
        working_days=np.empty(points, np.int32),
        choices=np.empty(points, np.int32),
        change=np.zeros(rows),
        moved=np.empty(moves, np.int64),
        moved_by=np.empty(moves),
    )


def step_positions(paths: Records) -> Indices:
    """Where in `Mix.steps` the days of these paths are."""
    return ranges(paths["first_step"], paths["days"])


def days_of(network: Network, mix: Mix, weights: Floats | None = None) -> tuple[Ints, Ints, Floats]:
    """The mode, day and weight of each day worked on a path with a weight: one of these, or else its own."""
    weights = mix.paths["weight"] if weights is None else weights
    owners, places = np.nonzero(weights)
    paths = mix.paths[owners, places]
    steps = mix.steps[step_positions(paths)]
    modes = np.repeat(network.activities["first_mode"][owners], paths["days"]) + network.arcs["mode"][steps["arc"]]
    return modes, steps["day"], np.repeat(weights[owners, places], paths["days"])
