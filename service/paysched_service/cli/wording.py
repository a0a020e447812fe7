"""Figures and findings, as people write them."""

from paysched.v1.finding_pb2 import Finding


def money(amount: float, currency: str = "", *, signed: bool = False) -> str:
    """Such as "1,234.50 EUR"."""
    return f"{amount:{'+' if signed else ''}z,.2f} {currency}".rstrip()


def counted(number: int, noun: str, plural: str = "") -> str:
    """Such as "1 day" or "1,200 activities"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def shift_text(days: int) -> str:
    """Such as "3 days later"; empty for no shift."""
    return f"{counted(abs(days), 'day')} {'later' if days > 0 else 'sooner'}" if days else ""


def warning_text(warning: Finding) -> str:
    """The cause, then how often and where."""
    times = f"{warning.count:,} times" if warning.count > 1 else ""
    places = ": ".join(filter(None, (times, warning.field)))
    return warning.message + (f" ({places})" if places else "")


def finding_text(finding: Finding) -> str:
    """The place, then the cause."""
    return f"{finding.field}: {finding.message}" if finding.field else finding.message
