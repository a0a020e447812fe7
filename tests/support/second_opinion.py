"""What MPXJ makes of plan files, as stored and after its imitation of the program has rescheduled them.

`second_opinion` runs this file as a script, so one Java machine reads all the files and none enters the tests' process.
"""

import json
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path


def has_mpxj():
    return bool(find_spec("mpxj") and find_spec("jpype") and shutil.which("java"))


def second_opinion(files, folder):
    """`files` maps a name to (path, project id or ""). Returns what MPXJ sees in each, or None if it cannot read it."""
    answer = Path(folder, "second-opinion.json")
    asked = json.dumps({name: [str(path), project] for name, (path, project) in files.items()})
    subprocess.run([sys.executable, "-P", __file__, str(answer)], input=asked, text=True, check=True)
    return json.loads(answer.read_text())


def _describe(path, wanted):
    from jpype import JException
    from org.mpxj.reader import UniversalProjectReader

    try:
        projects = list(UniversalProjectReader().readAll(path) or ())
    except JException:
        return None
    project = next(
        (p for p in projects if len(projects) == 1 or p.getProjectProperties().getProjectID() == wanted), None
    )
    if project is None:
        return None
    is_p6 = str(project.getProjectProperties().getFileApplication()) == "Primavera"
    tasks = {_id(task, is_p6): task for task in project.getTasks() if _is_activity(task)}
    if not (tasks and project.getEarliestStartDate()):
        return None
    calendar, first_day = tasks[min(tasks)].getEffectiveCalendar(), project.getEarliestStartDate().toLocalDate()
    days = [first_day.plusDays(offset) for offset in range(1100)]
    stored = {key: (task.getStart(), _stored_finish(task, is_p6)) for key, task in tasks.items()}
    opinion = {
        "stored": _as_text(stored),
        "stored_finish": _last_date(stored, tasks),
        "days_off": [str(day) for day in days if calendar and not calendar.isWorkingDate(day)],
        "splits": {key: len(task.getWorkSplits()) for key, task in tasks.items() if not is_p6 and task.getWorkSplits()},
    }
    dates = _rescheduled(project, tasks, is_p6)
    return opinion | {
        "rescheduled": dates and _as_text(dates),
        "rescheduled_finish": dates and _last_date(_with_stored_milestones(dates, stored, tasks), tasks),
    }


def _is_activity(task):
    if task.getDuration() is None or task.getSummary() or task.getExternalTask() or not task.getActive():
        return False
    return str(task.getActivityType()) not in ("LEVEL_OF_EFFORT", "WBS_SUMMARY") and task.getUniqueID() != 0


def _id(task, is_p6):
    if is_p6:
        return str(task.getActivityID())
    return str(task.getFieldByAlias("Activity ID") or task.getUniqueID())


def _stored_finish(task, is_p6):
    return task.getActualFinish() or (is_p6 and task.getEarlyFinish()) or task.getFinish()


def _as_text(dates):
    return {key: [str(start), str(finish)] for key, (start, finish) in dates.items()}


def _with_stored_milestones(dates, stored, tasks):
    """MPXJ may put on Monday morning a milestone that the file has on Friday evening. No working time lies between."""

    def is_same(key):
        (start, finish), own, calendar = dates[key], stored[key][1], tasks[key].getEffectiveCalendar()
        is_later_milestone = start and own and calendar and start.equals(finish) and own.isBefore(finish)
        return is_later_milestone and not calendar.getNextWorkStart(own).isBefore(finish)

    return {key: (stored[key][1],) * 2 if is_same(key) else pair for key, pair in dates.items()}


def _last_date(dates, tasks):
    """Work that ends as a working day begins was last done on the one before."""
    ends = []
    for key, (start, finish) in dates.items():
        calendar, task = tasks[key].getEffectiveCalendar(), tasks[key]
        if start and finish and start.isBefore(finish) and calendar and not task.getActualFinish():
            is_morning = not calendar.getNextWorkStart(finish.toLocalDate().atStartOfDay()).isBefore(finish)
            is_elapsed = task.getDuration() and str(task.getDuration().getUnits().name()).startswith("ELAPSED")
            is_morning &= str(task.getTaskMode()) != "MANUALLY_SCHEDULED" and not is_elapsed
            finish = (calendar.getPreviousWorkFinish(finish.minusMinutes(1)) if is_morning else finish).minusMinutes(1)
        ends += [str(finish)[:10]] if finish else []
    return max(ends, default=None)


def _rescheduled(project, tasks, is_p6):
    """None if MPXJ cannot schedule the file."""
    from jpype import JException
    from org.mpxj.cpm import MicrosoftScheduler, PrimaveraScheduler

    properties = project.getProjectProperties()
    start = properties.getPlannedStart() if is_p6 else properties.getStartDate()
    try:
        (PrimaveraScheduler() if is_p6 else MicrosoftScheduler()).schedule(project, start)
    except JException:
        return None
    return {
        key: (task.getActualStart() or task.getEarlyStart(), task.getActualFinish() or task.getEarlyFinish())
        for key, task in tasks.items()
    }


if __name__ == "__main__":
    import jpype
    import mpxj  # noqa: F401

    jpype.startJVM("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Dlog4j2.statusLoggerLevel=OFF")
    answers = {name: _describe(*source) for name, source in json.load(sys.stdin).items()}
    Path(sys.argv[1]).write_text(json.dumps(answers))
