"""Tables from Microsoft Project, Smartsheet and GanttProject. 5 April 2027 is a Monday."""

from datetime import date

import pytest
from openpyxl.styles import Alignment

from paysched_solver.model import evaluate
from tests.support.files import codes, costs, dates, faults, links, opened, read, saved, warning, workbook

OUTLINED = """\
ID,Name,Outline Level,Duration,Start,Finish,Predecessors,Cost
1,Shell,1,8 days,2027-04-05,2027-04-14,,5000
2,Walls,2,5 days,2027-04-05,2027-04-09,,3000
3,Roof,2,3 days,2027-04-12,2027-04-14,2,2000
4,Paint,1,2 days,2027-04-15,2027-04-16,1,400
"""
BARN = {"2": "04-05 04-09", "3": "04-12 04-14", "4": "04-15 04-16"}


def csv(text, **options):
    return read(text, "barn.csv", **options)


def without_levels(levels=("1", "2", "2", "1"), heading="Notes"):
    rows = [line.split(",") for line in OUTLINED.splitlines()]
    return [[*row[:2], level, *row[3:]] for row, level in zip(rows, (heading, *levels), strict=True)]


def joined(rows):
    return "\n".join(map(",".join, rows))


def indented_in_excel(by_format):
    book = opened(workbook(Barn=without_levels()))
    for number in (3, 4):
        if by_format:
            book["Barn"].cell(number, 2).alignment = Alignment(indent=1)
        else:
            book["Barn"].row_dimensions[number].outlineLevel = 1
    return saved(book)


@pytest.mark.parametrize(
    "content",
    [
        OUTLINED,
        joined(without_levels(("1", "1.1", "1.2", "2"), "Outline number")),
        joined(without_levels(("1", "1.1", "1.2", "2"), "WBS")),
        joined(without_levels(("Yes", "No", "No", "No"), "Summary")),
        joined(without_levels()).replace("Walls", "   Walls").replace("Roof", "   Roof"),
        indented_in_excel(by_format=True),
        indented_in_excel(by_format=False),
    ],
    ids=["levels", "numbers", "wbs", "flags", "spaces", "indents", "groups"],
)
def test_a_summary_is_the_wbs_and_passes_on_its_links(content):
    imported = csv(content)
    assert dates(imported) == BARN
    assert costs(imported) == {"2": 3000, "3": 2000, "4": 400}
    assert links(imported) == ["2>3 FS", "3>4 FS"]
    assert imported.instance.activities[0].labels["wbs"] == "Shell"


def test_a_stray_indent_makes_no_summary():
    assert len(csv(joined(without_levels()).replace("Paint", "   Paint")).instance.activities) == 4


def test_a_summary_that_nothing_marks_is_pointed_out():
    imported = csv(joined(without_levels(("0%",) * 4, "% Complete")).replace("5 days", "1 wk"))
    assert "line 2" in warning(imported, "SUMMARY_SUSPECTED")


def test_what_a_summary_costs_beyond_its_tasks_is_shared_among_them():
    assert costs(csv(OUTLINED.replace("5000", "5800"))) == {"2": 3500, "3": 2300, "4": 400}


def test_heading_rows_are_the_wbs():
    imported = csv("ID,Name,Duration,Fixed cost\n,SITE,,\n,Ground,,\nA,Dig,2,50\n,Frame,,\nB,Erect,3,70")
    assert [activity.labels["wbs"] for activity in imported.instance.activities] == ["SITE / Ground", "SITE / Frame"]
    assert "HEADING_ROW" in codes(imported)


def test_an_outline_needs_no_dates():
    imported = csv("ID,Name,Outline Level,Duration,Predecessors\n1,Shell,1,,\n2,Walls,2,1 wk,\n3,Paint,1,2d,1FS+2ed")
    assert (links(imported), imported.instance.start_date) == (["2>3 FS+2"], "")
    assert not imported.HasField("baseline_schedule")
    assert "DATES_MISSING" not in codes(imported)


