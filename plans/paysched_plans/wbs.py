"""How an activity's place in the work breakdown structure is written in its labels."""

WBS_LABEL, WBS_SEPARATOR = "wbs", " / "
MAX_WBS_LEVELS = 50
"""As many as P6 allows. Deeper headings are left out of an activity's label."""
