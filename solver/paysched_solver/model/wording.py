"""How ids and numbers appear in messages."""

from collections.abc import Sequence

HALF_A_CENT = 0.005  # Less than this is written as 0.00.

_LONGEST_QUOTE = 60
_LONGEST_CHAIN = 12
_LONGEST_LIST = 10


def quoted(text: str) -> str:
    """The user's text in quotes, shortened, and with control characters escaped."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def figure(number: float) -> str:
    """A number without needless decimals."""
    return f"{number:,.10g}"


def money_text(amount: float, currency_code: str) -> str:
    """Such as "1,200.50 EUR". The code may be empty."""
    return f"{amount:,.2f} {currency_code}".rstrip()


def days_text(days: int, kind: str = "day") -> str:
    """Such as "1 day" or "1,200 working days"."""
    return f"{days:,} {kind}{'s' * (abs(days) != 1)}"


def first_few(places: Sequence[str]) -> str:
    """A list for a finding's place, with the end of a long one left out."""
    return ", ".join([*places[:_LONGEST_LIST], *["…"] * (len(places) > _LONGEST_LIST)])


def chain(ids: Sequence[str]) -> str:
    """Ids joined by arrows, with the middle of a long chain left out."""
    if len(ids) <= _LONGEST_CHAIN:
        return " -> ".join(map(quoted, ids))
    half = _LONGEST_CHAIN // 2
    return f"{chain(ids[:half])} -> ({len(ids) - 2 * half:,} more) -> {chain(ids[-half:])}"
