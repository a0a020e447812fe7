"""Checks a whole instance."""

import numpy as np

from paysched.v1.instance_pb2 import Instance
from paysched_solver.model.capacity import lacking_resource
from paysched_solver.model.columns import where
from paysched_solver.model.plain import AnyInstance, PlainInstance, plain_instance
from paysched_solver.model.validation.activities import check_activities
from paysched_solver.model.validation.contract import check_contract
from paysched_solver.model.validation.faults import Faults
from paysched_solver.model.validation.schedules import check_progress
from paysched_solver.model.validation.site import check_calendar, check_resource
from paysched_solver.model.validation.size import check_counts, check_worked_days
from paysched_solver.model.wording import figure, quoted
from paysched_solver.model.work import share_left_after, spans_of

_WORK_FIELDS = ("id", "work", "modes")


def check_instance(faults: Faults, path: str, instance: AnyInstance) -> None:
    plain = plain_instance(instance)
    instance = plain.instance
    if not check_counts(faults, path, plain):
        return
    before = len(faults.found)
    faults.check_fields(path, instance, required=("deadline_day", "activities"))
    faults.check_ids(f"{path}resources", [resource.id for resource in instance.resources])
    for index, resource in enumerate(instance.resources):
        check_resource(faults, f"{path}resources[{index}].", resource)
    check_progress(faults, f"{path}progress.", plain)
    capacities_are_known = all(fault.field.endswith(("_cost", "total_limit")) for fault in faults.found[before:])
    _check_dates(faults, path, instance)
    check_contract(faults, f"{path}contract.", instance.contract)
    faults.check_fields(f"{path}employer.", instance.employer)
    check_activities(faults, path, plain)
    if len(faults.found) == before:
        check_worked_days(faults, path, plain)
    if capacities_are_known:
        _check_some_mode_fits(faults, path, plain)


def _check_dates(faults: Faults, path: str, instance: Instance) -> None:
    if instance.start_date:
        faults.check_date(f"{path}start_date", instance.start_date)
    elif instance.calendars or instance.contract.bill_at_month_end:
        faults.add("REQUIRED", f"{path}start_date", "is required with calendars or month-end billing")
    calendar_ids = faults.check_ids(f"{path}calendars", [calendar.id for calendar in instance.calendars])
    if instance.calendar_id:
        faults.check_known(f"{path}calendar_id", instance.calendar_id, calendar_ids, "calendar")
    for index, calendar in enumerate(instance.calendars):
        check_calendar(faults, f"{path}calendars[{index}].", calendar)


def _check_some_mode_fits(faults: Faults, path: str, plain: PlainInstance) -> None:
    peaks, modes = plain.peaks, plain.modes
    progress = {entry.activity_id: entry for entry in plain.instance.progress.activities}
    faulty = [fault.field for fault in faults.found]
    usable = np.bincount(modes.owners[plain.usable], minlength=len(plain.activities))
    for index in where((modes.counts > 0) & (usable == 0)):
        activity = plain.activities.messages[index]
        if any(field.startswith(f"{path}activities[{index}].{name}") for field in faulty for name in _WORK_FIELDS):
            continue
        if share_left_after(activity, spans_of(progress[activity.id]) if activity.id in progress else []):
            mode = activity.modes[0]
            key = lacking_resource(mode, peaks)
            message = (
                f"no crew of {quoted(activity.id)} can ever fit: {quoted(mode.id)} needs {figure(mode.uses[key])} of "
                f"{quoted(key)}, and there are never more than {figure(peaks[key])}"
            )
            faults.add("NO_USABLE_MODE", f"{path}activities[{index}].modes", message)
