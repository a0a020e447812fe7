"""The parts of a written workbook that are not its sheets: styles, strings, and the lists that tie them together."""

import posixpath
import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple
from xml.sax.saxutils import escape

SCHEMAS = "http://schemas.openxmlformats.org"
RELATIONSHIPS = f"{SCHEMAS}/officeDocument/2006/relationships"
_MAIN = f"{SCHEMAS}/spreadsheetml/2006/main"
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument"
_DRAWING_TYPES = {"xl/drawings": "drawing", "xl/charts": "drawingml.chart"}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")


class Style(IntEnum):
    """Positions in the list of styles. Style 0 is the default."""

    TEXT_HEADING = 1
    NUMBER_HEADING = 2
    WORDS = 3
    LONG_WORDS = 4
    FIGURE = 5
    MONEY = 6
    DAY = 7


QUOTED = len(Style)
"""Added to a style, it gives the same style for text that stays text when the user edits it."""

_LEFT, _RIGHT = 'horizontal="left" indent="1"', 'horizontal="right"'
# The number format (49 is text, 4 has two decimals, 164 is the date below), whether it is a heading, and the alignment.
_LOOKS = {
    Style.TEXT_HEADING: (0, True, f'{_LEFT} vertical="center" wrapText="1"'),
    Style.NUMBER_HEADING: (0, True, f'{_RIGHT} vertical="center" wrapText="1"'),
    Style.WORDS: (49, False, f'{_LEFT} vertical="top"'),
    Style.LONG_WORDS: (0, False, f'{_LEFT} vertical="top" wrapText="1"'),
    Style.FIGURE: (0, False, f'{_RIGHT} vertical="top"'),
    Style.MONEY: (4, False, f'{_RIGHT} vertical="top"'),
    Style.DAY: (164, False, f'{_RIGHT} vertical="top"'),
}


def document(root: str, content: str, namespace: str = _MAIN) -> str:
    return f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<{root} xmlns="{namespace}">{content}</{root}>'


def escaped(text: str) -> str:
    """Fit for an element or an attribute."""
    return _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text).replace('"', "&quot;"))


def sheet_path(index: int) -> str:
    return f"xl/worksheets/sheet{index + 1}.xml"


class SheetEntry(NamedTuple):
    """What the rest of the workbook says of a sheet."""

    title: str
    has_headings: bool = True
    print_area: str = ""
    """As in $A$1:$F$30. Empty for the whole sheet."""


def drawing_parts(index: int, drawing: str, charts: Sequence[str]) -> dict[str, str]:
    """By their paths, the charts of one sheet and what ties them to it."""
    name = f"drawing{index + 1}.xml"
    paths = {f"charts/chart{index + 1}-{number}.xml": chart for number, chart in enumerate(charts, 1)}
    return {
        f"xl/worksheets/_rels/sheet{index + 1}.xml.rels": _relationships({f"../drawings/{name}": "drawing"}),
        f"xl/drawings/{name}": drawing,
        f"xl/drawings/_rels/{name}.rels": _relationships({f"../{path}": "chart" for path in paths}),
    } | {f"xl/{path}": chart for path, chart in paths.items()}


def other_parts(sheets: Sequence[SheetEntry], strings: Iterable[str], paths: Iterable[str]) -> dict[str, str]:
    """By their paths. `paths` are those of the sheets and their drawing parts."""
    kinds = {sheet_path(index): "worksheet" for index in range(len(sheets))}
    kinds |= {"xl/styles.xml": "styles", "xl/sharedStrings.xml": "sharedStrings"}
    items = "".join(f'<si><t xml:space="preserve">{escaped(text)}</t></si>' for text in strings)
    types = {path: f"spreadsheetml.{kind}" for path, kind in {"xl/workbook.xml": "sheet.main", **kinds}.items()}
    types |= {path: kind for path in paths if (kind := _DRAWING_TYPES.get(posixpath.dirname(path)))}
    return {
        "[Content_Types].xml": _content_types(types),
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": _workbook(sheets),
        "xl/_rels/workbook.xml.rels": _relationships({path.removeprefix("xl/"): kind for path, kind in kinds.items()}),
        "xl/styles.xml": _styles(),
        "xl/sharedStrings.xml": document("sst", items),
    }


def _content_types(kinds: dict[str, str]) -> str:
    defaults = (
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
    )
    parts = (f'<Override PartName="/{path}" ContentType="{_CONTENT_TYPE}.{kind}+xml"/>' for path, kind in kinds.items())
    return document("Types", defaults + "".join(parts), f"{SCHEMAS}/package/2006/content-types")


def _relationships(kinds: dict[str, str]) -> str:
    links = (
        f'<Relationship Id="rId{number}" Type="{RELATIONSHIPS}/{kind}" Target="{path}"/>'
        for number, (path, kind) in enumerate(kinds.items(), 1)
    )
    return document("Relationships", "".join(links), f"{SCHEMAS}/package/2006/relationships")


def _workbook(sheets: Sequence[SheetEntry]) -> str:
    entries = "".join(
        f'<sheet xmlns:r="{RELATIONSHIPS}" name="{escaped(sheet.title)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, sheet in enumerate(sheets, 1)
    )
    names = "".join(
        _name("Print_Area", index, sheet, sheet.print_area) for index, sheet in enumerate(sheets) if sheet.print_area
    ) + "".join(
        _name("Print_Titles", index, sheet, "$A:$A", "$1:$1")
        for index, sheet in enumerate(sheets)
        if sheet.has_headings
    )
    views = "<bookViews><workbookView/></bookViews>"
    return document("workbook", f"{views}<sheets>{entries}</sheets><definedNames>{names}</definedNames>")


def _name(name: str, index: int, sheet: SheetEntry, *ranges: str) -> str:
    cells = ",".join(f"'{escaped(sheet.title)}'!{one}" for one in ranges)
    return f'<definedName name="_xlnm.{name}" localSheetId="{index}">{cells}</definedName>'


def _styles() -> str:
    font, plain = '<sz val="11"/>{}<name val="Calibri"/>', 'numFmtId="0" fontId="0" fillId="0" borderId="0"'
    white = font.format('<color rgb="FFFFFFFF"/>')
    looks = [
        f'<xf numFmtId="{number_format}" fontId="{int(is_heading)}" fillId="{2 * is_heading}" borderId="0" xfId="0" '
        f'quotePrefix="{is_quoted}" applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1">'
        f"<alignment {alignment}/></xf>"
        for is_quoted in (0, 1)
        for number_format, is_heading, alignment in _LOOKS.values()
    ]
    return document(
        "styleSheet",
        '<numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/></numFmts>'
        f'<fonts count="2"><font>{font.format("")}</font><font><b/>{white}</font></fonts>'
        '<fills count="3"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill>'
        '<fill><patternFill patternType="solid"><fgColor rgb="FF1F3A5F"/></patternFill></fill></fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        f'<cellStyleXfs count="1"><xf {plain}/></cellStyleXfs>'
        f'<cellXfs count="{1 + len(looks)}"><xf {plain} xfId="0"/>{"".join(looks)}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>',
    )