def test_an_inactive_task_costs_nothing_and_is_linked_across():
    imported = csv(
        """\
ID,Active,Task Mode,Name,Duration,Start,Finish,Predecessors,Cost
1,Yes,Auto Scheduled,Walls,5 days,2027-04-05,2027-04-09,,100
2,No,Auto Scheduled,Tower,9 days,2027-04-12,2027-04-22,1,900
3,,,,,,,,
4,Yes,Auto Scheduled,Roof,2 days,2027-04-12,2027-04-13,2,200
5,Yes,Manually Scheduled,Fence,1 day,2027-04-20,2027-04-20,,50
"""
    )
    assert (costs(imported), links(imported)) == ({"1": 100, "4": 200, "5": 50}, ["1>4 FS"])
    assert imported.instance.activities[2].release_day == 16


@pytest.mark.parametrize(
    ("typed", "days"),
    [("2 wks", 10), ("1,4 wks?", 7), ("24 hrs", 3), ("1 mon", 20), ("960 mins", 2), ("1w 2d", 7), ("2 ewks", 14)],
)
def test_durations_in_other_units(typed, days):
    assert csv(f'ID,Duration\nA,"{typed}"').instance.activities[0].work == days


def test_a_heading_may_give_the_unit():
    assert csv("ID,Duration (hours)\nA,16").instance.activities[0].work == 2


def test_a_few_m_could_be_minutes_or_months():
    assert "minutes or months" in faults("ID,Duration\nA,3m", "barn.csv")["line 2, column B"]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("1FS+1 wk", ["1>3 FS+5"]),
        ("1SS+50%", ["1>3 SS+5"]),
        ("1FF-16 hrs", ["1>3 FF-2"]),
        ("1FC+0,4 sem.;2CC", ["1>3 FS+2", "2>3 SS"]),
        ("2.0", ["2>3 FS"]),
        ("1FS+1,2", ["1>3 FS+1", "2>3 FS"]),
        ("1-SS=P3D;2-FF>P0D", ["1>3 SS+3", "2>3 FF"]),
    ],
)
def test_lags_in_other_units(typed, expected):
    assert links(csv(f'ID,Duration,Predecessors\n1,10,\n2,1,\n3,1,"{typed}"')) == expected


def test_elapsed_work_runs_through_the_weekend():
    imported = csv(
        """\
ID,Name,Duration,Start,Finish,Predecessors
1,Pour,4 days,2027-04-05,2027-04-08,
2,Cure,7 edays,2027-04-08,2027-04-15,1
3,Strike,1 day,2027-04-16,2027-04-16,2
"""
    )
    assert dates(imported) == {"1": "04-05 04-08", "2": "04-09 04-15", "3": "04-16 04-16"}
    assert not imported.provenance.baseline_adjusted


@pytest.mark.parametrize("half", ["4 hrs", "0.5 days"])
def test_tasks_that_share_a_day(half):
    rows = [f"{n},{half},2027-04-0{day},2027-04-0{day},{n - 1 or ''}" for n, day in enumerate((5, 5, 6, 6), 1)]
    imported = csv("\n".join(["ID,Duration,Start,Finish,Predecessors", *rows]))
    assert list(dates(imported).values()) == ["04-05 04-05"] * 2 + ["04-06 04-06"] * 2
    assert evaluate(imported.instance, imported.baseline_schedule).legal


PROGRESS = """\
ID,Name,Duration,Start,Finish,Predecessors,% Complete
1,Walls,5d,2027-04-05,2027-04-09,,{}
2,Roof,4d,2027-04-12,2027-04-15,1,{}
3,Paint,2d,2027-04-16,2027-04-19,2,{}
"""


@pytest.mark.parametrize("done", [("100%", "50%", "0%"), (100, 50, ""), (1, 0.5, 0)])
def test_percent_complete_is_progress(done):
    imported = csv(PROGRESS.format(*done))
    assert [entry.finish_day for entry in imported.instance.progress.activities] == [5, 9]
    assert dates(imported)["3"] == "04-16 04-19"


