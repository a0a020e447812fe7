"""The sheet that tells a planner how to fill in the others."""

from paysched_plans.sheets import layout
from paysched_plans.tables.columns import Column
from paysched_plans.tables.grid import Table
from paysched_plans.terms import keys

_DEFAULTS = ", ".join(f"{term.label} {keys.DEFAULTS[term.key]}" for term in keys.CONTRACT if term.key in keys.DEFAULTS)
_TOPICS = {
    "Getting started": "Only Activities is needed, with ID, Duration and Predecessors. Click a cell to see what its "
    "column takes. Columns may be moved or deleted, and any other sheet may stay empty.",
    "Duration": "In working days; 0 makes a milestone. Or give a Quantity and the crew's Output per day.",
    "Predecessors": "A10; A20 follows both. A10SS+2 starts 2 working days after A10 starts. A10FF finishes after A10 "
    "finishes. A10FS-1 overlaps by a day. A10+7ed waits 7 elapsed days, days off included.",
    "Resources": "labourer: 3; crane: 1 holds those on every day worked. The Resources sheet gives each one's capacity "
    "and cost. Availability gives spells with another capacity.",
    "Other crews": "Repeat an ID on a new row, with a name under Crew and its own Duration and Resources, and the "
    "better way is chosen. The Crews sheet does this by rule for many activities at once.",
    "Interruptions": "An activity is done in one go by one crew, unless it says yes under May be interrupted or May "
    "change crew. Restart cost, Crew change cost and Shortest run keep that within reason.",
    "Dates": "Type real dates, and give the Start date in Terms. Without one, count days from 1.",
    "Your own dates": "Give every activity its Start, and the result shows what it gains over your plan. To hold an "
    "activity to a date, use Not before or Deadline.",
    "Working days": f"{keys.DEFAULT_DAYS_OFF} are off unless Terms or Calendars say otherwise. List dates in Holidays.",
    "Terms": f"The contract. Left blank, these are assumed: {_DEFAULTS}. Write none to have nothing assumed.",
    "Under way": "Give the Status date in Terms, and in Progress the days worked and the milestones reached by then.",
    "Solving": "Save as .xlsx, then: paysched solve plan.xlsx --out result.xlsx",
}


def guide() -> Table:
    columns = [Column("topic", "Topic"), Column("advice", "How to fill it in")]
    return Table(layout.GUIDE, columns, [{"topic": topic, "advice": advice} for topic, advice in _TOPICS.items()])
