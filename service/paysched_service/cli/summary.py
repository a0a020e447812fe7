"""A result in a contractor's words: what was gained and how, what it takes, and what moved."""

from collections.abc import Iterator, Sequence

from paysched.v1 import result_pb2 as results
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.finding_pb2 import Finding, Violation
from paysched.v1.gain_pb2 import BASELINE_SOURCE_ADJUSTED, BASELINE_SOURCE_GIVEN, ActivityChange
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched.v1.settings_pb2 import Algorithm
from paysched_service.cli.decision_summary import print_decisions
from paysched_service.cli.notices import print_caveats, print_headlines, proviso
from paysched_service.cli.terminal import say, table
from paysched_service.cli.wording import counted, money, shift_text
from paysched_solver.decisions.cautions import CAUTION_CODES
from paysched_solver.model.calendars import day_text
from paysched_solver.model.optimality import gap_shares
from paysched_solver.model.wording import HALF_A_CENT

_MOVES_SHOWN = 8
_LITTLE_GAIN = 0.01  # Of the baseline's NPV.
_BASELINES = {
    BASELINE_SOURCE_GIVEN: "your own schedule",
    BASELINE_SOURCE_ADJUSTED: "your plan, with work moved to fit its links and status date",
}
_GAIN_SOURCES = {
    "costs": ("Lower costs", "Higher costs"),
    "bonuses": ("More bonus", "Less bonus"),
    "penalties": ("Less penalty", "More penalty"),
    "overhead": ("Less site overhead", "More site overhead"),
    "restarts": ("Lower restart costs", "Higher restart costs"),
    "mode_changes": ("Lower costs of changing crew", "Higher costs of changing crew"),
    "standing": ("Lower standing costs", "Higher standing costs"),
    "price": ("Higher price", "Lower price"),
    "timing": ("Better timing of cash", "Worse timing of cash"),
}
_STOP_REASONS = {
    results.STOP_REASON_UNSPECIFIED: "the best so far",
    results.STOP_REASON_TIME_LIMIT: "stopped at the time limit",
    results.STOP_REASON_EVALUATION_LIMIT: "stopped at the evaluation limit",
    results.STOP_REASON_NO_IMPROVEMENT: "stopped for lack of improvement",
    results.STOP_REASON_REQUESTED: "stopped on request",
    results.STOP_REASON_GAP_REACHED: "stopped at the target gap",
    results.STOP_REASON_COMPLETED: "ran to its end",
}


def print_summary(instance: Instance, result: Result) -> None:
    """Prints a result, with or without a schedule."""
    if instance.name:
        say(instance.name, "bold")
    if not result.HasField("schedule"):
        _print_obstacles(instance, result)
        print_headlines(result.warnings)
    else:
        baseline = result.gain.baseline_evaluation if result.HasField("gain") else None
        if baseline is not None:
            _print_gain(instance, result)
        else:
            print_headlines(result.warnings)
        npv, *others = figures(instance, result.evaluation, baseline)
        say(table("", "", "", rows=[npv, ("Certified gap", *_gap(instance, result)), *others]))
        for warning in result.warnings:
            if warning.code in CAUTION_CODES:
                say(warning.message, "yellow")
        print_decisions(result.gain, instance.currency_code)
        _print_moves(instance, result.gain.changes)
        possible = result.gain.npv + result.gain.npv_given_up
        if baseline is not None and baseline.legal and possible <= _LITTLE_GAIN * abs(baseline.npv):
            say()
            say("Little is to be gained on these terms. `paysched advise` prices what they do not allow yet.", "bold")
    print_caveats(beside_summary(result))
    _print_statistics(result)


def beside_summary(result: Result, *, as_json: bool = False) -> list[Finding]:
    """The warnings, but for those that the summary puts under its figures."""
    return [warning for warning in result.warnings if as_json or warning.code not in CAUTION_CODES]


def figures(instance: Instance, evaluation: Evaluation, baseline: Evaluation | None = None) -> list[tuple[str, ...]]:
    """The headline figures, each as its name, its value and a remark."""
    rows = list(_figures(instance, evaluation))
    if baseline is None:
        return [(*row, "") for row in rows]
    before = dict(_figures(instance, baseline))
    return [
        (name, value, "unchanged" if before.get(name) == value else f"was {before.get(name)}") for name, value in rows
    ]


def print_violations(violations: Sequence[Violation]) -> None:
    for violation in violations:
        say(f"  - {violation.message}")


def _figures(instance: Instance, evaluation: Evaluation) -> Iterator[tuple[str, str]]:
    currency = instance.currency_code
    yield "NPV", money(evaluation.npv, currency)
    yield "Completion", day_text(instance, evaluation.completion_day)
    yield "Peak financing", money(evaluation.peak_financing, currency) if evaluation.peak_financing else "none"
    if evaluation.HasField("employer_npv"):
        yield "Employer's NPV", money(evaluation.employer_npv, currency)


