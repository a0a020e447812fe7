"""PSPLIB, MMLIB and Patterson files."""

import pytest

from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model import evaluate
from tests.support.files import faults, read
from tests.support.shared import shared

MULTI_MODE = """\
jobs (incl. supersource/sink ):  4
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  1   N
  - doubly constrained        :  0   D
****
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           3   2
   2        2          1           4
   3        1          1           4
   4        1          0
****
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1
----
  1      1     0       0    0
  2      1     2       3    6
         2     4       1    2
  3      1     3       2    0
  4      1     0       0    0
****
RESOURCEAVAILABILITIES:
  R 1  N 1
    3    5
****
"""
PATTERSON = "3 1\n2\n0 0 1\n 2\n2 1 1 3\n0 0 0\n"


def test_jobs_become_activities():
    instance = read(MULTI_MODE, "j.mm").instance
    source, job, _, sink = instance.activities
    assert (source.work, sink.work, instance.deadline_day) == (0, 0, 4 + 3)
    assert (job.work, job.continuous, job.single_mode) == (1, True, True)
    assert [(mode.rate, dict(mode.uses)) for mode in job.modes] == [
        (0.5, {"R1": 3, "N1": 3}),
        (0.25, {"R1": 1, "N1": 0.5}),
    ]
    assert [link.activity_id for link in sink.predecessors] == ["2", "3"]
    assert (instance.resources[0].capacity, instance.resources[1].total_limit) == (3, 5)


def test_a_shorter_makespan_is_worth_more():
    instance = read(PATTERSON, "p.rcp").instance
    instance.deadline_day = 9

    def npv(first):
        work = {"activity_id": "2", "segments": [{"first_day": first, "last_day": first + 1, "mode_id": "1"}]}
        entries = [{"activity_id": "1"}, work, {"activity_id": "3", "finish_day": first + 1}]
        return evaluate(instance, Schedule(activities=entries)).npv

    assert npv(1) > npv(2) > 0


def test_layout_and_name_do_not_matter():
    mmlib = MULTI_MODE.replace("RESOURCEAVAILABILITIES:", " RESOURCE AVAILABILITIES ").replace("    ", "\t")
    assert read(mmlib.replace("\n", "\r\n"), "j.txt").instance == read(MULTI_MODE, "j.mm").instance
    assert read(PATTERSON + "\x1a", "p.rcp").instance == read(PATTERSON).instance


@pytest.mark.parametrize(
    ("content", "name", "place", "words"),
    [
        (MULTI_MODE[:-60], "j.mm", "", "is missing"),
        (MULTI_MODE.replace("2     4       1", "2     x       1"), "j.mm", "line 19", "a duration"),
        (MULTI_MODE.replace("1    2\n", "1\n"), "j.mm", "line 20", "Expected job 3"),
        (MULTI_MODE.replace("3   2\n", "3   9\n"), "j.mm", "line 9", "successor 9"),
        (MULTI_MODE.replace("0   D", "1   D"), "j.mm", "", "Doubly constrained"),
        (MULTI_MODE.replace("4        1          0", "4 1 1 2"), "j.mm", "line 10", "loop"),
        (PATTERSON + "7", "p.rcp", "line 7", "more numbers"),
        ("999999999 999999999 1", "p.rcp", "line 1", "cut short"),
    ],
    ids=range(8),
)
def test_faults_name_the_line(content, name, place, words):
    assert words in faults(content, name)[place]


@pytest.mark.parametrize(
    ("folder", "jobs", "modes"),
    [
        ("j10.mm", 10, 3),
        ("j30.mm", 30, 3),
        ("MMLIB50", 50, 3),
        ("j30.sm", 30, 1),
        ("j120.sm", 120, 1),
        ("RG300", 300, 1),
    ],
)
def test_the_public_sets(folder, jobs, modes):
    for path in sorted(shared(f"data/psplib/{folder}").iterdir())[:3]:
        instance = read(path.read_bytes(), path.name).instance
        assert [len(activity.modes) for activity in instance.activities] == [0, *[modes] * jobs, 0]
        assert len(instance.resources) == 4
