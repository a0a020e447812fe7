"""Lets any text survive in a cell or in a list, and leaves ordinary text as it is.

Text that a spreadsheet or our own reading would change is written as a JSON string, quotes included.
"""

import json
import re
import unicodedata

NOTHING = frozenset({"none", "n/a", "na", "-", "–", "—"})
TOTALS = frozenset({"total", "totals", "grand total", "sum"})
_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_IN_LISTS = re.compile(r'[",;:@\[\]]')
# A quote within a word, as in 6" pipe, opens nothing.
_LITERAL = r'(?<![^\s,;:@])"(?:[^"\\]|\\.)*"'


def protect(text: str) -> str:
    return literal(text) if _needs_quotes(text) else text


def unprotect(text: str) -> str:
    """The inverse of `protect`. Quotes that were not needed are the user's own, and stay."""
    inner = _from_literal(text)
    return inner if inner is not None and _needs_quotes(inner) else text


def literal(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(text, ensure_ascii=False))


def _from_literal(text: str) -> str | None:
    """What a JSON string says, or None if the text is not one."""
    if not (text.startswith('"') and text.endswith('"')):
        return None
    try:
        inner: str = json.loads(text)
        inner.encode()
    except ValueError:
        return None
    return inner


def unquoted(item: str) -> str:
    """The inverse of `list_item`."""
    inner = _from_literal(item)
    return item if inner is None else inner


def split_literal(item: str) -> tuple[str | None, str]:
    """What the quoted text at the start of an item says, and the rest; or None and the whole item."""
    match = re.match(_LITERAL, item) if item.startswith('"') else None
    inner = _from_literal(match[0]) if match else None
    return inner, item[match.end() :] if match and inner is not None else item


def list_item(text: str) -> str:
    """The text as it stands in a list: quoted if it holds a separator."""
    return literal(text) if not text or _IN_LISTS.search(text) or _needs_quotes(text) else text


def split_list(text: str, separator: str = r"[,;\n]") -> list[str]:
    """The items of a list, trimmed, with their quotes. Separators within quotes do not count."""
    if '"' not in text:
        return [item for item in map(str.strip, re.split(separator, text)) if item]
    items, start = [], 0
    for match in re.finditer(f"{_LITERAL}|({separator})", text):
        if match[1]:
            items.append(text[start : match.start()])
            start = match.end()
    return [item.strip() for item in [*items, text[start:]] if item.strip()]


def folded(text: str) -> str:
    """Text without the differences that people do not see or mean: letter case, spacing, composed accents."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _needs_quotes(text: str) -> bool:
    if not text or (text.isalnum() and not text.isalpha()):
        return False
    if text != text.strip() or _UNWRITABLE.search(text) or text.lower() in NOTHING or text.lower() in TOTALS:
        return True
    inner = _from_literal(text)
    return inner is not None and _needs_quotes(inner)
