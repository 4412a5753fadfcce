"""An xlwings engine over a LibreOffice document. It tests our logic, not COM or AppleScript.

Where Excel and LibreOffice differ it follows Excel for Windows: text is parsed as if typed unless it starts
with an apostrophe, and errors arrive as whole numbers. Any member that is not here fails the test.
"""

import datetime as dt
import re
import sys
from collections import Counter
from types import SimpleNamespace

import xlwings as xw
from office import load_uno, open_document, properties

CALLS = Counter()
# Each is told the member and the calling frame of every call, and may refuse it by raising.
WATCHERS = []
_DAY_ZERO = dt.datetime(1899, 12, 30)
_DIV_ZERO, _SPILL = -2146826281, -2146826243
# A German Excel.
_INTERNATIONAL = (49, 49, ",", ".", ";", "Z", "S", *"zs(){}.;@.:JMT")
_FROM_GERMAN = str.maketrans(",.JMT", ".,ymd")
_NOTES, _FORMATS = 8, 96
_HUNDREDTHS_OF_MM_A_POINT = 35.28


def _struct(name, *values, **fields):
    return load_uno().createUnoStruct(f"com.sun.star.{name}", *values, **fields)


def _colour(value):
    return int(value[1:], 16) if isinstance(value, str) else int.from_bytes(bytes(value), "big")


def _forwarded(name, convert=lambda value: value):
    return property(None, lambda self, value: setattr(self._uno, name, convert(value)))


def _called(name):
    CALLS[name] += 1
    if (caller := sys._getframe(2)).f_code.co_filename != __file__:
        for watcher in WATCHERS:
            watcher(name, caller)


class Counted:
    """Each use of a public member stands for a call into Excel."""

    def __getattribute__(self, name):
        if name[0] != "_":
            _called(name)
        return object.__getattribute__(self, name)

    def __setattr__(self, name, value):
        if name[0] != "_":
            assert name in dir(self), f"the test engine has no {type(self).__name__}.{name}"
            _called(name)
        object.__setattr__(self, name, value)


class Engine:
    name, type, apps = "excel", "desktop", ()

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(rows, dates, empty, numbers, err_to_str):
        known = {"": empty, _DIV_ZERO: "#DIV/0!" if err_to_str else None}
        return [[known.get(value, value) for value in row] for row in rows]


class App(Counted):
    engine, pid = Engine(), 1
    calculation, enable_events, status_bar, display_alerts = "automatic", True, False, True
    version = "LibreOffice"

    def __init__(self, book, desktop=None):
        self._book, self._desktop, self._alerts, self._opened = book, desktop, [], []

    api = property(
        lambda self: SimpleNamespace(
            ActiveWindow=Window(self._book), Evaluate=self._count, International=_INTERNATIONAL
        )
    )
    books = property(lambda self: Books(self))

    @property
    def screen_updating(self):
        return not self._book._uno.hasControllersLocked()

    @screen_updating.setter
    def screen_updating(self, is_on):
        document = self._book._uno
        if is_on and document.hasControllersLocked():
            document.removeActionLock()
            document.unlockControllers()
        elif not is_on:
            document.lockControllers()
            document.addActionLock()

    @property
    def selection(self):
        chosen = self._book._uno.CurrentSelection
        return Range(self._book._sheet(chosen.RangeAddress.Sheet), chosen)

    def quit(self):
        pass

    def alert(self, prompt, title, buttons, mode, callback):
        self._alerts.append(prompt)

    def _count(self, formula):
        title, cells = re.fullmatch(r"COUNTA\((.*)!(.*)\)", formula).groups()
        count = load_uno().Enum("com.sun.star.sheet.GeneralFunction", "COUNT")
        return self._book._uno.Sheets.getByName(title).getCellRangeByName(cells).computeFunction(count)


class Books(Counted):
    def __init__(self, app):
        self._app = app

    app = property(lambda self: self._app)
    active = property(lambda self: self._app._book)

    def __call__(self, name):
        raise KeyError(name)

    def add(self):
        return as_caller(open_document(self._app._desktop)).impl

    def open(self, path, *options):
        self._app._opened.append(path)


class Window(Counted):
    ScrollRow = ScrollColumn = SplitRow = SplitColumn = 0

    def __init__(self, book):
        self._view = book._uno.CurrentController

    FreezePanes = property(
        None, lambda self, on: self._view.freezeAtPosition(on * self.SplitColumn, on * self.SplitRow)
    )


