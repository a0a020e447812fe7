"""Seeded trials: whatever is in a file, the answer is a legal baseline or a clear refusal."""

import random
import re
from datetime import date

import pytest

from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched_plans.exporting import export_plan
from paysched_solver.model import InvalidInputError, completed, evaluate
from tests.support.instances import random_case
from tests.support.plan_files import OFFICE, Imported, calendar_data, days_of, p6_link, p6_task, xer

ODD_VALUES = ["", "0", "-1", "0.001", "1e12", "x", "2", "1901-01-01 00:00", "2999-12-31 00:00", "2027-03-07 23:59"]
SHIFTS = [OFFICE, "(0||0(s|07:00|f|17:00)())", "(0||0(s|00:00|f|00:00)())", "(0||0(s|22:00|f|06:00)())"]


def random_xer(rng):
    def moment():
        return f"2027-03-{rng.randint(1, 20):02} {rng.choice([0, 8, 11, 13, 17]):02}:00"

    def task(code):
        kind = rng.choice(["TT_Task"] * 5 + ["TT_Mile", "TT_FinMile", "TT_LOE"])
        cells = {"clndr_id": rng.randint(1, 3), "task_type": kind, "early_start_date": moment()}
        if rng.random() < 0.3:
            cells |= {"cstr_type": rng.choice(["CS_MSOA", "CS_MEO", "CS_MSOB", "CS_MANDSTART"]), "cstr_date": moment()}
        if rng.random() < 0.3:
            began, ended = sorted([moment(), moment()])
            cells |= {"act_start_date": began, "act_end_date": rng.choice(["", ended])}
        return p6_task(code, rng.choice([0, 3, 8, 12, 16, 40]), **cells)

    calendars = [
        {"clndr_id": key, "clndr_data": calendar_data(days, rng.choice(SHIFTS), "(0||0(d|46455)())")}
        for key, days in enumerate(["23456", "1234567", "1237"], 1)
    ]
    links = [
        p6_link(*sorted(rng.sample("ABCDEFG", 2)), rng.choice(["FS", "SS", "FF", "SF"]), rng.choice([0, 0, 4, 16, -8]))
        for _ in range(8)
    ]
    work = [{"task_id": code, "rsrc_id": 1, "target_qty": 20, "target_cost": 900} for code in "ABC"]
    tables = {"RSRC": [{"rsrc_id": 1}], "RSRCRATE": [{"rsrc_id": 1, "max_qty_per_hr": 1}], "TASKRSRC": work}
    project = {"last_recalc_date": rng.choice(["", moment()])}
    return xer(*map(task, "ABCDEFG"), project=project, CALENDAR=calendars, TASKPRED=links, **tables)


@pytest.mark.parametrize("seed", range(25))
def test_any_network_has_a_legal_baseline_and_can_be_written(seed):
    plan = Imported(random_xer(random.Random(seed)))
    assert not evaluate(plan.instance, plan.baseline).violations
    for name in ("plan.xml", "plan.xer"):
        assert list(Imported(plan.export(name, plan.baseline).file.content).activities) == list(plan.activities)


@pytest.mark.parametrize("seed", range(40))
def test_an_odd_value_anywhere_is_read_or_refused(seed):
    rng = random.Random(seed)
    content, values = random_xer(rng), r"(?<=\t)[^\t\r]*"
    if seed % 2:
        plan = Imported(content)
        content, values = plan.export("plan.xml", plan.baseline).file.content.decode(), r"(?<=>)[^<\n]+(?=</)"
    value = rng.choice(list(re.finditer(values, content)))
    try:
        plan = Imported(content[: value.start()] + rng.choice(ODD_VALUES) + content[value.end() :])
    except InvalidInputError:
        return
    assert not evaluate(plan.instance, plan.baseline).violations


@pytest.mark.parametrize("seed", range(30))
def test_any_instance_keeps_its_days_in_microsoft_project_xml(seed):
    instance, schedule = random_case(seed)
    instance.start_date = instance.start_date or "2027-03-01"
    export = export_plan(ExportPlanRequest(instance=instance, baseline_schedule=schedule, name="plan.xml"))
    again = Imported(export.file.content)
    shift = (date.fromisoformat(again.instance.start_date) - date.fromisoformat(instance.start_date)).days
    worked = [activity.id for activity in instance.activities if activity.work]
    written = days_of(completed(instance, schedule))
    assert [tuple(day + shift for day in again.days[key]) for key in worked] == [written[key] for key in worked]
