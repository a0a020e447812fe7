"""AUTO: cycles of list annealing and of ruin and recreate on every thread, steered and stopped by the bound."""

from concurrent.futures import ThreadPoolExecutor

from paysched_solver.bound.relaxation import Relaxation
from paysched_solver.kernels.pricing import NONE, OVERDRAWN
from paysched_solver.search.crew import Crew
from paysched_solver.search.lane import Lane
from paysched_solver.search.layouts import copy_layout
from paysched_solver.search.openings import Opening, by_rules, copy_genes, like_layout, like_relaxation, open_with
from paysched_solver.search.run import Run
from paysched_solver.search.shortest import Shortening, can_stack, only_length_matters, rigid
from paysched_solver.stopping import wanted_threads

_ROOT_SECONDS = 0.006  # For each activity: about what the relaxation needs before it is a good guide.
_ROOT_SHARE = 0.3  # Of the budget, at most.
_TRUSTED_GAP = 0.3  # A relaxation that is further than this from any schedule is no place to start afresh from.
_SHORTENING_SHARE = 0.15

_GROWTH = 8  # Of one cycle over all before it.
_ENOUGH_MOVES = 400  # Times the square of the size. Past that, a fresh cycle does more than a longer one.
_ENOUGH_SHORTENING = 2e-3  # Likewise, in seconds.

_LIST_SHARE = 0.6  # Of a cycle.
_LIST_HEAT, _REBUILD_HEAT = (0.4, 0.045), (0.09, 0.004)
_FULL_HEAT_MOVES = 15_000  # For each activity. With fewer, an annealing cannot afford to melt so much of its start.
_GAP_SCALE = 5
_FOLLOW_AT = (0.4, 0.55, 0.7, 0.85)  # In the last list annealing.
_RETURN_AT = (0.75, 0.85, 0.95)  # In the last ruin and recreate.


def search_auto(run: Run, share: float = 1.0) -> Relaxation:
    """Spends that share of the budget, and returns the relaxation as far as it got."""
    threads = wanted_threads(run.settings)
    with ThreadPoolExecutor(threads) as helpers:
        crew = Crew(run, [Lane(run, number) for number in range(threads)], helpers, share)
        _Auto(crew).search()
    return crew.bounding.relaxation


def _cycle_end(spent: float, enough: float) -> float:
    """Short cycles come first, so that stopping early loses little. The last takes what is too little for two."""
    length = min(_GROWTH * spent, enough)
    return 1.0 if spent + 1.7 * length > 1 else spent + length


class _Auto:
    def __init__(self, crew: Crew) -> None:
        self._crew, self._run, self._tables = crew, crew.run, crew.run.tables
        self._size = max(1, int((~self._tables.activities["ended"]).sum()))
        self._moves = (
            crew.seconds * 2e5
        )  # That a lane could make with the whole budget; a guess until it has made some.

    def search(self) -> None:
        crew, run = self._crew, self._run
        self._open(crew.lanes[0], [*map(like_layout, run.hints), by_rules])
        for lane in crew.lanes[1:]:
            copy_genes(crew.lanes[0].shop.genes, lane.shop.genes)
        if can_stack(self._tables) and only_length_matters(self._tables):
            while crew.goes_on() and crew.spent() < 1:
                spent = max(crew.spent(), 0.003 / crew.seconds)
                self._shorten(_cycle_end(spent, _ENOUGH_SHORTENING * self._size**2 / crew.seconds))
            return

        crew.bounding.share = 0.7 if len(crew.lanes) == 1 else 0.95
        self._cycle(min(_ROOT_SHARE, max(0.01, _ROOT_SECONDS * self._size) / crew.seconds))
        shortest = self._shorten(min(1.0, crew.spent() + _SHORTENING_SHARE)) if self._wants_shortening() else []
        if run.npv is not None and run.upper_bound is not None:
            # Annealing costs each activity about its temperature; there is no sense in losing more than can be won.
            for lane in crew.lanes:
                lane.largest_scale = _GAP_SCALE * (run.upper_bound - run.npv) / self._size

        number, improved = 0, True
        while crew.goes_on() and crew.spent() < 1:
            # The bound gets more time while there is none, and when the search has stopped finding better.
            needed = not improved or (run.upper_bound is None and crew.spent() < 0.5)
            crew.bounding.share = min((0.4 if needed else 0.15) * len(crew.lanes), 0.9)
            before = run.grade, run.merit
            self._reopen(number, shortest)
            self._cycle(_cycle_end(crew.spent(), _ENOUGH_MOVES * max(4, self._size) ** 2 / self._moves))
            number, improved, shortest = number + 1, (run.grade, run.merit) > before, []

    def _open(self, lane: Lane, openings: list[Opening]) -> None:
        open_with(self._tables, lane.shop, openings, lambda: self._crew.goes_on() or self._run.grade == NONE)

    def _reopen(self, number: int, shortest: list[Opening]) -> None:
        """All lanes start afresh from the relaxation the first time. Then they take turns to go on from the best."""
        guide = self._crew.bounding.guide()
        for place, lane in enumerate(self._crew.lanes):
            openings = [*shortest]
            if guide is not None:
                lane.prices[:] = guide.prices
                openings.append(like_relaxation(guide))
            if guide is None or (number and (number + place) % 2) or not self._run.is_within(_TRUSTED_GAP):
                openings.append(like_layout(self._run.layout))
            self._open(lane, openings)

    def _cycle(self, until: float) -> None:
        crew, lanes, last = self._crew, self._crew.lanes, until >= 1
        began, tally = crew.spent(), lanes[-1].shop.best.tally[0]
        if until <= began or not crew.goes_on():
            return
        evaluations = int(tally["evaluations"])
        melting = min(1.0, (until - began) * self._moves / self._size / _FULL_HEAT_MOVES) ** 0.3
        list_heat, rebuild_heat = ((hot * melting, cold * melting**0.5) for hot, cold in (_LIST_HEAT, _REBUILD_HEAT))

        for lane in lanes:
            lane.forget_best()
        steps = [lane.list_annealing(list_heat) for lane in lanes]
        crew.work(steps, began + _LIST_SHARE * (until - began), _FOLLOW_AT if last else (), self._follow_the_leader)
        steps = [
            lane.rebuilding((None if last else lane.best_layout) or self._run.layout, rebuild_heat) for lane in lanes
        ]
        crew.work(steps, until, _RETURN_AT if last else (), self._return_to_the_best)

        if tally["evaluations"] > evaluations and not self._run.budget.repeatable:
            shared = len(lanes) == 1 and not crew.bounding.relaxation.converged
            searching = (crew.spent() - began) * (1 - crew.bounding.share if shared else 1)
            self._moves = (tally["evaluations"] - evaluations) / searching

    def _follow_the_leader(self) -> None:
        leader = max(self._crew.lanes, key=lambda lane: lane.score)
        for lane in self._crew.lanes:
            copy_genes(leader.shop.genes, lane.shop.genes)

    def _return_to_the_best(self) -> None:
        for lane in self._crew.lanes:
            copy_layout(self._run.layout, lane.shop.layout)

    def _wants_shortening(self) -> bool:
        return can_stack(self._tables) and (rigid(self._tables).mean() > 0.5 or self._run.grade < OVERDRAWN)

    def _shorten(self, until: float) -> list[Opening]:
        crew, fixed = self._crew, self._run.budget.repeatable
        crew.bounding.share = 0.05
        searches = [
            Shortening(self._tables, lane, (until - crew.spent()) * crew.seconds, fixed=fixed) for lane in crew.lanes
        ]
        crew.work([search.step for search in searches], until)
        return [search.opening for search in searches]
