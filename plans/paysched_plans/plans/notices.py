"""The warnings that several readers give, as a code and a message."""

NO_PROJECT_CALENDAR = (
    "CALENDAR_ASSUMED",
    "The project has no calendar, so Monday to Friday, 8 hours a day, was assumed.",
)
CALENDAR_MISSING = ("CALENDAR_MISSING", "An activity's calendar is not in the file, so the project's was used.")
UNDATED_EXCEPTION = ("EXCEPTION_DROPPED", "A calendar exception has no date and was left out.")
BROKEN_SHIFT = ("SHIFT_DROPPED", "A working time in a calendar lacks its start or its end and was left out.")
AS_LATE_AS_POSSIBLE = (
    "CONSTRAINT_DROPPED",
    "An activity is set to be as late as possible. It may now go wherever it pays best.",
)
MANUAL_TASK = ("MANUAL_TASK", "A manually scheduled task, and any under it, may move later, but not before its start.")
UNDATED_CONSTRAINT = ("CONSTRAINT_DROPPED", "A constraint has no date and was left out.")
RESOURCE_MISSING = ("RESOURCE_MISSING", "An assignment names no resource in the file; only its cost was kept.")
COST_FROM_RATES = ("COST_FROM_RATES", "An assignment has no stored cost, so it was priced at its rate.")
ASSIGNMENT_SPREAD = (
    "ASSIGNMENT_SPREAD",
    "An assignment follows a curve or covers part of its activity. It was spread evenly over all of it.",
)
SUMMARY_COST = (
    "COST_SPREAD",
    "A summary's own cost was shared among the tasks under it, by duration. It holds no resources.",
)
