"""A plan under more terms than today's, made by the terms code from one reading of its file."""

from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field

from paysched.v1.analysis_service_pb2 import AdviseRequest
from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans import kinds
from paysched_plans.advice.proposal import Lines
from paysched_plans.findings import Warnings
from paysched_plans.importing import lay_over, read_all_terms, read_draft, take_dates
from paysched_plans.limits import check_size
from paysched_plans.plan import Draft
from paysched_plans.terms.applying import apply_terms
from paysched_plans.terms.reading import Terms, read_terms
from paysched_solver.collection import no_collection
from paysched_solver.model import InvalidInputError


@dataclass(frozen=True)
class Variant:
    instance: Instance
    baseline: Schedule | None
    warnings: list[Finding] = field(default_factory=list)
    """From applying its terms."""


class Variants:
    """Lays lines over the request's source if that gives its instance, and otherwise over the instance itself."""

    def __init__(self, request: AdviseRequest) -> None:
        baseline = request.baseline_schedule if request.HasField("baseline_schedule") else None
        self.today = Variant(request.instance, baseline)
        with suppress(InvalidInputError):
            if request.HasField("source") and self._open(request.source).instance == request.instance:
                return
        self._kind, self._terms, self._draft = kinds.JSON, Terms(), Draft(request.instance)
        if baseline is not None:
            take_dates(self._draft, baseline, Warnings())

    def states(self, key: str) -> bool:
        """Whether the user has given this term."""
        return key in self._terms.project or key in self._draft.terms

    @no_collection()
    def under(self, lines: Lines) -> Variant:
        """What importing the plan with these lines as more terms gives. Raises InvalidInputError as that would."""
        plan, terms, warnings = deepcopy(self._draft), deepcopy(self._terms), Warnings()
        lay_over(terms, read_terms(File(content=lines.toml().encode()), warnings))
        apply_terms(plan, terms, self._kind, warnings)
        return Variant(plan.instance, self.today.baseline, warnings.findings())

    def _open(self, source: PlanSource) -> Variant:
        check_size(len(source.file.content))
        self._kind = kinds.kind_to_read(source.file)
        self._terms = read_all_terms(source, Warnings())
        self._draft = read_draft(source, self._kind, self._terms, Warnings())
        return self.under(Lines())
