"""The files that MPXJ converts, and what happens when it cannot do its part."""

import pytest

from paysched_plans.kinds import OLE_MARK
from paysched_plans.plans import mpxj
from tests.support.files import faults
from tests.support.needs import need
from tests.support.plan_files import Imported
from tests.support.second_opinion import has_mpxj

DAMAGED_MPP = OLE_MARK + bytes(2000)


def test_without_the_extra_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setattr(mpxj, "find_spec", lambda _name: None)
    assert "pip install 'paysched[mpp]'" in faults(DAMAGED_MPP, "plan.mpp")[""]


def test_without_java_the_message_says_what_to_install(monkeypatch, tmp_path):
    need(has_mpxj(), "MPXJ and Java")
    no_java = "import jpype\ndef missing(): raise jpype.JVMNotFoundException()\njpype._core.getDefaultJVMPath = missing"
    (tmp_path / "sitecustomize.py").write_text(no_java)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "apt install default-jre-headless" in faults(DAMAGED_MPP, "plan.mpp")[""]


@pytest.mark.parametrize("content", [DAMAGED_MPP, b"\x01\x02 not a plan"], ids=["damaged", "something else"])
def test_a_file_that_is_no_mpp_is_refused(content):
    need(has_mpxj(), "MPXJ and Java")
    message = faults(content, "plan.mpp")[""]
    assert "could not be read" in message or "neither an MPP" in message


def p6_xml(hours):
    times = "<WorkTime><Start>08:00:00</Start><Finish>15:59:00</Finish></WorkTime>"
    days = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
    week = "".join(f"<StandardWorkHours><DayOfWeek>{day}</DayOfWeek>{times}</StandardWorkHours>" for day in days)
    return f"""<APIBusinessObjects xmlns="http://xmlns.oracle.com/Primavera/P6/V19.12/API/BusinessObjects">
    <Calendar><Name>Week</Name><ObjectId>1</ObjectId><Type>Global</Type>
    <StandardWorkWeek>{week}</StandardWorkWeek></Calendar>
    <Role><Id>TILER</Id><Name>Tiler</Name><ObjectId>5</ObjectId></Role>
    <Project><Id>BATH</Id><ObjectId>1</ObjectId><PlannedStartDate>2027-03-01T08:00:00</PlannedStartDate>
    <Activity><CalendarObjectId>1</CalendarObjectId><Id>T1</Id><ObjectId>1</ObjectId><Type>Task Dependent</Type>
    <PlannedDuration>{hours}</PlannedDuration><RemainingDuration>{hours}</RemainingDuration></Activity>
    <ResourceAssignment><ActivityObjectId>1</ActivityObjectId><ObjectId>1</ObjectId><RoleObjectId>5</RoleObjectId>
    <PlannedCost>1.234,5</PlannedCost><PlannedUnits>48</PlannedUnits></ResourceAssignment>
    </Project></APIBusinessObjects>"""


def test_p6_xml_keeps_its_decimal_commas_and_roles_and_goes_back_as_xer():
    need(has_mpxj(), "MPXJ and Java")
    plan = Imported(p6_xml("23,5"))
    assert (plan.days["T1"], dict(plan.activities["T1"].modes[0].uses)) == ((1, 3), {"TILER": 2})
    assert plan.resources["TILER"].unit_cost == pytest.approx(1234.5 / 6)
    again = plan.reopened("better.xer", plan.delayed(T1=8))
    assert (again.days["T1"], again.resources) == ((8, 10), plan.resources)


def test_a_number_that_mpxj_would_pass_over_is_refused():
    assert "not a number" in faults(p6_xml("3 days"), "plan.xml")["Activity 'T1', PlannedDuration"]
