"""What a planner should weigh before taking a schedule, whatever it gains."""

from collections.abc import Iterator

from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched_solver.model.calendars import day_text
from paysched_solver.model.wording import HALF_A_CENT, days_text, money_text

CAUTION_CODES = ("NEGATIVE_NPV", "ENDS_LATER", "OVERDRAFT_RISES")


def find_cautions(instance: Instance, result: Result, *, compares: bool) -> Iterator[Finding]:
    """Takes a result that has a schedule. It `compares` that with the baseline, if there is one."""
    now = result.evaluation
    before = result.gain.baseline_evaluation if compares and result.HasField("gain") else now

    def money(amount: float) -> str:
        return money_text(amount, instance.currency_code)

    if now.npv <= -HALF_A_CENT:
        message = f"The NPV is negative: on these terms the project loses {money(-now.npv)}."
        yield Finding(code="NEGATIVE_NPV", message=message)
    if (days := now.completion_day - before.completion_day) > 0:
        message = (
            f"The project ends {days_text(days)} later than the baseline, on {day_text(instance, now.completion_day)}."
        )
        if before.legal and now.npv < 0:
            message += " Putting off a loss raises the NPV, but earns nothing."
        yield Finding(code="ENDS_LATER", message=message)
    if (rise := now.peak_financing - before.peak_financing) >= HALF_A_CENT:
        message = f"The overdraft rises by {money(rise)}, to {money(now.peak_financing)}."
        yield Finding(code="OVERDRAFT_RISES", message=message)
