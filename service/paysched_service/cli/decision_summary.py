"""A result's decisions, as a terminal shows them."""

from paysched.v1.decision_pb2 import Decision
from paysched.v1.gain_pb2 import Gain
from paysched_service.cli.terminal import say, table
from paysched_service.cli.wording import counted, money
from paysched_solver.model.wording import HALF_A_CENT

_SHOWN = 5
_ALL_SHOWN = 8  # A list this short is not cut.


def print_decisions(gain: Gain, currency: str) -> None:
    """The most valuable, with the share of the gain that they give, and what was given up to have few."""
    shown = gain.decisions[: _SHOWN if len(gain.decisions) > _ALL_SHOWN else None]
    if shown:
        say()
        say("What to do, most valuable first:", "bold")
        rows = [
            (f"{number}.", _amount(decision, "worth"), _amount(decision, "running_gain"), decision.description)
            for number, decision in enumerate(shown, 1)
        ]
        say(table(">", ">Worth", ">Gain so far", "Decision", rows=rows))
    if (others := gain.step_count - sum(len(decision.steps) for decision in shown)) > 0:
        say(
            _share(gain, shown[-1], len(shown))
            + f"There {'are' if others > 1 else 'is'} {counted(others, 'more change')}."
        )
    if gain.npv_given_up >= HALF_A_CENT:
        say()
        least = f" Decisions worth less than {money(gain.min_change_gain, currency)} are left out (--min-change-gain)."
        say(f"Making fewer changes gave up {money(gain.npv_given_up, currency)}." + least * (gain.min_change_gain > 0))


def _amount(decision: Decision, field: str) -> str:
    return money(getattr(decision, field)) if decision.HasField(field) else ""  # type: ignore[arg-type]


def _share(gain: Gain, last: Decision, count: int) -> str:
    if not (last.HasField("running_gain") and gain.npv >= HALF_A_CENT and last.running_gain > 0):
        return ""
    these = "This gives" if count == 1 else f"These {'five' if count == _SHOWN else count} give"
    return f"{these} {last.running_gain / gain.npv:.0%} of the gain. "
