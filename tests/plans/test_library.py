"""`paysched_plans.read` and `write`."""

import os
import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pytest

import paysched_plans
from paysched.v1.result_pb2 import Result
from paysched_plans import InvalidInputError, read, write
from paysched_plans.limits import MAX_FILE_BYTES
from tests.support.files import opened
from tests.support.plan_files import p6_link, p6_task, xer, xer_rows
from tests.support.shared import ROOT
from tests.support.yard import yard, yard_result

GARAGE = ROOT / "examples" / "garage.json"


@pytest.fixture
def shed(tmp_path):
    """The roof could follow the walls at once, but the plan leaves it for two weeks."""
    tasks = p6_task("walls", 24, "01 08:00", "03 17:00"), p6_task("roof", 16, "18 08:00", "19 17:00")
    content = xer(*tasks, TASKPRED=[p6_link("walls", "roof")])
    (path := tmp_path / "shed.xer").write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def sooner(plan):
    result = Result(schedule=plan.baseline_schedule)
    roof = next(entry for entry in result.schedule.activities if entry.activity_id == "roof")
    roof.segments[0].first_day, roof.segments[0].last_day = 4, 5
    return result


def refusal(call, *arguments, **options):
    with pytest.raises(InvalidInputError) as refused:
        call(*arguments, **options)
    return str(refused.value)


def test_the_public_names():
    assert paysched_plans.__all__ == ["Gantt", "InvalidInputError", "Plan", "Tables", "advise", "read", "write"]


def test_importing_loads_neither_pandas_nor_the_kernels_nor_the_service():
    script = "import sys, paysched_plans; print({'pandas', 'numba', 'grpc', 'paysched_service'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_terms_as_a_dict_and_as_a_file_agree(tmp_path):
    (file := tmp_path / "terms.toml").write_text(
        'name = "a \\"b\\"\\u007f 地基"\nyearly_interest_percent = 12.5\nprice = 90000.125\ndue = 2027-04-09\n'
        "holidays = [2027-03-02, 2027-03-03]\ninterruptible = true\ndays_to_pay = 45\n[employer]\nbenefit = 1e6\n"
        '[[activity]]\nid = ["walls", "roof"]\nrestart_cost = 40\n[[crew]]\nsize = 1.125'
    )
    terms = {
        "name": 'a "b"\x7f 地基',
        "yearly_interest_percent": np.float64(12.5),
        "price": Decimal("90000.125"),
        "due": datetime(2027, 4, 9, 17),
        "holidays": [date(2027, 3, 2), np.datetime64("2027-03-03")],
        "interruptible": np.True_,
        "days_to_pay": np.int64(45),
        "credit_limit": None,
        "employer": {"benefit": 1e6},
        "activity": [{"id": ("walls", "roof"), "restart_cost": 40}],
        "crew": {"size": 1.125},
    }
    assert read(GARAGE, terms=terms).instance == read(str(GARAGE), terms=str(file)).instance != read(GARAGE).instance


def test_empty_terms_are_no_terms():
    plan = read(GARAGE, terms={})
    assert (plan.instance, plan.warnings, plan.baseline_schedule) == (read(GARAGE).instance, (), None)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"retention": 5}, "retention: There is no term 'retention' here. Did you mean 'retention_percent'?"),
        ({"price": float("nan")}, "price: "),
        ({"price": object()}, "price: Expected text, a number, a date or a list, not object."),
        ({"activity": [{"id": "dig", "due": b"1"}]}, "activity 1: due: Expected text"),
        ({"price": [[[[[1]]]]]}, "Expected a single value or a plain list."),
        ({"price = 1\nname": "x"}, "There is no term"),
    ],
)
def test_bad_terms_are_named(terms, message):
    assert message in refusal(read, GARAGE, terms=terms)


def test_a_code_page_and_headings_of_ones_own(tmp_path):
    (path := tmp_path / "plan.csv").write_bytes("Číslo,Délka\nžlab,5\n".encode("cp1250"))
    plan = read(path, code_page=1250, columns={"Číslo": "ID", "Délka": "Duration"})
    assert [(activity.id, activity.work) for activity in plan.instance.activities] == [("žlab", 5)]


def test_a_project_is_chosen(shed):
    (project,) = read(shed).projects
    assert read(shed, project=project.id).instance == read(shed).instance
    assert "'other'" in refusal(read, shed, project="other")


def test_files_that_cannot_be_read(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.toml"):
        read(GARAGE, terms=tmp_path / "absent.toml")
    (huge := tmp_path / "huge.csv").touch()
    os.truncate(huge, MAX_FILE_BYTES + 1)
    assert "larger than the limit" in refusal(read, huge)


def test_a_p6_file_is_patched_even_when_the_original_has_gone(shed, tmp_path):
    plan = read(shed)
    shed.unlink()
    write(out := tmp_path / "better.xer", plan, sooner(plan))
    finishes = {row["task_code"]: row["early_end_date"] for row in xer_rows(out.read_bytes(), "TASK")}
    assert finishes["roof"] == "2027-03-05 17:00"


@pytest.mark.parametrize("extension", ["xlsx", "csv", "xer", "xml"])
def test_a_written_result_opens_with_its_dates(shed, tmp_path, extension):
    plan = read(shed)
    write(out := tmp_path / f"out.{extension}", plan, sooner(plan))
    assert sorted(entry.finish_day for entry in read(out).baseline_schedule.activities) == [3, 5]


def test_a_result_gets_the_caveats_once_and_is_not_changed(shed, tmp_path):
    plan = read(shed)
    bare, told = sooner(plan), sooner(plan)
    told.warnings.extend(plan.provenance.caveats)
    for result in (bare, told):
        write(out := tmp_path / "out.xlsx", plan, result)
        listed = [row[0] for row in opened(out.read_bytes())["Caveats"].values][1:]
        assert listed == [caveat.message for caveat in plan.provenance.caveats]
    write(report := tmp_path / "out.html", plan, bare)
    assert "These terms were assumed" in report.read_text()
    assert bare == sooner(plan)


def test_a_bare_instance_is_written_with_warnings_of_what_is_lost(tmp_path):
    assert write(tmp_path / "yard.json", yard()) == []
    assert read(tmp_path / "yard.json").instance == yard()
    assert [warning.code for warning in write(tmp_path / "yard.csv", yard())] == ["NOT_IN_CSV"]


def test_what_cannot_be_written_leaves_no_file(tmp_path):
    assert "cannot be written" in refusal(write, tmp_path / "a.pdf", read(GARAGE))
    assert "P6" in refusal(write, tmp_path / "a.xer", read(GARAGE))
    assert "Solve the plan" in refusal(write, tmp_path / "a.html", read(GARAGE))
    assert "schedule" in refusal(write, tmp_path / "a.xlsx", read(GARAGE), yard_result(yard()))
    with pytest.raises(TypeError, match="not Result"):
        write(tmp_path / "a.json", Result())
    with pytest.raises(FileNotFoundError, match=r"absent/a\.json"):
        write(tmp_path / "absent" / "a.json", yard())
    assert list(tmp_path.iterdir()) == []


def test_only_a_regular_file_is_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.json")
    with pytest.raises(OSError, match="Not a regular file"):
        write(pipe, yard())
    assert pipe.is_fifo()
