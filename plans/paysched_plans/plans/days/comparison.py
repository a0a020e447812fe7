"""Compares the baseline with the dates that the file stores, and says where and why they differ."""

from datetime import date, datetime, timedelta

from paysched_plans.findings import Warnings, quoted
from paysched_plans.plans.days.timing import Timetable
from paysched_plans.plans.project import End, Task


def compare_with_file(timetable: Timetable, warnings: Warnings) -> None:
    tasks, moved = timetable.network.tasks, timetable.settlement.moved
    for task in tasks:
        if not (task.start or task.finish or task.actual_start or task.actual_finish):
            message = "An activity has no dates in the file. The baseline has it as early as its links allow."
            warnings.add("DATES_MISSING", message, task.id)
    for task, cause in moved.items():
        warnings.add("DATES_MOVED", f"In the file an activity {cause.value}. The baseline has it later.", task.id)
    _warn_of_unfinished_work(timetable, warnings)
    own, finish = max(filter(None, map(_last_date, tasks)), default=None), date.fromordinal(timetable.finish)
    if own is None or own == finish:
        return
    dates = f"The file ends on {own}, and its baseline here on {finish}"
    if abs((finish - own).days) <= 1:
        warnings.add("FINISH_ROUNDED", f"{dates}.")
    else:
        warnings.add("FINISH_MOVED", f"{dates}. {_why(timetable)}")


def _last_date(task: Task) -> date | None:
    finish: datetime | None = task.actual_finish or task.stored(End.FINISH)
    if finish and task.takes_time and not task.actual_finish:
        # Work that ends as Monday begins was last done on Friday.
        finish = task.calendar.ended(finish) - timedelta(minutes=1)
    return finish.date() if finish else None


def _why(timetable: Timetable) -> str:
    moved, bars = timetable.settlement.moved, timetable.settlement.bars
    if moved:
        first = min(moved, key=lambda task: bars[task].start)
        others = f", and {len(moved) - 1:,} more had to move" if len(moved) > 1 else ""
        return f"In the file {quoted(first.id)} {moved[first].value}{others}. Was it rescheduled after its last edit?"
    if undated := [task for task in timetable.network.tasks if not _last_date(task)]:
        return f"The file has no finish date for {len(undated):,} of its activities, such as {quoted(undated[0].id)}."
    return "The difference comes from counting in whole working days."


def _warn_of_unfinished_work(timetable: Timetable, warnings: Warnings) -> None:
    now = timetable.settlement.now
    if not (now and timetable.project.leaves_unfinished_work):
        return
    message = (
        f"Work planned before {now:%Y-%m-%d} is not reported as done. Microsoft Project leaves it there, so it is "
        "taken as done on those dates. If it is late, reschedule it there (Update Project) and solve again."
    )
    for task, timing in timetable.timings.items():
        if timing.is_past and not task.actual_finish:
            past = sum(day <= timetable.status for day in timing.days)
            done = (task.hours - task.remaining_hours) / task.calendar.hours_per_day if task.actual_start else 0
            if past - done >= 1 or not (task.actual_start or timing.days):
                warnings.add("UNFINISHED_WORK", message, task.id)
