"""The gap, and the bound on financing, as the command line and the workbook state them."""

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import OUTCOME_INFEASIBLE, Result
from paysched_plans.sheets.summary import summary_rows
from paysched_service.cli.progress import SolveProgress
from paysched_service.cli.summary import print_summary
from tests.support.yard import yard, yard_result


def printed(result, capsys):
    print_summary(yard(), result)
    return " ".join(capsys.readouterr().out.split())


def test_a_result_with_only_a_bound_has_its_gap_in_money(capsys):
    result = yard_result(yard())
    result.evaluation.npv, result.evaluation.price, result.upper_bound = 0, 6_200_000, 1240
    assert "gap 1,240.00 EUR at most this much more is possible: 0.02% of the price Comp" in printed(result, capsys)
    rows = dict(summary_rows(yard(), result))
    assert (rows["    so the most that another could add is"], rows["    which is"]) == (1240, "0.02% of the price")


def test_the_bound_on_financing_is_stated(capsys):
    result = Result(outcome=OUTCOME_INFEASIBLE, financing_bound=23_000)
    assert "needs less financing than 23,000.00 EUR." in printed(result, capsys)


def test_progress_has_the_gap_at_an_npv_of_0(monkeypatch):
    bar, lines = SolveProgress(10, "EUR"), []
    monkeypatch.setattr(bar, "update", lambda text, _: lines.append(text))
    for price in (1000, 0):
        bar.show(ProgressEvent(evaluations=1, best_npv=0, upper_bound=5, price=price))
    assert [line.split("  ")[2] for line in lines] == ["gap 5.00 EUR (0.50% of the price)", "gap 5.00 EUR"]
