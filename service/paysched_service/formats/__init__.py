"""Planners' files, in and out. Bytes in, bytes out.

Bad input raises `InvalidInputError`, whose faults name the line, cell or field.
"""

from paysched_service.formats.exporting import check_export, export_plan
from paysched_service.formats.importing import import_plan
from paysched_service.formats.messages import read_schedule
from paysched_service.formats.protojson import parse_json, to_json
from paysched_service.formats.templates import template

__all__ = ["check_export", "export_plan", "import_plan", "parse_json", "read_schedule", "template", "to_json"]
