"""AUTO: cycles of list annealing and of ruin and recreate on every thread, steered and stopped by the bound."""

from concurrent.futures import ThreadPoolExecutor

from paysched_solver.bound.relaxation import Relaxation
from paysched_solver.kernels.pricing import LEGAL, NONE
from paysched_solver.search.crew import Crew
from paysched_solver.search.lane import Lane
from paysched_solver.search.layouts import copy_layout
from paysched_solver.search.openings import Opening, by_rules, copy_genes, like_layout, like_relaxation, open_with
from paysched_solver.search.run import Run
from paysched_solver.search.shortest import Shortening, can_stack, only_length_matters
from paysched_solver.stopping import wanted_threads

_ROOT_SECONDS = 0.006  # For each activity: about what the relaxation needs before it is a good guide.
_GROWTH = 8  # Of one cycle over all before it. Short cycles come first, so that stopping early loses little.
_PASS_SECONDS = 3e-8  # For each activity, in a pass over the blocks.
_FOLLOW_AT = (0.4, 0.55, 0.7, 0.85)  # In the last list annealing.
_RETURN_AT = (0.75, 0.85, 0.95)  # In the last ruin and recreate.
_TRUSTED_GAP = 0.15  # A relaxation that is further than this from any schedule is no place to start afresh from.
P = dict(l0=0.5, l1=0.09, r0=0.12, r1=0.01, split=0.7, natural=400, ref=15000, power=0.3, exchange=1)


def search_auto(run: Run, share: float = 1.0) -> Relaxation:
    """Spends that share of the budget, and returns the relaxation as far as it got."""
    threads = wanted_threads(run.settings)
    with ThreadPoolExecutor(threads) as helpers:
        crew = Crew(run, [Lane(run, number) for number in range(threads)], helpers, share)
        _Auto(crew).search()
    return crew.bounding.relaxation


class _Auto:
    def __init__(self, crew: Crew) -> None:
        self._crew, self._run, self._tables = crew, crew.run, crew.run.tables
        self._size = max(1, int((~self._tables.activities["ended"]).sum()))
        self._moves = (
            crew.seconds * 1e5
        )  # That a lane could make with the whole budget; a guess until it has made some.

    def search(self) -> None:
        crew, run = self._crew, self._run
        self._open(crew.lanes[0], [*map(like_layout, run.hints), by_rules])
        for lane in crew.lanes[1:]:
            copy_genes(crew.lanes[0].shop.genes, lane.shop.genes)
        if can_stack(self._tables) and only_length_matters(self._tables):
            self._only_shorten()
            return

        crew.bounding.share = 0.7 if len(crew.lanes) == 1 else 0.95
        self._cycle(min(0.3, max(0.01, _ROOT_SECONDS * self._size) / crew.seconds), last=False)
        shortest = self._shorten(0.15) if self._wants_shortening() else []
        number, improved = 0, True
        while crew.goes_on() and crew.spent() < 1:
            unbounded = run.upper_bound is None and crew.spent() < 0.5
            crew.bounding.share = min((0.15 if improved and not unbounded else 0.4) * len(crew.lanes), 0.9)
            before, spent = (run.grade, run.merit), crew.spent()
            self._reopen(number, shortest)
            length = min(_GROWTH * spent, max(P["natural"] * self._size**2, 5000) / self._moves)
            last = spent + 1.7 * length > 1
            self._cycle(1 if last else spent + length, last=last)
            number, improved, shortest = number + 1, (run.grade, run.merit) > before, []

    def _open(self, lane: Lane, openings: list[Opening]) -> None:
        open_with(self._tables, lane.shop, openings, lambda: self._crew.goes_on() or self._run.grade == NONE)

    def _reopen(self, number: int, shortest: list[Opening]) -> None:
        """Lanes take turns to start afresh from the relaxation, and to go on from the best that is known."""
        guide = self._crew.bounding.guide()
        for place, lane in enumerate(self._crew.lanes):
            openings = [*shortest]
            if guide is not None:
                lane.prices[:] = guide.prices
                openings.append(like_relaxation(guide))
            if guide is None or (number + place) % 2 or not self._run.is_within(_TRUSTED_GAP):
                openings.append(like_layout(self._run.layout))
            self._open(lane, openings)

    def _cycle(self, until: float, *, last: bool) -> None:
        crew, lanes = self._crew, self._crew.lanes
        began, evaluations = crew.spent(), int(lanes[-1].shop.best.tally[0]["evaluations"])
        if until <= began:
            return
        # The fewer the moves for each activity, the less of the start an annealing can afford to melt.
        heat = min(1.0, (until - began) * self._moves / self._size / P["ref"]) ** P["power"]
        for lane in lanes:
            self._run.collect(lane.shop.best)
            lane.shop.best.tally[0]["grade"] = NONE
        steps = [lane.list_annealing((P["l0"] * heat, P["l1"] * heat**0.5)) for lane in lanes]
        split = began + P["split"] * (until - began)
        crew.work(steps, split, _FOLLOW_AT if last and P["exchange"] else (), self._follow_the_leader)
        layouts = [
            self._run.layout if last or not lane.shop.best.tally[0]["grade"] else lane.shop.best.layout
            for lane in lanes
        ]
        rates = P["r0"] * heat, P["r1"] * heat**0.5
        crew.work([lane.rebuilding(layout, rates) for lane, layout in zip(lanes, layouts, strict=True)], until, _RETURN_AT if last else (), self._return_to_the_best)
        searching = 1 - crew.bounding.share if len(lanes) == 1 and not crew.bounding.relaxation.converged else 1
        made = int(lanes[-1].shop.best.tally[0]["evaluations"]) - evaluations
        if made and not self._run.budget.repeatable:
            self._moves = made / (crew.spent() - began) / searching

    def _follow_the_leader(self) -> None:
        leader = max(self._crew.lanes, key=lambda lane: lane.score)
        for lane in self._crew.lanes:
            copy_genes(leader.shop.genes, lane.shop.genes)

    def _return_to_the_best(self) -> None:
        for lane in self._crew.lanes:
            copy_layout(self._run.layout, lane.shop.layout)

    def _wants_shortening(self) -> bool:
        activities = self._tables.activities
        rigid = activities["milestone"] | (activities["continuous"] & activities["single_mode"])
        return can_stack(self._tables) and (rigid.mean() > 0.5 or self._run.grade < LEGAL - 1)

    def _shorten(self, length: float) -> list[Opening]:
        crew = self._crew
        crew.bounding.share = 0.05
        passes = length * crew.seconds / (_PASS_SECONDS * self._size)
        searches = [Shortening(self._tables, lane, passes, fixed=self._run.budget.repeatable) for lane in crew.lanes]
        crew.work([search.step for search in searches], min(1.0, crew.spent() + length))
        return [search.opening for search in searches]

    def _only_shorten(self) -> None:
        crew = self._crew
        while crew.goes_on() and (spent := crew.spent()) < 1:
            length = max(0.02 / crew.seconds, min(_GROWTH * spent, 2e-3 * self._size**2 / crew.seconds))
            self._shorten(1 - spent if spent + 1.7 * length > 1 else length)
