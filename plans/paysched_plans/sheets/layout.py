"""The sheets of a plan's workbook, and their columns."""

from dataclasses import replace

from paysched_plans.tables import units
from paysched_plans.tables.columns import Column
from paysched_plans.terms import keys, rule_keys
from paysched_plans.terms.calendars import WEEKDAYS_UNIT
from paysched_plans.terms.reading import TERM_COLUMNS, TERMS_SHEET
from paysched_plans.terms.rule_keys import CAPACITY, FROM, TO

GUIDE, ACTIVITIES, RESOURCES, AVAILABILITY = "Guide", "Activities", "Resources", "Availability"
CALENDARS, HOLIDAYS, CREWS, PROGRESS, PLANNED_DAYS = "Calendars", "Holidays", "Crews", "Progress", "Planned days"
FIRST_CREW = "plan"
"""The id of an activity's first mode, unless its row names it."""

ID = Column(
    "id",
    "ID",
    path="id",
    description="A short code that is used only once.",
    aliases=("activity_id", "task_code"),
    fallbacks=("task_id", "resource_id", "code"),
)
NAME = Column(
    "name", "Name", path="name", aliases=("activity_name", "task_name"), fallbacks=("resource_name", "description")
)
LABELS = Column("labels", "Labels", description="Your own notes, such as zone: north; trade: steel.")

DURATION = Column(
    "duration",
    "Duration",
    units.LENGTH,
    description="Working days; 0 for a milestone. Or leave it blank and give Quantity and Output per day.",
    aliases=("days", "duration_days", "original_duration"),
)
QUANTITY = Column("quantity", "Quantity", units.AMOUNT, "work", "The work to do, in any unit.", ("qty",))
OUTPUT = Column("output", "Output per day", units.AMOUNT, "rate", "The quantity that this crew does in a day.")
PREDECESSORS = Column(
    "predecessors",
    "Predecessors",
    description="IDs, with ; between them. A10 follows A10's finish. A10SS+2 starts 2 working days after A10 starts. "
    "FS, SS, FF and SF all take lags.",
    aliases=("predecessor", "depends_on"),
    is_list=True,
)
USES = Column(
    "resources",
    "Resources",
    description="What it holds each day, such as labourer: 3; crane: 1.",
    aliases=("resource", "resource_names"),
    is_list=True,
)
DAILY_COST = Column("daily_cost", "Daily cost", units.MONEY, "daily_cost", "For each day worked, on top of resources.")
CREW = Column(
    "crew",
    "Crew",
    path="id",
    description="For another way to do an activity, add a row with the same ID, a new crew here, and its own Duration "
    "or Output per day and Resources.",
    aliases=("mode",),
)
CREW_NAME = Column("crew_name", "Crew name", path="name")
START = Column(
    "start",
    "Start",
    units.DAY,
    "start_day",
    "Your own planned start. Fill in every row to see the gain over your plan. It is no constraint: use Not before.",
    ("start_date",),
    ("planned_start",),
)
FINISH = Column(
    "finish", "Finish", units.DAY, "finish_day", "Your own planned finish.", ("finish_date",), ("planned_finish",)
)
CALENDAR = Column("calendar", "Calendar", description="From the Calendars sheet. Blank: the project's.")
LABEL_COLUMNS = (Column("wbs", "WBS"), Column("unit", "Unit"), Column("notes", "Notes"))
"""Labels that have a column of their own."""

MODE_FIELDS = (CREW, CREW_NAME, OUTPUT, DAILY_COST)
ACTIVITY_FIELDS = (ID, NAME, QUANTITY, *rule_keys.MONEY_FIELDS, *rule_keys.ACTIVITY_FIELDS)
ACTIVITY_COLUMNS = (
    ID,
    replace(NAME, fallbacks=("activity", "task", *NAME.fallbacks)),
    DURATION,
    PREDECESSORS,
    USES,
    CREW,
    CREW_NAME,
    QUANTITY,
    LABEL_COLUMNS[1],
    OUTPUT,
    DAILY_COST,
    *rule_keys.MONEY_FIELDS,
    START,
    FINISH,
    CALENDAR,
    *rule_keys.ACTIVITY_FIELDS,
    LABEL_COLUMNS[0],
    LABEL_COLUMNS[2],
    LABELS,
)

RESOURCE_COLUMNS = (replace(ID, aliases=(*ID.aliases, "resource")), NAME, *rule_keys.RESOURCE_FIELDS)
RESOURCE = Column("resource", "Resource", description="From the Resources sheet.")
AVAILABILITY_COLUMNS = (RESOURCE, FROM, TO, replace(CAPACITY, description="Units available on those days."))

DAYS_OFF = Column("days_off", "Days off", WEEKDAYS_UNIT, description="Such as Sat, Sun.")
CALENDAR_COLUMNS = (replace(ID, aliases=("calendar",)), NAME, DAYS_OFF)
DATE = Column("date", "Date", units.DATE, aliases=("from",))
LAST_DATE = Column("to", "To", units.DATE, description="For a shutdown of several days, the last.")
WORKED = Column("worked", "Worked", units.FLAG, description="Yes for a date that is worked though it is a day off.")
HOLIDAY_COLUMNS = (DATE, LAST_DATE, CALENDAR, WORKED, LABEL_COLUMNS[2])

ACTIVITY = Column("activity", "Activity", description="From the Activities sheet.", aliases=("id", "activity_id"))
EVERY_DAY = Column("every_day", "Days off too", units.FLAG, description="Yes if the days off in between were worked.")
SPELL_COLUMNS = (
    ACTIVITY,
    FROM,
    replace(TO, description="The last day worked, or the day on which a milestone was reached."),
    replace(CREW, description="Blank: the activity's first."),
    EVERY_DAY,
    replace(START, description=""),
    replace(FINISH, description=""),
    LABELS,
)

PROJECT_CALENDAR = Column(
    "calendar", "Calendar", description="The project's calendar. Blank: as in Days off, or else the first in Calendars."
)
STATUS_DATE = Column(
    "status_date",
    "Status date",
    units.DAY,
    "progress.status_day",
    "For a project under way, the last day that Progress covers.",
    ("data_date",),
)
TERMS = (*keys.ALL, PROJECT_CALENDAR, STATUS_DATE, LABELS)

SHEETS = {
    ACTIVITIES: ACTIVITY_COLUMNS,
    RESOURCES: RESOURCE_COLUMNS,
    TERMS_SHEET: TERM_COLUMNS,
    CREWS: rule_keys.CREW_RULE,
    CALENDARS: CALENDAR_COLUMNS,
    HOLIDAYS: HOLIDAY_COLUMNS,
    AVAILABILITY: AVAILABILITY_COLUMNS,
    PROGRESS: SPELL_COLUMNS,
    PLANNED_DAYS: SPELL_COLUMNS,
}
