"""The terms that apply to some resources or activities. A plan's own sheets have many of the same columns."""

from paysched_plans.tables import units
from paysched_plans.tables.columns import Column
from paysched_plans.terms.keys import INCENTIVES, OF_EVERY_ACTIVITY

CAPACITY = Column(
    "capacity", "Capacity", units.AMOUNT, "capacity", "Units available on a day. Blank: no limit.", ("max_units",)
)
RESOURCE_FIELDS = (
    CAPACITY,
    Column("cost_per_day", "Cost per day", units.MONEY, "unit_cost", "Of one unit.", ("rate", "day_rate", "unit_cost")),
    Column("total_limit", "Total limit", units.AMOUNT, "total_limit", "The most unit-days over the whole project."),
    Column(
        "standing_cost_per_day",
        "Standing cost per day",
        units.MONEY,
        "standing_cost",
        "For every calendar day from its first use to its last, however much is used: a crane's hire, a foreman.",
        ("standing_cost",),
    ),
    Column("plant", "Plant", units.FLAG, "plant", "Yes for plant, no for people. Blank: told by its name."),
)
FROM = Column("from", "From", units.DAY, "first_day", "The first date or day number.", ("first_day",))
TO = Column("to", "To", units.DAY, "last_day", "The last date or day number.", ("last_day", "until"))
RESOURCE = Column("id", "Resource", description="An id or a name; * stands for any text.", aliases=("name",))
RESOURCE_RULE = (RESOURCE, *RESOURCE_FIELDS, FROM, TO)

MONEY_FIELDS = (
    Column(
        "fixed_cost",
        "Fixed cost",
        units.MONEY,
        "fixed_cost",
        "Materials or a subcontract, spent as the work is done.",
        ("cost", "materials"),
    ),
    Column("value", "Value", units.MONEY, "value", "What it is billed at. Blank: its cost plus the margin."),
)
ACTIVITY_FIELDS = (
    *OF_EVERY_ACTIVITY,
    Column("not_before", "Not before", units.DAY, "release_day", "The first date on which it may start."),
    Column("deadline", "Deadline", units.DAY, "deadline_day", "The last date on which it may finish.", ("finish_by",)),
    *INCENTIVES,
    Column(
        "completion_cash",
        "Completion cash",
        units.SIGNED_MONEY,
        "completion_cash",
        "Money received, or if negative paid, on the day that it finishes, outside the price.",
    ),
)
ACTIVITY = Column("id", "Activity", description="Ids or names; * stands for any text.", aliases=("name", "activities"))
WBS = Column("wbs", "WBS", description="A level of the work breakdown, by its name or its whole path.")
LOCKED = Column(
    "locked", "Locked", units.FLAG, description="Yes: it keeps the plan's own dates and crew.", aliases=("lock",)
)
ACTIVITY_RULE = (ACTIVITY, WBS, LOCKED, *MONEY_FIELDS, *ACTIVITY_FIELDS)

CREW_NAME = Column("name", "Crew", description="What to call this way of working.")
CREW_SIZE = Column("size", "Size", units.AMOUNT, description="Times the plan's own crew, such as 1.5. Blank: 1.")
CREW_EFFICIENCY = Column(
    "efficiency_percent", "Efficiency (%)", units.PERCENT, description="Output a head, against the plan's own crew."
)
CREW_EXTRA_COST = Column(
    "extra_cost_percent", "Extra cost (%)", units.PERCENT, description="On top of the crew's day, as for overtime."
)
CREW_ACTIVITIES = Column("activities", "Activities", description="Ids or names; * stands for any text. Blank: all.")
CREW_RESOURCES = Column("resources", "Resources", description="The resources that grow with the crew. Blank: all.")
CREW_RULE = (CREW_NAME, CREW_SIZE, CREW_EFFICIENCY, CREW_EXTRA_COST, CREW_ACTIVITIES, WBS, CREW_RESOURCES)

RULES = {"resource": RESOURCE_RULE, "activity": ACTIVITY_RULE, "crew": CREW_RULE}
SHEETS = {"resource": "Resources", "activity": "Activities", "crew": "Crews"}
