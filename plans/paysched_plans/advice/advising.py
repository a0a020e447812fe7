"""The order in which advice is worked out. It can stop after any step, and keeps what it has."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from paysched.v1 import advice_pb2 as pb
from paysched.v1.analysis_service_pb2 import AdviseRequest
from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import STOP_REASON_COMPLETED, STOP_REASON_REQUESTED, STOP_REASON_TIME_LIMIT, StopReason
from paysched_plans.advice import money, together, units, working
from paysched_plans.advice.answer import answer
from paysched_plans.advice.break_even import BreakEvens
from paysched_plans.advice.option import Option
from paysched_plans.advice.proposal import Proposal
from paysched_plans.advice.request import advice_faults, with_default_limit, with_instance
from paysched_plans.advice.trials import Trials
from paysched_plans.advice.variants import Variant, Variants
from paysched_solver.analysis.series import Series
from paysched_solver.model import InvalidInputError, evaluate_valid
from paysched_solver.model.capacity import is_limited

_UNITS_SHARE = 0.4  # Of the time left, the most that extra units take.
_NO_TIME = "The search ended before it came to this."


def give_advice(
    request: AdviseRequest,
    *,
    on_progress: Callable[[ProgressEvent], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> pb.Advice:
    """Raises InvalidInputError with all the faults of a bad request."""
    if faults := advice_faults(request):
        raise InvalidInputError(faults)
    series = Series(with_default_limit(request.settings), should_stop, on_progress)
    series.begin("Reading the plan")
    return _Advising(with_instance(request), series).advice()


class _Advising:
    def __init__(self, request: AdviseRequest, series: Series) -> None:
        self._request, self._series, self._variants = request, series, Variants(request)
        series.begin("Today's terms")
        self._trials = Trials(request, series, self._variants.today)
        self._options: list[Option] = []
        self._crews: list[tuple[Option, Variant]] = []
        self._stop_reason: StopReason.ValueType = STOP_REASON_COMPLETED

    def advice(self) -> pb.Advice:
        """What takes no search comes first, so that a short time limit still gives it."""
        variants, trials, today = self._variants, self._trials, self._request.instance
        for proposal in money.payment_options(today):
            self._add(proposal, self._price_payment)
        for proposal in (working.larger_crews(variants), working.overtime()):
            self._add(proposal, self._price_crew)
        self._add(money.credit_line(today, trials.today.result), self._price)
        self._add(working.interruptions(today, at_a_cost=True), self._price_interruptions)
        for option in self._options:
            if option.trial and not option.trial.searched and self._goes_on(f"{option.proposal.name}: re-planning"):
                trials.solve(option.trial)
        self._add_units()
        trials.share(self._options)
        for proposal, combine in together.COMBINATIONS:
            self._add(proposal, partial(combine, options=self._options, variants=variants, trials=trials))
        self._add_break_evens()
        trials.refine(self._options)
        trials.share(self._options)
        for option in self._options:
            together.drop_if_no_better(option, trials)
        if self._series.reason_to_stop() == STOP_REASON_REQUESTED:
            self._stop_reason = STOP_REASON_REQUESTED
        return answer(self._request, trials, self._options, self._stop_reason)

    def _goes_on(self, stage: str) -> bool:
        if reason := self._series.reason_to_stop():
            self._stop_reason = reason
            return False
        self._series.begin(stage)
        return True

    def _add(self, proposal: Proposal, price: Callable[[Proposal], Option]) -> None:
        if not (proposal.reason or self._goes_on(proposal.name)):
            proposal = replace(proposal, reason=_NO_TIME)
        try:
            self._options.append(Option(proposal) if proposal.reason else price(proposal))
        except InvalidInputError as error:
            reason = f"The plan cannot take its terms: {error.faults[0].message.rstrip('.')}."
            self._options.append(Option(replace(proposal, reason=reason)))

    def _price(self, proposal: Proposal) -> Option:
        return Option(proposal, self._trials.run(self._variants.under(proposal.lines)))

    def _price_payment(self, proposal: Proposal) -> Option:
        """Most of its gain needs no change of schedule. The search for the rest comes later."""
        return Option(proposal, self._trials.hold(self._variants.under(proposal.lines), self._trials.today))

    def _price_crew(self, proposal: Proposal) -> Option:
        variant = self._variants.under(proposal.lines)
        proposal = working.with_reach(proposal, self._request.instance, variant.instance)
        option = Option(proposal, None if proposal.reason else self._trials.run(variant))
        before, after = self._trials.today.schedule, option.trial and option.trial.schedule
        if option.trial and before and after and proposal.kind == pb.OPTION_KIND_LARGER_CREWS:
            doubts = working.crew_doubts(variant, before, after, self._trials.gain(option.trial))
            option.proposal = replace(proposal, assumptions=[*proposal.assumptions, *doubts])
        self._crews.append((option, variant))
        return option

    def _price_interruptions(self, proposal: Proposal) -> Option:
        """A restart cost and a shortest run are for every activity, so they are left out if they harm today's plan."""
        variant, today = self._variants.under(proposal.lines), self._trials.today
        if working.may_stop(variant.instance) <= working.may_stop(self._request.instance):
            return Option(replace(proposal, reason="Your rules for activities already say which may stop."))
        if today.schedule is not None:
            evaluation = evaluate_valid(variant.instance, today.schedule)
            if not evaluation.legal or evaluation.breakdown.restarts < today.result.evaluation.breakdown.restarts:
                return self._price(working.interruptions(self._request.instance, at_a_cost=False))
        return Option(proposal, self._trials.run(variant))

    def _add_units(self) -> None:
        """A resource binds if the best schedule without any limits is better than today's, and takes more of it."""
        trials, today = self._trials, self._variants.today
        all_units = Proposal("One more unit of a resource", pb.OPTION_KIND_EXTRA_UNIT)
        short, reason = [], "No resource has a daily limit."
        if any(map(is_limited, today.instance.resources)):
            reason = _NO_TIME
            if self._goes_on("Which resources bind"):
                free = trials.probe(units.without_limits(today))
                reason = "No resource binds: the plan gains nothing worth having even without any limits."
                if free.schedule is not None and free.found_npv > trials.today.found_npv + trials.least_gain:
                    short = units.short_resources(today.instance, free.schedule)
        if not short:
            self._options.append(Option(replace(all_units, reason=reason)))
        kept = (1 - _UNITS_SHARE) * self._series.seconds_left()
        for resource in short:
            proposal = units.extra_unit(today.instance, resource)
            if self._series.seconds_left() < kept and not proposal.reason:
                proposal, self._stop_reason = replace(proposal, reason=_NO_TIME), STOP_REASON_TIME_LIMIT
            self._add(proposal, self._price)

    def _add_break_evens(self) -> None:
        today, caveats = self._request.instance, self._request.provenance.caveats
        is_known = today.contract.overhead_per_day and all(caveat.code != "OVERHEAD_ASSUMED" for caveat in caveats)
        finder = cache(partial(BreakEvens, self._variants, self._trials))
        for option, variant in self._crews if self._trials.today.schedule else ():
            rates = working.lacks_rates(option.proposal, today, variant.instance)
            if self._trials.pays(option) and not (rates or today.contract.overhead_per_day):
                option.break_even = pb.BreakEven(overhead_per_day=0, description="It pays even with no overhead.")
            elif (rates or (option.trial and not is_known)) and self._goes_on(f"{option.proposal.name}: break-even"):
                option.break_even = finder(rates=rates).of(option.proposal, variant)
