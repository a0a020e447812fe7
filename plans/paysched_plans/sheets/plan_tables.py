"""An instance, and its own dates, as the tables of a workbook. Reading them gives the same instance back."""

from collections.abc import Container, Iterator, Mapping, Sequence

from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.sheets import layout
from paysched_plans.sheets.baseline import Baseline, planned_dates
from paysched_plans.sheets.links import write_links
from paysched_plans.sheets.pairs import write_labels, write_uses
from paysched_plans.sheets.site import site_rows
from paysched_plans.sheets.spells import spell_rows
from paysched_plans.tables.cells import Value
from paysched_plans.tables.columns import is_used, row_of
from paysched_plans.tables.grid import Table
from paysched_plans.tables.quoting import protect
from paysched_plans.terms import keys
from paysched_plans.terms.reading import TERMS_SHEET, term_rows
from paysched_solver.model.money import fixed_values

_NONE = "none"
_FIRST_FEW = 50
_OTHER_FIELDS = [column for column in layout.ACTIVITY_FIELDS if column not in keys.RUN_FLAGS]
_RARE_COLUMNS = {layout.CREW_NAME.key, layout.LABELS.key}


class _CrewCells(dict[bytes, dict[str, Value]]):
    """The cells of each mode, by its bytes. Many activities have the same crews."""

    def __missing__(self, serialized: bytes) -> dict[str, Value]:
        mode = Mode.FromString(serialized)
        self[serialized] = row_of(mode, layout.MODE_FIELDS, "") | {layout.USES.key: write_uses(mode.uses)}
        return self[serialized]


def plan_rows(instance: Instance, baseline: Schedule | None) -> dict[str, list[dict[str, Value]]]:
    """The rows of each sheet. The baseline is `completed`."""
    irregular = Baseline(instance).irregular(baseline) if baseline else []
    return site_rows(instance) | {
        layout.ACTIVITIES: activity_rows(instance, baseline),
        TERMS_SHEET: term_rows(layout.TERMS, stated_terms(instance)),
        layout.PROGRESS: list(spell_rows(instance, instance.progress.activities)),
        layout.PLANNED_DAYS: list(spell_rows(instance, irregular)),
    }


def to_tables(rows: Mapping[str, Sequence[Mapping[str, Value]]]) -> list[Table]:
    """Every sheet that a planner may want to fill in, less the rare columns that are empty."""
    tables = []
    for title, columns in layout.SHEETS.items():
        given = rows.get(title, [])
        rare = _RARE_COLUMNS | ({layout.START.key, layout.FINISH.key} if columns is layout.SPELL_COLUMNS else set())
        if given or title != layout.PLANNED_DAYS:
            tables.append(Table(title, [c for c in columns if c.key not in rare or is_used(c, given)], given))
    return tables


def activity_rows(
    instance: Instance, baseline: Schedule | None, elapsed_ids: Container[str] = ()
) -> list[dict[str, Value]]:
    """The baseline is `completed`. The calendars of `elapsed_ids` are not named: their days are written as elapsed."""
    ids, rows, crews = {activity.id for activity in instance.activities}, [], _CrewCells()
    entries = {entry.activity_id: entry for entry in (baseline.activities if baseline else ())}
    for activity in instance.activities:
        first, *others = _rows_of(activity, ids, instance.start_date, elapsed_ids, crews)
        if entry := entries.get(activity.id):
            first |= planned_dates(activity, entry, instance.start_date)
        rows += [first, *others]
    return rows


def _rows_of(
    activity: Activity, ids: set[str], start_date: str, elapsed_ids: Container[str], crews: _CrewCells
) -> Iterator[dict[str, Value]]:
    own = row_of(activity, _OTHER_FIELDS, start_date)
    # Left blank, work is done in one go by one crew, and a milestone has neither flag.
    for flag in keys.RUN_FLAGS:
        if (is_set := getattr(activity, flag.path)) != bool(activity.work):
            own[flag.key] = flag.unit.write(is_set, "")
    if activity.labels:
        labels = dict(activity.labels)
        own |= {c.key: protect(labels.pop(c.key)) for c in layout.LABEL_COLUMNS if labels.get(c.key)}
        own[layout.LABELS.key] = write_labels(labels)
    own[layout.PREDECESSORS.key] = write_links(activity, ids, elapsed_ids)
    is_elapsed = activity.calendar_id in elapsed_ids
    own[layout.CALENDAR.key] = "" if is_elapsed else protect(activity.calendar_id)
    if not activity.work:
        yield own | {layout.DURATION.key: 0}
    modes = activity.modes[:]
    durations = _durations(activity.work, modes)
    if durations:
        del own[layout.QUANTITY.key]
    for index, mode in enumerate(modes):
        row = dict(crews[mode.SerializeToString()])
        if mode.id == layout.FIRST_CREW and not index:
            del row[layout.CREW.key]
        if durations:
            row |= {
                layout.OUTPUT.key: None,
                layout.DURATION.key: f"{durations[index]}ed" if is_elapsed else durations[index],
            }
        yield ({layout.ID.key: own[layout.ID.key]} if index else own) | row


def _durations(work: float, modes: list[Mode]) -> list[int]:
    """Each mode's whole days, if the work and the rates follow exactly from them; otherwise none."""
    if not modes or round(work / modes[0].rate) != work:
        return []
    durations = [round(work / mode.rate) for mode in modes]
    exact = all(days and work / days == mode.rate for days, mode in zip(durations, modes, strict=True))
    return durations if exact else []


def _has_values(instance: Instance) -> bool:
    """The first few activities nearly always tell, and pricing them all is slow."""
    first = Instance(
        activities=instance.activities[:_FIRST_FEW], resources=instance.resources, contract=instance.contract
    )
    return any(fixed_values(first)) or any(fixed_values(instance))


def stated_terms(instance: Instance) -> dict[str, Value]:
    """A term that would otherwise take a default is written even when it is not set."""
    columns = [column for column in keys.OF_INSTANCE if column is not keys.DAYS_OFF]
    terms = {
        c.key: c.write(instance, instance.start_date) for c in columns if c.is_set(instance) or c.key in keys.DEFAULTS
    }
    terms = {key: _NONE if value is None else value for key, value in terms.items()}
    if instance.start_date:
        terms[layout.PROJECT_CALENDAR.key] = protect(instance.calendar_id) or _NONE
    if instance.HasField("progress"):
        terms[layout.STATUS_DATE.key] = layout.STATUS_DATE.write(instance, instance.start_date)
    if not _has_values(instance):
        terms[keys.VALUE_PER_DAY.key] = _NONE
    return terms | {layout.LABELS.key: write_labels(instance.labels)}
