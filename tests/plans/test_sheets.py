"""Workbooks and CSV files as planners fill them in and save them."""

import io
import zipfile
from datetime import date

import pytest

from paysched.v1 import instance_pb2
from paysched_plans import limits
from paysched_plans.templates import template
from paysched_solver.model import evaluate
from tests.support.cli import paysched
from tests.support.files import codes, faults, opened, read, saved, workbook, write

CLEAN = """\
ID,Name,Duration,Predecessors,Resources,Fixed cost,Start,May be interrupted
A10,Béton,3,,labourer: 2,1200.5,2027-03-01,no
A20,Walls,8,A10SS+2,labourer: 1.5,12500,2027-03-15,yes
"""
AS_SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "code page": CLEAN.encode("cp1252"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace(".5", ",5").replace("12500", "12.500"),
    "titles and gaps": "Tower, phase 2\n\n" + CLEAN.replace("\n", "\n,,,\n"),
    "headings": CLEAN.replace("ID,Name,Duration", " activity_id ,TASK NAME,Duration (days)"),
    "day first": CLEAN.replace("2027-03-01", "01/03/2027").replace("2027-03-15", "15/03/2027"),
    "month first": CLEAN.replace("2027-03-01", "Mon 3/1/27").replace("2027-03-15", "Mon 3/15/27"),
    "serial dates": CLEAN.replace("2027-03-01", "46447"),
    "units and case": CLEAN.replace(",8,A10SS+2", ",8 days,a10ss + 2d")
    .replace("12500", '"$12,500.00"')
    .replace("yes", "TRUE"),
    "totals": CLEAN + "Total,,11,,,13700.5,,\n",
    "headings again": CLEAN.replace("A20,", CLEAN.splitlines()[0] + "\nA20,"),
    "extra column": CLEAN.replace("\n", ",Owner\n", 1),
}
FS, SS, FF = (
    getattr(instance_pb2, f"LINK_TYPE_{n}") for n in ("FINISH_TO_START", "START_TO_START", "FINISH_TO_FINISH")
)


@pytest.mark.parametrize("name", AS_SAVED)
def test_however_it_is_saved_it_reads_the_same(name):
    saved_so, clean = read(AS_SAVED[name], "plan.csv"), read(CLEAN, "plan.csv")
    assert (saved_so.instance, saved_so.baseline_schedule) == (clean.instance, clean.baseline_schedule)


def test_a_workbook_reads_as_its_csv_does():
    rows = [
        ["Tower"],
        [],
        CLEAN.splitlines()[0].split(","),
        ["A10", "Béton", 3, None, "labourer: 2", "1,200.50", date(2027, 3, 1), False],
        ["A20", "Walls", "8", "A10SS+2", "labourer: 1.5", 12500, "15 Mar 2027", True],
    ]
    imported = read(workbook(Cover=[["Notes"]], Sheet1=rows))
    assert imported.instance == read(CLEAN, "plan.csv").instance
    assert "SHEET_IGNORED" in codes(imported)


@pytest.mark.parametrize(
    ("typed", "links"),
    [
        ("A; BOSS, A-1", [("A", 0, 0), ("BOSS", 0, 0), ("A-1", 0, 0)]),
        ("A BOSS", [("A", 0, 0), ("BOSS", 0, 0)]),
        ("BOSSSS-2; A-1FF", [("BOSS", SS, -2), ("A-1", FF, 0)]),
        ("A+3; A-1d; AFS-1 day", [("A", 0, 3), ("A", 0, -1), ("A", FS, -1)]),
        ("A: SS 2; A (FF+1)", [("A", SS, 2), ("A", FF, 1)]),
        ("Dig deep SS+0.5", [("A", SS, 1)]),
        ("none", []),
    ],
)
def test_links_as_typed(typed, links):
    table = f'ID,Name,Duration,Predecessors\nA,Dig deep,1,\nBOSS,,1,\nA-1,,1,\nZ,,1,"{typed}"'
    last = read(table, "plan.csv").instance.activities[-1]
    assert [(link.activity_id, link.type, link.lag_days) for link in last.predecessors] == links


