"""First prices for the links, from the time-cost trade-off: a linear program with no resources and no time index.

    maximise  Σ slope(p) * x(p) + Σ saving(k) * y(k)
    x(target) - x(source) >= lag, for each link
    x(finish) - x(start) >= fewest days + Σ y(k), for each activity, and equal to that if it is continuous

x(p) is a start or finish, in working days of the commonest calendar. y(k) is the days added along one side of the
convex hull of an activity's durations and costs. The slopes are those of the NPV at the last solution.

A link's dual λ is the worth of a day on the date t of that link. Since all money is discounted alike, λ * d(u) / d(t)
is its worth on any other working day u, and is the price of that day's row. Any prices give a true bound, so none of
these approximations can make it false.
"""

from itertools import pairwise

import highspy
import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.links import row_counts, tie_points
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.program import Program
from paysched_solver.bound.records import FINISH, LATE, START, FirstPrices, Money
from paysched_solver.bound.tasks import Task
from paysched_solver.compiled.arrays import Floats, Ints, Records, owners_of, ranges
from paysched_solver.contract.amounts import finish_amounts


def solve_trade_off(problem: Problem, money: Money) -> Task[FirstPrices | None]:
    """None if HiGHS finds no solution."""
    model = _Model(problem, money)
    highs, points = model.program.to_highs(), problem.earliest
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_iteration_limit", tuning.SIMPLEX_STEPS)
    yield 3000 * points.size
    for _ in range(tuning.LINEARISATIONS):
        costs = -model.gains(points)
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        status = highspy.HighsModelStatus.kIterationLimit
        while status == highspy.HighsModelStatus.kIterationLimit:
            highs.run()
            status = highs.getModelStatus()
            yield 500 * len(costs) + 20_000 * highs.getInfo().simplex_iteration_count
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        points = model.points(np.array(solution.col_value))
    return FirstPrices(points, model.prices(points, np.array(solution.row_dual)))


def work_prices(problem: Problem, money: Money, points: Ints, day_worths: Floats | float = 0.0) -> Floats:
    """Prices for the rows of coarse graphs alone: the least that a share of the work costs, with its days' worth."""
    tables, work_rows = problem.tables, problem.network.activities["work_row"][:-1]
    activities, days, prices = tables.activities, points[:-1].sum(axis=1) // 2, np.zeros(len(problem.network.limits))
    earning, spending, coarse = money.earning[LATE, days], money.spending[LATE, days], work_rows >= 0
    owners = owners_of(activities, "mode")
    day_costs = tables.modes["day_cost"] * spending[owners] + np.broadcast_to(day_worths, len(activities))[owners]
    least = np.full(len(activities), np.inf)
    np.minimum.at(least, owners, day_costs / tables.modes["share"])
    net = (least + activities["fixed_cost"] * spending - activities["value"] * earning)[coarse]
    net *= not tables.contract.cost_plus
    prices[work_rows[coarse]], prices[work_rows[coarse] + 1] = np.maximum(-net, 0), np.maximum(net, 0)
    return prices


