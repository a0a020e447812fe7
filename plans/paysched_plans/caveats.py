"""What the reader of a result must know about how its plan was read, most important first."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from paysched.v1.finding_pb2 import Finding
from paysched.v1.plan_service_pb2 import TERM_ORIGIN_DEFAULT, Term
from paysched.v1.provenance_pb2 import Provenance
from paysched_plans.terms.gaps import GAPS
from paysched_solver.model.checks import NO_LINKS
from paysched_solver.model.limits import MAX_CAVEATS

TERMS_ASSUMED = "TERMS_ASSUMED"
_NO_BASELINE = "NO_BASELINE"
_OTHERS = ""
_HEADLINES = (
    "FILE_INCOMPLETE",
    NO_LINKS,
    "FINISH_MOVED",
    "UNFINISHED_WORK",
    _NO_BASELINE,
    "CALENDAR_UNCERTAIN",
    "NO_COSTS",
)
"""These put the gain itself in doubt."""
_RANKING = (
    *_HEADLINES,
    TERMS_ASSUMED,
    "DATES_MOVED",
    "SUBPROJECT",
    "SUMMARY_SUSPECTED",
    "UNIT_ASSUMED",
    "PERCENT_AS_SHARE",
    "COST_UNKNOWN",
    "LINK_TYPE_ASSUMED",
    "CAPACITY_RAISED",
    "DEADLINE_LIFTED",
    "EARLIEST_DATES_KEPT",
    "LOCK_LOOSE",
    "FLOAT_LOOSE",
    "OVERHEAD_ASSUMED",
    "COST_DROPPED",
    "CREW_*",
    "DURATION_FROM_DATES",
    "PAUSE_KEPT",
    "OUT_OF_SEQUENCE",
    "LINK_DROPPED",
    "OUTSIDE_LINK",
    "CONSTRAINT_*",
    "ACTUALS_*",
    "DATA_DATE_ASSUMED",
    "CALENDAR_ASSUMED",
    "DATE_ORDER_ASSUMED",
    "COLUMN_IGNORED",
    "SHEET_IGNORED",
    GAPS,
    _OTHERS,
    "HEADING_ROW",
    "ROW_NUMBERS",
    "UNEVEN_DAYS",
    "FINISH_ROUNDED",
    "*_ROUNDED",
    "LAG_FITTED",
    "ENCODING_*",
)


def ranked(findings: Iterable[Finding]) -> list[Finding]:
    """Copies, most important first, with the headlines marked."""
    return [
        Finding(code=one.code, field=one.field, message=one.message, count=one.count, headline=one.code in _HEADLINES)
        for one in sorted(findings, key=_rank)
    ]


def caveats_of(warnings: Sequence[Finding], terms: Sequence[Term], checks: Sequence[Finding]) -> list[Finding]:
    caveats = [*warnings, *(check for check in checks if check.code == NO_LINKS)]
    if assumed := [_in_words(term) for term in terms if term.origin == TERM_ORIGIN_DEFAULT]:
        caveats.append(Finding(code=TERMS_ASSUMED, message=f"These terms were assumed. {'; '.join(assumed)}."))
    return ranked(caveats)[:MAX_CAVEATS]


def for_another_baseline(provenance: Provenance) -> Provenance:
    """What still holds if the gain is not measured against the file's dates."""
    caveats = [caveat for caveat in provenance.caveats if caveat.code not in (GAPS, _NO_BASELINE)]
    return Provenance(caveats=caveats, planners_file=provenance.planners_file)


def _in_words(term: Term) -> str:
    return f"{term.label}: {term.value}" + (f" ({term.reason})" if term.reason else "")


def _rank(finding: Finding) -> int:
    ranks = (rank for rank, pattern in enumerate(_RANKING) if fnmatchcase(finding.code, pattern))
    return next(ranks, _RANKING.index(_OTHERS))
