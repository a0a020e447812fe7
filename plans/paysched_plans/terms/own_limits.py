"""Locks and a least float narrow an instance only to steer the search. This notes and undoes what they change."""

from google.protobuf.message import Message

from paysched.v1.instance_pb2 import Activity, Instance

LOCK_WEEKS_LABEL, LEAST_FLOAT_LABEL = "lock weeks", "least float days"
"""Say what an instance was narrowed by, since its fields do not."""
_DAYS = ("release_day", "deadline_day")
_OF_LOCKS = ("calendar_id", "continuous", "single_mode")


def note_days(activity: Activity) -> None:
    """Call before narrowing its release day or its deadline."""
    if not activity.HasField("own_limits"):
        activity.own_limits.SetInParent()
        _copy_optional(activity, activity.own_limits, *_DAYS)


def note_lock(activity: Activity) -> None:
    """Call before locking it."""
    note_days(activity)
    activity.own_limits.locked = True
    for name in _OF_LOCKS:
        setattr(activity.own_limits, name, getattr(activity, name))


def keep_only_modes(activity: Activity, mode_ids: set[str]) -> None:
    own = activity.own_limits
    if len(mode_ids) < len(activity.modes):
        if not own.modes:
            own.modes.extend(activity.modes)
            _copy_optional(activity, own, "value")
        for index in reversed([index for index, mode in enumerate(activity.modes) if mode.id not in mode_ids]):
            del activity.modes[index]


def restore(activity: Activity) -> None:
    own = activity.own_limits
    _copy_optional(own, activity, *_DAYS)
    for name in _OF_LOCKS if own.locked else ():
        setattr(activity, name, getattr(own, name))
    if own.modes:
        _copy_optional(own, activity, "value")
        del activity.modes[:]
        activity.modes.extend(own.modes)
    activity.ClearField("own_limits")


def drop_float_links(instance: Instance) -> None:
    for activity in instance.activities:
        links = activity.predecessors
        for index in reversed([index for index, link in enumerate(links) if link.keeps_float]):
            del links[index]


def as_planned(instance: Instance) -> Instance:
    """A copy without what locks and a least float added, or the instance itself if they added nothing."""
    labels = instance.labels.keys() & {LOCK_WEEKS_LABEL, LEAST_FLOAT_LABEL}
    if not labels and not any(
        activity.HasField("own_limits") or any(link.keeps_float for link in activity.predecessors)
        for activity in instance.activities
    ):
        return instance
    planned = Instance()
    planned.CopyFrom(instance)
    for label in labels:
        del planned.labels[label]
    drop_float_links(planned)
    for activity in planned.activities:
        if activity.HasField("own_limits"):
            restore(activity)
    added = _calendars_in_use(instance) - _calendars_in_use(planned)
    del planned.calendars[:]
    planned.calendars.extend(calendar for calendar in instance.calendars if calendar.id not in added)
    return planned


def _calendars_in_use(instance: Instance) -> set[str]:
    lags = (link.lag_calendar_id for activity in instance.activities for link in activity.predecessors)
    return {instance.calendar_id, *(activity.calendar_id for activity in instance.activities), *lags}


def _copy_optional(source: Message, target: Message, *names: str) -> None:
    for name in names:
        if source.HasField(name):
            setattr(target, name, getattr(source, name))
        else:
            target.ClearField(name)
