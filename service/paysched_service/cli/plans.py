"""Opening the user's plan under their terms, and saving what comes of it."""

import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import paysched_plans
from paysched.v1.advice_pb2 import Advice
from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans import kinds
from paysched_plans.api import read_source
from paysched_plans.disk import valid_text
from paysched_plans.exporting import check_export
from paysched_plans.field_paths import plain_warning
from paysched_plans.messages import read_schedule
from paysched_plans.protojson import to_json
from paysched_service.cli.errors import CommandError, blaming
from paysched_service.cli.files import check_output, read_input, writing
from paysched_service.cli.notices import print_terms, print_warnings
from paysched_service.cli.terminal import note
from paysched_solver.model import InvalidInputError


@dataclass(frozen=True)
class LoadedPlan:
    """A valid plan, with how the command line warns about it and saves it."""

    imported: paysched_plans.Plan
    shows_paths: bool
    """Whether the user wrote it as JSON, and so knows its fields."""

    @property
    def source(self) -> PlanSource:
        return self.imported.source

    @property
    def provenance(self) -> Provenance:
        return self.imported.provenance or Provenance()

    @property
    def instance(self) -> Instance:
        return self.imported.instance

    @property
    def own_dates(self) -> Schedule | None:
        return self.imported.baseline_schedule

    def check_export(
        self, out: Path, inputs: Iterable[Path], *, with_result: bool = True, with_advice: bool = False
    ) -> None:
        """Refuses now, before a long solve, an output that could not be written afterwards."""
        with blaming(out):
            check_export(valid_text(out.name), self.source, with_result=with_result, with_advice=with_advice)
        check_output(out, inputs)

    def export(self, result: Result | None, out: Path, advice: Advice | None = None) -> None:
        """Saves the result or the advice, or else the plan itself, in the format of the extension."""
        try:
            with blaming(out, shows_paths=self.shows_paths), writing(out):
                warnings = paysched_plans.write(out, self.imported, result, advice=advice)
        except BaseException as error:
            if isinstance(error, CommandError) and any(fault.code == "NO_SCHEDULE" for fault in error.faults):
                note(f"There is no schedule to save as {out}")
                return
            if result is not None:
                _rescue(result)
            raise
        print_warnings(warnings)
        note(f"Saved {out}")

    def unseen(self, warnings: Iterable[Finding]) -> list[Finding]:
        """Those of the warnings that reading the plan did not already give."""
        seen = [*self.imported.warnings, *self.provenance.caveats]
        return [warning for warning in warnings if warning not in seen]

    def warn(self, warnings: Iterable[Finding]) -> None:
        """Prints those that are unseen, but for the headlines, which go with the answer."""
        news = [warning for warning in self.unseen(warnings) if not warning.headline]
        print_warnings(news if self.shows_paths else map(plain_warning, news))


@dataclass(frozen=True)
class PlanFile:
    """The arguments that name a plan."""

    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="The plan: JSON, Excel, CSV, P6, Microsoft Project or PSPLIB.")
    ]
    terms: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The contract and other terms, as TOML or a sheet.")
    ] = None
    project: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which project, if the file has several. Default: the largest.")
    ] = None
    code_page: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The code page of a file that is not Unicode, such as 936. Default: guessed."
        ),
    ] = None
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="HEADING=COLUMN",
            help='What a table\'s heading means, such as Predecessors, or "ignore". Repeatable.',
        ),
    ] = None
    more_terms: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Terms to lay over --terms, such as an option from `advise`.")
    ] = None

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.file, self.terms, self.more_terms) if path]

    def source(self) -> PlanSource:
        return PlanSource(
            file=_file(self.file),
            terms=_file(self.terms) if self.terms else None,
            more_terms=_file(self.more_terms) if self.more_terms else None,
            project=valid_text(self.project or ""),
            code_page=valid_text(self.code_page or ""),
            columns=dict(map(_column, self.column or [])),
        )

    def load(self) -> LoadedPlan:
        """Reads the plan, and tells the user what was assumed on the way."""
        source = self.source()
        shows_paths = is_json(source.file)
        with blaming(" with ".join(map(str, self.paths)), shows_paths=shows_paths):
            imported = read_source(source)
        print_warnings(imported.warnings)
        print_terms(imported.terms)
        return LoadedPlan(imported, shows_paths)


def is_json(file: File) -> bool:
    with suppress(InvalidInputError):
        return kinds.kind_to_read(file) is kinds.JSON
    return False


def load_schedule(path: Path) -> Schedule:
    """The schedule in a file that holds a Result, a Job or a bare Schedule."""
    with blaming(path):
        return read_schedule(read_input(path))


def _rescue(result: Result) -> None:
    """A search may have taken hours, so its result outlives a full disk, a Ctrl-C or a format that cannot hold it."""
    with suppress(OSError):
        with tempfile.NamedTemporaryFile(prefix="paysched-result-", suffix=".json", delete=False) as file:
            file.write(to_json(result).encode())
        note(f"The result is kept in {file.name}", "yellow")


def _column(assignment: str) -> tuple[str, str]:
    """A heading may hold an equals sign; no column's name does."""
    heading, _, column = (part.strip() for part in valid_text(assignment).rpartition("="))
    if not (heading and column):
        raise CommandError(f"--column takes HEADING=COLUMN, not {assignment!r}")
    return heading, column


def _file(path: Path) -> File:
    return File(name=valid_text(path.name), content=read_input(path))
