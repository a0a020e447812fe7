"""Leaves only the tasks that are work or milestones, and the links between them."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from paysched_plans.findings import Warnings, quoted, refusal
from paysched_plans.plans import notices
from paysched_plans.plans.days.implied import links_through
from paysched_plans.plans.project import Constraint, Dependency, End, Kind, Project, Task
from paysched_solver.model.limits import MAX_LINKS

_SHOWN_OF_A_LOOP = 12


@dataclass
class Network:
    tasks: list[Task]
    """In the file's order."""
    incoming: dict[Task, list[Dependency]]

    @classmethod
    def of(cls, tasks: list[Task], dependencies: list[Dependency]) -> "Network":
        network = cls(tasks, {task: [] for task in tasks})
        for dependency in dependencies:
            network.incoming[dependency.successor].append(dependency)
        return network

    def in_order(self) -> list[Task]:
        """Predecessors first."""
        try:
            return list(self._sorter().static_order())
        except CycleError as error:
            ids = [quoted(task.id) for task in error.args[1]]
            shown = ids[:_SHOWN_OF_A_LOOP] + ["…"] * (len(ids) > _SHOWN_OF_A_LOOP)
            raise refusal("LINK_CYCLE", f"The links form a loop: {' → '.join(shown)}. Remove one of them.") from None

    def loop(self) -> list[Task]:
        """A loop of links, with its first task again at the end. Empty if there is none."""
        try:
            self._sorter().prepare()
        except CycleError as error:
            return list(error.args[1])
        return []

    def _sorter(self) -> TopologicalSorter[Task]:
        return TopologicalSorter({task: [link.predecessor for link in links] for task, links in self.incoming.items()})


def flatten(project: Project, warnings: Warnings) -> Network:
    """Moves what the summaries carry onto the tasks under them, which it changes in place."""
    tasks = [task for task in project.tasks if _is_activity(task)]
    if not tasks:
        raise refusal("NO_ACTIVITIES", "The project has no activities, other than summaries and level of effort.")
    for task in project.tasks:
        if task.kind is Kind.SUMMARY:
            _dissolve(task, warnings)
    network = Network.of(tasks, _between_activities(_across_inactive(project), warnings))
    _break_finished_loops(network, warnings)
    return network


def _break_finished_loops(network: Network, warnings: Warnings) -> None:
    """A link to a finished activity holds nothing back, and P6 lets such a link close a loop."""
    while any(task.actual_finish for task in network.tasks) and (loop := network.loop()):
        first, second = next(((one, other) for one, other in pairwise(loop) if other.actual_finish), (None, None))
        if not (first and second):
            return
        network.incoming[second] = [link for link in network.incoming[second] if link.predecessor is not first]
        message = "A link to a finished activity closed a loop, and was left out."
        warnings.add("LOOP_BROKEN", message, f"{first.id} → {second.id}")


def _is_activity(task: Task) -> bool:
    return task.kind not in (Kind.SUMMARY, Kind.LEVEL_OF_EFFORT, Kind.INACTIVE)


def _across_inactive(project: Project) -> list[Dependency]:
    """The links between active tasks, and those that Microsoft Project makes across inactive ones since 2013."""

    def is_inactive(task: Task) -> bool:
        return task.kind is Kind.INACTIVE

    if not any(map(is_inactive, project.tasks)):
        return project.dependencies
    whole = Network.of(project.tasks, project.dependencies)
    active = [
        link for link in project.dependencies if not (is_inactive(link.predecessor) or is_inactive(link.successor))
    ]
    return active + links_through(whole.in_order(), whole.incoming, is_inactive, lambda link: link.lag_hours)


def _leaves(task: Task) -> list[Task]:
    leaves, waiting = [], [task]
    while waiting:
        task = waiting.pop()
        waiting += reversed(task.children)
        if _is_activity(task):
            leaves.append(task)
    return leaves


