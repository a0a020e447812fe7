"""The crew notes of an XER, which are a user-defined field of its activities."""

from paysched_plans.plans.crew_note import NOTE_FIELD, CrewNote
from paysched_plans.plans.xer.tables import Row, Tables


def read_crew_notes(tables: Tables) -> dict[str, CrewNote]:
    """By `task_id`."""
    return {key: note for key, row in _rows(tables).items() if (note := CrewNote.parse(row.text("udf_text")))}


def write_crew_notes(tables: Tables, notes: list[tuple[Row, CrewNote]]) -> None:
    """Each note is for the activity of its row."""
    if not notes:
        return
    field, rows = _field(tables), _rows(tables)
    if not field:
        field = tables.unused_key("UDFTYPE", "udf_type_id")
        names = {"udf_type_name": f"user_field_{field}", "udf_type_label": NOTE_FIELD}
        tables.add(
            "UDFTYPE", udf_type_id=field, table_name="TASK", **names, logical_data_type="FT_TEXT", super_flag="N"
        )
    for task, note in notes:
        if row := rows.get(task.text("task_id")):
            tables.put(row, udf_text=note.text())
        else:
            owner = {"fk_id": task.text("task_id"), "proj_id": task.text("proj_id")}
            tables.add("UDFVALUE", udf_type_id=field, **owner, udf_text=note.text())


def _field(tables: Tables) -> str:
    fields = (
        row for row in tables["UDFTYPE"] if (row.text("table_name"), row.text("udf_type_label")) == ("TASK", NOTE_FIELD)
    )
    return next((row.text("udf_type_id") for row in fields), "")


def _rows(tables: Tables) -> dict[str, Row]:
    field = _field(tables)
    return {row.text("fk_id"): row for row in tables["UDFVALUE"] if row.text("udf_type_id") == field} if field else {}
