"""The table of commands, and the program's entry point."""

import io
import os
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Annotated

import typer

from paysched_service.cli import jobs
from paysched_service.cli.advise import advise
from paysched_service.cli.compare_terms import compare_terms
from paysched_service.cli.convert import convert
from paysched_service.cli.demo import demo
from paysched_service.cli.errors import exit_on_error
from paysched_service.cli.evaluate import evaluate
from paysched_service.cli.frontier import frontier
from paysched_service.cli.generate import generate
from paysched_service.cli.options import with_groups
from paysched_service.cli.serve import serve, worker
from paysched_service.cli.solve import solve
from paysched_service.cli.study import study
from paysched_service.cli.template import template
from paysched_service.cli.terminal import say
from paysched_service.cli.validate import validate

Commands = dict[str, Callable[..., None]]

# By the heading under which `--help` lists them.
COMMANDS: dict[str, Commands] = {
    "Plans": {
        "demo": demo,
        "solve": solve,
        "advise": advise,
        "frontier": frontier,
        "compare-terms": compare_terms,
        "evaluate": evaluate,
        "validate": validate,
        "convert": convert,
        "template": template,
    },
    "Service": {
        "serve": serve,
        "worker": worker,
    },
    "Research": {
        "generate": generate,
        "study": study,
    },
}
# Commands with subcommands, listed under "Service": the name, then its help and its table.
GROUPS: dict[str, tuple[str, Commands]] = {
    "jobs": ("Solves that a server keeps, so that nobody has to wait for them.", jobs.COMMANDS),
}


def main(arguments: Sequence[str] | None = None) -> None:
    """Runs one command and exits: with 0 if done, 1 for no schedule, 2 for bad input, 3 if the service failed."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A name that the terminal's code page lacks must not cost the user their result.
            stream.reconfigure(errors="backslashreplace")
    # gRPC would otherwise log each failed handshake, before the error that explains it.
    os.environ.setdefault("GRPC_VERBOSITY", "ERROR")
    with exit_on_error():
        _build()(arguments, prog_name="paysched")


def _build() -> typer.Typer:
    app = _group("Find the project schedule with the highest net present value. Try `paysched demo` first.")
    app.callback()(_root)
    for heading, commands in COMMANDS.items():
        _add(app, commands, heading)
    for name, (description, commands) in GROUPS.items():
        group = _group(description)
        _add(group, commands)
        app.add_typer(group, name=name, rich_help_panel="Service")
    return app


def _group(description: str) -> typer.Typer:
    return typer.Typer(
        help=description,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )


def _add(app: typer.Typer, commands: Commands, heading: str | None = None) -> None:
    for name, command in commands.items():
        app.command(name, rich_help_panel=heading)(with_groups(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"paysched {version('paysched')}")
        raise typer.Exit


def _root(
    _: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_print_version)] = False,
) -> None:
    """Holds the options that come before any command."""