class Book(Counted):
    def __init__(self, document):
        self._uno, self._app = document, App(self)

    app = property(lambda self: self._app)
    name = property(lambda self: self._uno.Title)
    fullname = property(
        lambda self: load_uno().fileUrlToSystemPath(self._uno.URL) if self._uno.URL else "Book1"
    )
    api = property(lambda self: self)
    Date1904 = property(lambda self: self._uno.NullDate.Year == 1904)
    ProtectStructure = property(lambda self: self._uno.isProtected())
    sheets = property(lambda self: Sheets(self))
    names = property(lambda self: Names(self._uno.NamedRanges))
    Names = property(lambda self: [name for _, name in self.names.snapshot()])

    def activate(self):
        pass

    def close(self):
        self._uno.close(True)

    def _sheet(self, key):
        sheets = self._uno.Sheets
        return Sheet(self, sheets.getByName(key) if isinstance(key, str) else sheets.getByIndex(key))


class Names(Counted):
    def __init__(self, names):
        self._uno = names

    def __call__(self, name):
        content = self._uno.getByName(name).Content.removeprefix("$")
        formula = "=" + re.sub(r"\.(?=\$[A-Z0-9$:]+$)", "!", content)
        return Name(self._uno, name, formula)

    def snapshot(self):
        return [(name, self(name)) for name in self._uno.ElementNames]

    def add(self, name, formula):
        self._uno.addNewByName(
            name, "$" + ".".join(formula[1:].rsplit("!", 1)), _struct("table.CellAddress"), 0
        )


def _formula_of(cells):
    """Calc writes $Sheet.A1 for Excel's Sheet!A1."""
    sheet = re.compile(r"\$('[^']+'|\w+)\.")
    rows = [[sheet.sub(r"\1!", one) if one[:1] == "=" else one for one in row] for row in cells.FormulaArray]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


class Name(Counted):
    def __init__(self, names, name, formula):
        self._uno, self._name, self._formula = names, name, formula

    name, refers_to = property(lambda self: self._name), property(lambda self: self._formula)
    Name, RefersTo = name, refers_to

    def delete(self):
        self._uno.removeByName(self._name)


class Sheets(Counted):
    def __init__(self, book):
        self._book = book

    def __call__(self, key):
        return self._book._sheet(key if isinstance(key, str) else key - 1)

    def __len__(self):
        return self._book._uno.Sheets.Count

    def __iter__(self):
        return map(self._book._sheet, range(len(self)))

    def add(self, before, after, name):
        self._book._uno.Sheets.insertNewByName(
            "the new one", (after or before)._uno.RangeAddress.Sheet + bool(after)
        )
        return self("the new one")


class Sheet(Counted):
    show_gridlines, FilterMode, ListObjects = True, False, ()

    def __init__(self, book, sheet):
        self._book, self._uno = book, sheet

    book = property(lambda self: self._book)
    name = property(lambda self: self._uno.Name, _forwarded("Name").fset)
    visible = property(lambda self: self._uno.IsVisible, _forwarded("IsVisible").fset)
    notes = property(lambda self: list(self._uno.Annotations))
    shapes = property(lambda self: [Shape(self._uno, shape) for shape in self._uno.DrawPage])
    api = property(lambda self: self)
    ProtectContents = property(lambda self: self._uno.isProtected())
    charts = property(lambda self: Charts(self._uno.Charts))
    page_setup = property(lambda self: SimpleNamespace(api=PageSetup(self)))

    @property
    def used_range(self):
        cursor = self._uno.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return Range(self, cursor)

    def range(self, first, last=None):
        if isinstance(first, str):
            return Range(self, self._uno.getCellRangeByName(first))
        if isinstance(first, tuple):
            row, column, height, width = (*first, 1, 1)[:4]
            corners = column - 1, row - 1, column + width - 2, row + height - 2
        else:
            corners = first._at.StartColumn, first._at.StartRow, last._at.EndColumn, last._at.EndRow
        return Range(self, self._uno.getCellRangeByPosition(*corners))

    def activate(self):
        self._book._uno.CurrentController.setActiveSheet(self._uno)

    def ResetAllPageBreaks(self):
        self._uno.removeAllManualPageBreaks()

    def clear_formats(self):
        assert not self._uno.isProtected()
        self._uno.clearContents(_FORMATS)

    def copy(self, before, after):
        self._book._uno.Sheets.copyByName(self.name, "the copy", after._uno.RangeAddress.Sheet + 1)

    def delete(self):
        self._book._uno.Sheets.removeByName(self.name)


