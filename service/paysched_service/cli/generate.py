"""`paysched generate`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import paysched_plans
from paysched.v1.instance_pb2 import Instance
from paysched_service.cli.errors import CommandError, blaming
from paysched_service.cli.files import check_output, writing
from paysched_service.cli.notices import print_warnings
from paysched_service.cli.terminal import note, print_json
from paysched_solver import generator
from paysched_solver.generator import Recipe, Size, Terms
from paysched_solver.model import limits, validate


def _number(low: float, high: float, description: str) -> Any:
    return typer.Option(min=low, max=high, metavar="N", help=description, rich_help_panel="Project")


def _switch(flag: str, description: str) -> Any:
    return typer.Option(flag, help=description, rich_help_panel="Project")


@dataclass(frozen=True)
class Shape:
    """The options that describe one project."""

    activities: Annotated[int, _number(1, limits.MAX_ACTIVITIES, "How many activities.")] = Recipe.activities
    seed: Annotated[int, _number(0, 2**32, "Another seed gives another project.")] = Recipe.seed
    modes: Annotated[int, _number(1, 10, "Crews to choose from, for each activity.")] = Recipe.modes
    resources: Annotated[int, _number(1, limits.MAX_RESOURCES, "How many resources.")] = Recipe.resources
    density: Annotated[float, _number(0, 20, "Links for each activity, on average.")] = Recipe.density
    tightness: Annotated[float, _number(0, 1, "How scarce the resources are.")] = Recipe.tightness
    duration: Annotated[int, _number(1, 365, "Mean days of an activity in its smallest crew.")] = Recipe.duration
    calendars: Annotated[bool, _switch("--calendars", "Five- and six-day weeks, and holidays.")] = False
    mixed_links: Annotated[bool, _switch("--mixed-links", "All four link types, with lags.")] = False
    fractional: Annotated[bool, _switch("--fractional", "Units and rates that are not whole.")] = False


def generate(
    shape: Shape,
    contract: Annotated[Terms, typer.Option(help="The terms of payment.", case_sensitive=False)] = Terms.SIMPLE,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save as json, xlsx, csv or xml.")] = None,
    standard: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Save the study's 108 projects.")] = None,
) -> None:
    """Make up a project that has a legal schedule, and print it as JSON.

    The same options always give the same project.
    """
    if standard:
        if out or shape != Shape():
            raise CommandError("--standard takes no other option but --contract")
        _save_standard_set(standard, contract)
        return
    if out:
        check_output(out)
    instance = generator.generate(Recipe(**asdict(shape), terms=contract))
    if faults := validate(instance):
        raise CommandError("these options give a project that is too large", faults=faults[:1])
    if out:
        _save(instance, out)
        note(f"Saved {out}")
    else:
        print_json(instance)


def make_folder(folder: Path) -> None:
    """Makes sure that a folder exists."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CommandError(f"cannot make the folder {folder}: {error.strerror}") from error


def _save(instance: Instance, path: Path) -> None:
    with blaming(path), writing(path):
        warnings = paysched_plans.write(path, instance)
    print_warnings(warnings)


def _save_standard_set(folder: Path, terms: Terms) -> None:
    make_folder(folder)
    recipes = {name: recipe for size in Size for name, recipe in generator.standard_set(size, terms).items()}
    for name, recipe in recipes.items():
        instance = generator.generate(recipe)
        instance.name = name
        _save(instance, folder / f"{name}.json")
    note(f"Saved {len(recipes)} projects in {folder}")
