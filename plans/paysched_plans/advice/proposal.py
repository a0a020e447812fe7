"""An option before it is priced: what it assumes, and the lines of terms that adopt it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from paysched.v1.advice_pb2 import OptionKind, Party
from paysched_plans.tables.quoting import literal

Values = Mapping[str, bool | float | str]


@dataclass(frozen=True)
class Lines:
    """Part of a terms file."""

    terms: Values = field(default_factory=dict)
    rules: Sequence[tuple[str, Values]] = ()
    """Each with the name of its table."""

    def __add__(self, other: "Lines") -> "Lines":
        return Lines({**self.terms, **other.terms}, [*self.rules, *other.rules])

    def toml(self) -> str:
        tables = [f"[[{name}]]\n{_assignments(values)}" for name, values in self.rules]
        return "\n".join(filter(None, [_assignments(self.terms), *tables]))


@dataclass(frozen=True)
class Proposal:
    name: str
    kind: OptionKind.ValueType
    lines: Lines = field(default_factory=Lines)
    assumptions: Sequence[str] = ()
    parties: Sequence[Party.ValueType] = ()
    """Those who must agree."""
    reason: str = ""
    """Why it is not to be priced, if it is not."""
    resource_id: str = ""
    """Of an extra unit."""


def rounded(amount: float) -> float:
    """To two figures, as a person would name it."""
    return float(f"{amount:.2g}")


def _assignments(values: Values) -> str:
    return "".join(f"{key} = {_spelled(value)}\n" for key, value in values.items())


def _spelled(value: bool | float | str) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return literal(value) if isinstance(value, str) else f"{value:.12g}"
