"""The links that the programs follow through a task which takes no more time."""

from collections.abc import Callable
from dataclasses import replace

from paysched_plans.findings import refusal
from paysched_plans.plans.project import Dependency, End, Task
from paysched_solver.model.limits import MAX_LINKS

_Source = tuple[Task, End]


def links_through(
    tasks_in_order: list[Task],
    incoming: dict[Task, list[Dependency]],
    is_passed: Callable[[Task], bool],
    lag_left: Callable[[Dependency], float],
) -> list[Dependency]:
    """For each chain P → X → … → S whose inner tasks are all passed through, a link from P to S.

    It has the first link's lag, and what is left of the others'.
    """
    waits: dict[Task, dict[_Source, Dependency]] = {}
    implied: list[Dependency] = []
    for task in tasks_in_order:
        found: dict[tuple[Task, End, End], Dependency] = {}
        for link in incoming[task]:
            for first in waits.get(link.predecessor, {}).values():
                lag = first.lag_hours + lag_left(link)
                ends = first.ends[0], link.ends[1]
                known = found.get((first.predecessor, *ends))
                if known is None or known.lag_hours < lag:
                    found[first.predecessor, *ends] = replace(
                        first, successor=task, ends=ends, lag_hours=lag, is_implied=True
                    )
        if is_passed(task):
            own = [link for link in incoming[task] if not is_passed(link.predecessor)]
            longest_last = sorted([*own, *found.values()], key=lambda link: link.lag_hours)
            waits[task] = {(link.predecessor, link.ends[0]): link for link in longest_last}
        else:
            stated = {(link.predecessor, *link.ends): link.lag_hours for link in incoming[task]}
            implied += [link for key, link in found.items() if key not in stated or stated[key] < link.lag_hours]
        if len(implied) > MAX_LINKS:
            message = f"The links through finished or inactive tasks stand for more than {MAX_LINKS:,} links."
            raise refusal("TOO_MANY_LINKS", message)
    return implied
