"""The moves that a better schedule could still use: arcs of each activity's graph, each on one day."""

import numpy as np

from paysched_solver.bound.dual import Dual
from paysched_solver.bound.records import FINISH, NEVER, START
from paysched_solver.compiled.arrays import FLAG, FLOAT, INT, Floats, Record, Records, owners_of, record
from paysched_solver.contract.amounts import finish_amounts
from paysched_solver.tables.records import NO_MODE

# A day of work or of idling between two states. A milestone's moves are the points at which it may fall.
MOVE = record(
    share=FLOAT,
    earned=FLOAT,  # Under cost-plus pricing, never later than the truth.
    spent=FLOAT,
    activity=INT,
    source=INT,
    target=INT,
    mode=INT,  # A row of `Tables.modes`.
    before=INT,  # The points between which it happens.
    day=INT,
    starts=FLAG,
    finishes=FLAG,
)


def useful_moves(dual: Dual, allowance: float) -> Records:
    """The moves of the paths that are worth at most `allowance` less than their activity's best, at the dual's prices.

    A schedule's NPV is at most the bound less what each of its paths gives up. So, with the bound's lead over the
    best schedule as the allowance, no better schedule is lost. The dual must have one completion day.
    """
    return np.concatenate([_moves_of(dual, index, allowance) for index in range(dual.problem.real_count)])


def _moves_of(dual: Dual, index: int, allowance: float) -> Records:
    dual.price_activity(index)
    activity, graph = dual.problem.network.activities[index], dual.problem.graphs[index]
    points = np.arange(dual.mix.earliest[index, START], dual.mix.latest[index, FINISH] + 1)
    starting, finishing = _end_gains(dual, index, points)
    least = max(dual.found["worth"][index] - allowance, NEVER / 2)
    least -= 1e-9 * abs(least) + 1e-9
    if not len(graph.arcs):
        moves = _new_moves(index, points[starting + finishing >= least], 0, 0, NO_MODE)
        moves["before"], moves["share"] = moves["day"], activity["milestone"]
        moves["starts"] = moves["finishes"] = True
        moves["earned"], moves["spent"] = moves["share"] * activity["value"], moves["share"] * activity["fixed_cost"]
        return moves

    arcs, sources, days = graph.arcs, owners_of(graph.states, "arc"), points[1:]
    modes = activity["first_mode"] + arcs["mode"]
    earned = arcs["share"] * activity["value"] + arcs["cost_value"]
    spent = arcs["share"] * activity["fixed_cost"] + dual.problem.network.modes["day_cost"][modes]
    weights = dual.scratch if len(dual.problem.network.credit.paid_through) else dual.money
    gains = np.outer(earned, weights.earning[0, days]) - np.outer(spent + arcs["cost"], weights.spending[0, days])
    gains += dual.scratch.mode_gain[arcs["mode"][:, None], days]
    idling = np.tile(dual.scratch.idle_gain[days], (len(graph.states), 1))
    idling[[0, -1]] = NEVER
    so_far = _best_sums(sources, arcs["to"], gains, idling, 0, starting)
    to_go = _best_sums(arcs["to"], sources, gains[:, ::-1], idling[:, ::-1], -1, finishing[::-1])[:, ::-1]

    kept, when = np.nonzero(so_far[sources, :-1] + gains + to_go[arcs["to"], 1:] >= least)
    work = _new_moves(index, days[when], sources[kept], arcs["to"][kept], modes[kept])
    work["share"], work["earned"], work["spent"] = arcs["share"][kept], earned[kept], spent[kept]
    work["starts"], work["finishes"] = work["source"] == 0, work["target"] == len(graph.states) - 1
    states, when = np.nonzero(so_far[:, :-1] + idling + to_go[:, 1:] >= least)
    return np.append(work, _new_moves(index, days[when], states, states, NO_MODE))


def _end_gains(dual: Dual, index: int, points: Records) -> tuple[Floats, Floats]:
    """What starting, and finishing, at each point adds to a path's worth."""
    activity: Record = dual.problem.network.activities[index]
    money, mix = dual.money, dual.mix
    starting, finishing = dual.scratch.point_gain[:, points]
    finishing += finish_amounts(money.contract, index, points)[1]
    if activity["milestone"]:
        finishing += activity["value"] * money.earning[0, points] - activity["fixed_cost"] * money.spending[0, points]
    starting[points > mix.latest[index, START]] = finishing[points < mix.earliest[index, FINISH]] = NEVER
    return starting, finishing


def _best_sums(sources: Records, targets: Records, gains: Floats, idling: Floats, origin: int, entry: Floats) -> Floats:
    """[state, point]: the best sum of gains on a way there from the state `origin`."""
    best = np.full((len(entry), len(idling)), NEVER)
    best[:, origin] = entry
    for day in range(len(entry) - 1):
        np.maximum(best[day + 1], best[day] + idling[:, day], out=best[day + 1])
        np.maximum.at(best[day + 1], targets, best[day, sources] + gains[:, day])
    return best.T


def _new_moves(
    index: int, days: Records, sources: Records | int, targets: Records | int, modes: Records | int
) -> Records:
    moves = np.zeros(len(days), MOVE)
    moves["activity"], moves["day"], moves["before"] = index, days, days - 1
    moves["source"], moves["target"], moves["mode"] = sources, targets, modes
    return moves
