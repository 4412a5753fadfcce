"""Gives an open sheet the look of its page. Excel may refuse any part of that, and the rest still goes on.

Calls into Excel are slow, so colours go by rule, not by cell.
"""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import groupby
from typing import Any

from rotation_addin import native
from rotation_addin.excel import bring_forward
from rotation_addin.live_values import cells_at
from rotation_core.workbook.pages.page import (
    ACROSS,
    ALERT,
    INK,
    MARKED,
    Chart,
    Page,
    Series,
    Style,
    Validation,
    colour_rules,
    x_step,
    y_minimum,
)
from rotation_core.workbook.sources.cells import Area, Spot, overlap

MOST_MARKS = 200
_JOINING_REACH = 12
# Excel refuses these as a matter of course: panes in Page Layout view, and a page set-up without a printer.
OFTEN_REFUSED = ("frozen headers", "print settings", "view")


class Painter:
    """`refused` holds the first traceback for each kind of thing that Excel would not do."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._separator: str | None = None
        self.refused: dict[str, str] = {}

    @contextmanager
    def trying(self, kind: str) -> Iterator[None]:
        try:
            yield
        except Exception:
            self.refused.setdefault(kind, traceback.format_exc())

    def strip(self, sheet: Any) -> None:
        """Take away all but the values."""
        with self.trying("charts"):
            for shape in filter(native.is_a_drawing, reversed(list(sheet.shapes))):
                shape.delete()
        with self.trying("colours"):
            sheet.used_range.conditional_formats.clear()
        with self.trying("drop-downs"):
            sheet.used_range.data_validation.delete()
        with self.trying("formats"):
            native.clear_comments(sheet.used_range)
        with self.trying("formats"):
            sheet.clear_formats()
        with self.trying("row heights"):
            sheet.used_range.rows.autofit()

    def paint(self, sheet: Any, page: Page, is_fresh: bool) -> None:
        """`is_fresh` says that the sheet is new, and so has nothing to be reset."""
        with self.trying("column widths"):
            _set_widths(sheet, page.widths)
        with self.trying("row heights"):
            for rows, height in page.heights:
                cells_at(sheet, Area(rows.start, 0, rows.stop - 1, 0)).row_height = height
        marks = [(run, MARKED) for run in marked_runs(page.marks)[:MOST_MARKS]]
        for area, style in [*joined(page.styles), *marks]:
            with self.trying("formats"):
                self._style(cells_at(sheet, area), area, style)
        if page.coloured:
            with self.trying("colours"):
                _colour_by_rule(cells_at(sheet, page.coloured), page)
        for validation in page.validations:
            with self.trying("drop-downs"):
                self._validate(sheet, validation, page)
        for chart in page.charts:
            with self.trying("charts"):
                self._dress(_plotted(sheet, chart), chart, page)
        if page.freeze or page.role or not is_fresh:
            with self.trying("frozen headers"):
                bring_forward(sheet)
                native.freeze(self._app, page.freeze or (0, 0), is_fresh)
        if page.role or not is_fresh:
            with self.trying("view"):
                sheet.show_gridlines = page.role is None
        with self.trying("print settings"):
            native.set_up_printing(self._app, sheet, page.printing, is_fresh)

    @cached_property
    def _app(self) -> Any:
        return self._book.app

    @cached_property
    def _signs(self) -> dict[str, str]:
        return native.format_signs(self._app)

    def _style(self, cells: Any, area: Area, style: Style) -> None:
        # The fill comes first, since white letters without it would vanish.
        if style.fill:
            cells.color = f"#{style.fill}"
        letters = style.colour and f"#{style.colour}"
        font = {"bold": style.bold, "italic": style.italic, "size": style.size, "color": letters}
        if font := {name: value for name, value in font.items() if value is not None}:
            cells.font.set(**font)
        if style.number_format:
            native.set_number_format(cells, style.number_format, self._signs)
        if style.align:
            cells.horizontal_alignment = "center_across_selection" if style.align == ACROSS else style.align
        if style.wrap:
            cells.wrap_text = True
        if style.border:
            native.box(cells, area, "medium" if style.border == ALERT else "thin", style.border)
        for side, weight in (("edge_left", style.left_line), ("edge_top", style.top_line)):
            if weight:
                cells.borders.set(side, weight=weight, color=f"#{INK}")

    def _validate(self, sheet: Any, validation: Validation, page: Page) -> None:
        cells = cells_at(sheet, validation.area)
        # xlwings can only forbid, not warn, so a cell that also takes text, as a cost takes x, is left free.
        if not (validation.source or validation.choices or validation.whole):
            return
        own = native.validation_of(cells)
        if validation.source:
            cells.data_validation.set_list(cells_at(sheet, validation.source))
        elif validation.choices:
            self._separator = self._separator or native.list_separator(*_a_word_on(sheet, page))
            native.offer_choices(own, sheet, validation.choices, self._separator)
        else:
            cells.data_validation.set_whole_number("greater_than_or_equal", int(validation.least))
        native.set_validation_message(own, validation.message)

    def _dress(self, drawn: Any, chart: Chart, page: Page) -> None:
        for series, look in zip(drawn.series, chart.series, strict=False):
            with self.trying("charts"):
                _colour_series(series, look)
        drawn.title = chart.title
        drawn.legend.visible = len(chart.series) > 1
        if len(chart.series) > 1:
            drawn.legend.position = "bottom"
        # The axis takes its number format from the cells, which have it in Excel's own language.
        drawn.value_axis.set(title=chart.y_title, minimum_scale=y_minimum(chart, page))
        step = {"major_unit": x_step(chart, page)} if chart.is_scatter else {}
        drawn.category_axis.set(title=chart.x_title, **step)


def marked_runs(marks: list[Spot]) -> list[Area]:
    """Neighbours in a row are marked together."""
    runs: list[Area] = []
    for row, column in sorted(marks):
        if runs and (runs[-1].top, runs[-1].right + 1) == (row, column):
            runs[-1] = runs[-1]._replace(right=column)
        else:
            runs.append(Area(row, column, row, column))
    return runs


def _set_widths(sheet: Any, widths: list[float]) -> None:
    left = 0
    for width, columns in groupby(widths):
        right = left + len(list(columns)) - 1
        cells_at(sheet, Area(0, left, 0, right)).column_width = width
        left = right + 1


def joined(styles: list[tuple[Area, Style]]) -> list[tuple[Area, Style]]:
    """An area joins the one above it that has the same style, unless a style between them touches it."""
    kept: list[tuple[Area, Style]] = []
    for area, style in styles:
        for at in reversed(range(max(len(kept) - _JOINING_REACH, 0), len(kept))):
            other, its_style = kept[at]
            if (
                its_style == style
                and not style.top_line
                and (other.left, other.bottom + 1, other.right) == (area.left, area.top, area.right)
            ):
                kept[at] = other._replace(bottom=area.bottom), style
                break
            if overlap(other, area):
                kept.append((area, style))
                break
        else:
            kept.append((area, style))
    return kept


def _colour_by_rule(cells: Any, page: Page) -> None:
    rules = cells.conditional_formats
    for text, style in colour_rules(page).items():
        letters = style.colour and f"#{style.colour}"
        rules.add_cell_value(
            "equal_to",
            f"={text}",
            fill_color=f"#{style.fill}",
            font_color=letters,
            font_bold=style.bold,
            font_italic=style.italic,
        )


def _a_word_on(sheet: Any, page: Page) -> tuple[Any, str]:
    return next(
        (sheet.range((row + 1, column + 1)), value)
        for row, values in enumerate(page.rows)
        for column, value in enumerate(values)
        if isinstance(value, str) and value.isalpha()
    )


def _plotted(sheet: Any, chart: Chart) -> Any:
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
    try:
        if chart.is_scatter:
            drawn.chart_type = "xy_scatter_lines"
        drawn.set_x_axis_values(cells_at(sheet, data._replace(top=data.top + 1, right=data.left)))
    except Exception:
        # Over the wrong x values it would mislead.
        drawn.delete()
        raise
    return drawn


def _colour_series(series: Any, look: Series) -> None:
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
