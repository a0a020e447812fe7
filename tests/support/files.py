"""Short ways to read and write plans' files in tests."""

import io

import openpyxl
import pytest

from paysched.v1.plan_service_pb2 import ExportPlanRequest, File, ImportPlanRequest, PlanSource
from paysched_plans.exporting import export_plan
from paysched_plans.importing import import_plan
from paysched_plans.protojson import to_json
from paysched_solver.model import InvalidInputError, PlainInstance
from paysched_solver.model.calendars import date_text
from paysched_solver.model.money import estimates


def read(content, name="", terms="", terms_name="terms.toml", **options):
    """Imports bytes, text, or an instance by way of its JSON. The options are further fields of the source."""
    source = PlanSource(
        file=File(name=name, content=_bytes(content)),
        terms=File(name=terms_name if terms else "", content=_bytes(terms)),
        **options,
    )
    return import_plan(ImportPlanRequest(source=source))


def faults(*arguments, **options):
    """What `read` refuses, as the message for each place."""
    with pytest.raises(InvalidInputError) as refused:
        read(*arguments, **options)
    return {fault.field: fault.message for fault in refused.value.faults}


def write(instance, name, **fields):
    return export_plan(ExportPlanRequest(instance=instance, name=name, **fields)).file.content


def dates(response):
    """By activity, its first and last date in the baseline, as "03-01 03-05"."""
    return {
        entry.activity_id: " ".join(
            date_text(response.instance, day)[5:] for day in (entry.start_day, entry.finish_day)
        )
        for entry in response.baseline_schedule.activities
    }


def links(response):
    """Each as "A>B SS+2"."""
    types = ("FS", "FS", "SS", "FF", "SF")
    return [
        f"{link.activity_id}>{activity.id} {types[link.type]}{link.lag_days:+}".removesuffix("+0")
        for activity in response.instance.activities
        for link in activity.predecessors
    ]


def costs(response):
    plain = PlainInstance(response.instance)
    return {key: round(cost, 2) for key, cost in zip(plain.ids, estimates(plain).tolist(), strict=True)}


def warning(response, code):
    return " ".join(f"{one.message} {one.field}" for one in response.warnings if one.code == code)


def codes(response):
    return {warning.code for warning in response.warnings}


def workbook(**sheets):
    """An .xlsx file from rows of values. A pair of a value and a number format makes a formatted cell."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column)
                cell.value, cell.number_format = value if isinstance(value, tuple) else (value, "General")
                if hasattr(value, "isoformat"):
                    cell.number_format = "dd/mm/yyyy"
    return saved(book)


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _bytes(content):
    if isinstance(content, bytes):
        return content
    return (content if isinstance(content, str) else to_json(content)).encode()
