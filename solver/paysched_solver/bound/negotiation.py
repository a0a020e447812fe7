"""Makes a schedule out of the relaxed one, by negotiated congestion (McMurchie and Ebeling, 1995).

Each activity keeps the middle one of its paths, and then bids again and again for a better one. Overloaded days and
broken links get dearer, as in the relaxation. A front moves through the plan, and no constraint stays broken behind it.
"""

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.bidding import BOND, CONSTRAINT, TERMS, Market, bid
from paysched_solver.bound.links import tie_points
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.records import Indices
from paysched_solver.bound.root import Root
from paysched_solver.bound.rounding import Rounded
from paysched_solver.bound.tasks import Task
from paysched_solver.bound.workspace import days_of, new_mix, new_scratch, step_positions
from paysched_solver.compiled.arrays import ranges, table_of
from paysched_solver.tables.records import SLACK, Tables

_SLICE = 100  # Activities between two chances to pause.


def can_negotiate(tables: Tables) -> bool:
    """Whether capacities and links are the only rules that a path can break."""
    has_runs = (tables.activities["min_run_days"] > 1) & ~tables.activities["continuous"]
    return not (len(tables.stock) or tables.contract.credit_limit < np.inf or has_runs.any())


class Negotiation:
    """It shares nothing that changes with the root, and so can run on another thread. `problem` has exact graphs."""

    def __init__(self, problem: Problem, root: Root, random: np.random.Generator) -> None:
        self._problem, self._network, self._random, branch = problem, problem.network, random, root.branch
        self._money = problem.money(branch.earliest, branch.latest)
        self._mix, self._scratch = new_mix(problem, 1), new_scratch(problem)
        self._mix.earliest[:], self._mix.latest[:] = branch.earliest, branch.latest
        self._paths = self._mix.paths[:, 0]
        self._take_middle(root)
        self._market = self._new_market(root)
        self._terms = self._market.terms[0]
        self.progress = 0.0  # The owner's to set: the share of the time that has passed.

    def _take_middle(self, root: Root) -> None:
        """Unlike the heaviest paths, the medians keep the links. Where a graph was coarse, only the dates are kept."""
        saved, paths, before = root.branch.saved, self._paths, root.dual.problem.network
        owners = saved.places // root.dual.mix.paths.shape[1]
        order = np.lexsort((saved.paths["start"] + saved.paths["finish"], owners))
        middle = order[saved.paths["weight"][order].cumsum().searchsorted(np.arange(len(paths)) + 0.5)]
        for name in ("start", "finish", "days"):
            paths[name] = saved.paths[name][middle]
        paths["days"][before.activities["work_row"] >= 0], paths["weight"] = 0, 1
        steps = saved.steps[ranges((saved.paths["days"].cumsum() - saved.paths["days"])[middle], paths["days"])]
        now, then = (each.states["first_arc"][each.activities["first_state"]] for each in (self._network, before))
        steps["arc"] += np.repeat(now - then, paths["days"])
        self._mix.steps[step_positions(paths)] = steps

    def _new_market(self, root: Root) -> Market:
        assert root.guide is not None
        network, saved = self._network, root.branch.saved
        prices = root.guide.prices[: network.across.shape[1]].T.ravel()
        modes, days, _ = days_of(network, self._mix)
        counts = network.modes["end_use"][modes] - network.modes["first_use"][modes]
        uses = network.uses[ranges(network.modes["first_use"][modes], counts)]
        loads = np.bincount(uses["first_row"] + np.repeat(days, counts), uses["units"], len(prices))
        capacities = table_of(CONSTRAINT, len(prices), excess=loads - network.limits[: len(prices)], price=prices)
        crew = float(network.uses["units"].mean())
        unit_price = max(float(prices @ loads) / max(float(loads.sum()), crew), root.dual.least_price / crew)

        points = np.column_stack([self._paths["start"], self._paths["finish"]]).ravel()
        pairs = np.lexsort((network.ties["sign"], network.ties["first_row"]))
        (targets, sources), ends = pairs.reshape(-1, 2).T, tie_points(network)
        ties, row_prices = network.ties[sources], np.zeros(len(network.limits) + 1)
        row_prices[np.minimum(saved.row_ids, len(network.limits))] = saved.prices
        offsets = network.ranks[points[ends[targets]]] - ties["origin"]
        near = [(offsets + shift).clip(0, ties["span"] - 1) >> ties["coarseness"] for shift in (-1, 0)]
        bonds = table_of(BOND, len(ties), source=ends[sources], target=ends[targets], lag=ties["lag"])
        bonds["price"] = row_prices[ties["first_row"] + near].mean(axis=0)
        bonds["weight"] = unit_price * crew

        terms = table_of(TERMS, 1, unit_price=unit_price, crew_price=unit_price * crew, front=-1)
        terms["rho"], terms["link_rho"] = tuning.MARKET_RHO * unit_price / crew, unit_price * crew
        self._margin = tuning.MARGIN * crew
        return Market(capacities, bonds, (np.argsort(pairs) // 2).astype(np.int32), points, terms)

    def run(self) -> Task[None]:
        """Yields the number of bids made. While the front is ahead of `progress`, those beyond it bid again."""
        paths, terms, status_day = self._paths, self._terms, self._problem.tables.status_day
        yield from self._bid(np.flatnonzero(paths["days"] == 0), tuning.BID_REACH)
        terms["front"] = status_day - 1
        while terms["front"] < (end := paths["finish"].max()):
            ahead = np.flatnonzero(paths["finish"] >= terms["front"] - 1)
            share = (self.progress - tuning.FRONT_FROM) / (1 - tuning.FRONT_FROM)
            if terms["front"] + 1 - status_day > (end - status_day) * share:
                far = share < 0 or self._random.random() < tuning.FAR_CHANCE
                last = end + 1 if far else terms["front"] + tuning.NEAR
                yield from self._bid(self._some(ahead, last), tuning.BID_REACH)
                self._reprice(last)
                continue
            terms["front"] += 1
            terms["urgency"] = 0
            if self._network.ranks[terms["front"]] > self._network.ranks[max(terms["front"] - 1, 0)]:
                yield from self._bid(self._some(ahead, terms["front"] + tuning.AHEAD), tuning.BID_REACH)
                self._reprice(terms["front"] + tuning.AHEAD)
            yield from self._settle()

    def schedule(self) -> Rounded:
        """It may break constraints beyond the front."""
        modes, days, _ = days_of(self._network, self._mix)
        return Rounded(self._paths["finish"][: self._problem.real_count], modes, days)

    def _some(self, indices: Indices, last_day: int) -> Indices:
        """Of those that start before that day. A path with long pauses is slow to find, and so is taken less often."""
        indices = indices[self._paths["start"][indices] < last_day]
        paths = self._paths[indices]
        pauses = paths["finish"] - paths["start"] - paths["days"]
        return np.compress(pauses * self._random.random(len(indices)) < tuning.SHORT_PAUSES, indices)

    def _settle(self) -> Task[None]:
        """Raises the urgency by steps, so that those who lose least by it give way."""
        paths, terms = self._paths, self._terms
        for turn in range(tuning.SETTLING_TURNS):
            terms["urgency"] = tuning.URGENCY[0] * tuning.URGENCY[1] ** turn
            near = (paths["start"] <= terms["front"] + 1) & (paths["finish"] >= terms["front"] - tuning.BID_REACH)
            if not (yield from self._bid(np.flatnonzero(near), tuning.BID_REACH + turn, only_broken=True)):
                break
        terms["urgency"] = tuning.URGENCY[0] * tuning.URGENCY[1] ** tuning.SETTLING_TURNS

    def _bid(self, indices: Indices, reach: int, *, only_broken: bool = False) -> Task[int]:
        indices, broken, self._terms["reach"] = self._random.permutation(indices), 0, reach
        size = _SLICE * (10 if only_broken else 1)
        for first in range(0, len(indices), size):
            some, mix = indices[first : first + size], self._mix
            count = bid(self._network, self._money, mix, self._scratch, self._market, mix.prices, some, only_broken)
            broken += count
            yield 1 + (count if only_broken else len(some))
        return broken

    def _reprice(self, last_day: int) -> None:
        """Moves the prices and weights of the days from the front to that day."""
        network, market, terms = self._network, self._market, self._terms
        rows = market.capacities.reshape(-1, network.across.shape[1])[:, max(terms["front"], 0) : last_day + 1]
        rows["price"] = (rows["price"] + tuning.MARKET_PACE * terms["rho"] * (rows["excess"] + self._margin)).clip(0)
        rows["weight"] *= tuning.WEIGHT_MEMORY
        rows["weight"] += tuning.WEIGHT_RISE * terms["unit_price"] * (rows["excess"] > SLACK)

        targets = market.points[market.bonds["target"]]
        chosen = np.flatnonzero((targets >= terms["front"]) & (targets <= last_day))
        bonds = market.bonds[chosen]
        allowed = network.across[bonds["lag"], market.points[bonds["source"]]]
        excess = network.ranks[allowed] - network.ranks[targets[chosen]]
        bonds["price"] = (bonds["price"] + tuning.BOND_PACE * terms["link_rho"] * excess).clip(0)
        bonds["weight"] += (terms["crew_price"] - bonds["weight"]) * (1 - tuning.WEIGHT_MEMORY)
        bonds["weight"] += tuning.BOND_RISE * terms["crew_price"] * (excess > 0)
        market.bonds[chosen] = bonds
