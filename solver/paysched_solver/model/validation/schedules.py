"""Checks the form of schedules and of progress. Whether a schedule is legal is for the evaluation to say."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_solver.model import limits
from paysched_solver.model.validation.faults import Faults
from paysched_solver.model.validation.site import check_day_order
from paysched_solver.model.wording import quoted
from paysched_solver.model.work import share_left_after, spans_of


def check_entries(faults: Faults, path: str, entries: Sequence[ActivitySchedule]) -> bool:
    """Checks what can be checked without the instance. False if there are too many entries to look at."""
    field = f"{path}activities"
    if not faults.check_count(field, len(entries), limits.MAX_ACTIVITIES, "activities"):
        return False
    if not faults.check_count(field, sum(len(entry.segments) for entry in entries), limits.MAX_SEGMENTS, "segments"):
        return False
    faults.check_ids(field, [entry.activity_id for entry in entries], "activity_id")
    for index, entry in enumerate(entries):
        if not entry.segments:
            faults.check_fields(f"{field}[{index}].", entry)
        for position, segment in enumerate(entry.segments):
            if 1 <= segment.first_day <= segment.last_day <= limits.MAX_DAYS:
                continue
            place = f"{field}[{index}].segments[{position}]."
            if faults.check_fields(place, segment, required=("first_day", "last_day")):
                check_day_order(faults, place, segment.first_day, segment.last_day)
    return True


def unknown_ids(path: str, entries: Sequence[ActivitySchedule], instance: Instance) -> Iterator[tuple[str, str]]:
    """The field and a message for each activity or mode that the instance does not have."""
    activities = {activity.id: activity for activity in instance.activities}
    for index, entry in enumerate(entries):
        name = quoted(entry.activity_id)
        if (activity := activities.get(entry.activity_id)) is None:
            if entry.activity_id:
                yield f"{path}activities[{index}].activity_id", f"there is no activity with the id {name}"
            continue
        mode_ids = {mode.id for mode in activity.modes}
        for position, segment in enumerate(entry.segments):
            if segment.mode_id not in mode_ids:
                field = f"{path}activities[{index}].segments[{position}].mode_id"
                yield field, f"{name} has no crew with the id {quoted(segment.mode_id)}"


def check_schedule(faults: Faults, path: str, entries: Sequence[ActivitySchedule], instance: Instance) -> bool:
    """Checks the form, and that every id is the instance's. True if all is well."""
    before = len(faults.found)
    if check_entries(faults, path, entries):
        for field, message in unknown_ids(path, entries, instance):
            faults.add("UNKNOWN_ID", field, message)
    return len(faults.found) == before


def check_progress(faults: Faults, path: str, instance: Instance) -> None:
    progress = instance.progress
    sound = faults.check_fields(path, progress)
    if check_schedule(faults, path, progress.activities, instance) and sound and progress.activities:
        activities = {activity.id: activity for activity in instance.activities}
        for index, entry in enumerate(progress.activities):
            if what := _impossible_past(activities[entry.activity_id], entry, progress.status_day):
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
