"""What each row of a Gantt chart shows: one activity, or many if there are more activities than rows."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from math import ceil

from paysched.v1.instance_pb2 import Activity, Mode
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_plans.findings import quoted, refusal
from paysched_plans.views.priced import Priced
from paysched_plans.wbs import WBS_LABEL, WBS_SEPARATOR
from paysched_solver.model.calendars import WorkingDayCounts

WORK = "Work"
MOST_CREWS = 5
_FEWEST_WBS_ROWS = 8

Days = tuple[int, int]
"""The first and the last."""
_Scheduled = tuple[Activity, ActivitySchedule]


@dataclass
class Row:
    label: str
    days: Days
    count: int = 1
    """How many activities it stands for."""
    work: dict[str, list[Days]] = field(default_factory=lambda: defaultdict(list))
    """By crew, the runs. Days off within a run are part of it."""
    pauses: list[Days] = field(default_factory=list)
    milestones: list[int] = field(default_factory=list)
    baseline: Days | None = None
    due_day: int | None = None


def rows_of(shown: Priced, activity_ids: Collection[str] | None, max_rows: int) -> list[Row]:
    """At most `max_rows` rows, for the activities named or for all."""
    chosen = list(zip(shown.instance.activities, shown.schedule.activities, strict=True))
    if activity_ids is not None:
        if unknown := set(activity_ids).difference(activity.id for activity, _ in chosen):
            raise refusal("UNKNOWN_ID", f"There is no activity {quoted(min(map(str, unknown)))}.", "activities")
        chosen = [(activity, entry) for activity, entry in chosen if activity.id in activity_ids]
    counts = WorkingDayCounts(shown.instance, shown.evaluation.completion_day)
    if len(chosen) <= max_rows:
        by_name = len({_name(mode) for activity, _ in chosen for mode in activity.modes}) <= MOST_CREWS
        return [_activity_row(shown, activity, entry, counts, by_name=by_name) for activity, entry in chosen]
    groups = _by_wbs(chosen, max_rows) or _by_start(chosen, max_rows)
    return [_group_row(shown, label, members, counts) for label, members in groups]


def crews_of(rows: list[Row]) -> list[str]:
    """The commonest first."""
    return [crew for crew, _ in Counter(crew for row in rows for crew in row.work).most_common()]


def _activity_row(
    shown: Priced, activity: Activity, entry: ActivitySchedule, counts: WorkingDayCounts, *, by_name: bool
) -> Row:
    """Crews go by name while there are colours enough, and beyond that by their pace."""
    row = Row(_name(activity), (entry.start_day, entry.finish_day))
    crews = {mode.id: _name(mode) if by_name else _pace(mode, activity) for mode in activity.modes}
    previous = 0
    for first, last, mode_id, resumes in _runs(activity, entry, counts):
        row.work[crews[mode_id]].append((first, last))
        if resumes:
            row.pauses.append((previous + 1, first - 1))
        previous = last
    if not entry.segments:
        row.milestones.append(entry.finish_day)
    if before := shown.baseline.get(activity.id):
        row.baseline = before.start_day, before.finish_day
    row.due_day = activity.due_day if activity.HasField("due_day") else None
    return row


def _group_row(shown: Priced, label: str, members: list[_Scheduled], counts: WorkingDayCounts) -> Row:
    row = Row(label, _extent([entry for _, entry in members]), len(members))
    for activity, entry in members:
        for first, last, _, _ in _runs(activity, entry, counts):
            row.work[WORK].append((first, last))
    if not row.work:
        row.milestones = [entry.finish_day for _, entry in members]
    if before := [shown.baseline[activity.id] for activity, _ in members if activity.id in shown.baseline]:
        row.baseline = _extent(before)
    return row


def _runs(
    activity: Activity, entry: ActivitySchedule, counts: WorkingDayCounts
) -> Iterator[tuple[int, int, str, bool]]:
    """Each segment's days and mode, and whether it follows an interruption. Days off within a run are included."""
    working, previous, previous_mode_id = counts[activity.calendar_id], 0, ""
    for segment in entry.segments:
        resumes = bool(previous) and working[segment.first_day - 1] > working[previous]
        continues = segment.mode_id == previous_mode_id and not resumes
        yield previous + 1 if continues else segment.first_day, segment.last_day, segment.mode_id, resumes
        previous, previous_mode_id = segment.last_day, segment.mode_id


def _by_wbs(chosen: list[_Scheduled], max_rows: int) -> list[tuple[str, list[_Scheduled]]]:
    """The deepest level of the work breakdown that fits. Empty if that has too few rows to show anything."""
    paths = [activity.labels.get(WBS_LABEL, "").split(WBS_SEPARATOR) for activity, _ in chosen]
    fitting: dict[tuple[str, ...], list[_Scheduled]] = {}
    for depth in range(1, max(map(len, paths)) + 1):
        groups = defaultdict(list)
        for path, member in zip(paths, chosen, strict=True):
            groups[tuple(path[:depth])].append(member)
        if len(groups) > max_rows:
            break
        fitting = groups
    if len(fitting) < min(_FEWEST_WBS_ROWS, max_rows):
        return []
    return [(WBS_SEPARATOR.join(path[-2:]) or "No WBS", members) for path, members in fitting.items()]


def _by_start(chosen: list[_Scheduled], max_rows: int) -> list[tuple[str, list[_Scheduled]]]:
    ordered, size = sorted(chosen, key=lambda member: member[1].start_day), ceil(len(chosen) / max_rows)
    return [(f"From {_name(ordered[at][0])}", ordered[at : at + size]) for at in range(0, len(ordered), size)]


def _extent(entries: list[ActivitySchedule]) -> Days:
    return min(entry.start_day for entry in entries), max(entry.finish_day for entry in entries)


def _name(thing: Activity | Mode) -> str:
    return thing.name or thing.id


def _pace(mode: Mode, activity: Activity) -> str:
    rates = [other.rate for other in activity.modes]
    if len(rates) == 1:
        return "Only crew"
    return "Slowest crew" if mode.rate == min(rates) else "Fastest crew" if mode.rate == max(rates) else "Middle crew"
