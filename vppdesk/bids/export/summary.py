"""The workbook's summary: the figures of the bids beside those of the schedule, and two charts."""

from typing import TYPE_CHECKING, Any

from vppdesk.bids.validation.verdict import CheckedBids
from vppdesk.core.io.sheets import BY_VALUE, Sheet, SheetColumn
from vppdesk.report.elements.headline import Headline
from vppdesk.report.results import headlines

if TYPE_CHECKING:
    from openpyxl import Workbook

_BLUE, _ORANGE, _GRID = "0072B2", "D55E00", "D9D9D9"
_PRICE_COLUMN, _VOLUME_COLUMN = 3, 4
_CHART_ROWS = 16


def summary_sheet(checked: CheckedBids) -> Sheet:
    as_bid = [headline for headline in headlines(checked.exportable()[0]) if headline.applies]
    before = {headline.key: headline for headline in headlines(checked.optimum)}
    changed = "edits" if checked.edited else "rounding"
    columns = [
        SheetColumn("Figure", [*(headline.label for headline in as_bid), f"Cost of {changed}"]),
        SheetColumn("As bid", [*map(_cell, as_bid), checked.cost], BY_VALUE),
        SheetColumn(f"Before {changed}", [_cell(before.get(headline.key)) for headline in as_bid], BY_VALUE),
        SheetColumn("Unit", [*(headline.unit for headline in as_bid), checked.bids.case.market.currency]),
    ]
    case = checked.bids.case
    return Sheet("Summary", columns, f"Summary: {case.name}, {case.day}")


def add_charts(workbook: "Workbook", summary: Sheet, cleared: Sheet) -> None:
    """Below the summary's table, drawn from the cells of the sheet of expected clearing."""
    from openpyxl.chart import BarChart, LineChart, Reference

    pages = {page.title: page for page in workbook.worksheets}
    page, source = pages[summary.name], pages[cleared.name]
    top, count = cleared.heading_row, len(cleared.columns[0].values)
    bars, line = BarChart(gapWidth=20), LineChart()
    for place, (chart, column) in enumerate(((bars, _VOLUME_COLUMN), (line, _PRICE_COLUMN))):
        chart.add_data(Reference(source, column, top, column, top + count), titles_from_data=True)
        chart.set_categories(Reference(source, 2, top + 1, 2, top + count))
        _style(chart, cleared.columns[column - 1].heading, count)
        page.add_chart(chart, f"A{page.max_row + 2 + place * _CHART_ROWS}")
    bars.title = "Volume expected to clear (MW): positive sells"
    bars.series[0].graphicalProperties.solidFill = _BLUE
    bars.series[0].invertIfNegative = False
    line.series[0].graphicalProperties.line.solidFill = _ORANGE
    line.series[0].graphicalProperties.line.width = 19050  # 1.5 pt
    line.series[0].smooth = False
    for chart in (bars, line):
        _style_title(chart.title)
    page.page_setup.fitToHeight = 1


def _cell(headline: Headline | None) -> float | str | None:
    if headline is None:
        return None
    return headline.text if isinstance(headline.value, bool) else headline.value


def _style(chart: Any, title: str, count: int) -> None:
    from openpyxl.chart.shapes import GraphicalProperties
    from openpyxl.drawing.line import LineProperties

    chart.title, chart.legend, chart.width, chart.height = title, None, 19, 7.5
    chart.roundedCorners = False
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.tickLblPos, chart.x_axis.tickLblSkip = "low", max(1, round(count / 8))
    chart.y_axis.number_format = "General"
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=_GRID))


def _style_title(title: Any) -> None:
    from openpyxl.drawing.text import CharacterProperties

    title.overlay = False
    title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=1100, b=True)
