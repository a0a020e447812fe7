"""What a planner checks first in a network. None of it is a fault."""

from collections.abc import Collection, Iterator, Sequence

from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Activity, Instance
from paysched_solver.collection import no_collection
from paysched_solver.model.critical_path import CriticalPath
from paysched_solver.model.plain import PlainInstance
from paysched_solver.model.remaining import Remaining, remaining_work
from paysched_solver.model.wording import days_text, first_few

NO_LINKS = "NO_LINKS"
_LONG_LAG_DAYS = 20
_MESSAGES = {
    "NEGATIVE_FLOAT": "Negative float: work cannot meet its deadline, even with the fastest crews and no limits.",
    "NO_PREDECESSOR": "Open ends: work other than the project's start has no predecessor.",
    "NO_SUCCESSOR": "Open ends: work other than the project's finish has no successor.",
    "LONG_LAG": f"Long lags: a link has a lag or a lead of more than {_LONG_LAG_DAYS} working days.",
}


@no_collection()
def find_checks(instance: Instance, planned: Collection[str] | None = None) -> list[Finding]:
    """Takes a valid instance. Links count only between the `planned` activities, which by default are all."""
    planned = {activity.id for activity in instance.activities} if planned is None else planned
    plain = PlainInstance(instance)
    remaining = remaining_work(plain)
    path = CriticalPath(plain, remaining)
    own = {index: left for index, left in enumerate(remaining) if left.activity.id in planned}
    links = [(key, left.activity.id) for left in own.values() for key in _predecessors(left.activity) if key in planned]
    places = {"NEGATIVE_FLOAT": _late(plain, remaining, path), "LONG_LAG": list(_long_lags(own.values()))}
    checks = []
    if links:
        places["NO_PREDECESSOR"], places["NO_SUCCESSOR"] = _open_ends(own, links, path)
    elif len(own) > 1:
        message = "The plan has no links at all, so any activity may be done at any time. Were they left out?"
        checks.append(Finding(code=NO_LINKS, message=message))
    return checks + [
        Finding(code=code, field=first_few(places[code]), message=message, count=len(places[code]))
        for code, message in _MESSAGES.items()
        if places.get(code)
    ]


def _predecessors(activity: Activity) -> list[str]:
    return [link.activity_id for link in activity.predecessors if not link.keeps_float]


def _open_ends(own: dict[int, Remaining], links: list[tuple[str, str]], path: CriticalPath) -> list[list[str]]:
    """The unfinished work with no predecessor, and with no successor, but for one start and one finish."""
    leading, following = ({link[end] for link in links} for end in (0, 1))
    ids = {index: left.activity.id for index, left in own.items()}
    starts = [index for index, key in ids.items() if key not in following]
    ends = [index for index, key in ids.items() if key not in leading]
    starts.remove(min(starts, key=lambda index: (ids[index] not in leading, path.starts[index].point)))
    ends.remove(min(ends, key=lambda index: (ids[index] not in following, -path.finishes[index].point)))
    return [[ids[index] for index in indices if own[index].finish_point is None] for indices in (starts, ends)]


def _late(plain: PlainInstance, remaining: Sequence[Remaining], path: CriticalPath) -> list[str]:
    """The latest first."""
    misses = [
        (days, left.activity.id)
        for index, left in enumerate(remaining)
        if left.finish_point is None and (days := path.finishes[index].point - int(plain.deadlines[index])) > 0
    ]
    return [f"{key} ({days_text(days)} late)" for days, key in sorted(misses, key=lambda miss: -miss[0])]


def _long_lags(own: Collection[Remaining]) -> Iterator[str]:
    """The longest first. A link into work that has begun is past mending."""
    lags = [
        (link, left.activity.id)
        for left in own
        if left.start_point is None
        for link in left.activity.predecessors
        if abs(link.lag_days) > _LONG_LAG_DAYS and not link.keeps_float
    ]
    for link, key in sorted(lags, key=lambda lag: -abs(lag[0].lag_days)):
        yield f"{link.activity_id} → {key} ({days_text(link.lag_days)})"