class _Model:
    """Its first columns are the points, and its first rows the links that have prices."""

    def __init__(self, problem: Problem, money: Money) -> None:
        self._problem, self._money, tables, activities = problem, money, problem.tables, problem.tables.activities
        self._last_day = last_day = problem.network.across.shape[1] - 1
        main = np.bincount(activities["calendar"], activities["fewest_days"]).argmax()
        self._worked = tables.worked[main, : last_day + 1]
        self._days_each = last_day / max(self._worked[-1], 1)  # Calendar days in a working day.
        self._scales = max(self._worked[-1], 1) / tables.worked[:, last_day].clip(
            1
        )  # Its days in one of each calendar.
        self.program = Program()
        earliest, latest = self._worked[problem.earliest.ravel()], self._worked[problem.latest.ravel()]
        # Scaled durations may not quite fit the windows.
        self.program.add_columns(len(earliest), earliest, latest + (latest > earliest) * (len(self._scales) > 1) * 5)
        self._add_links()
        self._add_durations()
        self._add_due_days()

    def _add_links(self) -> None:
        network, earliest = self._problem.network, self._problem.earliest.ravel()
        points = tie_points(network)
        sources, targets = np.lexsort((-network.ties["sign"], network.ties["first_row"])).reshape(-1, 2).T
        self._ties, self._targets, sources = network.ties[sources], points[targets], points[sources]
        allowed = network.across[self._ties["lag"], earliest[sources]].clip(max=self._last_day)
        rows = self.program.add_rows(len(sources), self._worked[allowed] - self._worked[earliest[sources]], np.inf)
        self.program.put(rows, self._targets)
        self.program.put(rows, sources, -1)

    def _add_durations(self) -> None:
        tables, program = self._problem.tables, self.program
        activities, scales = tables.activities, self._scales[tables.activities["calendar"]]
        days, costs = tables.modes["days"].tolist(), (tables.modes["days"] * tables.modes["day_cost"]).tolist()
        modes = activities[["first_mode", "end_mode"]].tolist()
        sides = [(index, *side) for index, (a, b) in enumerate(modes) for side in _hull(days[a:b], costs[a:b])]
        owners, lengths, savings = np.array(sides, float).reshape(-1, 3).T
        self._owners = owners.astype(np.intp)
        self._savings = savings / scales[self._owners] * (not tables.contract.cost_plus)
        self._costs = activities["fixed_cost"].copy()
        self._costs[activities["fewest_days"] > 0] += [min(costs[a:b]) for a, b in modes if b > a]

        windows = self._worked[self._problem.earliest[:, FINISH]] - self._worked[self._problem.earliest[:, START]]
        fewest = np.minimum(np.append(activities["fewest_days"] * scales, 0), windows)
        unbroken = np.append(activities["milestone"] | (activities["continuous"] & (scales == 1)), True)
        self._duration_rows = rows = program.add_rows(len(fewest), fewest, np.where(unbroken, fewest, np.inf))
        program.put(rows, 2 * np.arange(len(rows)) + FINISH)
        program.put(rows, 2 * np.arange(len(rows)) + START, -1)
        program.put(rows[self._owners], program.add_columns(len(lengths), 0, lengths * scales[self._owners]), -1)

    def _add_due_days(self) -> None:
        """A column for the days late, of each activity that has something to gain or lose by its finish day."""
        finishes, program = self._problem.tables.contract.finishes, self.program
        self._dated = np.flatnonzero(finishes["end_piece"] > finishes["first_piece"])
        self._due_days = finishes["due_day"][self._dated].clip(0, self._last_day)
        rows = program.add_rows(len(self._dated), high=self._worked[self._due_days])
        program.put(rows, 2 * self._dated + FINISH)
        program.put(rows, program.add_columns(len(rows), 0, self._last_day), -1)

    def gains(self, points: Ints) -> Floats:
        """The objective, by column, for a solution near these points."""
        contract, completion, activities = (
            self._problem.tables.contract,
            points[-1, FINISH],
            self._problem.tables.activities,
        )
        days = contract.days[points[:-1].sum(axis=1) // 2]
        bills = contract.billing_days[contract.billing_days <= self._last_day]
        billed = bool(len(bills)) and bills[0] < completion
        held = activities["value"] * days["earning"] * billed - self._costs * days["spending"] * (
            billed or contract.daily_costs
        )
        slopes = np.zeros(points.shape)
        slopes[:-1] = (-contract.discount_rate * held * activities["work_left"] / 2)[:, None]

        # Between billing days, so that both ends are alike.
        place = np.searchsorted(bills, completion).clip(1, max(len(bills) - 1, 1))
        first, last = bills[place - 1 : place + 1] if len(bills) > 1 else (max(completion - 1, 0), max(completion, 1))
        slopes[-1, FINISH] = (self._money.completion[last] - self._money.completion[first]) / (last - first)

        standing = self._problem.network.activities["standing_cost"]
        slopes[:, FINISH] -= standing * self._money.spending[LATE, points[:, FINISH]]

        finishes = points[self._dated, FINISH]
        early = self._finish_slopes(np.minimum(finishes, self._due_days))
        late = self._finish_slopes(np.maximum(finishes, self._due_days + 1))
        slopes[self._dated, FINISH] += np.where((late > early) & (finishes > self._due_days), late, early)
        savings = self._savings * self._money.spending[LATE, points[self._owners].sum(axis=1) // 2]
        lateness = np.minimum(late - early, 0)
        return np.concatenate([slopes.ravel() * self._days_each, savings, lateness * self._days_each])

    def _finish_slopes(self, days: Records) -> Floats:
        contract, days = self._problem.tables.contract, days.clip(1, self._last_day)
        return finish_amounts(contract, self._dated, days)[1] - finish_amounts(contract, self._dated, days - 1)[1]

    def points(self, values: Floats) -> Ints:
        problem = self._problem
        counts = np.rint(values[: problem.earliest.size]).reshape(-1, 2)
        return np.asarray(np.searchsorted(self._worked, counts).clip(problem.earliest, problem.latest), np.int32)

    def prices(self, points: Ints, duals: Floats) -> Floats:
        problem, ties = self._problem, self._ties
        discount = problem.tables.contract.days["discount"][: self._last_day + 1].clip(1e-100)
        sums = np.cumsum(np.diff(self._worked, prepend=0) * discount)
        sums = sums[np.searchsorted(problem.network.ranks, np.arange(self._last_day + 1)).clip(max=self._last_day)]
        worths = duals[: len(ties)].clip(0) / discount[points.ravel()[self._targets]]
        counts = row_counts(ties)
        prices = work_prices(
            problem,
            self._money,
            points,
            duals[self._duration_rows[:-1]] * self._scales[problem.tables.activities["calendar"]],
        )
        links = np.repeat(np.arange(len(ties)), counts)
        rows, coarseness = ranges(0, counts), ties["coarseness"].max(initial=0)
        firsts = ties["origin"][links] + (rows << coarseness)
        lasts = np.minimum(firsts + (1 << coarseness), (ties["origin"] + ties["span"])[links])
        weights = (sums[lasts.clip(max=self._last_day)] - sums[firsts.clip(max=self._last_day)]) / (lasts - firsts)
        prices[ties["first_row"][links] + rows] = worths[links] * weights
        return prices


def _hull(days: list[int], costs: list[float]) -> list[tuple[int, float]]:
    """The sides of the lower convex hull, from the fastest mode: the days that each adds, and its saving a day."""
    corners: list[tuple[int, float]] = []
    for day, cost in sorted(zip(days, costs, strict=True)):
        if corners and corners[-1][0] == day:
            continue
        while len(corners) > 1 and _saving(corners[-2], corners[-1]) <= _saving(corners[-1], (day, cost)):
            corners.pop()
        corners.append((day, cost))
    return [(later[0] - sooner[0], _saving(sooner, later)) for sooner, later in pairwise(corners)]


def _saving(sooner: tuple[int, float], later: tuple[int, float]) -> float:
    return (sooner[1] - later[1]) / (later[0] - sooner[0])