class Shape(Counted):
    type = property(
        lambda self: "form_control" if self._uno.ShapeType.endswith("ControlShape") else "picture"
    )

    def __init__(self, sheet, shape):
        self._sheet, self._uno = sheet, shape

    def delete(self):
        if self._uno.ShapeType.endswith("OLE2Shape"):
            self._sheet.Charts.removeByName(self._uno.PersistName)
        else:
            self._sheet.DrawPage.remove(self._uno)


class PageSetup(Counted):
    FitToPagesTall = PrintTitleRows = PrintTitleColumns = LeftHeader = RightHeader = None
    LeftMargin = RightMargin = TopMargin = BottomMargin = None

    def __init__(self, sheet):
        styles = sheet._book._uno.StyleFamilies.getByName("PageStyles")
        if not styles.hasByName(sheet.name):
            styles.insertByName(sheet.name, sheet._book._uno.createInstance("com.sun.star.style.PageStyle"))
        sheet._uno.PageStyle, self._uno = sheet.name, styles.getByName(sheet.name)

    Zoom = _forwarded("PageScale", lambda zoom: zoom or 100)
    FitToPagesWide = _forwarded("ScaleToPagesX")
    Orientation = _forwarded("IsLandscape", lambda value: value == 2)


class Range(Counted):
    max_cells_per_read = max_cells_per_write = options = None

    def __init__(self, sheet, cells):
        self._sheet, self._uno, self._at = sheet, cells, cells.RangeAddress
        self._document = sheet._book._uno

    api = property(lambda self: self)
    Validation = property(lambda self: DataValidation(self._uno))
    Font = property(lambda self: Font(self._uno))
    Borders = property(lambda self: Borders(self._uno))
    formula = property(lambda self: _formula_of(self._uno))

    @property
    def merge_cells(self):
        """None where the cells differ, as in Excel."""
        if len(self) == 1:
            return self._uno.IsMerged
        parts = self._uno.CellFormatRanges
        firsts = (parts.getByIndex(at).getCellByPosition(0, 0) for at in range(parts.Count))
        return None if any(cell.IsMerged for cell in firsts) else False

    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self._at.StartRow + 1)
    column = property(lambda self: self._at.StartColumn + 1)
    shape = property(lambda self: (self._uno.Rows.Count, self._uno.Columns.Count))
    height = property(lambda self: self._uno.Size.Height / _HUNDREDTHS_OF_MM_A_POINT)
    address = property(lambda self: self._uno.AbsoluteName.rpartition(".")[2])
    font = property(lambda self: Font(self._uno))
    borders = property(lambda self: Borders(self._uno))
    conditional_formats = property(lambda self: ConditionalFormats(self))
    data_validation = property(lambda self: DataValidation(self._uno))
    color = property(
        lambda self: (
            None if self._uno.CellBackColor < 0 else tuple(self._uno.CellBackColor.to_bytes(3, "big"))
        ),
        _forwarded("CellBackColor", _colour).fset,
    )
    wrap_text = _forwarded("IsTextWrapped")
    horizontal_alignment = _forwarded(
        "HoriJustify", {"left": 1, "center": 2, "center_across_selection": 1}.__getitem__
    )
    column_width = property(None, lambda self, width: setattr(self._uno.Columns, "Width", int(width * 196)))

    def __len__(self):
        assert (count := self.shape[0] * self.shape[1]) < 2**31, "Range.Count overflows"
        return count

    def _set_height(self, points):
        self._uno.Rows.Height = int(points * _HUNDREDTHS_OF_MM_A_POINT)

    def _break_page(self, kind):
        (self._uno.Rows if self._at.StartRow else self._uno.Columns).IsStartOfNewPage = True

    row_height, PageBreak = property(None, _set_height), property(None, _break_page)

    def autofit(self, axis):
        self._uno.Rows.OptimalHeight = True

    def _lines(self):
        """The sheet's rows or its columns, the first of these, and how many."""
        sheet, at = self._sheet._uno, self._at
        if self.shape[1] == sheet.Columns.Count:
            return sheet.Rows, at.StartRow, self.shape[0]
        assert self.shape[0] == sheet.Rows.Count
        return sheet.Columns, at.StartColumn, self.shape[1]

    def insert(self, shift, copy_origin):
        lines, first, count = self._lines()
        lines.insertByIndex(first, count)

    def delete(self, shift):
        lines, first, count = self._lines()
        lines.removeByIndex(first, count)

    def copy(self, destination):
        """Microsoft, "Move or copy cells, rows, and columns": whole columns bring their widths."""
        self._sheet._uno.copyRange(destination.impl._uno.getCellByPosition(0, 0).CellAddress, self._at)
        for at in range(self.shape[1]) if self.shape[0] == self._sheet._uno.Rows.Count else ():
            destination.impl._uno.Columns.getByIndex(at).Width = self._uno.Columns.getByIndex(at).Width

    def merge(self, across):
        self._uno.merge(True)

    def unmerge(self):
        self._uno.merge(False)

    def ClearComments(self):
        self._uno.clearContents(_NOTES)

    def __call__(self, row, column):
        return self._sheet.range((self.row + row - 1, self.column + column - 1))

    def get_address(self, row_absolute, column_absolute, external):
        return f"{self._sheet.name}!{self.address}"

    @property
    def merge_area(self):
        cursor = self._sheet._uno.createCursorByRange(self._uno)
        cursor.collapseToMergedArea()
        return Range(self._sheet, cursor)

    def get_special_cells(self, kind, values):
        assert kind == "visible"
        return [Range(self._sheet, cells) for cells in self._uno.queryVisibleCells()]

    def select(self):
        self._document.CurrentController.select(self._uno)

    @property
    def number_format(self):
        keys = {part.NumberFormat for part in self._uno.CellFormatRanges}
        return None if len(keys) > 1 else self._document.NumberFormats.getByKey(keys.pop()).FormatString

    def _set_format(self, code):
        formats, locale = self._document.NumberFormats, _struct("lang.Locale")
        key = formats.queryKey(code, locale, False)
        self._uno.NumberFormat = key if key >= 0 else formats.addNew(code, locale)

    NumberFormatLocal = property(None, lambda self, code: self._set_format(code.translate(_FROM_GERMAN)))

    @property
    def raw_value(self):
        rows = [list(row) for row in self._uno.DataArray]
        dated = self._uno.queryContentCells(2).Cells
        for cell in [*dated, *self._uno.queryFormulaCells(4).Cells]:
            row, column = (
                cell.CellAddress.Row - self._at.StartRow,
                cell.CellAddress.Column - self._at.StartColumn,
            )
            error = {0: None, 532: _DIV_ZERO}.get(cell.getError(), _SPILL)
            rows[row][column] = error or _DAY_ZERO + dt.timedelta(cell.Value)
        return rows

    Value2 = property(lambda self: self._uno.DataArray)

    @raw_value.setter
    def raw_value(self, rows):
        rows = rows if isinstance(rows, list) else [[rows]]
        self._uno.DataArray = [[_stored(value) for value in row] for row in rows]
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if isinstance(value, dt.datetime):
                    self._sheet.range((self.row + row, self.column + column))._set_format("yyyy-mm-dd")
                elif value and isinstance(value, str) and not value.startswith("'"):
                    self._uno.getCellByPosition(column, row).FormulaLocal = value