def test_unfinished_work_stays_where_the_table_has_it():
    imported = csv(PROGRESS.replace(",1,{}", ",,{}").format("20%", "100%", "0%"))
    assert dates(imported) == {"1": "04-05 04-09", "2": "04-12 04-15", "3": "04-16 04-19"}
    assert "UNFINISHED_WORK" in codes(imported)


def test_a_start_date_in_the_terms_moves_no_progress():
    imported = csv(PROGRESS.format(100, 50, 0), terms="start_date = 2027-03-30")
    assert dates(imported)["3"] == "04-16 04-19"


def test_a_late_actual_start_moves_the_finish_and_says_so():
    imported = csv("ID,Duration,Start,Finish,Actual Start,% Complete\nA,5,2027-04-05,2027-04-09,2027-04-07,40%")
    assert dates(imported) == {"A": "04-07 04-13"}
    assert imported.provenance.baseline_adjusted
    assert {"DATES_MOVED", "FINISH_MOVED"} <= codes(imported)


def test_a_date_in_an_undated_table_needs_a_start_date():
    table = "ID,Duration,Successors,Not before\nA,5,B,2027-04-05\nB,1,,"
    assert "start_date" in faults(table, "barn.csv")["line 2, column D"]


def test_a_status_date_may_be_a_column():
    imported = csv("ID,Duration,Start,% Complete,Status Date\nA,5,2027-04-05,40%,2027-04-06")
    assert (imported.instance.progress.status_day, "DATA_DATE_ASSUMED" in codes(imported)) == (2, False)


def test_progress_needs_dates():
    assert "needs a Start" in faults("ID,Duration,% Complete\nA,5,50%", "barn.csv")["line 2"]


def test_the_export_wizards_three_sheets():
    tasks = [line.split(",")[:-1] for line in OUTLINED.replace("Paint", "Walls").splitlines()]
    imported = read(
        workbook(
            Task_Table=tasks,
            Resource_Table=[
                ["ID", "Name", "Type", "Max Units", "Standard Rate", "Cost Per Use"],
                ["1", "Mason", "Work", "200%", "$25.00/h", "0"],
                ["2", "Slate", "Material", None, "$3.00", "10"],
            ],
            Assignment_Table=[
                ["Task Name", "Resource Name", "% Work Complete", "Work", "Units"],
                ["Walls", "Mason", "1", "80h", "200%"],
                ["Roof", "Slate", "0", "100 m2", "100 m2"],
                ["Walls", "Mason", "0", "16h", "100%"],
            ],
        )
    )
    assert costs(imported) == {"2": 2000, "3": 310, "4": 400}
    assert imported.instance.resources[0].capacity == 2
    assert [entry.activity_id for entry in imported.instance.progress.activities] == ["2"]


def test_resource_names_with_units_materials_and_costs():
    text = 'ID,Duration,Start,Finish,Resource Names\n1,1 wk,2027-04-05,2027-04-09,"Mason[50%],Sand[10 t],Fee[$80.00]"'
    (activity,) = csv(text).instance.activities
    assert (dict(activity.modes[0].uses), activity.fixed_cost) == ({"Mason": 0.5, "Sand": 2}, 80)


def test_our_own_sheets_and_columns_serve_a_pasted_table():
    rows = [[*line.split(",")[:-1], None, None] for line in OUTLINED.splitlines()]
    rows[0][-2:], rows[2][-2:] = ["Resources", "Value"], ["mason: 2", 9000]
    book = workbook(
        Activities=rows,
        Resources=[["ID", "Capacity", "Cost per day"], ["mason", 3, 100], ["idle", 1, 1]],
        Holidays=[["Date"], [date(2027, 4, 20)]],
        Terms=[["Margin (%)", 20]],
    )
    instance = (imported := read(book)).instance
    assert (costs(imported)["2"], instance.activities[0].value, instance.resources[0].capacity) == (1000, 9000, 3)
    assert (list(instance.calendars[0].holidays), instance.contract.margin) == (["2027-04-20"], 0.2)


