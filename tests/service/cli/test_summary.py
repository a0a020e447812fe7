"""The summary of a result on the command line."""

import re

from paysched.v1.gain_pb2 import GainBreakdown
from paysched_service.cli.summary import print_summary
from tests.support.yard import with_small_print, yard, yard_result


def sources(capsys, instance, result):
    print_summary(instance, result)
    return re.findall(r"^\s*(\w[\w ]*?)\s+([+-][\d,.]+)\s*$", capsys.readouterr().out, re.MULTILINE)


def test_the_gain_names_restarts_changes_of_crew_and_standing_costs(capsys):
    instance = with_small_print(yard())
    assert {
        name: float(amount.replace(",", "")) for name, amount in sources(capsys, instance, yard_result(instance))
    } == {
        "Less site overhead": 1200,
        "Lower standing costs": 60,
        "More bonus": 50,
        "Higher costs of changing crew": -30,
        "Higher restart costs": -70,
        "More penalty": -140,
    }


def test_no_part_of_a_gain_is_left_out(capsys):
    result, parts = yard_result(yard()), GainBreakdown.DESCRIPTOR.fields_by_name
    result.gain.breakdown.CopyFrom(GainBreakdown(**dict.fromkeys(parts, 1)))
    assert len(sources(capsys, yard(), result)) == len(parts)
