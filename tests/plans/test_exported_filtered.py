"""Tables from which a filter has hidden rows. 5 April 2027 is a Monday, and day 1."""

import pytest

from paysched_solver.model import evaluate
from tests.support.files import codes, faults, links, read, warning, workbook

# The hidden H20 lies between the two, from 12 to 16 April.
TASK = [
    ["task_code", "task_name", "target_drtn_hr_cnt", "start_date", "end_date", "daily_cost"],
    ["Activity ID", "Activity Name", "Original Duration(d)", "(*)Start", "(*)Finish", "Daily cost"],
    ["P10", "Piles", "5", "2027-04-05", "2027-04-09", "900"],
    ["P30", "Deck", "2", "2027-04-19", "2027-04-20", "400"],
]
LISTS = {
    "pred_list": ("(*)Predecessors", "", "H20"),
    "succ_list": ("(*)Successors", "H20", ""),
    "pred_details": ("(*)Predecessor Details", "", "H20: FS"),
    "succ_details": ("(*)Successor Details", "H20: FS", ""),
}
HELD = {"P10": (0, 5), "P30": (15, None)}
CREW = "[[crew]]\nname = 'big'\nsize = 2\n"


def p6(*fields, first_line=0, terms="", **changed):
    lists = [(field, *changed.get(field, LISTS[field])) for field in fields]
    lines = [",".join([*row, *cells]) for row, *cells in zip(TASK, *lists, strict=True)]
    return read("\n".join(lines[first_line:]), "pier.csv", terms)


def with_taskpred(*rows, terms=""):
    headings = [["pred_task_id", "task_id", "pred_type"], ["Predecessor", "Successor", "Relationship Type"]]
    return read(workbook(TASK=TASK, TASKPRED=[*headings, *rows]), terms=terms)


def bounds(imported):
    """By activity, its first day and its last. The table's own dates must keep them."""
    assert evaluate(imported.instance, imported.baseline_schedule).legal
    activities = imported.instance.activities
    return {a.id: (a.release_day, a.deadline_day if a.HasField("deadline_day") else None) for a in activities}


def headlines(imported):
    return " ".join(caveat.message for caveat in imported.provenance.caveats if caveat.headline)


@pytest.mark.parametrize("fields", [("pred_list", "succ_list"), ("pred_details", "succ_details"), tuple(LISTS)])
def test_both_neighbours_of_a_hidden_activity_are_held(fields):
    imported = p6(*fields)
    caveats = {c.field: (c.count, c.message) for c in imported.provenance.caveats if c.code == "OUTSIDE_LINK"}
    assert bounds(imported) == HELD
    assert (caveats["H20 → P30"][0], "no sooner" in caveats["H20 → P30"][1]) == (1, True)
    assert (caveats["P10 → H20"][0], "no later" in caveats["P10 → H20"][1]) == (1, True)
    assert not codes(imported) & {"GAPS", "FILE_INCOMPLETE"}


def test_a_pasted_layout_with_details():
    assert bounds(p6("pred_details", "succ_details", first_line=1)) == HELD


def test_taskpred():
    assert bounds(with_taskpred(["P10", "H20", "FS"], ["H20", "P30", "FS"], ["H20", "H21", "FS"])) == HELD


@pytest.mark.parametrize(("out", "back", "modes"), [("FS", "SS", [2, 2]), ("SS", "FF", [1, 1])])
def test_no_other_crew_takes_a_held_end_past_its_date(out, back, modes):
    imported = with_taskpred(["P10", "H20", out], ["H20", "P30", back], terms=CREW)
    assert bounds(imported) == HELD
    assert [len(activity.modes) for activity in imported.instance.activities] == modes


@pytest.mark.parametrize(("field", "word"), [("pred_details", "later"), ("succ_details", "sooner")])
def test_with_one_list_the_likely_other_neighbour_is_held_and_the_headline_warns(field, word):
    imported = p6(field)
    assert bounds(imported) == HELD
    assert f"moving work {word} may not be real" in headlines(imported)


def test_the_terms_may_free_the_gaps():
    assert bounds(p6("succ_details", terms="keep_gaps = false"))["P30"] == (0, None)


def test_with_no_dates_the_link_is_left_out():
    imported = read("task_code,target_drtn_hr_cnt,pred_details\nP30,16,H20: FS", "pier.csv")
    assert "left out" in warning(imported, "OUTSIDE_LINK")


PROJECT = """\
ID,Name,Duration,Start,Finish,Predecessors
1,Walls,5 days,2027-04-05,2027-04-09,
3,Paint,2 days,2027-04-19,2027-04-20,2FS+1 day
"""


@pytest.mark.parametrize(
    "text",
    [
        PROJECT,
        PROJECT.replace("ID", "Row"),
        PROJECT.replace("ID", "ID,Unique ID")
        .replace("Pred", "Unique ID Pred")
        .replace(",W", ",7,W")
        .replace(",Pa", ",9,Pa"),
    ],
    ids=["Project", "Smartsheet", "Unique IDs"],
)
def test_rows_that_the_numbering_skips(text):
    assert bounds(read(text, "barn.csv")) == {"1": (0, 5), "3": (15, None)}


@pytest.mark.parametrize(
    "text",
    [PROJECT.replace("3,Paint", "2,Paint").replace("2FS", "9FS"), PROJECT.replace(" days", "")],
    ids=["no number is skipped", "typed by hand"],
)
def test_an_unknown_number_is_otherwise_a_typing_error(text):
    assert "There is no activity" in faults(text, "barn.csv")["line 3, column F"]


def outlined(*rows):
    return read("\n".join(["ID,Name,Outline Level,Duration,Start,Finish,Predecessors,Active", *rows]), "barn.csv")


def test_a_summary_passes_the_hold_to_its_rows():
    imported = outlined(
        "1,Site,1,15 days,2027-04-05,2027-04-23,,Yes",
        "3,Shell,1,5 days,2027-04-12,2027-04-16,2,Yes",
        "4,Walls,2,3 days,2027-04-12,2027-04-14,,Yes",
        "5,Roof,2,2 days,2027-04-15,2027-04-16,4,Yes",
    )
    assert bounds(imported) == {"1": (0, None), "4": (8, None), "5": (8, None)}
    assert not imported.provenance.baseline_adjusted


def test_what_follows_a_summary_waits_for_its_hidden_rows():
    imported = outlined(
        "1,Shell,1,8 days,2027-04-05,2027-04-14,,Yes",
        "2,Walls,2,5 days,2027-04-05,2027-04-09,,Yes",
        "4,Paint,1,2 days,2027-04-15,2027-04-16,1,Yes",
    )
    assert (links(imported), bounds(imported)["4"]) == (["2>4 FS"], (11, None))


def test_the_hold_passes_across_an_inactive_row():
    imported = outlined(
        "1,Site,1,15 days,2027-04-05,2027-04-23,,Yes",
        "3,Porch,1,1 day,2027-04-12,2027-04-12,2,No",
        "4,Paint,1,2 days,2027-04-12,2027-04-13,3,Yes",
    )
    assert bounds(imported)["4"] == (8, None)
