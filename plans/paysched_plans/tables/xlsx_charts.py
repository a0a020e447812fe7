"""Charts as a spreadsheet's own, drawn from the cells of other sheets so that they follow any edit."""

from collections.abc import Sequence

from paysched_plans.tables.grid import Chart, column_letters
from paysched_plans.tables.units import Content
from paysched_plans.tables.xlsx_parts import RELATIONSHIPS, SCHEMAS, document, escaped

_DRAWING = f"{SCHEMAS}/drawingml/2006"
_A = f'xmlns:a="{_DRAWING}/main"'
_COLOURS = ("0072B2", "E69F00")
_ACROSS = 2
# The cells that each chart covers, at their default size.
_COLUMNS, _ROWS = 10, 18
_MOST_LABELS = 12
_FONT = '<a:pPr><a:defRPr sz="{}" b="{}"/></a:pPr>'


def covered_cells(count: int) -> tuple[int, int]:
    """The columns and the rows under so many charts."""
    return _ACROSS * _COLUMNS, -(-count // _ACROSS) * _ROWS


def drawing(count: int) -> str:
    """Places a sheet's charts, which are its relationships from rId1 on."""
    return document("wsDr", "".join(map(_anchor, range(count))), f"{_DRAWING}/spreadsheetDrawing")


def _anchor(index: int) -> str:
    row, column = divmod(index, _ACROSS)
    corners = "".join(
        f"<{tag}><col>{(column + end) * _COLUMNS}</col><colOff>0</colOff>"
        f"<row>{(row + end) * _ROWS}</row><rowOff>0</rowOff></{tag}>"
        for end, tag in enumerate(("from", "to"))
    )
    return (
        f'<twoCellAnchor>{corners}<graphicFrame macro="" {_A}><nvGraphicFramePr>'
        f'<cNvPr id="{index + 2}" name="Chart {index + 1}"/><cNvGraphicFramePr/></nvGraphicFramePr>'
        '<xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xfrm>'
        f'<a:graphic><a:graphicData uri="{_DRAWING}/chart">'
        f'<c:chart xmlns:c="{_DRAWING}/chart" xmlns:r="{RELATIONSHIPS}" r:id="rId{index + 1}"/>'
        "</a:graphicData></a:graphic></graphicFrame><clientData/></twoCellAnchor>"
    )


def chart_part(chart: Chart) -> str:
    """The elements stand in the order that the schema demands: Excel refuses any other."""
    series = "".join(_series(chart, number) for number in range(len(chart.keys)))
    axes = '<axId val="1"/><axId val="2"/>'
    plot = (
        f'<barChart><barDir val="col"/><grouping val="clustered"/><varyColors val="0"/>{series}'
        f'<gapWidth val="40"/>{axes}</barChart>'
        if chart.bars
        else f'<lineChart><grouping val="standard"/><varyColors val="0"/>{series}<marker val="1"/>{axes}</lineChart>'
    )
    title = (
        f"<title><tx><rich {_A}><a:bodyPr/><a:p>{_FONT.format(1200, 1)}<a:r><a:t>{escaped(chart.title)}</a:t></a:r>"
        '</a:p></rich></tx><overlay val="0"/></title><autoTitleDeleted val="0"/>'
    )
    legend = '<legend><legendPos val="b"/><overlay val="0"/></legend>' if len(chart.keys) > 1 else ""
    return document(
        "chartSpace",
        f'<roundedCorners val="0"/><chart>{title}<plotArea><layout/>{plot}{_axes(chart)}</plotArea>{legend}'
        '<plotVisOnly val="1"/><dispBlanksAs val="gap"/></chart>'
        f"<spPr {_A}>{_fill('FFFFFF')}<a:ln>{_fill('D9D9D9')}</a:ln></spPr>"
        f"<txPr {_A}><a:bodyPr/><a:p>{_FONT.format(900, 0)}</a:p></txPr>",
        f"{_DRAWING}/chart",
    )


def _series(chart: Chart, number: int) -> str:
    keys, last_row = [column.key for column in chart.table.columns], len(chart.table.rows) + 1
    column, fill = keys.index(chart.keys[number]), _fill(_COLOURS[number])
    look = (
        f'<spPr {_A}>{fill}</spPr><invertIfNegative val="0"/>'
        if chart.bars
        else f'<spPr {_A}><a:ln w="22225">{fill}</a:ln></spPr><marker><symbol val="none"/></marker>'
    )
    kind = "strRef" if chart.table.columns[0].unit.content is Content.TEXT else "numRef"
    return (
        f'<ser><idx val="{number}"/><order val="{number}"/><tx><strRef>{_cells(chart, column, [1])}</strRef></tx>{look}'
        f"<cat><{kind}>{_cells(chart, 0, [2, last_row])}</{kind}></cat>"
        f"<val><numRef>{_cells(chart, column, [2, last_row])}</numRef></val>"
        + ("</ser>" if chart.bars else '<smooth val="0"/></ser>')
    )


def _cells(chart: Chart, column: int, rows: Sequence[int]) -> str:
    cells = ":".join(f"${column_letters(column)}${row}" for row in rows)
    return f"<f>'{escaped(chart.table.title)}'!{cells}</f>"


def _axes(chart: Chart) -> str:
    def start(number: int, side: str) -> str:
        scaling = '<scaling><orientation val="minMax"/></scaling>'
        return f'<axId val="{number}"/>{scaling}<delete val="0"/><axPos val="{side}"/>'

    marks = '<majorTickMark val="none"/><minorTickMark val="none"/><tickLblPos val="low"/>'
    grid = f"<majorGridlines><spPr {_A}><a:ln>{_fill('E2E6EB')}</a:ln></spPr></majorGridlines>"
    values = (row.get(key) for row in chart.table.rows for key in chart.keys)
    large = any(abs(value) >= 100 for value in values if isinstance(value, int | float))
    return (
        f'<catAx>{start(1, "b")}{marks}<crossAx val="2"/><crosses val="autoZero"/>'
        f'<tickLblSkip val="{-(-len(chart.table.rows) // _MOST_LABELS)}"/></catAx>'
        f'<valAx>{start(2, "l")}{grid}<numFmt formatCode="{"#,##0" if large else "General"}" sourceLinked="0"/>{marks}'
        '<crossAx val="1"/><crosses val="autoZero"/><crossBetween val="between"/></valAx>'
    )


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>'
