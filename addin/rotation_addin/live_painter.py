"""Draws a page on an open sheet. Calls into Excel are slow, so values go in one block, colours by rule."""

from contextlib import suppress
from itertools import groupby
from typing import Any

from rotation_addin import native
from rotation_addin.live_source import cells_at
from rotation_core.workbook.pages.page import (
    ALERT,
    MARKED,
    Area,
    Chart,
    Page,
    Style,
    Validation,
    colour_rules,
    x_step,
)
from rotation_core.workbook.sources.cells import Spot, Value

MOST_MARKS = 200


def clear(sheet: Any) -> None:
    for chart in reversed(list(sheet.charts)):
        chart.delete()
    sheet.used_range.conditional_formats.clear()
    sheet.clear()


def paint(sheet: Any, page: Page) -> None:
    """The sheet must be empty."""
    sheet.activate()
    width = max(map(len, page.rows))
    sheet.range("A1").value = [[*map(as_typed, row), *[None] * (width - len(row))] for row in page.rows]
    left = 0
    for column_width, columns in groupby(page.widths):
        right = left + len(list(columns)) - 1
        cells_at(sheet, Area(0, left, 0, right)).column_width = column_width
        left = right + 1
    for area, style in [*page.styles, *((run, MARKED) for run in marked_runs(page.marks)[:MOST_MARKS])]:
        _style(cells_at(sheet, area), style)
    if page.coloured:
        rules = cells_at(sheet, page.coloured).conditional_formats
        for text, style in colour_rules(page).items():
            rules.add_cell_value(
                "equal_to",
                f"={text}",
                fill_color=f"#{style.fill}",
                font_color=style.colour and f"#{style.colour}",
            )
    for validation in page.validations:
        _validate(cells_at(sheet, validation.area), validation)
    for chart in page.charts:
        _draw(sheet, chart, page)
    sheet.show_gridlines = page.role is None
    # Excel refuses panes in Page Layout view, and a page set-up without a printer. The result matters more.
    with suppress(Exception):
        native.freeze(sheet, page.freeze or (0, 0))
    with suppress(Exception):
        native.set_up_printing(sheet, page.printing)


def as_typed(value: Value) -> Value:
    """A leading apostrophe is Excel's mark for text, and is not part of the value."""
    return f"'{value}" if value and isinstance(value, str) else value


def marked_runs(marks: list[Spot]) -> list[Area]:
    """Neighbours in a row are marked together."""
    runs: list[Area] = []
    for row, column in sorted(marks):
        if runs and (runs[-1].top, runs[-1].right + 1) == (row, column):
            runs[-1] = runs[-1]._replace(right=column)
        else:
            runs.append(Area(row, column, row, column))
    return runs


def _style(cells: Any, style: Style) -> None:
    font = {"bold": style.bold, "size": style.size, "color": style.colour and f"#{style.colour}"}
    if font := {name: value for name, value in font.items() if value is not None}:
        cells.font.set(**font)
    if style.fill:
        cells.color = f"#{style.fill}"
    if style.number_format:
        cells.number_format = style.number_format
    if style.align:
        cells.horizontal_alignment = style.align
    if style.wrap:
        cells.wrap_text = True
    if style.border:
        height, width = cells.shape
        # Excel refuses an inner border where there is no inside.
        sides = ["edge_top", "edge_bottom", "edge_left", "edge_right"]
        sides += ["inside_horizontal"] * (height > 1) + ["inside_vertical"] * (width > 1)
        cells.borders.set(
            sides, weight="medium" if style.border == ALERT else "thin", color=f"#{style.border}"
        )


def _validate(cells: Any, validation: Validation) -> None:
    # xlwings can only forbid, not warn, so a cell that also takes text, as a cost takes x, is left free.
    if validation.source:
        cells.data_validation.set_list(cells_at(cells.sheet, validation.source))
    elif validation.choices:
        native.offer_choices(cells, validation.choices)
    elif validation.whole:
        cells.data_validation.set_whole_number("greater_than_or_equal", int(validation.least))


def _draw(sheet: Any, chart: Chart, page: Page) -> None:
    data, (top, left) = chart.data, chart.anchor
    # Given the x column too, Excel would take numbers in it for one more series.
    drawn = sheet.charts.add(
        width=chart.width,
        height=cells_at(sheet, Area(top, left, top + chart.rows - 1, left)).height,
        chart_type="column_clustered" if chart.series[0].kind == "column" else "line_markers",
        source=cells_at(sheet, data._replace(left=data.left + 1)),
        plot_by="columns",
        anchor=cells_at(sheet, Area(top, left, top, left)),
    )
    if chart.is_scatter:
        drawn.chart_type = "xy_scatter_lines"
    drawn.set_x_axis_values(cells_at(sheet, data._replace(top=data.top + 1, right=data.left)))
    for series, look in zip(drawn.series, chart.series, strict=False):
        colour = f"#{look.colour}"
        if look.kind == "column":
            series.set(fill_color=colour)
        elif look.kind in ("line", "mark"):
            series.set(chart_type="line", line_color=colour)
        else:
            series.set(
                line_color=colour,
                marker_style="circle",
                marker_size=look.marker_size,
                marker_foreground_color=colour,
                marker_background_color=colour,
            )
    drawn.title = chart.title
    step = {"major_unit": x_step(chart, page)} if chart.is_scatter else {}
    drawn.category_axis.set(title=chart.x_title, **step)
    drawn.value_axis.set(title=chart.y_title, number_format=chart.y_format)
    drawn.legend.visible = len(chart.series) > 1
    if len(chart.series) > 1:
        drawn.legend.position = "bottom"
