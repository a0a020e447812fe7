"""`paysched template`."""

from pathlib import Path
from typing import Annotated

import typer

from paysched_plans import templates
from paysched_service.cli.errors import CommandError
from paysched_service.cli.files import check_output, write_output
from paysched_service.cli.terminal import note

Target = Annotated[
    Path, typer.Argument(metavar="FILE", help="The file to create: .xlsx or .csv for a plan, .toml for terms.")
]
ForTerms = Annotated[bool, typer.Option("--terms", help="Make the .xlsx or .csv a terms file instead of a plan.")]


def template(file: Target = Path("plan.xlsx"), terms: ForTerms = False) -> None:
    """Create a plan or a terms file to fill in."""
    content = templates.template(file.name, terms=terms)
    check_output(file)
    if file.exists():
        raise CommandError(f"cannot write {file}: it exists, and may hold your work; choose another name")
    write_output(file, content)
    usage = f"PLAN --terms {file}" if terms or file.suffix.lower() == ".toml" else str(file)
    note(f"Wrote {file}. Fill it in, then run: paysched solve {usage}")