def _print_gain(instance: Instance, result: Result) -> None:
    gain, baseline = result.gain, result.gain.baseline_evaluation
    against = _BASELINES.get(gain.baseline_source, "a plain earliest-start schedule")
    share = f" ({abs(gain.npv / baseline.npv):.1%})" if baseline.npv > HALF_A_CENT else ""
    amount = money(abs(gain.npv), instance.currency_code) + share
    if abs(gain.npv) < HALF_A_CENT:
        say(f"No gain over {against}", "bold")
    elif gain.npv > 0:
        say(f"Gain of {amount} over {against}", "bold green")
    elif not baseline.legal:
        say(f"Keeping every rule costs {amount} against {against}", "bold yellow")
    else:
        say(f"Worth {amount} less than {against}", "bold yellow")
    print_headlines(result.warnings)
    rigid = all(len(activity.modes) == 1 and activity.continuous for activity in instance.activities if activity.modes)
    if rigid and abs(gain.npv) < HALF_A_CENT:
        say("No activity may change crew or be interrupted. Your terms can allow both.")
    sources = [(getattr(gain.breakdown, field), words) for field, words in _GAIN_SOURCES.items()]
    rows = [
        (better if part > 0 else worse, money(part, signed=True))
        for part, (better, worse) in sorted(sources, reverse=True)
        if abs(part) >= HALF_A_CENT
    ]
    if rows:
        say(table("", ">", rows=rows))
    if gain.npv_from_gaps >= HALF_A_CENT:
        say(f"Of the gain, {money(gain.npv_from_gaps, instance.currency_code)} comes from closing gaps in the plan.")
    if baseline.violations:
        say("That schedule breaks rules that this one keeps, such as:")
        print_violations(baseline.violations[:3])
    say()


def _gap(instance: Instance, result: Result) -> tuple[str, str]:
    if result.outcome == results.OUTCOME_OPTIMAL:
        return "none", f"proved to be the best{proviso(result.warnings)}"
    if not result.HasField("upper_bound"):
        return "unknown", result.no_bound_reason
    evaluation = result.evaluation
    amount = max(result.upper_bound - evaluation.npv, 0)  # Not every stored result has `gap_amount`.
    shares = gap_shares(amount, evaluation.npv, evaluation.price)
    remark = "at most this much more is possible"
    return money(amount, instance.currency_code), f"{remark}: {shares}" if shares else remark


def _print_moves(instance: Instance, changes: Sequence[ActivityChange]) -> None:
    if not changes:
        return
    names = {activity.id: activity.name or activity.id for activity in instance.activities}
    crews = sum(change.crew_changed for change in changes)
    largest = sorted(changes, key=lambda change: -max(abs(change.start_shift_days), abs(change.finish_shift_days)))
    say()
    say(
        f"{len(changes):,} of {counted(len(names), 'activity', 'activities')} changed"
        + (f", {crews:,} with another crew" if crews else "")
        + (". The largest moves:" if len(changes) > _MOVES_SHOWN else ":")
    )
    rows = [
        (
            names.get(change.activity_id, change.activity_id),
            shift_text(change.start_shift_days),
            shift_text(change.finish_shift_days),
            "changed" if change.crew_changed else "",
        )
        for change in largest[:_MOVES_SHOWN]
    ]
    say(table("Activity", ">Starts", ">Finishes", "Crew" if crews else "", rows=rows))


def _print_obstacles(instance: Instance, result: Result) -> None:
    if result.outcome == results.OUTCOME_INFEASIBLE:
        say("No schedule can meet all the rules.", "bold red")
    elif any(obstacle.code == "TOO_MANY_CHANGES" for obstacle in result.obstacles):
        say("The baseline breaks rules, and --max-changes allows too few changes to mend it.", "bold red")
    else:
        say("No schedule was found, though one may exist. Allow more time, or ease a rule.", "bold red")
    print_violations(result.obstacles)
    if result.HasField("least_financing"):
        least, currency = result.least_financing, instance.currency_code
        say(f"The least financing found is {money(least.amount, currency)}, on {day_text(instance, least.day)}.")
    if result.HasField("financing_bound"):
        bound = money(result.financing_bound, instance.currency_code)
        say(f"No schedule that keeps the other rules needs less financing than {bound}.")


def _print_statistics(result: Result) -> None:
    if not result.HasField("statistics"):
        return
    work = result.statistics
    algorithm = Algorithm.Name(work.algorithm).removeprefix("ALGORITHM_")
    effort = f"{counted(work.evaluations, 'schedule')} in {work.elapsed_seconds:.1f} s"
    say()
    say(f"{algorithm} tried {effort}; {_STOP_REASONS.get(result.stop_reason, 'stopped')}.", "dim")
