"""What an export notes on an activity whose crew it changed, so that the file reopens at the same price."""

import re
from dataclasses import dataclass

NOTE_FIELD = "paysched crew"
"""The name of the user-defined field in P6, and of the custom field in Microsoft Project."""

_AMOUNT = r"(-?\d{1,15}(?:\.\d+)?)"
_NOTE = re.compile(rf"(.*); unbilled {_AMOUNT}(?:; days {_AMOUNT})?(?:; premium {_AMOUNT})?")
_LONGEST_NAME = 150


@dataclass(frozen=True)
class CrewNote:
    crew: str
    """Empty if the activity has its own crew, and only its price is noted."""
    unbilled_cost: float
    """The part of the activity's cost that is not in its price. Negative for a saving."""
    days: float = 0
    """The days that the work takes, if its last day is not a full one."""
    premium: float = 0
    """The part of its fixed cost that is spent by the day, as for overtime."""

    @classmethod
    def parse(cls, text: str) -> "CrewNote | None":
        note = _NOTE.fullmatch(text.strip())
        return cls(note[1].strip(), *(float(amount or 0) for amount in note.groups()[1:])) if note else None

    def text(self) -> str:
        """In ASCII, which every code page has."""
        name = re.sub(r'[^ -~]|"', "?", self.crew[:_LONGEST_NAME])
        days = f"; days {self.days:.6f}" if self.days else ""
        premium = f"; premium {self.premium:.4f}" if self.premium > 0 else ""
        return f"{name}; unbilled {self.unbilled_cost:z.4f}{days}{premium}"
