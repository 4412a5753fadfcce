"""The one report: a plain description of a sheet, which the openpyxl and xlwings painters both draw."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.ownership import tag_for
from rotation_core.workbook.pages.copying import Copy
from rotation_core.workbook.pages.paper import LANDSCAPE, POINTS_A_CHARACTER, PORTRAIT, page_starts
from rotation_core.workbook.sources.cells import (
    Area,
    Sheet,
    Spot,
    Value,
    column_letters,
    plain,
    quoted,
    sheet_of,
    text_of,
)

INK, FAINT, LINE, ALERT, ACCENT = "1F3864", "6B7280", "D0D5DD", "C00000", "2F6DB5"
# The height of a row at Excel's usual font.
ROW_POINTS = 15.0
# An alignment that spreads text over the blank cells to its right. Merging them would hinder editing.
ACROSS = "across"
_MOST_COLOUR_RULES = 200
_WIDEST_PAGE = 230
# Headings and wrapped labels make some rows taller, and a chart ends within a column.
_ROWS_TO_SPARE, _BESIDE_A_CHART = 4, 60


class Formula(str):
    """The one kind of text that a painter writes as a formula. It is in English, with commas."""


@dataclass(frozen=True)
class Style:
    """None leaves a property as an earlier style set it.

    `border` is a colour. `left_line` and `top_line` are "medium" or "thick", and run along each cell's edge.
    """

    bold: bool | None = None
    italic: bool | None = None
    size: int | None = None
    colour: str | None = None
    fill: str | None = None
    number_format: str | None = None
    align: str | None = None
    wrap: bool | None = None
    border: str | None = None
    left_line: str | None = None
    top_line: str | None = None

    def over(self, below: "Style") -> "Style":
        return replace(below, **{name: value for name, value in vars(self).items() if value is not None})


TITLE = Style(bold=True, size=16, colour=INK)
HEADING = Style(bold=True, size=12, colour=INK)
HEADER = Style(bold=True, colour="FFFFFF", fill=INK, align="center", wrap=True, border=LINE)
ROW_NAME = Style(bold=True, fill="EEF2F7", align="left", border=LINE)
BODY = Style(border=LINE, align="center")
ENTRY = Style(fill="FFFBE6", border=LINE, align="center")
REMARK = Style(colour=FAINT)
MARKED = Style(bold=True, colour=ALERT, border=ALERT)
# For what a form must carry, and nobody need read.
UNSEEN = Style(number_format=";;;")
PERCENT = Style(number_format="0.0%")


@dataclass(frozen=True)
class Series:
    """`kind` is column, line, curve (a line with markers), dot, or mark (a small dot)."""

    kind: str
    colour: str

    @property
    def marker_size(self) -> int:
        return 13 if self.kind == "dot" else 6


@dataclass(frozen=True)
class Chart:
    """`data` has a header row; its first column is the x axis, and each further one a series."""

    title: str
    x_title: str
    y_title: str
    data: Area
    series: tuple[Series, ...]
    anchor: Spot
    y_format: str
    is_scatter: bool = False
    width: float = 620
    rows: int = 19


@dataclass(frozen=True)
class Validation:
    """A list of choices, given or in the cells `source`, or else numbers from `least` up. It only warns."""

    area: Area
    message: str
    choices: tuple[str, ...] = ()
    least: float = 0
    whole: bool = False
    source: Area | None = None


@dataclass(frozen=True)
class Paging:
    """Where printed pages start, and their scale in percent. Excel heeds no break while it fits to pages."""

    zoom: int
    first_rows: tuple[int, ...] = ()
    first_columns: tuple[int, ...] = ()


class Printing(NamedTuple):
    is_wide: bool
    pages_across: int
    title_rows: str
    title_columns: str
    paging: Paging | None
    headings: tuple[str, str] | None


@dataclass
class Page:
    """`role` is set on results, which are replaced at each run.

    `colours` styles the cells of `coloured` by their text, so that colours follow edits by hand.
    `marks` are the cells to stand out. `heights` are for runs of rows, in points. `headings` are printed at
    the top of each page, left and right.

    A page with a `copy` takes its looks from someone's own sheet, and `table` says how it is read back.
    `keeps_old_as` is a title for the page that it replaces. One that `holds_edits` counts as edited from the
    start.
    """

    title: str
    role: str | None = None
    rows: list[list[Value]] = field(default_factory=list)
    styles: list[tuple[Area, Style]] = field(default_factory=list)
    widths: list[float] = field(default_factory=list)
    freeze: Spot | None = None
    coloured: Area | None = None
    colours: dict[str, Style] = field(default_factory=dict)
    marks: list[Spot] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    validations: list[Validation] = field(default_factory=list)
    names: dict[str, Area] = field(default_factory=dict)
    is_wide: bool = True
    heights: list[tuple[range, float]] = field(default_factory=list)
    paging: Paging | None = None
    headings: tuple[str, str] | None = None
    long_table: Area | None = None
    copy: Copy | None = None
    table: Table | None = None
    keeps_old_as: str | None = None
    holds_edits: bool = False

    @property
    def printing(self) -> Printing:
        """What is frozen on the screen is repeated on each printed page, or else a long table's labels."""
        table = self.long_table
        first, rows, columns = (table.top + 1, table.top + 1, 1) if table else (1, *(self.freeze or (0, 0)))
        pages_across = 1 + int(sum(self.widths) // _WIDEST_PAGE)
        return Printing(
            self.is_wide,
            pages_across,
            f"${first}:${rows}" if rows else "",
            f"$A:${column_letters(columns - 1)}" if columns else "",
            self.paging or (self._around_the_charts(pages_across) if self.charts else None),
            self.headings,
        )

    def _around_the_charts(self, pages_across: int) -> Paging:
        """Breaks as far as the last chart, so that none is cut. Excel sets the rest."""
        paper = LANDSCAPE if self.is_wide else PORTRAIT
        width = max(
            POINTS_A_CHARACTER * sum(self.widths) / pages_across,
            *(
                POINTS_A_CHARACTER * sum(self.widths[: one.anchor[1]]) + one.width + _BESIDE_A_CHART
                for one in self.charts
            ),
        )
        scale = min(paper.width / width, 1)
        inside = {
            row for one in self.charts for row in range(one.anchor[0] + 1, one.anchor[0] + one.rows + 1)
        }
        edges = [row for row in range(max(inside) + 2) if row not in inside]
        rows_a_page = int(paper.height / scale / ROW_POINTS) - _ROWS_TO_SPARE
        return Paging(max(int(100 * scale), 10), tuple(page_starts(edges, rows_a_page)[1:]))

    def add(self, cells: Iterable[object] = (), style: Style | None = None) -> int:
        """Append a row, and return its index."""
        self.rows.append(
            [cell if isinstance(cell, Formula) or type(cell) is str else plain(cell) for cell in cells]
        )
        at = len(self.rows) - 1
        if style:
            self.styles.append((Area(at, 0, at, max(len(self.rows[at]) - 1, 0)), style))
        return at

    def add_table(
        self, header: Sequence[object], rows: Iterable[Iterable[object]], body: Style = BODY
    ) -> Area:
        """Append a table whose first column names its rows, and return its area, header included."""
        top = self.add(header, HEADER)
        for row in rows:
            self.add(row)
        area = Area(top, 0, len(self.rows) - 1, len(header) - 1)
        if area.bottom > top:
            self.styles += [
                (area._replace(top=top + 1), body),
                (area._replace(top=top + 1, right=0), ROW_NAME),
            ]
        return area

    def style_columns(self, table: Area, first: int, last: int, style: Style) -> None:
        self.styles.append((Area(table.top + 1, first, table.bottom, last), style))

    def as_sheet(self, title: str | None = None) -> Sheet:
        """A copy's formulas are blank, since their results are not known."""
        rows = (
            ([None if isinstance(cell, Formula) else cell for cell in row] for row in self.rows)
            if self.copy
            else self.rows
        )
        return sheet_of(title or self.title, rows)

    def tag(self, title: str | None = None) -> tuple[str, str]:
        return tag_for(
            str(self.role), Sheet(title or self.title, {}) if self.holds_edits else self.as_sheet(title)
        )


def width_for(texts: Iterable[Value], least: float = 10, most: float = 40) -> float:
    longest = max(
        (sum(2 if ord(char) > 0x2E80 else 1 for char in text_of(text)) for text in texts), default=0
    )
    return round(min(max(1.1 * longest + 2.5, least), most), 1)


def colour_rules(page: Page) -> dict[str, Style]:
    """A page's colours, by the text constant that a rule compares with. More rules would slow Excel."""
    texts = list(page.colours.items())[:_MOST_COLOUR_RULES]
    return {'"' + text.replace('"', '""') + '"': style for text, style in texts}


def name_formula(title: str, area: Area) -> str:
    return f"={quoted(title)}!{area.fixed_address}"


def y_minimum(chart: Chart, page: Page) -> int | None:
    """Left to itself, Excel cuts the foot off columns, so that 7 turns look like half of 8."""
    top, left, bottom, right = chart.data
    values = (value for row in page.rows[top + 1 : bottom + 1] for value in row[left + 1 : right + 1])
    is_negative = any(isinstance(value, int | float) and value < 0 for value in values)
    return 0 if chart.series[0].kind == "column" and not is_negative else None


def x_step(chart: Chart, page: Page) -> int:
    """A whole step for a scatter chart's x axis, since half a day is no limit."""
    values = [row[chart.data.left] for row in page.rows[chart.data.top + 1 : chart.data.bottom + 1]]
    return 1 + int(max(value for value in values if isinstance(value, float)) // 16)
