"""Checks the form of schedules and of progress. Whether a schedule is legal is for the evaluation to say."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from paysched.v1.instance_pb2 import Activity
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_solver.model import limits
from paysched_solver.model.columns import where
from paysched_solver.model.plain import UNKNOWN, PlainInstance
from paysched_solver.model.schedules import PlainSchedule, plain_progress
from paysched_solver.model.validation.faults import Faults, doubtful_rows
from paysched_solver.model.validation.site import check_day_order
from paysched_solver.model.wording import quoted
from paysched_solver.model.work import share_left_after, spans_of


def check_entries(faults: Faults, path: str, schedule: PlainSchedule) -> bool:
    """Checks what can be checked without the instance. False if there are too many entries to look at."""
    field, entries = f"{path}activities", schedule.entries
    if not faults.check_count(field, len(entries), limits.MAX_ACTIVITIES, "activities"):
        return False
    if not faults.check_count(field, entries.total("segments"), limits.MAX_SEGMENTS, "segments"):
        return False
    faults.check_ids(field, entries.values("activity_id"), "activity_id")
    segments = schedule.segments
    doubtful = [*doubtful_rows(segments), *where(segments.ints("last_day") < segments.ints("first_day"))]
    for index in sorted({*doubtful_rows(entries), *segments.owners[doubtful].tolist()}):
        entry = entries.messages[index]
        if not entry.segments:
            faults.check_fields(f"{field}[{index}].", entry)
        for position, segment in enumerate(entry.segments):
            place = f"{field}[{index}].segments[{position}]."
            if faults.check_fields(place, segment, required=("first_day", "last_day")):
                check_day_order(faults, place, segment.first_day, segment.last_day)
    return True


def unknown_ids(path: str, schedule: PlainSchedule) -> Iterator[tuple[str, str]]:
    """The field and a message for each activity or mode that the instance does not have."""
    segments, unknown_modes = schedule.segments, schedule.modes == UNKNOWN
    for index in np.union1d(np.flatnonzero(schedule.activities == UNKNOWN), segments.owners[unknown_modes]).tolist():
        entry, place = schedule.entries.messages[index], f"{path}activities[{index}]."
        name = quoted(entry.activity_id)
        if schedule.activities[index] != UNKNOWN:
            for position in where(unknown_modes[segments.edges[index] : segments.edges[index + 1]]):
                mode_id = quoted(entry.segments[position].mode_id)
                yield f"{place}segments[{position}].mode_id", f"{name} has no crew with the id {mode_id}"
        elif entry.activity_id:
            yield f"{place}activity_id", f"there is no activity with the id {name}"


def check_schedule(faults: Faults, path: str, schedule: PlainSchedule) -> bool:
    """Checks the form, and that every id is the instance's. True if all is well."""
    before = len(faults.found)
    if check_entries(faults, path, schedule):
        for field, message in unknown_ids(path, schedule):
            faults.add("UNKNOWN_ID", field, message)
    return len(faults.found) == before


def check_progress(faults: Faults, path: str, plain: PlainInstance) -> None:
    progress, past = plain.instance.progress, plain_progress(plain)
    sound = faults.check_fields(path, progress)
    if check_schedule(faults, path, past) and sound:
        for index, (entry, row) in enumerate(zip(past.entries.messages, past.activities.tolist(), strict=True)):
            if what := _impossible_past(plain.activities.messages[row], entry, progress.status_day):
                faults.add("INVALID_PROGRESS", f"{path}activities[{index}]", f"{quoted(entry.activity_id)} {what}")


def _impossible_past(activity: Activity, entry: ActivitySchedule, status_day: int) -> str:
    """Why no schedule could repeat this progress; empty if one could."""
    spans = spans_of(entry)
    last_day = max([last for _, last, _ in spans], default=0) if activity.work else entry.finish_day
    if last_day > status_day:
        return f"has progress on day {last_day}, after the status day, {status_day}"
    for earlier, later in pairwise(spans):
        if later[0] <= earlier[1]:
            return f"is worked twice on day {later[0]}"
    if spans and activity.work > 0 and all(mode.rate > 0 for mode in activity.modes):
        first, last, mode_id = spans[-1]
        if not share_left_after(activity, [*spans[:-1], (first, last - 1, mode_id)]):
            return f"is worked on day {last}, after its work was finished; raise its work if it took longer"
    return ""
