"""Short ways to write small instances and schedules by hand."""

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule


def task(name, days, *after, uses=None, cost=0, **fields):
    """An activity with one mode, "only". Each of `after` is a predecessor's id or a whole link."""
    mode = {"id": "only", "rate": 1, "uses": uses or {}, "daily_cost": cost}
    links = [{"activity_id": link} if isinstance(link, str) else link for link in after]
    return {"id": name, "work": days, "modes": [mode] if days else [], "predecessors": links, **fields}


def project(*activities, deadline_day=20, **fields):
    return Instance(activities=activities, deadline_day=deadline_day, **fields)


def plan(**activities):
    """By id, a milestone's day, or a list of (first day, last day) or (first day, last day, mode id)."""
    schedule = Schedule()
    for name, spans in activities.items():
        entry = schedule.activities.add(activity_id=name)
        if isinstance(spans, int):
            entry.finish_day = spans
            continue
        for first, last, *mode in spans:
            entry.segments.add(first_day=first, last_day=last, mode_id=mode[0] if mode else "only")
    return schedule


FIVE_DAY_WEEK = {
    "start_date": "2027-03-01",  # A Monday.
    "calendar_id": "week",
    "calendars": [{"id": "week", "rest_days": ["WEEKDAY_SATURDAY", "WEEKDAY_SUNDAY"]}],
}
