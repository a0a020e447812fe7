"""`paysched convert`."""

from pathlib import Path
from typing import Annotated

import typer

from paysched_service.cli.plans import PlanFile

Target = Annotated[
    Path,
    typer.Option(metavar="FILE", help="The file to write. The extension picks the format: json, xlsx, csv, xml, xer."),
]


def convert(file: PlanFile, out: Target) -> None:
    """Write a plan in another format, without solving it."""
    plan = file.load()
    plan.check_export(out, file.paths, with_result=False)
    plan.export(None, out)