def _stored(value):
    if isinstance(value, dt.datetime):
        return (value - _DAY_ZERO) / dt.timedelta(1)
    return value[1:] * value.startswith("'") if isinstance(value, str) else value


class Font(Counted):
    def __init__(self, cells):
        self._uno = cells

    bold = _forwarded("CharWeight", lambda is_bold: 150 if is_bold else 100)
    italic = _forwarded("CharPosture", lambda is_italic: 2 if is_italic else 0)
    size = _forwarded("CharHeight")
    name = property(lambda self: self._uno.CharFontName)

    @property
    def Strikethrough(self):
        kinds = {bool(part.CharStrikeout) for part in self._uno.CellFormatRanges}
        return kinds.pop() if len(kinds) == 1 else None

    color = _forwarded("CharColor", _colour)


class Borders(Counted):
    def __init__(self, cells):
        self._uno = cells

    def set(self, sides, *, line_style, weight, color):
        width = {"thin": 18, "medium": 53, "thick": 88}[weight]
        line = _struct("table.BorderLine2", Color=_colour(color), LineWidth=width)
        names = sorted(f"{side[5:].capitalize()}Border2" for side in sides if side.startswith("edge_"))
        self._uno.setPropertyValues(tuple(names), (line,) * len(names))

    def _draw_all(self, weight):
        sides = [f"edge_{side}" for side in ("top", "bottom", "left", "right")]
        colour = self.Color.to_bytes(3, "little")
        self.set(sides, line_style=None, weight="thin" if weight == 2 else "medium", color=colour)

    Color, Weight = 0, property(None, _draw_all)


