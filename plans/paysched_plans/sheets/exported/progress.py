"""How far each row of a program's table has got, and the date up to which that is known."""

from collections.abc import Sequence
from datetime import date, datetime

from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.plan import Draft
from paysched_plans.plans.project import Kind, Project, Task
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.entries import Entry
from paysched_plans.sheets.exported.moments import Placing
from paysched_plans.sheets.exported.stamps import dated
from paysched_plans.sheets.exported.weeks import Clock, Week, office_time
from paysched_plans.tables.cells import Percentage
from paysched_plans.tables.headings import Sheet
from paysched_plans.tables.lengths import HOURS_A_DAY
from paysched_plans.tables.mapping import advice

_INSTANT = 1e-6
"""Takes a position from the end of one working day to the beginning of the next."""


def shares_done(sheet: Sheet, faults: Faults, warnings: Warnings) -> list[float | None]:
    """Each row's % complete, from 0 to 1. A column of bare numbers that are all up to 1 has lost its % format."""
    cells = [row.given(columns.PERCENT_COMPLETE.key) for row in sheet.rows]
    percents: list[float | None] = [None] * len(cells)
    bare = []
    for index, cell in enumerate(cells):
        if cell:
            try:
                percents[index] = percent = float(cell.percent())
                if not 0 <= percent <= 100:
                    raise ValueError
            except ValueError:
                heading = sheet.headings[columns.PERCENT_COMPLETE.key].text
                message = f"{quoted(str(cell.value))} is not a percentage from 0 to 100. {advice(heading, 'Status')}"
                faults.add("BAD_VALUE", message, cell.place)
                continue
            if percent and not (isinstance(cell.value, Percentage) or "%" in cell.spelling()):
                bare.append(index)
    if bare and not sheet.has_field_names and all((percents[index] or 0) <= 1 for index in bare):
        message = "No % complete is above 1, so they were read as shares: 0.5 as 50%, and 1 as 100%."
        warnings.add("PERCENT_AS_SHARE", message, sheet.headings[columns.PERCENT_COMPLETE.key].place)
        for index in bare:
            percents[index] = 100 * (percents[index] or 0)
    return [None if percent is None else percent / 100 for percent in percents]


def set_shares(sheet: Sheet, entries: list[Entry], faults: Faults, warnings: Warnings) -> None:
    """From % complete or, in a table with no other sign of progress, from what remains of each duration."""
    is_told = any(entry.stage or entry.has_begun for entry in entries) or sheet.uses(columns.PERCENT_COMPLETE)
    for entry, share in zip(entries, shares_done(sheet, faults, warnings), strict=True):
        if not is_told and entry.length and entry.length.amount and entry.remaining:
            share = max(0, 1 - entry.remaining.days() / entry.length.days())
        entry.share_done = share or 0


def check_dated(entries: Sequence[Entry], faults: Faults) -> None:
    for entry in entries:
        if entry.has_begun and entry.kind is Kind.WORK and not (entry.start or (entry.finish and entry.length)):
            message = "Work that has begun needs a Start or an Actual start. Or map the column of progress to ignore."
            faults.add("REQUIRED", message, entry.row.place)


