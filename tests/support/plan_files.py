"""Small P6 and Microsoft Project files, written for tests. Day 1 is Monday, 1 March 2027, and weekends are off."""

from xml.sax.saxutils import escape

from paysched.v1.plan_service_pb2 import ExportPlanRequest, File, ImportPlanRequest, PlanSource
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.exporting import export_plan
from paysched_plans.importing import import_plan
from paysched_plans.plans.days.earliest import earliest_schedule
from paysched_solver import evaluate

OFFICE = "(0||0(s|08:00|f|12:00)())(0||1(s|13:00|f|17:00)())"


def calendar_data(days="23456", shifts=OFFICE, exceptions=""):
    """P6 numbers the days from Sunday as 1."""
    week = "".join(f"(0||{day}()({shifts if day in days else ''}))" for day in "1234567")
    return f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({exceptions}))))"


def xer(*tasks, project=(), **tables):
    """Tables are lists of rows, and a table has the columns that its rows have."""
    settings = {"proj_id": 1, "proj_short_name": "SHED", "clndr_id": 1, "plan_start_date": "2027-03-01 08:00"}
    tables = {
        "PROJECT": [settings | dict(project)],
        "CALENDAR": [{"clndr_id": 1, "clndr_name": "Week", "clndr_data": calendar_data()}],
        "TASK": tasks,
    } | tables
    lines = ["ERMHDR\t19.12\t2027-01-04\tProject\tadmin\tadmin\tdb\tProject Management\tEUR"]
    for name, rows in tables.items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *columns])]
        lines += ["\t".join(["%R", *(str(row.get(column, "")) for column in columns)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def p6_task(code, hours, start="", finish="", **cells):
    """`start` and `finish` are in March 2027, as "01 08:00". The code serves as the database key too."""
    return {
        "task_id": code,
        "proj_id": 1,
        "clndr_id": 1,
        "task_code": code,
        "task_name": f"Task {code}",
        "task_type": "TT_Task",
        "target_drtn_hr_cnt": hours,
        "remain_drtn_hr_cnt": hours,
        "early_start_date": start and f"2027-03-{start}",
        "early_end_date": finish and f"2027-03-{finish}",
    } | cells


def p6_link(predecessor, successor, kind="FS", hours=0):
    return {"task_id": successor, "pred_task_id": predecessor, "pred_type": f"PR_{kind}", "lag_hr_cnt": hours}


def xer_rows(content, table):
    """A table's rows, read without the product's help."""
    block = content.decode("latin-1").split(f"%T\t{table}\r\n")[1].split("\r\n%T")[0].split("\r\n%E")[0]
    columns, *rows = (line.split("\t")[1:] for line in block.split("\r\n"))
    return [dict(zip(columns, row, strict=True)) for row in rows]


def project_xml(*tasks, calendars=None, resources=(), assignments=(), **properties):
    """Elements are dictionaries, and a list repeats its element."""
    body = {"StartDate": "2027-03-01T08:00:00", "CalendarUID": 1} | properties
    body |= {
        "Calendars": {"Calendar": calendars or [ms_calendar()]},
        "Tasks": {"Task": list(tasks)},
        "Resources": {"Resource": list(resources)},
        "Assignments": {"Assignment": list(assignments)},
    }
    namespace = "http://schemas.microsoft.com/project"
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<Project xmlns="{namespace}">{_elements(body)}</Project>'


def ms_calendar(uid=1, days=range(2, 7), exceptions=(), **elements):
    shifts = [{"FromTime": "08:00:00", "ToTime": "12:00:00"}, {"FromTime": "13:00:00", "ToTime": "17:00:00"}]
    week = [
        {"DayType": day, "DayWorking": int(day in days), "WorkingTimes": {"WorkingTime": shifts * (day in days)}}
        for day in range(1, 8)
    ]
    calendar = {"UID": uid, "Name": f"Calendar {uid}", "IsBaseCalendar": 1, "WeekDays": {"WeekDay": week}}
    return calendar | {"Exceptions": {"Exception": list(exceptions)}} | elements


def ms_period(first, last=None):
    return {"TimePeriod": {"FromDate": f"{first}T00:00:00", "ToDate": f"{last or first}T23:59:00"}}


def ms_task(uid, hours, *links, level=1, **elements):
    """A link is a predecessor's UID, or all its elements."""
    task = {"UID": uid, "ID": uid, "Name": f"Task {uid}", "OutlineLevel": level, "Duration": f"PT{hours}H0M0S"}
    links = [link if isinstance(link, dict) else {"PredecessorUID": link, "Type": 1} for link in links]
    return task | elements | {"PredecessorLink": links}


def _elements(values):
    return "".join(
        f"<{tag}>{_elements(value) if isinstance(value, dict) else escape(str(value))}</{tag}>\n"
        for tag, given in values.items()
        for value in (given if isinstance(given, list) else [given])
    )


class Imported:
    """A file as imported, with short ways to look at it."""

    def __init__(self, content, project="", terms=""):
        file = File(content=content if isinstance(content, bytes) else content.encode())
        self.source = PlanSource(file=file, project=project, terms=File(name="terms.toml", content=terms.encode()))
        self.response = import_plan(ImportPlanRequest(source=self.source))
        self.instance, self.baseline = self.response.instance, self.response.baseline_schedule
        self.activities = {activity.id: activity for activity in self.instance.activities}
        self.resources = {resource.id: resource for resource in self.instance.resources}
        self.days = days_of(self.baseline)
        self.warnings = places(self.response)

    def links(self, activity_id):
        links = self.activities[activity_id].predecessors
        return [(link.activity_id, ("FS", "SS", "FF", "SF")[link.type - 1], link.lag_days) for link in links]

    def delayed(self, **release_days):
        """The earliest schedule in which those activities wait for those days."""
        instance = type(self.instance)()
        instance.CopyFrom(self.instance)
        for activity in instance.activities:
            activity.release_day = max(activity.release_day, release_days.get(activity.id, 0))
        return earliest_schedule(instance)

    def npv(self, schedule=None):
        evaluation = evaluate(self.instance, schedule or self.baseline)
        assert not evaluation.violations
        return evaluation.npv

    def reopened(self, name, schedule):
        """The export, read under the same terms."""
        return Imported(self.export(name, schedule).file.content, terms=self.source.terms.content.decode())

    def export(self, name, schedule):
        request = ExportPlanRequest(instance=self.instance, name=name, source=self.source)
        request.result.schedule.CopyFrom(schedule)
        return export_plan(request)


def days_of(schedule):
    return {entry.activity_id: (entry.start_day, entry.finish_day) for entry in schedule.activities}


def worked(**days):
    """A schedule in which each activity is worked on those days, by the plan's own crew."""
    segments = {
        key: [{"first_day": day, "last_day": day, "mode_id": "plan"} for day in own] for key, own in days.items()
    }
    return Schedule(activities=[{"activity_id": key.lstrip("_"), "segments": own} for key, own in segments.items()])


def days_worked(schedule, activity_id):
    (entry,) = (entry for entry in schedule.activities if entry.activity_id == activity_id)
    return [day for part in entry.segments for day in range(part.first_day, part.last_day + 1)]


def places(response):
    """The places of the warnings, by code."""
    found = {}
    for warning in response.warnings:
        found[warning.code] = f"{found[warning.code]}, {warning.field}" if warning.code in found else warning.field
    return found
