"""How an activity's place in the work breakdown structure is written in its labels."""

WBS_LABEL, WBS_SEPARATOR = "wbs", " / "
