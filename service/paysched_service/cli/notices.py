"""What the user should know about their input: warnings, caveats, and the terms in force."""

from collections.abc import Iterable, Sequence

from paysched.v1.finding_pb2 import Finding
from paysched.v1.plan_service_pb2 import TERM_ORIGIN_DEFAULT, TERM_ORIGIN_PLAN, Term
from paysched_plans.field_paths import is_field_path
from paysched_service.cli.terminal import note, say, table
from paysched_service.cli.wording import warning_text

_CAVEATS_SHOWN = 4


def print_warnings(warnings: Iterable[Finding]) -> None:
    """One line for each warning or group of them, with its first few places."""
    for warning in warnings:
        note(f"Warning: {warning_text(warning)}", "yellow")


def print_headlines(warnings: Iterable[Finding]) -> None:
    """The caveats that put an answer in doubt are part of that answer."""
    for warning in warnings:
        if warning.headline:
            say(f"Caution: {warning_text(warning)}", "bold yellow")


def print_caveats(warnings: Iterable[Finding]) -> None:
    """The most important of the other caveats. The solver's own warnings, which are at field paths, are not caveats."""
    caveats = [warning for warning in warnings if not (warning.headline or is_field_path(warning.field))]
    if caveats:
        say()
        say("Worth checking, most important first:")
    for caveat in caveats[:_CAVEATS_SHOWN]:
        say(f"  - {warning_text(caveat)}")
    if len(caveats) > _CAVEATS_SHOWN:
        say(f"  - {len(caveats) - _CAVEATS_SHOWN:,} more, among the warnings on standard error.")


def proviso(warnings: Iterable[Finding]) -> str:
    """What must follow "proved to be the best"."""
    return " for the plan as read" if any(warning.headline for warning in warnings) else ""


def print_terms(terms: Sequence[Term]) -> None:
    """Lists the terms that are set, unless they are all the plan's own and so hold no surprise."""
    in_force = [term for term in terms if term.value]
    if all(term.origin == TERM_ORIGIN_PLAN for term in in_force):
        return
    assumed = any(term.origin == TERM_ORIGIN_DEFAULT for term in in_force)
    note("Terms in force" + (" (give your own with --terms; see `paysched template --help`)" if assumed else ""))
    rows = [(term.label, term.value, _assumption(term)) for term in in_force]
    note(table("", "", "", rows=rows))


def _assumption(term: Term) -> str:
    if term.origin != TERM_ORIGIN_DEFAULT:
        return ""
    return f"assumed: {term.reason}" if term.reason else "assumed"