@pytest.mark.parametrize(
    "text",
    [
        "Nr.;Aktiv;Vorgangsname;Dauer;Anfang;Ende;Vorgänger;Kosten\n"
        "1;Ja;A;1 Woche;Mo 05.04.27;Fr 09.04.27;;1.200,50 €\n2;Ja;B;16 Std.;Mi 7. April 2027;Do 08.04.27;1AA+2 Tage;",
        "Id;Activo;Nombre de tarea;Duración;Comienzo;Fin;Predecesoras;Costo\n"
        "1;Sí;A;1 sem.;lun 05/04/27;vie 09/04/27;;1.200,50 €\n2;Sí;B;2 días;7 de abril de 2027;8 abr 2027;1CC+2 días;",
        "N°;Actif;Nom de la tâche;Durée;Début;Fin;Prédécesseurs;Coût\n"
        "1;Oui;A;5 jours;Lun 05/04/27;Ven 09/04/27;;1 200,50 €\n2;Oui;B;2 jrs;7 avr. 2027;jeu. 8 avril 27;1DD+2 jours;",
        "Id;Ativo;Nome da tarefa;Duração;Início;Término;Predecessoras;Custo\n"
        "1;Sim;A;5 dias;Seg 05/04/27;Sex 09/04/27;;R$ 1.200,50\n2;Sim;B;16 hrs;Qua 07/04/27;Qui 08/04/27;1II+2 dias;",
    ],
    ids=["German", "Spanish", "French", "Portuguese"],
)
def test_other_languages(text):
    imported = csv(text)
    assert dates(imported) == {"1": "04-05 04-09", "2": "04-07 04-08"}
    assert (links(imported), costs(imported)["1"], codes(imported)) == (["1>2 SS+2"], 1200.5, set())


SMARTSHEET = """\
Task Name,Duration,Start,Finish,Predecessors,Assigned To,Status,Comments
Walls,5d,04/05/27,04/09/27,,Ann,Not Started,"two
lines"
,,,,,,,
Roof,2d,04/13/27,04/14/27,1FS +1d,Bo,Not Started,
Roof,1d,04/15/27,04/15/27,3,Bo,Not Started,
"""


def test_with_no_ids_a_number_is_a_row():
    assert links(csv(SMARTSHEET)) == ["1>3 FS+1", "3>4 FS"]


def test_row_numbers_that_do_not_fit_the_dates_are_refused():
    assert "its ID column" in faults(SMARTSHEET.replace("1FS +1d", "4"), "barn.csv")["line 5, column E"]


def test_ganttproject_with_its_table_of_resources():
    imported = csv(
        """\
Barn

ID,Name,Begin date,End date,Duration,Completion,Cost,Coordinator,Predecessors,Outline number,Resources,Assignments
0,Shell,4/5/27,4/14/27,8,0,1300,,,1,,
1,"  Walls",4/5/27,4/9/27,5,0,1000,Ann,,1.1,Ann,0:100.00
2,"  Roof",4/12/27,4/14/27,3,0,300,,1-SS=P5D,1.2,Ann,0:50.00
3,Done,4/15/27,4/15/27,0,0,0,,0,2,,


ID,Name,Default role,e-mail,Phone,Standard rate,Total cost,Total load
0,Ann,Default:0,,,200,1300,6.5
"""
    )
    assert (costs(imported), links(imported)[0]) == ({"1": 1000, "2": 300, "3": 0}, "1>2 SS+5")
    assert [dict(a.modes[0].uses) for a in imported.instance.activities[:2]] == [{"Ann": 1}, {"Ann": 0.5}]
    assert imported.instance.resources[0].unit_cost == 200
