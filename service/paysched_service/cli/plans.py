"""Opening the user's plan under their terms, and saving what comes of it."""

import os
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest, File, ImportPlanRequest, ImportPlanResponse, PlanSource
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched_service import formats
from paysched_service.cli.errors import CommandError, blaming
from paysched_service.cli.files import check_output, read_input, write_output
from paysched_service.cli.notices import print_terms, print_warnings
from paysched_service.cli.terminal import note


@dataclass(frozen=True)
class Plan:
    """A plan that has been read and found valid."""

    source: PlanSource
    imported: ImportPlanResponse

    @property
    def instance(self) -> Instance:
        return self.imported.instance

    @property
    def own_dates(self) -> Schedule | None:
        return self.imported.baseline_schedule if self.imported.HasField("baseline_schedule") else None

    def check_export(self, out: Path, inputs: Iterable[Path], *, with_result: bool = True) -> None:
        """Refuses now, before a long solve, an output that could not be written afterwards."""
        with blaming(out):
            formats.check_export(_unicode(out.name), self.source, with_result=with_result)
        check_output(out, inputs)

    def export(self, result: Result | None, out: Path) -> None:
        """Saves the result, or else the plan itself, in the format of the extension."""
        request = ExportPlanRequest(
            name=_unicode(out.name),
            instance=self.instance,
            result=result,
            source=self.source,
            baseline_schedule=self.own_dates,
        )
        try:
            with blaming(out):
                exported = formats.export_plan(request)
            write_output(out, exported.file.content)
        except BaseException as error:
            if isinstance(error, CommandError) and any(fault.code == "NO_SCHEDULE" for fault in error.faults):
                note(f"There is no schedule to save as {out}")
                return
            if result is not None:
                _rescue(result)
            raise
        print_warnings(exported.warnings)
        note(f"Saved {out}")

    def unseen(self, warnings: Iterable[Finding]) -> list[Finding]:
        """Those of the warnings that reading the plan did not already give."""
        return [warning for warning in warnings if warning not in self.imported.warnings]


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

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.file, self.terms) if path]

    def source(self) -> PlanSource:
        return PlanSource(
            file=_file(self.file), terms=_file(self.terms) if self.terms else None, project=_unicode(self.project or "")
        )

    def load(self) -> Plan:
        """Reads the plan, and tells the user what was assumed on the way."""
        source = self.source()
        with blaming(" with ".join(map(str, self.paths))):
            imported = formats.import_plan(ImportPlanRequest(source=source))
        print_warnings(imported.warnings)
        print_terms(imported.terms)
        return Plan(source, imported)


def load_schedule(path: Path) -> Schedule:
    """The schedule in a file that holds a Result, a Job or a bare Schedule."""
    with blaming(path):
        return formats.read_schedule(read_input(path))


def _rescue(result: Result) -> None:
    """A search may have taken hours, so its result outlives a full disk, a Ctrl-C or a format that cannot hold it."""
    with suppress(OSError):
        with tempfile.NamedTemporaryFile(prefix="paysched-result-", suffix=".json", delete=False) as file:
            file.write(formats.to_json(result).encode())
        note(f"The result is kept in {file.name}", "yellow")


def _file(path: Path) -> File:
    return File(name=_unicode(path.name), content=read_input(path))


def _unicode(argument: str) -> str:
    """A file's name need not be valid UTF-8, but a protobuf string must."""
    return os.fsencode(argument).decode(errors="replace")
