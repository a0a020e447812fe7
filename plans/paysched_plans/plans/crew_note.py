"""What an export notes on an activity whose crew it changed, so that the file reopens at the same price and NPV."""

import re
from dataclasses import dataclass

NOTE_FIELD = "paysched crew"
"""The name of the user-defined field in P6, and of the custom field in Microsoft Project."""

_AMOUNT = r"(-?\d{1,15}(?:\.\d+)?)"
_FACTOR = r"(\d{1,6}(?:\.\d+)?)"
_NOTE = re.compile(
    rf"(.*); unbilled {_AMOUNT}(?:; days {_AMOUNT})?(?:; premium {_AMOUNT})?(?:; was {_FACTOR} hours)?"
    rf"(?:; after (\d{{1,5}}) days at pace {_FACTOR}, size {_FACTOR}, premium {_AMOUNT})?"
)
# Both programs hold 255 characters in such a field.
_LONGEST_NAME = 60


@dataclass(frozen=True)
class EarlierCrew:
    """The crew that did an activity's first days, in proportion to the one that does the rest."""

    days: int
    pace: float
    size: float
    premium: float


@dataclass(frozen=True)
class CrewNote:
    crew: str
    """Empty if the activity has its own crew, and only its price is noted."""
    unbilled_cost: float
    """The part of the activity's cost that is not in its price. Negative for a saving."""
    days: float = 0
    """The days that this crew's work takes, of which the last may not be full. 0 if several crews are spread evenly."""
    premium: float = 0
    """The part of its fixed cost that this crew spends by the day, as for overtime."""
    former_hours: float = 0
    """Its duration before the change, by which it still shares its summary's cost."""
    earlier: EarlierCrew | None = None

    @classmethod
    def parse(cls, text: str) -> "CrewNote | None":
        if not (note := _NOTE.fullmatch(text.strip())):
            return None
        unbilled, days, premium, hours, first_days, pace, size, first_premium = map(float, note.groups("0")[1:])
        earlier = EarlierCrew(int(first_days), pace, size, first_premium) if first_days and pace and size else None
        return cls(note[1].strip(), unbilled, days, premium, hours, earlier)

    @property
    def whole_premium(self) -> float:
        return self.premium + (self.earlier.premium if self.earlier else 0)

    def text(self) -> str:
        """In ASCII, which every code page has."""
        parts = [re.sub(r'[^ -~]|"', "?", self.crew[:_LONGEST_NAME]), f"unbilled {self.unbilled_cost:z.4f}"]
        if self.days:
            parts.append(f"days {self.days:.6f}")
        if self.premium:
            parts.append(f"premium {self.premium:z.4f}")
        if self.former_hours:
            parts.append(f"was {self.former_hours:.4f} hours")
        if one := self.earlier:
            parts.append(
                f"after {one.days} days at pace {one.pace:.8f}, size {one.size:.8f}, premium {one.premium:z.4f}"
            )
        return "; ".join(parts)