def test_an_elapsed_lag_runs_through_the_weekend():
    table = "ID,Duration,Predecessors,Start\nA,5,,2027-03-01\nB,1,A+2{},2027-03-08"
    elapsed, working = (read(table.format(unit), "plan.csv") for unit in ("ed", "d"))
    assert evaluate(elapsed.instance, elapsed.baseline_schedule).legal
    assert not evaluate(working.instance, working.baseline_schedule).legal


@pytest.mark.parametrize(
    "typed", ["Crew 1: 2; crane: 0.5", "2 Crew 1, 0.5 x crane", "Crew 1[200%],crane[50%]", "Crew 1 x2\ncrane (0,5)"]
)
def test_resources_as_typed(typed):
    instance = read(f'ID,Duration,Resources\nA,1,"{typed}"', "plan.csv").instance
    assert dict(instance.activities[0].modes[0].uses) == {"Crew 1": 2, "crane": 0.5}


def test_durations_quantities_dates_and_crews():
    table = """\
ID,Duration,Quantity,Output per day,Crew,Start,Finish
A,10,,,,2027-03-01,
,4,,,large,,
B,,600,80,,2027-03-01,
B,3,,,large,,
C,,,,,2027-03-04,2027-03-09
D,0,,,,,2027-03-12
"""
    imported = read(table, "plan.csv")
    assert [(a.work, [mode.rate for mode in a.modes]) for a in imported.instance.activities] == [
        (10, [1, 2.5]),
        (600, [80, 200]),
        (4, [1]),
        (0, []),
    ]
    assert [entry.finish_day for entry in imported.baseline_schedule.activities] == [12, 10, 9, 12]


def test_without_every_start_there_is_no_baseline():
    imported = read(CLEAN.replace("2027-03-15", ""), "plan.csv")
    assert not imported.HasField("baseline_schedule")
    assert "NO_BASELINE" in codes(imported)


def test_a_project_under_way_with_a_shutdown():
    book = workbook(
        Activities=[["ID", "Duration", "Start"], ["A", 8, date(2027, 3, 4)], ["M", 0, None]],
        Terms=[["Start date", date(2027, 3, 1)], ["Status date", date(2027, 3, 9)]],
        Holidays=[["Date", "To"], [date(2027, 3, 10), date(2027, 3, 12)]],
        Progress=[["Activity", "From", "To"], ["A", date(2027, 3, 4), date(2027, 3, 9)], ["M", None, date(2027, 3, 2)]],
    )
    imported = read(book)
    work, milestone = imported.baseline_schedule.activities
    assert [(segment.first_day, segment.last_day) for segment in work.segments] == [(4, 5), (8, 9), (15, 18)]
    assert milestone.finish_day == 2
    assert evaluate(imported.instance, imported.baseline_schedule).legal


def test_faults_name_sheet_and_cell_all_at_once():
    book = workbook(
        Activities=[
            ["ID", "Duration", "Predecessors", "Resources", "Due", "Fixed cost"],
            ["A10", "2 fortnights", "A99; A20+3y", "crain: 1", "01/02/2027", -5],
            ["A20", None, "A10-1", None, date(2020, 1, 1), "=1+1"],
            ["A10", 1],
            ["A30", "#REF!"],
        ],
        Resources=[["ID", "Capacity"], ["crane", "lots"]],
        Terms=[["Term", "Value"], ["Start date", date(2027, 1, 1)], ["Retention (%)", 120]],
    )
    found = faults(book)
    expected = {
        "Activities!B2": "not in hours, days, weeks or months",
        "Activities!C2": "not in hours, days",
        "Activities!D2": "Did you mean 'crane'?",
        "Activities!E2": "could be 1 February or 2 January",
        "Activities!F2": "negative",
        "Activities, row 3": "Give a Duration",
        "Activities!C3": "no activity 'A10-1'",
        "Activities!E3": "before the project's start",
        "Activities!F3": "never been calculated",
        "Activities!A4": "already in Activities, row 2",
        "Activities!B5": "#REF!",
        "Resources!B2": "not a number",
        "Terms!B3": "from 0 to 100",
    }
    assert found.keys() == expected.keys()
    assert [place for place, words in expected.items() if words not in found[place]] == []


