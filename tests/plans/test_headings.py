"""Headings that are known, unknown, or mapped by the user."""

import re

import pytest

from paysched_plans.sheets.exported.columns import MAPPABLE
from paysched_solver.model import InvalidInputError
from tests.support.files import codes, costs, dates, faults, links, read, warning, workbook
from tests.support.shared import ROOT

TABLE = "ID,Name,Duration,{}\nA,Dig,2,\nB,Pour,3,{}"


@pytest.mark.parametrize(
    ("heading", "value", "subject"),
    [
        ("Pred. activity", "A", "links"),
        ("Starts after", "the dig", "links"),
        ("Előzmény", "A", "links"),
        ("Subcontract price", "1200", "costs"),
        ("Összeg", "€1200", "costs"),
        ("Avance físico", "40", "progress"),
        ("Actual Work", "16 hrs", "progress"),
        ("Status", "amber", "progress"),
    ],
)
def test_a_column_that_a_gain_may_rest_on_is_refused_until_it_is_mapped(heading, value, subject):
    with pytest.raises(InvalidInputError) as refused:
        read(TABLE.format(heading, value), "plan.csv")
    (fault,) = refused.value.faults
    assert (fault.code, fault.field) == ("UNKNOWN_COLUMN", "line 1, column D")
    assert fault.message.startswith(f"'{heading}' looks like {subject}")
    assert f'--column "{heading}=' in fault.message
    assert codes(read(TABLE.format(heading, value), "plan.csv", columns={heading: "ignore"})) == {"NO_COSTS"}


@pytest.mark.parametrize(
    ("heading", "value"),
    [("Cost code", "4100"), ("Drawing link", "https://example.org/1"), ("Floor", "1"), ("Price", "")],
)
def test_other_unknown_columns_are_only_warned_of(heading, value):
    assert heading in warning(read(TABLE.format(heading, value), "plan.csv"), "COLUMN_IGNORED")


@pytest.mark.parametrize("heading", ["Task Mode", "Unique ID", "Total Slack", "Baseline Finish", "Critical", "Text1"])
def test_a_programs_own_columns_are_passed_over(heading):
    assert codes(read(TABLE.format(heading, "3"), "plan.csv")) == {"NO_COSTS"}


@pytest.mark.parametrize("heading", ["Predecessor 2", "Total price"])
def test_a_further_column_of_links_or_costs_is_refused_too(heading):
    table = f"ID,Duration,Predecessors,Fixed cost,{heading}\n1,1,,5,\n2,1,,5,1"
    assert "looks like" in faults(table, "plan.csv")["line 1, column E"]


def test_a_price_on_another_sheet_is_not_ignored():
    book = workbook(Activities=[["ID", "Duration"], ["A", 1]], Resources=[["ID", "Hire price"], ["crane", 900]])
    assert "looks like costs" in faults(book)["Resources!B1"]
    assert read(book, columns={"Hire price": "Cost per day"}).instance.resources[0].unit_cost == 900


def test_a_whole_table_in_another_language_and_code_page():
    text = "Номер;Работа;Начало;Конец;Связи;Сумма\n"
    text += "1;Котлован;05.04.2027;09.04.2027;;500\n2;Плита;12.04.2027;13.04.2027;1;9"
    targets = ("ID", "Name", "start", "Finish", "predecessors", "Fixed cost")
    columns = dict(zip(text.partition("\n")[0].upper().split(";"), targets, strict=True))
    assert "--column" in faults(text, "plan.csv")["line 1"]
    imported = read(text.encode("cp1251"), "plan.csv", columns=columns, code_page="1251")
    assert (links(imported), costs(imported), dates(imported)["2"]) == (["1>2 FS"], {"1": 500, "2": 9}, "04-12 04-13")
    assert imported.instance.activities[0].name == "Котлован"


def test_with_no_duration_each_unknown_heading_is_named():
    assert "'Kesto' is not understood" in faults("ID,Kesto\nA,3", "plan.csv")["line 1, column B"]


def test_a_mapped_heading_wins_over_a_known_one():
    assert (
        read("ID,Duration,Revised\nA,2,7", "plan.csv", columns={"Revised": "Duration"}).instance.activities[0].work == 7
    )


def test_several_headings_may_hold_links():
    table = "ID,Duration,After 1,After 2\nA,1,,\nB,1,,A\nC,1,A,B"
    columns = dict.fromkeys(("After 1", "After 2"), "Predecessors")
    assert links(read(table, "plan.csv", columns=columns)) == ["A>B FS", "A>C FS", "B>C FS"]


def test_a_links_type_and_lag_may_have_columns_of_their_own():
    assert links(read("ID,Duration,Predecessor,Relationship,Lag\nA,4,,,\nB,1,A,SS,2", "plan.csv")) == ["A>B SS+2"]


def test_a_mapping_must_name_a_heading_and_a_column():
    table = TABLE.format("Owner", "Ann")
    assert "no heading 'Ownr'. Did you mean 'Owner'?" in faults(table, "plan.csv", columns={"Ownr": "Notes"})["columns"]
    message = faults(table, "plan.csv", columns={"Owner": "Boss"})["columns"]
    assert all(column.label in message for column in MAPPABLE)


def test_the_manual_lists_the_columns_that_may_be_mapped_to():
    section = (ROOT / "docs" / "files.md").read_text().partition("### Column names")[2].partition("\n#")[0]
    assert set(re.findall(r"`([^`]+)`", section)) == {"ignore", *(column.label for column in MAPPABLE)}


def test_progress_beside_crews_is_refused():
    table = "ID,Duration,Crew,Start,% Complete\nA,4,small,2027-04-05,50%\nA,2,large,,"
    assert "cannot be read beside crews" in faults(table, "plan.csv")["line 1, column E"]


def test_a_cost_that_is_not_known_is_warned_of():
    imported = read("ID,Duration,Fixed cost\nA,1,N/A\nB,1,-\nC,1,20", "plan.csv")
    assert warning(imported, "COST_UNKNOWN").endswith("line 2, column C")
