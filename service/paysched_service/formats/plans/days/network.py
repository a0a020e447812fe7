"""Leaves only the tasks that are work or milestones, and the links between them."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from graphlib import CycleError, TopologicalSorter

from paysched_service.formats.findings import Warnings, quoted, refusal
from paysched_service.formats.plans.project import Dependency, End, Kind, Project, Task
from paysched_solver.model.limits import MAX_LINKS

_SHOWN_OF_A_LOOP = 12


@dataclass
class Network:
    tasks: list[Task]
    """In the file's order."""
    incoming: dict[Task, list[Dependency]]
    retains_logic: bool

    @classmethod
    def of(cls, tasks: list[Task], dependencies: list[Dependency], retains_logic: bool) -> "Network":
        network = cls(tasks, {task: [] for task in tasks}, retains_logic)
        for dependency in dependencies:
            network.incoming[dependency.successor].append(dependency)
        return network

    def in_order(self) -> list[Task]:
        """Predecessors first."""
        graph = {task: [link.predecessor for link in links] for task, links in self.incoming.items()}
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            ids = [quoted(task.id) for task in error.args[1]]
            shown = ids[:_SHOWN_OF_A_LOOP] + ["…"] * (len(ids) > _SHOWN_OF_A_LOOP)
            raise refusal("LINK_CYCLE", f"The links form a loop: {' → '.join(shown)}. Remove one of them.") from None


def flatten(project: Project, warnings: Warnings) -> Network:
    """Moves what the summaries carry onto the tasks under them, which it changes in place."""
    tasks = [task for task in project.tasks if _is_activity(task)]
    if not tasks:
        raise refusal("NO_ACTIVITIES", "The project has no activities, other than summaries and level of effort.")
    for task in project.tasks:
        if not _is_activity(task):
            _dissolve(task, warnings)
    return Network.of(tasks, _between_activities(project.dependencies, warnings), project.retains_logic)


def _is_activity(task: Task) -> bool:
    return task.kind not in (Kind.SUMMARY, Kind.LEVEL_OF_EFFORT)


def _leaves(task: Task) -> list[Task]:
    leaves, waiting = [], [task]
    while waiting:
        task = waiting.pop()
        waiting += reversed(task.children)
        if _is_activity(task):
            leaves.append(task)
    return leaves


def _dissolve(summary: Task, warnings: Warnings) -> None:
    cost = summary.fixed_cost + sum(assignment.cost for assignment in summary.assignments)
    if summary.kind is Kind.LEVEL_OF_EFFORT:
        warnings.add("NOT_WORK", "A level-of-effort or WBS summary activity is not work and was left out.", summary.id)
    if not (cost or summary.assignments or summary.constraints):
        return
    leaves = _leaves(summary)
    hours = sum(leaf.hours for leaf in leaves)
    if cost and not leaves:
        message = "The cost of a row that is not work was left out. Give it as overhead_per_day in the terms."
        warnings.add("COST_DROPPED", message, f"{summary.id} ({cost:,.2f})")
    elif leaves and (cost or summary.assignments):
        message = "A summary's own cost was shared among the tasks under it, by duration. It holds no resources."
        warnings.add("COST_SPREAD", message, summary.id)
    for leaf in leaves:
        leaf.fixed_cost += cost * (leaf.hours / hours if hours else 1 / len(leaves))
    for constraint in summary.constraints:
        binds_all = constraint.is_latest == (constraint.end is End.FINISH)
        for leaf in leaves if binds_all else _outermost(leaves, constraint.end):
            leaf.constraints.append(constraint)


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
        links += [replace(link, predecessor=first, successor=second) for first in firsts for second in seconds]
        warnings.add("SUMMARY_LINK", "A link on a summary was moved to the tasks under it.", place)
    return links


def _unfollowed(leaves: list[Task], neighbours: dict[Task, set[Task]]) -> list[Task]:
    """Leaves out those for which another of them already answers, through a finish-to-start link."""
    among = set(leaves)
    return [leaf for leaf in leaves if among.isdisjoint(neighbours[leaf])]