@pytest.mark.parametrize(
    ("table", "place", "words"),
    [
        ("ID,Duration,Predecessors\nA,1,B\nB,1,A", "line 2, column C", "loop"),
        ("ID,Duration,Predecesors\nA,1,", "line 1, column C", "Did you mean 'Predecessors'?"),
        ("ID,Duration,Fixed cost (k)\nA,8,2", "line 1, column C", "plain sums"),
        ("ID,Duration,Days\nA,8,9", "line 1, column C", "second column"),
        ("ID;Duration;Fixed cost\nA;1;1.250", "line 2, column C", "could be 1.25 or 1250"),
        ("ID,Duration,Quantity,Output per day\nA,3,100,10", "line 2, column D", "takes 10.0 days"),
        ("ID,Duration,Due\nA,1,2027-03-01", "line 2, column C", "start_date"),
        ('ID,Name,Duration\nA,"Dig,1\nB,Fill,1', "line 2", "quotes"),
        ("ID,Duration,Fixed cost\nA,1,1,200", "line 2", "more cells than headings"),
        ("ID,Duration\n", "", "no activities"),
    ],
)
def test_faults_in_a_csv_file(table, place, words):
    assert words in faults(table, "plan.csv")[place]


def test_a_changed_duration_outdates_the_planned_days():
    book = workbook(
        Activities=[["ID", "Duration", "Start"], ["A", 3, 1]],
        Planned_days=[["Activity", "From", "To"], ["A", 1, 1], ["A", 5, 5]],
    )
    imported = read(book)
    assert "PLANNED_DAYS_IGNORED" in codes(imported)
    assert imported.baseline_schedule.activities[0].finish_day == 3


def with_part(name, content):
    archive = io.BytesIO(workbook(Activities=[["ID", "Duration"], ["A", 1]]))
    with zipfile.ZipFile(archive, "a", zipfile.ZIP_DEFLATED) as parts:
        parts.writestr(name, content)
    return archive.getvalue()


def test_an_archive_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MIB)
    assert "past the limit" in faults(with_part("xl/large.xml", bytes(limits.MIB)))[""]


def test_a_sheet_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 3)
    assert "more than 3 cells" in faults(with_part("note.txt", ""))["Activities"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_refused(encoding):
    assert "entities" in faults(with_part("xl/a.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a/>'.encode(encoding)))[""]


def test_a_damaged_workbook_is_refused():
    content = with_part("note.txt", "")
    assert "cut short" in faults(content[:900])[""]
    assert "damaged" in faults(content.replace(b"xl/workbook.xml", b"xl/workbook.bak"))[""]


def test_the_template_can_be_typed_over():
    book = opened(template("plan.xlsx"))
    book["Activities"].append(["A80", "Clean", 2, "A70", "labourer"])
    imported = read(saved(book))
    assert not imported.warnings
    assert [len(activity.modes) for activity in imported.instance.activities] == [1, 1, 1, 1, 2, 1, 0, 1]
    assert len(read(template("plan.csv"), "plan.csv").instance.activities) == 7


def test_the_template_command_never_overwrites(tmp_path):
    path = tmp_path / "plan.csv"
    assert paysched("template", path).code == 0
    assert paysched("validate", path).code == 0
    path.write_text("mine")
    assert (paysched("template", path).code, path.read_text()) == (2, "mine")
    assert paysched("template", tmp_path / "plan.pdf").code == 2


def test_a_csv_file_keeps_the_dates():
    first = read(CLEAN, "plan.csv")
    again = read(write(first.instance, "plan.csv", baseline_schedule=first.baseline_schedule), "plan.csv")
    assert (again.instance, again.baseline_schedule) == (first.instance, first.baseline_schedule)


def test_a_csv_file_keeps_elapsed_time():
    first = read("ID,Duration,Predecessors,Start\nA,5,,2027-03-01\nB,4ed,AFS+7ed,2027-03-13", "plan.csv")
    content = write(first.instance, "plan.csv", baseline_schedule=first.baseline_schedule)
    assert b"4ed,AFS+7ed" in content
    assert read(content, "plan.csv").instance == first.instance
