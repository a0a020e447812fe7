"""The one error that bad input raises."""

from collections.abc import Iterable

from paysched.v1.finding_pb2 import Finding


class InvalidInputError(ValueError):
    """The input cannot be used. `faults` has every fault, each with its place, code and cause."""

    def __init__(self, faults: Iterable[Finding]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(f"{fault.field}: {fault.message}" if fault.field else fault.message for fault in self.faults)
