"""The kernel of `negotiation`: each activity in turn takes the one path that is best for it, given all the others.

With x the excess over a capacity on a day, or the days by which a link is broken, that constraint costs

    max(0, price + ρ * x)² / 2ρ + weight * max(0, x)

Up to the *front*, the weights are raised until x is at most 0.
"""

from typing import NamedTuple

from paysched_solver.bound.records import FINISH, NEVER, START, Indices, Mix, Money, Network, Scratch
from paysched_solver.bound.subproblem import best_start, trace
from paysched_solver.compiled.arrays import FLOAT, INT, Floats, Ints, Record, Records, record
from paysched_solver.compiled.jit import by_reference, inline, kernel
from paysched_solver.tables.records import SLACK

CONSTRAINT = record(excess=FLOAT, price=FLOAT, weight=FLOAT)
BOND = record(price=FLOAT, weight=FLOAT, source=INT, target=INT, lag=INT)  # A link, as in `Network.links`.
TERMS = record(
    rho=FLOAT,
    link_rho=FLOAT,
    unit_price=FLOAT,  # The usual price of a unit on a day,
    crew_price=FLOAT,  # and of what one activity holds of a resource.
    urgency=FLOAT,  # Times those, the weight that is added at the front.
    front=INT,
    reach=INT,  # Days from its path within which an activity looks for a new one.
)

_BEHIND = 1e4  # The urgency behind the front.
_SOURCE_URGENCY = 30.0  # The most for the source of a link, so that in the end it is the target that gives way.


@by_reference
class Market(NamedTuple):
    capacities: Records  # By row of the network.
    bonds: Records
    tie_bonds: Ints  # By tie of the network.
    points: Ints
    terms: Records  # One record.


@inline
def _cost(price: float, rho: float, weight: float, excess: float) -> float:
    pressure = max(0.0, price + rho * excess)
    return pressure * pressure * (0.5 / rho) + weight * max(0.0, excess)


@inline
def _urgency(terms: Record, point: int) -> float:
    return 0.0 if point > terms.front else terms.urgency if point == terms.front else _BEHIND


@inline
def _book(network: Network, mix: Mix, market: Market, activity: Record, path: Record, sign: float) -> None:
    for position in range(path.first_step, path.first_step + path.days):
        step = mix.steps[position]
        mode = network.modes[activity.first_mode + network.arcs[step.arc].mode]
        for number in range(mode.first_use, mode.end_use):
            market.capacities[network.uses[number].first_row + step.day].excess += sign * network.uses[number].units


@inline
def _is_broken(network: Network, mix: Mix, market: Market, activity: Record, path: Record) -> bool:
    """Whether, up to the front, the path is on an overloaded day or breaks a link."""
    front = market.terms[0].front
    for position in range(path.first_step, path.first_step + path.days):
        step = mix.steps[position]
        if step.day > front:
            break
        mode = network.modes[activity.first_mode + network.arcs[step.arc].mode]
        for number in range(mode.first_use, mode.end_use):
            if market.capacities[network.uses[number].first_row + step.day].excess > SLACK:
                return True
    for number in range(activity.first_tie, activity.end_tie):
        bond = market.bonds[market.tie_bonds[number]]
        target = market.points[bond.target]
        if target <= front and target < network.across[bond.lag, market.points[bond.source]]:
            return True
    return False


@inline
def _price_points(network: Network, scratch: Scratch, market: Market, activity: Record, first: int, last: int) -> None:
    terms = market.terms[0]
    for point in range(first, last + 1):
        scratch.point_gain[START, point] = scratch.point_gain[FINISH, point] = 0.0
    for number in range(activity.first_tie, activity.end_tie):
        tie, bond = network.ties[number], market.bonds[market.tie_bonds[number]]
        allowed, target = network.across[bond.lag, market.points[bond.source]], market.points[bond.target]
        urgency = min(_urgency(terms, target), _SOURCE_URGENCY)
        for point in range(first, last + 1):
            if tie.sign > 0:
                allowed = network.across[bond.lag, point]
            else:
                target, urgency = point, _urgency(terms, point)
            excess = max(network.ranks[allowed] - network.ranks[target], 0.1 if target < allowed else NEVER)
            weight = bond.weight + urgency * terms.crew_price
            scratch.point_gain[tie.end, point] -= _cost(bond.price, terms.link_rho, weight, excess)


@inline
def _price_days(network: Network, scratch: Scratch, market: Market, activity: Record, first: int, last: int) -> None:
    terms = market.terms[0]
    for day in range(first + 1, last + 1):
        working = network.worked[activity.calendar, day] > network.worked[activity.calendar, day - 1]
        scratch.idle_gain[day] = NEVER if working and activity.continuous else 0.0
        added = _urgency(terms, day) * terms.unit_price
        for number in range(activity.first_mode, activity.end_mode):
            mode, gain = network.modes[number], 0.0 if working else NEVER
            for position in range(mode.first_use, mode.end_use if working else 0):
                use = network.uses[position]
                row = market.capacities[use.first_row + day]
                gain += _cost(row.price, terms.rho, row.weight + added, row.excess)
                gain -= _cost(row.price, terms.rho, row.weight + added, row.excess + use.units)
            scratch.mode_gain[number - activity.first_mode, day] = gain


@kernel
def bid(
    network: Network,
    money: Money,
    mix: Mix,
    scratch: Scratch,
    market: Market,
    prices: Floats,
    indices: Indices,
    only_broken: bool,
) -> int:
    """Returns how many of these activities broke a constraint up to the front when their turn came."""
    count, reach = 0, market.terms[0].reach
    for position in range(len(indices)):
        index = indices[position]
        activity, path = network.activities[index], mix.paths[index, 0]
        broken = _is_broken(network, mix, market, activity, path)
        count += broken
        if broken or not only_broken:
            _book(network, mix, market, activity, path, -1.0)
            first = max(mix.earliest[index, START], path.start - reach)
            last = min(mix.latest[index, FINISH], path.finish + reach)
            _price_points(network, scratch, market, activity, first, last)
            _price_days(network, scratch, market, activity, first, last)
            start = best_start(network, money, mix, scratch, prices, index, first, last)
            if start >= 0:
                path.start = start
                trace(network, money, mix.steps, scratch, activity, first, last, 0.0, path)
                market.points[2 * index + START], market.points[2 * index + FINISH] = path.start, path.finish
            _book(network, mix, market, activity, path, 1.0)
    return count
