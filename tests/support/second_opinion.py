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
    """`files` maps a name to (path, project id or ""). Returns what MPXJ sees in each, by the same names."""
    answer = Path(folder, "second-opinion.json")
    asked = json.dumps({name: [str(path), project] for name, (path, project) in files.items()})
    subprocess.run([sys.executable, "-P", __file__, str(answer)], input=asked, text=True, check=True)
    return json.loads(answer.read_text())


def _describe(path, wanted):
    from org.mpxj.reader import UniversalProjectReader

    projects = list(UniversalProjectReader().readAll(path))
    project = next(p for p in projects if len(projects) == 1 or p.getProjectProperties().getProjectID() == wanted)
    is_p6 = str(project.getProjectProperties().getFileApplication()) == "Primavera"
    tasks = {_id(task, is_p6): task for task in project.getTasks() if _is_activity(task)}
    calendar, first_day = tasks[min(tasks)].getEffectiveCalendar(), project.getEarliestStartDate().toLocalDate()
    days = [first_day.plusDays(offset) for offset in range(1100)]
    return {
        "stored": {key: [str(task.getStart()), str(task.getFinish())] for key, task in tasks.items()},
        "days_off": [str(day) for day in days if not calendar.isWorkingDate(day)],
        "rescheduled": _rescheduled(project, tasks, is_p6),
    }


def _is_activity(task):
    kind = str(task.getActivityType())
    return task.getDuration() is not None and not task.getSummary() and kind not in ("LEVEL_OF_EFFORT", "WBS_SUMMARY")


def _id(task, is_p6):
    if is_p6:
        return str(task.getActivityID())
    return str(task.getFieldByAlias("Activity ID") or task.getUniqueID())


def _rescheduled(project, tasks, is_p6):
    """None if MPXJ cannot schedule the file."""
    from jpype import JException
    from org.mpxj.cpm import MicrosoftScheduler, PrimaveraScheduler

    properties = project.getProjectProperties()
    start = properties.getPlannedStart() if is_p6 else properties.getStartDate()
    try:
        (PrimaveraScheduler() if is_p6 else MicrosoftScheduler()).schedule(project, start)
    except JException as error:
        print(error, file=sys.stderr)
        return None
    return {
        key: [str(task.getActualStart() or task.getEarlyStart()), str(task.getActualFinish() or task.getEarlyFinish())]
        for key, task in tasks.items()
    }


if __name__ == "__main__":
    import jpype
    import mpxj  # noqa: F401

    jpype.startJVM("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Dlog4j2.statusLoggerLevel=OFF")
    answers = {name: _describe(*source) for name, source in json.load(sys.stdin).items()}
    Path(sys.argv[1]).write_text(json.dumps(answers))
