"""Collects what is wrong with a file, so that the user hears of all of it at once."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

from paysched.v1.finding_pb2 import Finding
from paysched_solver.model import InvalidInputError
from paysched_solver.model.limits import MAX_FINDINGS
from paysched_solver.model.wording import quoted

__all__ = ["Faults", "Warnings", "quoted", "refusal", "suggestion"]

_EXAMPLES = 3
_LONGEST_WORD = 60


def refusal(code: str, message: str, place: str = "") -> InvalidInputError:
    """The error for a single fault that ends the reading."""
    return InvalidInputError([Finding(code=code, field=place, message=message)])


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, naming the nearest known word. Empty if none is near."""
    by_lower = {name.lower(): name for name in known}
    near = difflib.get_close_matches(word[:_LONGEST_WORD].lower(), by_lower, n=1)
    return f" Did you mean {quoted(by_lower[near[0]])}?" if near else ""


class Faults:
    """Gathers faults until `raise_if_any`, or until there are too many to be of use."""

    def __init__(self) -> None:
        # One bad cell may be read many times, as when a rule covers many activities.
        self._found: dict[tuple[str, str], Finding] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, code: str, message: str, place: str = "") -> None:
        self._found[place, message] = Finding(code=code, field=place, message=message)
        if len(self._found) >= MAX_FINDINGS:
            self.raise_if_any()

    def at(self, place: str) -> "_Catching":
        """Records a ValueError from the block as a fault at `place`, and carries on after the block."""
        return _Catching(self, place)

    def raise_if_any(self) -> None:
        if self._found:
            raise InvalidInputError(list(self._found.values()))


@dataclass(slots=True)
class _Catching:
    """A class, since it is entered for most cells of a table, and `contextmanager` is several times slower."""

    faults: Faults
    place: str

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool:
        if not isinstance(error, ValueError) or isinstance(error, InvalidInputError):
            return False
        self.faults.add("BAD_VALUE", str(error), self.place)
        return True


class Warnings:
    """Groups warnings that have the same code and message, counts them, and keeps the first few places."""

    def __init__(self) -> None:
        self._places: dict[tuple[str, str], list[str]] = {}

    def add(self, code: str, message: str, place: str = "") -> None:
        """`message` says what was done; what differs from case to case, such as an activity's id, is the `place`."""
        self._places.setdefault((code, message), []).append(place)

    def findings(self) -> list[Finding]:
        return [
            Finding(code=code, field=_examples(places), message=message, count=len(places) if any(places) else 0)
            for (code, message), places in self._places.items()
        ]


def _examples(places: list[str]) -> str:
    distinct = [place for place in dict.fromkeys(places) if place]
    return ", ".join(distinct[:_EXAMPLES] + ["…"] * (len(distinct) > _EXAMPLES))
