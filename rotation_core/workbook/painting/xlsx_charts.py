"""Native Excel charts for the openpyxl painter. They carry their values, so that previews can draw them."""

from typing import Any

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumFmt,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series as NativeSeries
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties

from rotation_core.workbook.pages.page import (
    LINE,
    ROW_POINTS,
    Chart,
    Page,
    Series,
    name_formula,
    x_step,
    y_minimum,
)
from rotation_core.workbook.sources.cells import Area, text_of

_CM_A_POINT = 2.54 / 72


def native_chart(chart: Chart, page: Page) -> Any:
    plots: dict[type, Any] = {}
    for index, look in enumerate(chart.series):
        kind: type = ScatterChart if chart.is_scatter else BarChart if look.kind == "column" else LineChart
        plot = plots.setdefault(kind, kind())
        plot.varyColors = False
        plot.series.append(_series(chart, page, index, look))
    native, *others = plots.values()
    for other in others:
        native += other
    if isinstance(native, BarChart):
        native.gapWidth = 60
    if chart.is_scatter:
        native.scatterStyle, native.x_axis.majorGridlines = "lineMarker", None
        native.x_axis.majorUnit = x_step(chart, page)
    native.width, native.height = chart.width * _CM_A_POINT, chart.rows * ROW_POINTS * _CM_A_POINT
    native.roundedCorners = False
    for part, title, size in (
        (native, chart.title, 13),
        (native.x_axis, chart.x_title, 10),
        (native.y_axis, chart.y_title, 10),
    ):
        part.title = title
        part.title.overlay = False
        part.title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=100 * size, b=size > 10)
    # openpyxl leaves this out, and Excel then hides both axes.
    native.x_axis.delete = native.y_axis.delete = False
    native.x_axis.axPos, native.x_axis.tickLblPos = "b", "low"
    native.y_axis.scaling.min = y_minimum(chart, page)
    native.y_axis.numFmt = NumFmt(chart.y_format, sourceLinked=False)
    native.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=LINE))
    native.legend.position, native.legend.overlay = "b", False
    if len(chart.series) == 1:
        native.legend = None
    return native


def _series(chart: Chart, page: Page, index: int, look: Series) -> Any:
    top, left, bottom, _ = chart.data
    column = left + 1 + index
    x, y = Area(top + 1, left, bottom, left), Area(top + 1, column, bottom, column)
    name = SeriesLabel(strRef=_texts(page, Area(top, column, top, column)))
    series: Any
    if chart.is_scatter:
        series = XYSeries(
            tx=name, xVal=AxDataSource(numRef=_numbers(page, x)), yVal=NumDataSource(_numbers(page, y))
        )
    else:
        series = NativeSeries(
            tx=name, cat=AxDataSource(strRef=_texts(page, x)), val=NumDataSource(_numbers(page, y))
        )
    if look.kind == "column":
        series.spPr, series.invertIfNegative = GraphicalProperties(solidFill=look.colour), False
        return series
    has_line = look.kind in ("line", "curve")
    line = LineProperties(solidFill=look.colour, w=25_400) if has_line else LineProperties(noFill=True)
    series.spPr, series.smooth = GraphicalProperties(ln=line), False
    paint = GraphicalProperties(solidFill=look.colour, ln=LineProperties(solidFill=look.colour))
    series.marker = Marker("none") if look.kind == "line" else Marker("circle", look.marker_size, paint)
    return series


def _column(page: Page, area: Area) -> list[Any]:
    return [row[area.left] if area.left < len(row) else None for row in page.rows[area.top : area.bottom + 1]]


def _texts(page: Page, area: Area) -> StrRef:
    points = [StrVal(at, text_of(value)) for at, value in enumerate(_column(page, area))]
    return StrRef(name_formula(page.title, area)[1:], StrData(len(points), points))


def _numbers(page: Page, area: Area) -> NumRef:
    values = _column(page, area)
    points = [NumVal(at, v=repr(value)) for at, value in enumerate(values) if value is not None]
    return NumRef(name_formula(page.title, area)[1:], NumData("General", len(values), points))
