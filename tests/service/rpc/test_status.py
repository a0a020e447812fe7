import pytest

from paysched.v1.finding_pb2 import Finding
from paysched_service.errors import NotFoundError
from paysched_service.rpc.status import bad_request_of, fit, status_of
from paysched_solver.model import InvalidInputError


def test_a_small_error_has_every_fault_in_words_and_in_fields():
    faults = [Finding(code="A", field="a.b", message="Too low."), Finding(code="B", message="Empty.")]
    status = fit(status_of(InvalidInputError(faults)), 7600)
    assert status.message == "2 faults. a.b: Too low. Empty."
    assert [(v.reason, v.field, v.description) for v in bad_request_of(status).field_violations] == [
        ("A", "a.b", "Too low."),
        ("B", "", "Empty."),
    ]


@pytest.mark.parametrize(
    "error",
    [
        InvalidInputError([Finding(code="A", field="uses" * 50, message="掘削" * 100)] * 100),
        InvalidInputError([Finding(code="A", field="x" * 100_000, message="Long.")]),
        NotFoundError("掘" * 100_000),
    ],
)
def test_any_error_is_cut_down_to_the_room_given(error):
    status = fit(status_of(error), 7600)
    assert status.code == status_of(error).code
    assert 50 < len(status.message.encode()) < 400
    assert status.ByteSize() < 7600 * 3 // 4
