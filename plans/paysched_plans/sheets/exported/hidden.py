"""Keeps a filtered table from gaining by the links that its hidden rows took with them."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from paysched_plans.findings import Warnings
from paysched_plans.plan import Draft
from paysched_plans.plans.outside import hold_at_own_date, hold_for_link
from paysched_plans.plans.project import End, Kind, Task
from paysched_plans.sheets.exported.entries import Entry
from paysched_plans.sheets.exported.relations import HiddenLink, Links
from paysched_plans.terms import keys

_FROM_HIDDEN = "A link comes from an activity that is not in the table."
_TO_HIDDEN = "A link leads to an activity that is not in the table."
_ADVICE = "Export the table with no filter."
_ONLY_PREDECESSORS = (
    "The table lacks some activities and lists only predecessors, so what those wait for is not known. A gain from "
    f"moving work later may not be real. {_ADVICE}"
)
_ONLY_SUCCESSORS = (
    "The table lacks some activities and lists only successors, so what waits for those is not known. A gain from "
    f"moving work sooner may not be real. {_ADVICE}"
)
_OPEN_END = (
    "An activity with no successor in the table may lead to one that is hidden. It ends no later than it does there."
)


def hold_for_hidden(links: Links, tasks: dict[Entry, Task], frame: Draft, warnings: Warnings) -> None:
    """Holds the end of each link that the table has, since the date at its other end is not known."""
    held = [link for link in _reaching_work(links) if not link.entry.is_done]
    for link in held:
        outcome = hold_for_link(tasks[link.entry], link.end, is_outgoing=link.is_outgoing)
        cause = _TO_HIDDEN if link.is_outgoing else _FROM_HIDDEN
        warnings.add("OUTSIDE_LINK", f"{cause} {outcome} {_ADVICE}", link.place)
    if links.hidden and not links.lists_predecessors:
        frame.assume(keys.KEEP_GAPS.key, True)
        warnings.add("FILE_INCOMPLETE", _ONLY_SUCCESSORS)
    elif links.hidden and not links.lists_successors:
        if waits := [own for link in held if (own := tasks[link.entry].stored(link.end))]:
            _hold_open_ends(links, tasks, max(waits), warnings)
        warnings.add("FILE_INCOMPLETE", _ONLY_PREDECESSORS)


def _reaching_work(links: Links) -> Iterator[HiddenLink]:
    """Links pass across inactive rows, and those of a level of effort hold nothing."""
    beyond = defaultdict(list)
    for relation in links.relations if links.hidden else ():
        beyond[relation.predecessor, False].append((relation.successor, relation.ends[1]))
        beyond[relation.successor, True].append((relation.predecessor, relation.ends[0]))
    waiting = list(links.hidden)
    for link in waiting:
        if link.entry.kind is Kind.INACTIVE:
            further = beyond.pop((link.entry, link.is_outgoing), ())
            waiting += [HiddenLink(link.other, entry, end, link.is_outgoing) for entry, end in further]
        elif link.entry.kind is not Kind.LEVEL_OF_EFFORT:
            yield link


def _hold_open_ends(links: Links, tasks: dict[Entry, Task], until: datetime, warnings: Warnings) -> None:
    """Those that end before `until` are the likeliest to lead, through hidden rows, to the work that is held."""
    followed = {relation.predecessor for relation in links.relations if relation.ends[0] is End.FINISH}
    for entry, task in tasks.items():
        if entry.parent in followed:
            followed.add(entry)
        finish = task.stored(End.FINISH)
        if entry.is_activity and not entry.is_done and entry not in followed and finish and finish < until:
            hold_at_own_date(task, End.FINISH, is_latest=True)
            warnings.add("OUTSIDE_LINK", _OPEN_END, entry.id)
