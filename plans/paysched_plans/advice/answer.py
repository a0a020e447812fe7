"""Turns the trials into an Advice."""

from paysched.v1.advice_pb2 import Advice, AdviceOption, ScheduleFigures
from paysched.v1.analysis_service_pb2 import AdviseRequest
from paysched.v1.result_pb2 import StopReason
from paysched_plans.advice.option import Option, Trial
from paysched_plans.advice.proposal import rounded
from paysched_plans.advice.trials import Trials
from paysched_solver.model.wording import figure

_NO_SCHEDULE = "No schedule was found under its terms."
_UNPROVED = "Today's schedule is not proved to be the best, so a solve may show a larger or a smaller gain."
_NOTABLE = 0.05  # Of a gain, the doubt about today's NPV that is worth a word.


def answer(request: AdviseRequest, trials: Trials, options: list[Option], stop_reason: StopReason.ValueType) -> Advice:
    described = [_described(option, trials) for option in options]
    priced = [option for option in described if not option.reason]
    return Advice(
        today=_figures(trials.today),
        options=sorted(priced, key=lambda option: (bool(option.needs_agreement_of), -option.schedule.npv)),
        left_out=[option for option in described if option.reason],
        least_gain=trials.least_gain,
        search_noise=trials.noise,
        stop_reason=stop_reason,
        obstacles=trials.today.result.obstacles,
        warnings=[*request.provenance.caveats, *trials.warnings],
    )


def _described(option: Option, trials: Trials) -> AdviceOption:
    proposal, trial = option.proposal, option.trial
    described = AdviceOption(
        name=proposal.name, kind=proposal.kind, needs_agreement_of=proposal.parties, break_even=option.break_even
    )
    if trial is None or trial.schedule is None:
        described.reason = proposal.reason or _NO_SCHEDULE
        return described
    gain = None if trials.today.schedule is None else trials.gain(trial)
    assumptions = [*proposal.assumptions]
    if gain is not None and gain > trials.least_gain:
        if gain <= trials.noise:
            described.reason = (
                f"It seems to gain {figure(rounded(gain))}, but that may be luck: searches of this plan differ by"
                f" {figure(rounded(trials.noise))}."
            )
            return described
        if trials.room > _NOTABLE * gain:
            assumptions.append(_UNPROVED)
    described.MergeFrom(
        AdviceOption(assumptions=assumptions, gain=gain, schedule=_figures(trial), terms=proposal.lines.toml())
    )
    return described


def _figures(trial: Trial) -> ScheduleFigures | None:
    result, evaluation = trial.result, trial.result.evaluation
    if trial.schedule is None:
        return None
    return ScheduleFigures(
        npv=evaluation.npv,
        completion_day=evaluation.completion_day,
        completion_date=evaluation.completion_date,
        peak_financing=evaluation.peak_financing,
        upper_bound=result.upper_bound if result.HasField("upper_bound") else None,
    )
