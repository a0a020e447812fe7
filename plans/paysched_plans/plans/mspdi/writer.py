"""Writes any instance and schedule as Microsoft Project XML. A plan that came from that program is patched instead."""

from datetime import date, datetime, time
from xml.etree.ElementTree import Element, indent, tostring

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched_plans.findings import Warnings
from paysched_plans.plan import schedule_to_write
from paysched_plans.plans.crew_note import NOTE_FIELD
from paysched_plans.plans.days.earliest import earliest_schedule
from paysched_plans.plans.mspdi.building import (
    HOURS_A_DAY,
    IN_DAYS,
    SPARE_TEXT_FIELDS,
    UNKNOWN_CURRENCY,
    add,
    fill,
)
from paysched_plans.plans.mspdi.layout import Layout
from paysched_plans.plans.mspdi.patcher import patch_project_xml
from paysched_plans.plans.mspdi.reader import ID_ALIAS, ID_FIELD
from paysched_plans.plans.mspdi.resource_writer import write_resources
from paysched_plans.plans.mspdi.task_writer import NOTE_FIELD_ID, TaskWriter
from paysched_plans.plans.project import unique_names
from paysched_plans.plans.sources import is_from_project
from paysched_plans.plans.worktime import Shifts, WorkCalendar

_NAMESPACE = "http://schemas.microsoft.com/project"
_PROJECT_2010 = 14
_LONGEST_CALENDAR_NAME = 45


def write_project_xml(request: ExportPlanRequest, warnings: Warnings) -> bytes:
    if is_from_project(request.source):
        return patch_project_xml(request, warnings)
    instance = _with_start_date(request.instance, warnings)
    schedule = schedule_to_write(request)
    if schedule is None:
        warnings.add("DATES_ASSUMED", "There is no schedule, so each activity is as early as its links allow.")
    layout = Layout(instance, schedule or earliest_schedule(instance), warnings)
    calendar_uids = {calendar: uid for uid, calendar in enumerate(_calendars(layout), 1)}
    root = Element("Project", xmlns=_NAMESPACE)
    _properties(root, layout)
    fields = add(root, "ExtendedAttributes")
    add(fields, "ExtendedAttribute", FieldID=ID_FIELD, FieldName="Text1", Alias=ID_ALIAS)
    add(
        fields, "ExtendedAttribute", FieldID=NOTE_FIELD_ID, FieldName=SPARE_TEXT_FIELDS[NOTE_FIELD_ID], Alias=NOTE_FIELD
    )
    parent = add(root, "Calendars")
    names = unique_names(calendar.name[:_LONGEST_CALENDAR_NAME] for calendar in calendar_uids)
    for (calendar, uid), name in zip(calendar_uids.items(), names, strict=True):
        _calendar(add(parent, "Calendar", UID=uid, Name=name, IsBaseCalendar=True, BaseCalendarUID=-1), calendar)
    tasks = TaskWriter(layout, calendar_uids, warnings)
    tasks.write(add(root, "Tasks"))
    write_resources(root, layout, tasks.uids, warnings)
    message = (
        "This is a new file, with days of 8 hours. It has no place for the contract, due dates or other crews, "
        "and has nothing from the original that the instance lacks, such as notes and baselines."
    )
    warnings.add("NOT_WRITTEN", message)
    indent(root, "\t")
    content: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return content


def _with_start_date(instance: Instance, warnings: Warnings) -> Instance:
    if instance.start_date:
        return instance
    dated = Instance(start_date=date.today().isoformat())
    dated.MergeFrom(instance)
    warnings.add("START_ASSUMED", f"The instance has no start date, so day 1 is today, {dated.start_date}.")
    return dated


def _calendars(layout: Layout) -> list[WorkCalendar]:
    """The project's comes first."""
    return list(dict.fromkeys([layout.calendar, *layout.calendars.values()]))


def _properties(root: Element, layout: Layout) -> None:
    instance, status_day = layout.instance, layout.instance.progress.status_day
    fill(
        root,
        SaveVersion=_PROJECT_2010,
        Name=instance.name or None,
        Title=instance.name or None,
        ScheduleFromStart=True,
        StartDate=layout.morning(1),
        FinishDate=max(bar.finish for bar in layout.bars.values()),
        CurrencyCode=instance.currency_code or UNKNOWN_CURRENCY,
        CalendarUID=1,
        DefaultStartTime="08:00:00",
        DefaultFinishTime="17:00:00",
        MinutesPerDay=HOURS_A_DAY * 60,
        MinutesPerWeek=HOURS_A_DAY * 60 * (sum(map(bool, layout.calendar.week)) or 5),
        DaysPerMonth=20,
        DurationFormat=IN_DAYS,
        HonorConstraints=True,
        SplitsInProgressTasks=False,
        StatusDate=layout.evening(status_day) if status_day else None,
        NewTasksAreManual=False,
    )


def _calendar(element: Element, calendar: WorkCalendar) -> None:
    week = add(element, "WeekDays")
    for day_type in range(1, 8):
        shifts = calendar.week[(day_type - 2) % 7]
        _working_times(add(week, "WeekDay", DayType=day_type, DayWorking=bool(shifts)), shifts)
    exceptions = add(element, "Exceptions") if calendar.dated else element
    for day, shifts in sorted(calendar.dated.items()):
        exception = add(exceptions, "Exception", EnteredByOccurrences=False)
        add(exception, "TimePeriod", FromDate=datetime.combine(day, time()), ToDate=datetime.combine(day, time(23, 59)))
        fill(exception, Occurrences=1, Name=day.isoformat(), Type=1, DayWorking=bool(shifts))
        _working_times(exception, shifts)


def _working_times(day: Element, shifts: Shifts) -> None:
    times = add(day, "WorkingTimes") if shifts else day
    for start, end in shifts:
        add(times, "WorkingTime", FromTime=str(time(*divmod(start, 60))), ToTime=str(time(*divmod(end, 60))))