def set_actuals(task: Task, entry: Entry, placing: Placing, week: Week) -> None:
    """What is done was done without a break from the start, and what remains runs up to the finish."""
    if not (entry.has_begun and entry.is_activity):
        return
    if entry.is_milestone:
        task.actual_start = task.actual_finish = task.start
        return
    if placing.finish and not placing.start:
        placing.start = week.point_at(week.position(*placing.finish) - placing.days + _INSTANT, placing.finish[0])
    if not placing.start:
        return
    begun, near = week.position(*placing.start), placing.start[0]
    task.actual_start = task.start = office_time(*placing.start, is_start=True)
    is_stale = task.finish is not None and task.finish <= task.start
    if entry.is_done:
        ended = office_time(*week.point_at(begun + placing.days, near)) if is_stale or not task.finish else task.finish
        task.actual_finish = task.finish = ended
        return
    left = entry.remaining.days(week.hours) if entry.remaining else placing.days * (1 - entry.share_done)
    done = max(0, placing.days - left)
    task.remaining_hours = left * HOURS_A_DAY
    task.worked_until = office_time(*week.point_at(begun + done, near)) if done else task.start
    # Beside an Actual start, Finish may still be the date that was first planned.
    if is_stale or not placing.finish or (dated(entry.row, columns.ACTUAL_START) and not entry.remaining):
        soonest = office_time(*week.point_at(begun + done + left, near))
        task.finish = max(soonest, task.finish or soonest)
    if placing.finish:
        rest = week.position(*placing.finish) - left
        if entry.remaining or rest >= begun + done + 1:
            task.resume = office_time(*week.point_at(max(rest, begun) + _INSTANT, near), is_start=True)
            task.worked_until = min(task.worked_until, task.resume)


def report_late_starts(plan: Draft, tasks: dict[Entry, Task], warnings: Warnings) -> None:
    """Tells of the activities that `set_actuals` has ending after their Finish."""
    moved = [(e, t.finish.date()) for e, t in tasks.items() if e.finish and t.finish and t.finish.date() > e.finish.day]
    for entry, _ in moved:
        plan.adjusted = True
        warnings.add(
            "DATES_MOVED", "An activity began too late to end on its Finish. The baseline has it later.", entry.id
        )
    own = max((entry.finish.day for entry in tasks if entry.finish and entry.is_activity), default=date.max)
    if moved and (last := max(moved, key=lambda pair: pair[1]))[1] > own:
        message = f"The table ends on {own}, but {quoted(last[0].id)} began so late that it ends on {last[1]}."
        warnings.add("FINISH_MOVED", message)


def find_data_date(
    project: Project, placed: dict[Task, tuple[Entry, Placing, Week]], warnings: Warnings, *, is_certain: bool
) -> None:
    """P6 puts all that remains after its data date, so that is where the first of it begins.

    Unless it `is_certain` that P6 wrote the table, its work stays where it is if most actual dates lie after that.
    """
    tasks = [task for task, (entry, _, _) in placed.items() if entry.is_activity]
    actuals = [moment for task in tasks for moment in (task.actual_start, task.actual_finish) if moment]
    resumptions = [moment for task in tasks if not task.actual_finish and (moment := _goes_on(task, placed[task][0]))]
    now = project.data_date or min(resumptions, default=None)
    if not (actuals and now):
        return
    if not project.data_date:
        if not is_certain and 2 * sum(moment.date() <= now.date() for moment in actuals) < len(actuals):
            return
        message = f"The table has no data date. {now:%Y-%m-%d} was assumed, where the work that remains begins."
        warnings.add("DATA_DATE_ASSUMED", message)
    project.data_date, project.leaves_unfinished_work = now, False
    for task in tasks:
        # What is reported on the data date itself has happened by it.
        task.actual_start, task.actual_finish = (
            min(moment, now) if moment and moment.date() == now.date() else moment
            for moment in (task.actual_start, task.actual_finish)
        )
    for task in (task for task in tasks if task.actual_start and not task.actual_finish):
        entry, placing, week = placed[task]
        task.worked_until = None
        if placing.finish and not entry.remaining:
            left = week.position(*placing.finish) - week.position(now.date(), Clock().part(now.hour * 60 + now.minute))
            task.remaining_hours, task.resume = left * HOURS_A_DAY if left > 0 else task.remaining_hours, None


def _goes_on(task: Task, entry: Entry) -> datetime | None:
    """The last moment at which what is left of it can begin."""
    if not task.actual_start:
        return task.start
    if entry.remaining:
        return task.resume if entry.remaining.amount else None
    return office_time(task.finish.date(), 0) if task.finish else None
