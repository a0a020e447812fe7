"""What the user should know about their input: warnings, and the terms in force."""

from collections.abc import Iterable, Sequence

from paysched.v1.finding_pb2 import Finding
from paysched.v1.plan_service_pb2 import TERM_ORIGIN_DEFAULT, TERM_ORIGIN_PLAN, Term
from paysched_service.cli.terminal import note, table


def print_warnings(warnings: Iterable[Finding]) -> None:
    """One line for each warning or group of them, with its first few places."""
    for warning in warnings:
        times = f"{warning.count:,} times" if warning.count > 1 else ""
        places = ": ".join(filter(None, (times, warning.field)))
        note(f"Warning: {warning.message}" + (f" ({places})" if places else ""), "yellow")


def print_terms(terms: Sequence[Term]) -> None:
    """Lists the terms that are set, unless they are all the plan's own and so hold no surprise."""
    in_force = [term for term in terms if term.value]
    if all(term.origin == TERM_ORIGIN_PLAN for term in in_force):
        return
    assumed = any(term.origin == TERM_ORIGIN_DEFAULT for term in in_force)
    note("Terms in force" + (" (give your own with --terms; see `paysched template --help`)" if assumed else ""))
    rows = [(term.label, term.value, "assumed" if term.origin == TERM_ORIGIN_DEFAULT else "") for term in in_force]
    note(table("", "", "", rows=rows))
