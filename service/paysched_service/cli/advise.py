"""`paysched advise`."""

import threading
import time
from pathlib import Path
from typing import Annotated, Any

import typer

import paysched_plans
from paysched.v1.advice_pb2 import PARTY_BANK, PARTY_EMPLOYER, Advice, AdviceOption, ScheduleFigures
from paysched.v1.result_pb2 import STOP_REASON_REQUESTED, STOP_REASON_TIME_LIMIT
from paysched.v1.settings_pb2 import Settings
from paysched_plans.advice import with_default_limit
from paysched_service.cli.connection import Connection
from paysched_service.cli.errors import NO_SCHEDULE, refused_as
from paysched_service.cli.interrupt import stop_on_interrupt
from paysched_service.cli.notices import print_headlines
from paysched_service.cli.options import Json
from paysched_service.cli.plans import LoadedPlan, PlanFile
from paysched_service.cli.progress import SolveProgress, warm_up
from paysched_service.cli.search import Changes, Search
from paysched_service.cli.solve import follow
from paysched_service.cli.summary import print_violations
from paysched_service.cli.terminal import print_json, say, table
from paysched_service.cli.wording import money, shift_text
from paysched_solver import stopping

_PARTIES = {PARTY_EMPLOYER: "the employer", PARTY_BANK: "the bank"}
_ENDINGS = {
    STOP_REASON_TIME_LIMIT: "Time ran out before all was looked at. A longer --time-limit gives the rest.",
    STOP_REASON_REQUESTED: "It was stopped early, so a gain may be further from what a solve finds.",
}


def _option(metavar: str, description: str) -> Any:
    return typer.Option(metavar=metavar, help=description, rich_help_panel="Search")


def advise(
    file: PlanFile,
    changes: Changes,
    connection: Connection,
    time_limit: Annotated[float | None, _option("SECONDS", "For all of it, reading too. Default: 25.")] = None,
    seed: Annotated[int | None, _option("N", "Seed for the random choices. Default: 0.")] = None,
    threads: Annotated[int | None, _option("N", "Default: the cores available, up to 8.")] = None,
    max_evaluations: Annotated[int | None, _option("N", "For each solve: the same advice each run.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the advice as a report (.html).")] = None,
    as_json: Json = False,
) -> None:
    """Show where the money is: what each option that your terms do not allow yet would gain.

    Nothing is applied. Ctrl-C ends it and keeps the options priced so far.
    """
    search = Search(time_limit=time_limit, seed=seed, threads=threads, max_evaluations=max_evaluations)
    settings = with_default_limit(search.settings(changes))
    began = time.monotonic()
    plan = file.load()
    if out:
        plan.check_export(out, file.paths, with_result=False, with_advice=True)
    if settings.HasField("time_limit_seconds"):
        settings.time_limit_seconds -= min(time.monotonic() - began, settings.time_limit_seconds / 2)
    with refused_as(shows_paths=plan.shows_paths):
        advice = _advice(plan, settings, connection)
    plan.warn(advice.warnings)
    if as_json:
        print_json(advice)
    else:
        _print(advice, plan.instance.currency_code, "--more-terms" if file.terms else "--terms")
    if out:
        plan.export(None, out, advice)
    if not (advice.HasField("today") or advice.options):
        raise typer.Exit(NO_SCHEDULE)


def _advice(plan: LoadedPlan, settings: Settings, connection: Connection) -> Advice:
    if connection.server:
        with connection.connect() as client:
            stream = client.start_advise(
                plan.instance,
                settings,
                baseline_schedule=plan.own_dates,
                provenance=plan.provenance,
                source=plan.source,
            )
            return follow(stream, SolveProgress(stopping.time_limit(settings)))
    warm_up()
    stopped = threading.Event()
    with stop_on_interrupt(stopped.set), SolveProgress(stopping.time_limit(settings)) as bar:
        return paysched_plans.advise(plan.imported, settings, on_progress=bar.show, should_stop=stopped.is_set)


def _print(advice: Advice, currency: str, flag: str) -> None:
    say("Where the money is" + (f", in {currency}" if currency else ""), "bold")
    print_headlines(advice.warnings)
    if advice.HasField("today"):
        today = advice.today
        say(f"Today: NPV {money(today.npv)}, completion {_day(today)}, overdraft {money(today.peak_financing)}")
    else:
        say("No schedule was found under today's terms, so no option has a gain to show:", "red")
        print_violations(advice.obstacles)
    for title, agreed in (("You can decide these", False), ("These need someone's agreement", True)):
        if options := [option for option in advice.options if bool(option.needs_agreement_of) == agreed]:
            say()
            headers = title, ">Gain", ">NPV", "Completion", "", ">Overdraft", "Ask" * agreed
            say(table(*headers, rows=[_row(option, advice) for option in options]))
    for option in advice.options:
        _print_details(option, _pays(option, advice))
    if advice.left_out:
        say()
        say("Not priced", "bold")
    for option in advice.left_out:
        say(f"  {option.name}: {option.reason} {option.break_even.description}".rstrip())
    say()
    if any(_pays(option, advice) for option in advice.options):
        say(f"To adopt an option, save its lines as option.toml, and solve with {flag} option.toml.")
    if ending := _ENDINGS.get(advice.stop_reason):
        say(ending, "yellow")


def _pays(option: AdviceOption, advice: Advice) -> bool:
    return option.gain > advice.least_gain or not option.HasField("gain")


def _row(option: AdviceOption, advice: Advice) -> tuple[str, ...]:
    figures, has_gain = option.schedule, option.HasField("gain")
    return (
        option.name,
        money(option.gain, signed=True) if has_gain else "",
        money(figures.npv),
        _day(figures),
        shift_text(figures.completion_day - advice.today.completion_day) if has_gain else "",
        money(figures.peak_financing),
        " and ".join(_PARTIES[party] for party in option.needs_agreement_of),
    )


def _print_details(option: AdviceOption, pays: bool) -> None:
    """The lines are shown only where there is something to adopt."""
    say()
    say(option.name + ("" if pays else ": no gain worth having"), "bold")
    for sentence in filter(None, (*option.assumptions, option.break_even.description)):
        say(f"  {sentence}")
    for line in option.terms.splitlines() if pays or option.break_even.HasField("overhead_per_day") else ():
        say(f"    {line}".rstrip(), "cyan")


def _day(figures: ScheduleFigures) -> str:
    return figures.completion_date or f"day {figures.completion_day}"