class ConditionalFormats(Counted):
    def __init__(self, cells):
        self._uno, self._document = cells._uno, cells._document

    def add_cell_value(self, spec):
        assert spec["operator"] == "equal_to"
        styles = self._document.StyleFamilies.getByName("CellStyles")
        name, style = f"Rule {styles.Count}", self._document.createInstance("com.sun.star.style.CellStyle")
        styles.insertByName(name, style)
        style.CellBackColor = _colour(spec["fill_color"])
        rules = self._uno.ConditionalFormat
        equal = load_uno().Enum("com.sun.star.sheet.ConditionOperator", "EQUAL")
        rules.addNew(properties(Operator=equal, Formula1=spec["formula1"][1:], StyleName=name))
        self._uno.ConditionalFormat = rules

    def clear(self):
        formats = self._uno.Spreadsheet.ConditionalFormats
        for one in formats.ConditionalFormats:
            formats.removeByID(one.ID)


class DataValidation(Counted):
    def __init__(self, cells):
        self._uno = cells

    separator, ErrorMessage = ";", None
    Value = property(
        lambda self: f'"{self._uno.DataArray[0][0]}"' in self._uno.Validation.Formula1.split(";")
    )

    def Add(self, kind, alert, operator, choices):
        self._set("LIST", ";".join(f'"{choice}"' for choice in choices.split(self.separator)))

    def delete(self):
        self._set("ANY", "")

    Delete = delete

    def set_list(self, source, in_cell_dropdown):
        self._set("LIST", source._uno.AbsoluteName)

    def set_rule(self, kind, operator, least, most):
        self._set({"whole_number": "WHOLE"}[kind], str(least))

    def _set(self, kind, formula):
        rule = self._uno.Validation
        rule.Type, rule.Formula1 = load_uno().Enum("com.sun.star.sheet.ValidationType", kind), formula
        self._uno.Validation = rule


class Charts(Counted):
    def __init__(self, charts):
        self._uno = charts

    def __len__(self):
        return self._uno.Count

    def __iter__(self):
        return (Chart(self._uno, name) for name in self._uno.ElementNames)

    def add(self, left, top, width, height, *, chart_type, source, plot_by, name, anchor, style):
        name = f"{source._sheet.name} {len(self)}"
        size = (int(points * _HUNDREDTHS_OF_MM_A_POINT) for points in (width, height))
        corner = anchor.impl._uno.Position
        box = _struct("awt.Rectangle", corner.X, corner.Y, *size)
        self._uno.addNewByName(name, box, (source._at,), True, False)
        chart = Chart(self._uno, name)
        chart._source, chart.chart_type = source._at, chart_type
        return chart


class Chart(Counted):
    def __init__(self, charts, name):
        self._charts, self._name = charts, name
        self._uno = charts.getByName(name).EmbeddedObject

    legend = property(lambda self: SimpleNamespace())
    category_axis = property(lambda self: Axis(self._uno.Diagram, "X"))
    value_axis = property(lambda self: Axis(self._uno.Diagram, "Y"))

    @property
    def series(self):
        columns = range(self._source.StartColumn, self._source.EndColumn + 1)
        return [SimpleNamespace(set=lambda **looks: None) for _ in columns]

    def _set_type(self, kind):
        diagram = {"column_clustered": "Bar", "line_markers": "Line", "xy_scatter_lines": "XY"}[kind]
        self._uno.setDiagram(self._uno.createInstance(f"com.sun.star.chart.{diagram}Diagram"))

    def _set_title(self, text):
        self._uno.HasMainTitle, self._uno.Title.String = True, text

    chart_type, title = property(None, _set_type), property(None, _set_title)

    def set_x_axis_values(self, cells):
        assert (cells._at.StartRow - 1, cells._at.EndRow) == (self._source.StartRow, self._source.EndRow)
        header_too = cells._at
        header_too.StartRow -= 1
        chart = self._charts.getByName(self._name)
        chart.Ranges, chart.HasRowHeaders = (header_too, self._source), True

    def delete(self):
        self._charts.removeByName(self._name)


class Axis(Counted):
    def __init__(self, diagram, letter):
        self._diagram, self._letter = diagram, letter

    def set(self, *, title, **others):
        setattr(self._diagram, f"Has{self._letter}AxisTitle", True)
        getattr(self._diagram, f"{self._letter}AxisTitle").String = title


def as_caller(document):
    """The document as the xlwings book that pressed a button."""
    book = xw.Book(impl=Book(document))
    if not len(xw.engines):
        xw.engines.add(xw.Engine(impl=App.engine))
        xw.engines["excel"].activate()
    App.engine.apps = [book.impl.app]
    book.set_mock_caller()
    return book
