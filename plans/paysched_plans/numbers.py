"""Numbers as people write them: 1234.5, 1,234.50, 1.234,50, 1 234,5, (40), €12."""

import math
import re
from collections.abc import Iterable

from paysched_plans.findings import quoted

_LONGEST = 500
_CURRENCY = re.compile(
    r"^(?:[A-Z]{3}\s+|(?:[A-Z]{0,2}[$€£¥₹₩₽₺₫₪₱₦]|Rs\.?|kr\.?|S/\.?)\s*)|(?:\s+[A-Z]{3}|\s*(?:[$€£¥₹₩₽₺₫₪₱₦]|kr\.?|zł|Kč))$"
)
# Typeset minus signs, and the full-width forms of East Asian keyboards. Other digits are read as they are.
_PLAIN = str.maketrans("−–－＋．，", "---+.,")
_GROUPING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_SPELLINGS = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:\{group}\d{{2,3}})*\{group}\d{{3}})(?:\{mark}\d*)?(?:[eE][+-]?\d+)?")
    for mark, group in ((".", ","), (",", "."))
}


def parse_number(text: str, decimal_mark: str | None = ".") -> float:
    """A finite number, or ValueError. `decimal_mark` settles 1,234 and 1.234; with None they are refused."""
    readings = _readings(text)
    if not readings:
        raise ValueError(f"{quoted(text)} is not a number.")
    if decimal_mark in readings:
        return readings[decimal_mark]
    if len(set(readings.values())) > 1:
        low, high = sorted(readings.values(), key=abs)
        raise ValueError(f"{quoted(text)} could be {low:g} or {high:g}. Write it as {high:g} or as {text.strip()}0.")
    return next(iter(readings.values()))


def detect_decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that a file's numbers show, or None if they show none or both."""
    marks = {next(iter(readings)) for readings in map(_readings, set(texts)) if len(readings) == 1}
    return marks.pop() if len(marks) == 1 else None


def format_number(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number)).removesuffix(".0")


def has_currency(text: str) -> bool:
    """Whether it is a number with a currency's sign or code."""
    return bool(_readings(text) and _CURRENCY.search(text.strip(" ()+-")))


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that makes sense of the text."""
    if len(text) > _LONGEST:
        return {}
    if text.isdecimal() and math.isfinite(number := float(text)):
        return dict.fromkeys(_SPELLINGS, number)
    sign, digits = _unsigned(text.translate(_PLAIN).strip())
    inner_sign, digits = _unsigned(_CURRENCY.sub("", digits, count=1))
    digits = _GROUPING.sub("", digits)
    if sign == inner_sign == -1 or not re.match(r"[.,]?\d", digits):
        return {}
    readings = {
        mark: sign * inner_sign * float(digits.replace("," if mark == "." else ".", "").replace(mark, "."))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(digits)
    }
    return {mark: number for mark, number in readings.items() if math.isfinite(number)}


def _unsigned(text: str) -> tuple[int, str]:
    if text.startswith("(") and text.endswith(")"):
        return -1, text[1:-1].strip()
    if text.endswith("-"):
        return -1, text[:-1].rstrip()
    if text.startswith(("-", "+")):
        return (-1 if text[0] == "-" else 1), text[1:].lstrip()
    return 1, text