def _dissolve(summary: Task, warnings: Warnings) -> None:
    cost = summary.cost
    if not (cost or summary.assignments or summary.constraints):
        return
    leaves = _leaves(summary)
    hours = sum(leaf.weight for leaf in leaves)
    if cost and not leaves:
        message = "The cost of a summary with no tasks under it was left out."
        warnings.add("COST_DROPPED", message, f"{summary.id} ({cost:,.2f})")
    elif leaves and (cost or summary.assignments):
        warnings.add(*notices.SUMMARY_COST, summary.id)
    for end, amount in summary.accrued.items() if leaves else ():
        _outermost(leaves, end)[0].add_cost(amount, end)
        cost -= amount
    for leaf in leaves:
        leaf.fixed_cost += cost * (leaf.weight / hours if hours else 1 / len(leaves))
    for constraint in summary.constraints:
        binds_all = constraint.is_latest == (constraint.end is End.FINISH)
        for leaf in leaves if binds_all else _outermost(leaves, constraint.end):
            leaf.constraints.append(replace(constraint, is_implied=constraint.is_implied or leaf.overrides_links))


def _outermost(leaves: list[Task], end: End) -> list[Task]:
    """The one that starts first, or finishes last, in the file. "Any one of them" is more than a link can say."""
    if end is End.START:
        return sorted(leaves, key=lambda leaf: leaf.start or datetime.max)[:1]
    return sorted(leaves, key=lambda leaf: leaf.finish or datetime.min)[-1:]


def _between_activities(dependencies: list[Dependency], warnings: Warnings) -> list[Dependency]:
    before, after = defaultdict(set), defaultdict(set)
    for link in dependencies:
        if link.ends == (End.FINISH, End.START) and link.lag_hours >= 0 and not link.successor.actual_start:
            before[link.successor].add(link.predecessor)
            after[link.predecessor].add(link.successor)
    links = []
    for link in dependencies:
        if _is_activity(link.predecessor) and _is_activity(link.successor):
            links.append(link)
            continue
        firsts, seconds = _leaves(link.predecessor), _leaves(link.successor)
        place = f"{link.predecessor.id} → {link.successor.id}"
        if not firsts or not seconds or set(firsts) & set(seconds):
            message = "A link to a level of effort, an empty summary or a task's own summary was left out."
            warnings.add("LINK_DROPPED", message, place)
            continue
        firsts = _unfollowed(firsts, after) if link.ends[0] is End.FINISH else _outermost(firsts, End.START)
        seconds = _unfollowed(seconds, before) if link.ends[1] is End.START else _outermost(seconds, End.FINISH)
        if len(links) + len(firsts) * len(seconds) > MAX_LINKS:
            raise refusal("TOO_MANY_LINKS", f"The links on summaries stand for more than {MAX_LINKS:,} links.", place)
        # A manually scheduled summary has dates of its own, so its links need not hold for the tasks under it.
        is_loose = any(end.kind is Kind.SUMMARY and end.overrides_links for end in (link.predecessor, link.successor))
        link = replace(link, is_implied=link.is_implied or is_loose)
        links += [replace(link, predecessor=first, successor=second) for first in firsts for second in seconds]
        _wait_for_manual_summary(link, seconds)
        warnings.add("SUMMARY_LINK", "A link on a summary was moved to the tasks under it.", place)
    return links


def _wait_for_manual_summary(link: Dependency, successors: list[Task]) -> None:
    """A manual summary's end stays where it is, however soon the tasks under it are done."""
    summary = link.predecessor
    moment = summary.start if link.ends[0] is End.START else summary.finish
    if summary.kind is Kind.SUMMARY and summary.overrides_links and moment:
        for task in successors:
            allowed = link.lag_calendar.add_hours(moment, link.lag_hours)
            task.constraints.append(Constraint(link.ends[1], allowed, is_implied=True))


def _unfollowed(leaves: list[Task], neighbours: dict[Task, set[Task]]) -> list[Task]:
    """Leaves out those for which another of them already answers, through a finish-to-start link."""
    among = set(leaves)
    return [leaf for leaf in leaves if among.isdisjoint(neighbours[leaf])]
