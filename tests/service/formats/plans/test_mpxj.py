"""What happens when MPXJ cannot do its part. The files that it can read are in test_real_plans.py."""

import pytest

from paysched_service.formats.kinds import OLE_MARK
from paysched_service.formats.plans import mpxj
from tests.support.files import faults
from tests.support.needs import need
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
