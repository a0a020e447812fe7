"""The sheets of a result that say what it is worth, and what that rests on."""

from collections.abc import Iterator

from paysched.v1.finding_pb2 import Finding
from paysched.v1.gain_pb2 import BASELINE_SOURCE_ADJUSTED, BASELINE_SOURCE_GIVEN, Gain
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Outcome, Result
from paysched_plans.field_paths import is_field_path
from paysched_plans.tables.cells import Value
from paysched_plans.tables.quoting import protect
from paysched_plans.tables.units import AMOUNT, MONEY, TEXT, write_day
from paysched_solver.decisions.cautions import CAUTION_CODES
from paysched_solver.model.optimality import gap_shares
from paysched_solver.model.wording import HALF_A_CENT, first_few

_OUTCOMES = {Outcome.OUTCOME_OPTIMAL: "Proved the best", Outcome.OUTCOME_FEASIBLE: "The best found"}
_BASELINES = {
    BASELINE_SOURCE_GIVEN: "Your own schedule",
    BASELINE_SOURCE_ADJUSTED: "Your plan, with work moved to fit its links and status date",
}
_GAIN_PARTS = {
    "costs": "lower costs",
    "bonuses": "more bonus",
    "penalties": "less penalty",
    "overhead": "less overhead",
    "restarts": "lower restart costs",
    "mode_changes": "lower costs of changing crew",
    "standing": "lower standing costs",
    "price": "a higher price",
    "timing": "better timing of cash",
}
DECISION_COLUMNS = {
    "No.": AMOUNT,
    "Decision": TEXT,
    "Worth": MONEY,
    "Running gain": MONEY,
    "Share of the gain (%)": AMOUNT,
    "Completion moved (days)": AMOUNT,
    "Peak financing added": MONEY,
    "Float used (days)": AMOUNT,
    "Others moved": AMOUNT,
    "Activities": TEXT,
}


def summary_rows(instance: Instance, result: Result) -> list[list[Value]]:
    """Each an item and its value."""
    items = (*_headlines(result), *_figures(instance, result), *_gain(instance, result))
    broken = (("Broken rule", protect(violation.message)) for violation in result.evaluation.violations)
    return [[item, value] for item, value in (*items, *broken) if value not in ("", None)]


def cash_name(name: str) -> str:
    """The planner's words for a `CashFlowKind`, or for a part of the NPV."""
    words = name.lower().removeprefix("cash_flow_kind_").replace("_", " ").replace("mode ", "crew ")
    return "standing cost" if words == "standing" else words


def decision_rows(gain: Gain) -> list[list[Value]]:
    """In the order of `DECISION_COLUMNS`."""
    rows: list[list[Value]] = []
    for number, decision in enumerate(gain.decisions, 1):
        running = decision.running_gain if decision.HasField("running_gain") else None
        rows.append(
            [
                number,
                protect(decision.description),
                decision.worth if decision.HasField("worth") else None,
                running,
                round(100 * running / gain.npv) if running is not None and gain.npv >= HALF_A_CENT else None,
                decision.completion_shift_days,
                decision.peak_financing_change,
                decision.float_used_days,
                decision.moved_count,
                protect(first_few(list(dict.fromkeys(step.activity_id for step in decision.steps)))),
            ]
        )
    return rows


def caveat_rows(result: Result) -> list[list[Value]]:
    """Each a caveat, its places and how many they are."""
    rows: list[list[Value]] = [
        [protect(one.message), protect(_place(one)), one.count or None] for one in result.warnings
    ]
    return rows or [["There are none.", None, None]]


def _headlines(result: Result) -> Iterator[tuple[str, Value]]:
    """The caveats that put the gain in doubt come first, so the gain is repeated there."""
    headlines = [warning for warning in result.warnings if warning.headline]
    if headlines and result.HasField("gain"):
        yield "Gain, subject to the caveats below", result.gain.npv
    for warning in headlines:
        yield "Caveat", protect(f"{warning.message} ({_place(warning)})" if _place(warning) else warning.message)


def _figures(instance: Instance, result: Result) -> Iterator[tuple[str, Value]]:
    evaluation = result.evaluation
    yield "Project", protect(instance.name)
    yield "Outcome", _outcome(result) if evaluation.legal else "Breaks the rules"
    yield "Currency", protect(instance.currency_code)
    yield "Net present value (NPV)", evaluation.npv
    for field, amount in evaluation.breakdown.ListFields():
        yield f"    {cash_name(field.name)}", amount
    if result.HasField("upper_bound"):
        yield "No schedule can be worth more than", result.upper_bound
        if evaluation.legal and result.outcome != Outcome.OUTCOME_OPTIMAL:
            amount = max(result.upper_bound - evaluation.npv, 0)  # Not every stored result has `gap_amount`.
            yield "    so the most that another could add is", amount
            yield "    which is", gap_shares(amount, evaluation.npv, evaluation.price)
    yield "Price", evaluation.price
    yield "Completion", _day(instance, evaluation.completion_day)
    yield "Peak financing", evaluation.peak_financing
    yield "    reached", _day(instance, evaluation.peak_financing_day) if evaluation.peak_financing else None
    yield from (("Caution", protect(one.message)) for one in result.warnings if one.code in CAUTION_CODES)
    yield "Employer's NPV", evaluation.employer_npv if evaluation.HasField("employer_npv") else None


def _outcome(result: Result) -> str | None:
    if result.outcome == Outcome.OUTCOME_OPTIMAL and any(warning.headline for warning in result.warnings):
        return "Proved the best only for the plan as read"
    return _OUTCOMES.get(result.outcome)


def _gain(instance: Instance, result: Result) -> Iterator[tuple[str, Value]]:
    if not result.HasField("gain"):
        return
    gain = result.gain
    legality = "" if gain.baseline_evaluation.legal else ", which breaks rules"
    yield "Baseline", _BASELINES.get(gain.baseline_source, "A plain earliest-start schedule") + legality
    yield "Baseline NPV", gain.baseline_evaluation.npv
    yield "Baseline completion", _day(instance, gain.baseline_evaluation.completion_day)
    yield "Baseline peak financing", gain.baseline_evaluation.peak_financing
    yield "Gain over the baseline", gain.npv
    yield from ((f"    from {_GAIN_PARTS[field.name]}", amount) for field, amount in gain.breakdown.ListFields())
    yield "    of which from closing gaps that nothing in the plan explains", gain.npv_from_gaps or None
    yield "Given up to keep the changes few", gain.npv_given_up or None
    yield "Least worth of a decision", gain.min_change_gain or None


def _place(warning: Finding) -> str:
    return "" if is_field_path(warning.field) else warning.field


def _day(instance: Instance, day: int) -> Value:
    return write_day(day, instance.start_date) if instance.start_date else f"day {day}"
