"""Reads a sheet by patterns, if it holds only numbers and shared strings in the usual spelling.

Most large sheets do, and this is several times quicker than an XML parser, which gets all the others.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import fromstring

_MOST_ROWS = 2**20
"""As in Excel. The matches of more would take too much memory."""
_OPENING, _CLOSING = b"<sheetData>", b"</sheetData>"
_ROW = re.compile(
    r'<row r="(\d+)"((?: [\w:]+="[\w:. ]*")*)(?:/>|>((?:<c r="[A-Z]+\d+"(?: s="\d+")?(?: t="[ns]")?'
    r"(?:/>|><v>[-+.\w]+</v></c>))*+)</row>)",
    re.ASCII,
)
_CELL = re.compile(r'<c r="([A-Z]+)\d+"([^>]*>(?:<v>[^<]*)?)')
_CONTENT = re.compile(r'(?: s="(\d+)")?(?: t="(.)")?(?:/>|><v>(.+))')
_LEVEL = re.compile(r' outlineLevel="([^"]*)"')

PlainRow = tuple[int, int, list[tuple[str, str]]]
"""Its number, its outline level, and for each cell the letters of its column and its content."""


def plain_rows(part: bytes) -> Iterator[PlainRow] | None:
    """None if the sheet holds anything else. Raises ParseError if the XML around the rows is damaged."""
    head, _, rest = part.partition(_OPENING)
    data, closing, tail = rest.partition(_CLOSING)
    if not (closing and data.isascii()) or b"<!" in head:
        return None
    text, position = data.decode(), 0
    rows: list[re.Match[str]] = []
    while position < len(text):
        if len(rows) == _MOST_ROWS or not (row := _ROW.match(text, position)):
            return None
        rows.append(row)
        position = row.end()
    fromstring(head + _OPENING + closing + tail)
    return map(_taken_apart, rows)


def content_of(content: str) -> tuple[str, str, str]:
    """The style, the type and the text of a cell that `plain_rows` gave."""
    ((style, kind, text),) = _CONTENT.findall(content)
    return style or "0", kind or "n", text


def _taken_apart(row: re.Match[str]) -> PlainRow:
    level = _LEVEL.search(row[2])
    return int(row[1]), int(level[1]) if level else 0, _CELL.findall(row[3] or "")
