"""Builds the relaxed problem from the tables."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paysched_solver.bound import resources, sizes, tuning
from paysched_solver.bound.credit import build_credit
from paysched_solver.bound.graphs import Graph, Work, build_graph
from paysched_solver.bound.links import build_links, build_ties, first_windows, least_tails, rank_points
from paysched_solver.bound.money import Accounts
from paysched_solver.bound.propagation import narrow
from paysched_solver.bound.records import ACTIVITY, ARC, FINISH, GROUP, START, STATE, Cut, Money, Network
from paysched_solver.bound.standing import add_standing_milestones
from paysched_solver.bound.tasks import Task
from paysched_solver.compiled.arrays import Floats, Ints, Records, write_ranges
from paysched_solver.tables.records import SLACK, Tables

_COPIED = ("first_mode", "end_mode", "calendar", "continuous", "milestone", "fixed_cost", "work_left")


class Problem(NamedTuple):
    """Rows come in this order: capacities, total limits, work of coarse graphs, credit, links, cuts."""

    tables: Tables  # With the milestones of `standing`,
    real_count: int  # which follow so many real activities.
    network: Network
    accounts: Accounts
    earliest: Ints
    latest: Ints
    graphs: list[Graph]
    groups: Records
    limits: list[resources.Limit]
    row_ids: Ints  # Rising. A row keeps its id when cuts come and go.
    short_of_capacity: bool  # The capacities, more than the links, set the length of the plan.
    cuts: Sequence[Cut] = ()

    @property
    def most_cells(self) -> int:
        """The size of the largest dynamic program."""
        windows = self.latest[:, FINISH] - self.earliest[:, START] + 1
        counts = self.network.activities["end_state"] - self.network.activities["first_state"]
        counts[self.network.activities["block"]] = 2
        fewest_days = self.network.states["days_after"][self.network.activities["first_state"]]
        return int((counts * (windows - fewest_days).astype(np.int64)).max())

    def money(self, earliest: Ints, latest: Ints) -> Money:
        """For the completion days within those windows."""
        return self.accounts.money(earliest[-1, START], latest[-1, FINISH])


def build_problem(given: Tables) -> Task[Problem | None]:
    """None if the windows alone show that there is no legal schedule."""
    tables, standing_costs = add_standing_milestones(_with_forced_runs(given))
    earliest, latest = first_windows(tables)
    working = ~tables.activities["milestone"] & ~tables.activities["ended"]
    no_mode = tables.activities["first_mode"] == tables.activities["end_mode"]
    if np.any(earliest > latest) or np.any(working & no_mode) or np.any(tables.stock < -SLACK):
        return None
    last_day = max(int(latest.max()), 1)
    limited = tables.capacity.shape[1] + len(tables.stock)
    sizes.check_size(limited * last_day, sizes.MOST_RESOURCE_DAYS, "days of limited resources")
    sizes.check_size(limited * len(tables.modes), sizes.MOST_RESOURCE_MODES, "pairs of a crew and a limited resource")
    links, across = build_links(tables, last_day)
    capacities = resources.capacities(tables, last_day)
    limits = capacities + resources.totals(tables)
    by_links, by_capacity = (
        earliest[-1, FINISH],
        max((resources.first_day_enough(tables, limit) for limit in capacities), default=0),
    )
    earliest[-1] = max(by_links, by_capacity)
    if not narrow(tables, links, across, earliest, latest):
        return None
    yield 2000 * len(links)

    graphs, first_states, states, arcs = yield from _build_graphs(tables, latest[:-1, FINISH] - earliest[:-1, START])
    sizes.check_size(
        sum(graph.most_days for graph in graphs), sizes.MOST_WORKED_DAYS, "days of work with its slowest crews"
    )
    activities, values = _build_activities(tables, graphs, first_states)
    activities["standing_cost"][:-1] = standing_costs
    longest_period = np.diff(tables.contract.billing_days, prepend=0).max()
    activities["billed_in_full"] = least_tails(links, across, earliest.size)[FINISH::2] >= longest_period
    modes, uses = resources.build_uses(tables, limits)
    available = np.concatenate([[], *(limit.available for limit in limits)])

    coarse = np.flatnonzero([not graph.exact for graph in graphs])
    activities["work_row"][coarse] = len(available) + 2 * np.arange(len(coarse))
    available = np.append(available, np.outer(tables.activities["work_left"][coarse], [1, -1]))
    shares = tables.modes["share"][tables.activities["first_mode"][coarse]]
    groups = np.array([*map(_group, limits), *((share, 10 * share**2, 2) for share in shares)], GROUP)

    accounts = Accounts(tables, values, last_day)
    completions = range(earliest[-1, FINISH], last_day + 1)
    credit, balances, credit_groups = build_credit(tables, accounts, completions, len(available))
    available = np.append(available, balances)

    ranks = rank_points(tables)
    ties, owners, link_groups = build_ties(links, across, ranks, earliest, latest, len(available))
    write_ranges(activities, "tie", owners)
    available = np.append(available, np.zeros(link_groups["rows"].sum()))
    no_cuts = np.zeros(0, np.int32)
    return Problem(
        tables,
        len(given.activities),
        Network(
            activities, states, arcs, modes, uses, no_cuts, links, ties, credit, across, ranks, tables.worked, available
        ),
        accounts,
        earliest,
        latest,
        graphs,
        np.concatenate([groups, credit_groups, link_groups]),
        limits,
        np.arange(len(available), dtype=np.int32),
        bool(by_capacity - tables.status_day > tuning.SHORT_OF_CAPACITY * (by_links - tables.status_day)),
    )


def with_exact_graphs(problem: Problem) -> Task[Problem]:
    """An activity whose graph is coarse keeps to one mode instead. That takes schedules away, and so gives no bound."""
    if all(graph.exact for graph in problem.graphs):
        return problem
    given, activities = problem.tables.activities.copy(), problem.network.activities.copy()
    given["single_mode"] |= activities["work_row"][:-1] >= 0
    tables, windows = problem.tables._replace(activities=given), problem.latest[:, FINISH] - problem.earliest[:, START]
    graphs, first_states, states, arcs = yield from _build_graphs(tables, windows[:-1])
    _point_to_graphs(activities, graphs, first_states)
    return problem._replace(
        graphs=graphs, network=problem.network._replace(activities=activities, states=states, arcs=arcs)
    )


def _with_forced_runs(tables: Tables) -> Tables:
    """An activity with too few days for two runs of its least length is one unbroken run in one mode."""
    activities = tables.activities.copy()
    most_days = np.append(0, tables.modes["days"])[activities["end_mode"]]
    forced = (activities["fewest_days"] > 0) & (most_days < 2 * activities["min_run_days"])
    activities["single_mode"] |= forced
    activities["continuous"] |= forced & ~activities["begun"]
    return tables._replace(activities=activities)


def _group(limit: resources.Limit) -> tuple[float, float, int]:
    crew = float(limit.units.mean()) if len(limit.units) else 1.0
    crews = max(1.0, float(np.median(limit.available)) / crew)
    return crew, crew**2 * crews**0.7, len(limit.available)  # The power is by trial: 1 is slow on large sites.


def _build_graphs(tables: Tables, windows: Ints) -> Task[tuple[list[Graph], list[int], Records, Records]]:
    """Each activity's graph and first state, the completion's included, and the tables of states and arcs."""
    contract = tables.contract
    most_states = int(np.clip(tuning.CELLS_A_ROUND // (windows.sum() + 1), tuning.FEWEST_STATES, tuning.MOST_STATES))
    shares, days = tables.modes["share"].tolist(), tables.modes["days"].tolist()
    day_values = (contract.markup * tables.modes["day_cost"]).tolist() if contract.cost_plus else []
    names = ["first_mode", "end_mode", "single_mode", "work_left", "past_cost", "min_run_days", "mode_change_cost"]
    built: dict[Work, tuple[Graph, int]] = {}
    entries, state_count, arc_count = [], 0, 0
    for (first, end, single_mode, left, past_cost, *runs), window in zip(
        [*tables.activities[names].tolist(), (0, 0, False, 0, 0, 0, 0)], [*windows.tolist(), 0], strict=True
    ):
        most_days = min(max(days[first:end], default=0), window)
        past_value = contract.markup * past_cost * contract.cost_plus
        work = Work(
            left, tuple(shares[first:end]), single_mode, most_days, tuple(day_values[first:end]), past_value, *runs
        )
        if work not in built:
            sizes.check_size(most_days * (end - first), sizes.MOST_MODE_DAYS, "days in the crews of one activity")
            graph = build_graph(work, most_states)
            built[work] = graph, state_count
            state_count, arc_count = state_count + len(graph.states), arc_count + len(graph.arcs)
            sizes.check_size(arc_count, sizes.MOST_ARCS, "steps of work")
            yield 30_000 + (1200 if day_values else 30) * len(graph.arcs)
        entries.append(built[work])
    graphs = [graph for graph, _ in built.values()]
    states = np.concatenate([graph.states.view(np.uint8) for graph in graphs]).view(STATE)
    arcs = np.concatenate([graph.arcs.view(np.uint8) for graph in graphs]).view(ARC)
    counts = states["end_arc"] - states["first_arc"]
    states["end_arc"] = np.cumsum(counts)
    states["first_arc"] = states["end_arc"] - counts
    return [graph for graph, _ in entries], [first for _, first in entries], states, arcs


def _build_activities(tables: Tables, graphs: list[Graph], first_states: list[int]) -> tuple[Records, Floats]:
    """`Network.activities` without its ties, and the most that each but the completion can earn."""
    given, contract = tables.activities, tables.contract
    activities = np.zeros(len(graphs), ACTIVITY)
    real = activities[:-1]
    for name in _COPIED:
        real[name] = given[name]
    real["value"] = contract.markup * given["fixed_cost"] if contract.cost_plus else given["value"]
    real["restart_cost"] = given["restart_cost"] * ~given["continuous"]
    real["last_past_day"] = given["last_past_day"] * ~given["milestone"]
    one_mode = given["single_mode"] | (given["end_mode"] - given["first_mode"] == 1)
    real["block"] = given["continuous"] & one_mode & (given["fewest_days"] > 0) & (not contract.cost_plus)
    activities["number"], activities["completion"][-1] = np.arange(len(graphs)), True
    _point_to_graphs(activities, graphs, first_states)
    return activities, real["value"] + [graph.most_value for graph in graphs[:-1]]


def _point_to_graphs(activities: Records, graphs: list[Graph], first_states: list[int]) -> None:
    """No activity has a row for its work yet."""
    activities["first_state"], activities["work_row"] = first_states, -1
    activities["end_state"] = activities["first_state"] + [len(graph.states) for graph in graphs]
