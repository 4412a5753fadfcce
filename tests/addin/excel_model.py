"""A stand-in for the COM objects of Excel for Windows. It is a model's reading of the sources, not Excel.

Each behaviour that LibreOffice lacks names its source. Bare numbers are xlwings' issues. "pyOpenVBA" is
the notes in its `apps/excel/`, which its author measured in live Excel. Any other member fails the test.
"""

import datetime as dt
import decimal
import re
import sys
from collections import Counter
from functools import partial
from types import SimpleNamespace

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils import get_column_letter, range_boundaries

CALLS = Counter()
# Each is told the member and the calling frame of every call, and may refuse it by raising.
WATCHERS = []
VISIBLE, HIDDEN, VERY_HIDDEN = -1, 0, 2
# xlwings' own table, and two more from Microsoft's XlCVError.
ERRORS = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#REF!": -2146826265, "#VALUE!": -2146826273}
ERRORS |= {"#NAME?": -2146826259, "#NUM!": -2146826252, "#SPILL!": -2146826243, "#CALC!": -2146826238}
_LAST_SERIAL = 2958465
_OF_CELLS = ("values", "formats", "formulas", "fills")


class ComError(Exception):
    hresult = -2147352567

    def __init__(self, text):
        self.excepinfo = (0, "Microsoft Excel", text, None, 0, -2146827284)
        super().__init__(self.hresult, "Exception occurred.", self.excepinfo, None)


def _called(member):
    CALLS[member] += 1
    for watcher in WATCHERS:
        watcher(member, sys._getframe(2))


def _require_variant(value):
    """pywin32 raises TypeError for anything else, such as a timedelta or a numpy number."""
    if isinstance(value, list | tuple):
        for item in value:
            _require_variant(item)
    elif value is not None and not (
        type(value) in (bool, int, float) or isinstance(value, str | dt.datetime | Com)
    ):
        raise TypeError(f"Objects of type '{type(value).__name__}' can not be converted to a COM VARIANT")


class Com:
    """Members that start with a capital are Excel's, and each use of one from outside is a call."""

    def __init__(self, **members):
        vars(self).update(members)

    def __getattribute__(self, name):
        if name[0].isupper() and sys._getframe(1).f_code.co_filename != __file__:
            _called(f"{type(self).__name__}.{name}")
        return object.__getattribute__(self, name)

    def __setattr__(self, name, value):
        if name[0].isupper() and sys._getframe(1).f_code.co_filename != __file__:
            assert name in dir(self), f"the stand-in has no {type(self).__name__}.{name}"
            _called(f"{type(self).__name__}.{name}")
            _require_variant(value)
            self.setting(name, value)
        object.__setattr__(self, name, value)

    def setting(self, name, value):
        pass


def plain(members, **known):
    """An object that only holds what is put in it."""
    return Com(**dict.fromkeys(members.split()) | known)


def _does_nothing(*arguments, **named):
    _require_variant([*arguments, *named.values()])


class Collection(Com):
    def __init__(self, items, **members):
        super().__init__(items=items, **members)

    Count = property(lambda self: len(self.items))

    def __iter__(self):
        for item in list(self.items):
            _called("next")
            yield item

    def __call__(self, key):
        _called("item")
        return self.Item(key)

    def Item(self, key):
        if isinstance(key, int):
            return self.items[key - 1]
        for item in self.items:
            if item.Name.lower() == key.lower():
                return item
        raise ComError("Subscript out of range")


class Application(Com):
    def __init__(self, is_german=False):
        signs = ["?"] * 45
        signs[2:5], signs[18:21] = (",.;", "JMT") if is_german else (".,,", "ymd")
        super().__init__(
            International=tuple(signs), books=[], opened=[], printer_talks=0, Hwnd=7, Version="16.0"
        )
        vars(self).update(ScreenUpdating=True, EnableEvents=True, DisplayAlerts=True, PrintCommunication=True)
        vars(self).update(Calculation=-4105, StatusBar=False)

    ActiveWorkbook = property(lambda self: self.books[-1])
    ActiveSheet = property(lambda self: self.books[-1].ActiveSheet)
    ActiveWindow = property(lambda self: self.ActiveSheet.window)
    Selection = property(lambda self: self.ActiveSheet.selection)
    Workbooks = property(lambda self: Collection(self.books, Open=self._open, Application=self))

    def _open(self, path, *options):
        self.opened.append(path)

    def Intersect(self, first, second):
        return first

    def Union(self, *ranges):
        assert 2 <= len(ranges) <= 30, "Microsoft: Application.Union takes 2 to 30 ranges"
        return Range(ranges[0].sheet, *(box for one in ranges for box in one.boxes))

    def Evaluate(self, formula):
        title, cells = re.fullmatch(r"COUNTA\('\[.*\](.*)'!(.*)\)", formula).groups()
        return float(len(self.books[-1].sheet(title).Range(cells).spots(among="values")))


class Workbook(Com):
    def __init__(self, app, path="Book1", titles=("Sheet1",), from_1904=False):
        name = re.split(r"[\\/]", str(path))[-1]
        super().__init__(
            Application=app, Name=name, FullName=str(path), Date1904=from_1904, ProtectStructure=False
        )
        self.sheets, self.names = [Worksheet(self, title) for title in titles], []
        self.chart_sheets, self.pivot_caches = [], []
        vars(self)["ActiveSheet"] = self.sheets[0]
        app.books.append(self)

    Worksheets = property(lambda self: Collection(self.sheets, Add=self._add_sheet, Parent=self))
    Names = property(lambda self: Collection(self.names, Add=self.define))
    Charts = property(lambda self: Collection(self.chart_sheets))
    day_zero = property(lambda self: dt.datetime(1904, 1, 1) if self.Date1904 else dt.datetime(1899, 12, 30))

    def sheet(self, title):
        return Collection(self.sheets).Item(title)

    def Activate(self):
        self.Application.books.sort(key=lambda book: book is self)

    def PivotCaches(self):
        return Collection(self.pivot_caches)

    def Windows(self, number):
        return self.ActiveSheet.window

    def define(self, name, formula):
        """Excel drops quotes that a sheet's name does not need."""
        defined = Com(Name=name, RefersTo=re.sub(r"'(\w+)'!", r"\1!", formula))
        vars(defined)["Delete"] = partial(self.names.remove, defined)
        self.names.append(defined)
        return defined

    def _add_sheet(self, Before):
        self.sheets.insert(
            self.sheets.index(Before), sheet := Worksheet(self, f"Sheet{len(self.sheets) + 90}")
        )
        sheet.Activate()
        return sheet


class Worksheet(Com):
    """`values` and `formats` are by row and column, from 1. A date or a time is a number with a format."""

    def __init__(self, book, title):
        super().__init__(Parent=book, Name=title, Visible=VISIBLE, ProtectContents=False, Comments=[])
        self.values, self.formats, self.formulas, self.fills, self.struck = {}, {}, {}, {}, set()
        self.merges, self.hidden_rows, self.hidden_columns, self.shapes, self.tables = (
            [],
            set(),
            set(),
            [],
            [],
        )
        self.is_filtered, self.selection, self.looks, self.lists = False, Range(self, (1, 1, 1, 1)), [], {}
        self.window = plain("FreezePanes ScrollRow ScrollColumn SplitRow SplitColumn", DisplayGridlines=True)
        vars(self).update(PageSetup=PageSetup(book.Application), CommentsThreaded=Com(Count=0))

    Application = property(lambda self: self.Parent.Application)
    Index = property(lambda self: self.Parent.sheets.index(self) + 1)
    Cells = property(lambda self: Range(self, (1, 1, 2**20, 2**14)))
    Shapes = property(lambda self: Collection(self.shapes))
    ListObjects = property(lambda self: Collection(self.tables))
    # A table's filter shows here only while the cursor is in the table. Taken as never, the harder case.
    FilterMode = property(lambda self: self.is_filtered)
    ResetAllPageBreaks = staticmethod(_does_nothing)

    @property
    def UsedRange(self):
        rows, columns = zip(*(self.values or [(1, 1)]), strict=True)
        return Range(self, (min(rows), min(columns), max(rows), max(columns)))

    def Range(self, first, last=None):
        if last is not None:
            return Range(self, (*first.box[:2], *last.box[2:]))
        left, top, right, bottom = range_boundaries(first.replace("$", ""))
        return Range(self, (top or 1, left or 1, bottom or 2**20, right or 2**14))

    def filter(self, rows, as_table=False):
        self.hidden_rows, self.is_filtered = set(rows), not as_table
        if as_table:
            own = Com(FilterMode=True)
            vars(own)["ShowAllData"] = lambda: (self.hidden_rows.clear(), vars(own).update(FilterMode=False))
            self.tables.append(Com(ShowAutoFilter=True, AutoFilter=own))

    def holds_rows_back(self):
        return self.is_filtered or any(table.AutoFilter.FilterMode for table in self.tables)

    def ShowAllData(self):
        """pyOpenVBA, _autofilter.py: it fails where no filter is set."""
        if not self.is_filtered:
            raise ComError("ShowAllData method of Worksheet class failed")
        self.is_filtered, self.hidden_rows = False, set()

    def Activate(self):
        if self.Visible != VISIBLE:
            raise ComError("Activate method of Worksheet class failed")
        vars(self.Parent)["ActiveSheet"] = self

    def Move(self, Before):
        """Microsoft's XlSheetVisibility: a very hidden sheet is out of the interface's reach."""
        if self.Visible == VERY_HIDDEN:
            raise ComError("Move method of Worksheet class failed")
        self.Parent.sheets.remove(self)
        self.Parent.sheets.insert(self.Parent.sheets.index(Before), self)

    def Copy(self, Before, After):
        twin = Worksheet(self.Parent, f"{self.Name} (2)")
        twin.values, twin.formats, twin.formulas = dict(self.values), dict(self.formats), dict(self.formulas)
        twin.fills, twin.merges = dict(self.fills), list(self.merges)
        self.Parent.sheets.insert(After.Index, twin)
        twin.Activate()

    def Delete(self):
        book = self.Parent
        book.sheets.remove(self)
        for name in book.names:
            name.RefersTo = re.sub(rf"^='?{re.escape(self.Name)}'?!", "=#REF!", name.RefersTo)
        next(
            one for one in (book.ActiveSheet, *book.sheets) if one in book.sheets and one.Visible == VISIBLE
        ).Activate()

    def ChartObjects(self):
        return Collection(
            [one for one in self.shapes if "Chart" in vars(one)], Add=self._add_chart, Parent=self
        )

    def _add_chart(self, *box):
        _require_variant(box)
        self.shapes.append(shape := Com(Chart=Chart(), Parent=self, Type=3))
        vars(shape)["Delete"] = partial(self.shapes.remove, shape)
        return shape

    def setting(self, name, value):
        if name == "Name":
            for defined in self.Parent.names:
                defined.RefersTo = re.sub(rf"^='?{re.escape(self.Name)}'?!", f"='{value}'!", defined.RefersTo)


class PageSetup(Com):
    """Microsoft, Application.PrintCommunication: each change talks to the printer, unless that is off."""

    def __init__(self, app):
        members = "Orientation LeftMargin RightMargin TopMargin BottomMargin PrintTitleRows PrintTitleColumns"
        members += " LeftHeader RightHeader Zoom FitToPagesWide FitToPagesTall"
        super().__init__(app=app, **dict.fromkeys(members.split()))

    def setting(self, name, value):
        self.app.printer_talks += self.app.PrintCommunication


class Chart(Com):
    def __init__(self):
        super().__init__(
            **dict.fromkeys(("ChartType", "ChartStyle", "HasTitle", "HasLegend")), series=[], axes={}
        )
        vars(self).update(ChartTitle=plain("Text"), Legend=plain("Position"))
        self._oleobj_ = SimpleNamespace(
            GetIDsOfNames=lambda *name: 0, Invoke=lambda *call: _called("Chart.HasAxis") or True
        )

    def SetSourceData(self, cells, by):
        def part():
            return Com(ForeColor=plain("RGB"), Visible=None, Solid=_does_nothing)

        members = "XValues ChartType MarkerStyle MarkerSize MarkerForegroundColor MarkerBackgroundColor"
        columns = range(cells.box[1], cells.box[3] + 1)
        self.series = [plain(members, Format=Com(Line=part(), Fill=part())) for _ in columns]

    def SeriesCollection(self):
        return Collection(self.series)

    def Axes(self, *which):
        members = "HasTitle MajorUnit MinimumScale MinimumScaleIsAuto"
        return self.axes.setdefault(which, plain(members, AxisTitle=plain("Text")))


class PivotCache(Com):
    @property
    def SourceData(self):
        """Microsoft, PivotCache.SourceData: a reference as text, rows of them, or not available."""
        if self.source is None:
            raise ComError("Application-defined or object-defined error")
        return self.source


class Look(Com):
    """Notes on the sheet what is set, for each area. `known` holds what may be read."""

    def __init__(self, cells, part, members, **known):
        super().__init__(cells=cells, part=part, **dict.fromkeys(members.split()) | known)

    def setting(self, name, value):
        self.cells.note(f"{self.part}.{name}", value)

    def __call__(self, side):
        _called("item")
        height, width = self.cells.shape
        # Seen by the users of every library: there is no inner border without an inside.
        if (side, 1) in ((11, width), (12, height)):
            raise ComError("Unable to set the property of the Border class")
        return Look(self.cells, f"Borders({side})", "Color Weight")


class Validation(Com):
    InCellDropdown = ErrorMessage = None

    def setting(self, name, value):
        """Microsoft, Validation.ErrorMessage, and the dialog's own limit of 225 letters."""
        if name == "ErrorMessage" and (self.cells.box not in self.lists or len(value) > 225):
            raise ComError("Application-defined or object-defined error")
        self.cells.note(f"Validation.{name}", value)

    def __init__(self, cells):
        super().__init__(cells=cells, lists=cells.sheet.lists)

    @property
    def Type(self):
        raise ComError("Application-defined or object-defined error")

    @property
    def Value(self):
        separator = self.cells.sheet.Parent.Application.International[4]
        return self.cells.Value in self.lists[self.cells.box].split(separator)

    def Add(self, Type, AlertStyle=None, Operator=None, Formula1=None):
        """pyOpenVBA, _validation.py: it fails where there is one already, and for a list over 255 letters."""
        if self.cells.box in self.lists or len(str(Formula1)) > 255:
            raise ComError("Application-defined or object-defined error")
        self.lists[self.cells.box] = Formula1
        # MS-XLS 2.4.96: the arrow of a sheet's drop-downs is an object of its own, a form control.
        shapes = self.cells.sheet.shapes
        if Type == 3 and not any(vars(shape).get("Type") == 8 for shape in shapes):
            shapes.append(arrow := Com(Type=8, Parent=self.cells.sheet))
            vars(arrow)["Delete"] = partial(shapes.remove, arrow)

    def Delete(self):
        for box in [box for box in self.lists if self.cells.holds(box[:2])]:
            del self.lists[box]


class Range(Com):
    """Each box is a top, left, bottom and right."""

    def __init__(self, sheet, *boxes):
        super().__init__(sheet=sheet, boxes=boxes, box=boxes[0], Top=0.0, Left=0.0, Height=100.0)

    shape = property(lambda self: (self.box[2] - self.box[0] + 1, self.box[3] - self.box[1] + 1))
    Worksheet = property(lambda self: self.sheet)
    Application = property(lambda self: self.sheet.Parent.Application)
    Row, Column = property(lambda self: self.box[0]), property(lambda self: self.box[1])
    Rows = property(lambda self: Com(Count=self.shape[0], AutoFit=_does_nothing))
    Columns = property(lambda self: Com(Count=self.shape[1]))
    Areas = property(lambda self: Collection([Range(self.sheet, box) for box in self.boxes]))
    Validation = property(Validation)
    Borders = property(lambda self: Look(self, "Borders", "Color Weight"))
    ClearComments = staticmethod(_does_nothing)
    HorizontalAlignment, WrapText, ColumnWidth, RowHeight, PageBreak = (
        property(None, lambda self, value, name=name: self.note(name, value))
        for name in ("HorizontalAlignment", "WrapText", "ColumnWidth", "RowHeight", "PageBreak")
    )

    def holds(self, spot):
        return any(
            top <= spot[0] <= bottom and left <= spot[1] <= right for top, left, bottom, right in self.boxes
        )

    def spots(self, among=None):
        if among:
            return list(filter(self.holds, getattr(self.sheet, among)))
        return [
            (row, column)
            for top, left, bottom, right in self.boxes
            for row in range(top, bottom + 1)
            for column in range(left, right + 1)
        ]

    def note(self, name, value):
        self.sheet.looks += [(box, name, value) for box in self.boxes]

    def _common(self, among, otherwise):
        """Microsoft, Range.NumberFormat and the like: Null where the cells differ."""
        known, spots = getattr(self.sheet, among), self.spots(among)
        found = {known[spot] if isinstance(known, dict) else True for spot in spots}
        found |= {otherwise} if len(spots) < self.shape[0] * self.shape[1] else set()
        return found.pop() if len(found) == 1 else None

    @property
    def Count(self):
        if (count := self.shape[0] * self.shape[1]) >= 2**31:
            raise ComError("Overflow")
        return count

    @property
    def Address(self):
        corners = [[f"${get_column_letter(box[at + 1])}${box[at]}" for at in (0, 2)] for box in self.boxes]
        return ",".join(":".join(dict.fromkeys(pair)) for pair in corners)

    def GetAddress(self, *options):
        return f"'[{self.sheet.Parent.Name}]{self.sheet.Name}'!{self.Address}"

    def __call__(self, row, column):
        _called("item")
        return Range(self.sheet, (self.box[0] + row - 1, self.box[1] + column - 1) * 2)

    def Select(self):
        self.sheet.selection = self

    @property
    def NumberFormat(self):
        """1830, 1925: over COM this is set in Excel's own language. It is taken to be read so too."""
        code, own = self._common("formats", "General"), self.Application.International
        if code is None or own[2] == ".":
            return code
        signs = str.maketrans(".,ymd", own[2] + own[3] + "".join(own[18:21]))
        return "Standard" if code == "General" else code.translate(signs)

    def _set_format(self, code):
        own = self.Application.International
        self.sheet.formats.update(
            dict.fromkeys(
                self.spots(), code.translate(str.maketrans(own[2] + own[3] + "".join(own[18:21]), ".,ymd"))
            )
        )

    NumberFormatLocal = property(None, _set_format)

    @property
    def Font(self):
        return Look(
            self,
            "Font",
            "Bold Italic Size Color",
            Name="Calibri",
            Strikethrough=self._common("struck", False),
        )

    @property
    def Interior(self):
        fill = self.sheet.fills.get(self.box[:2])
        return Look(self, "Interior", "", Color=fill, ColorIndex=-4142 if fill is None else 1)

    @property
    def FormatConditions(self):
        def add(**rule):
            _require_variant(list(rule.values()))
            self.note("FormatConditions", rule["Formula1"])
            looks = {"Interior": plain("Color"), "Font": plain("Color Bold Italic")}
            rules.append(plain("StopIfTrue", **looks, SetFirstPriority=_does_nothing))
            return rules[-1]

        return Collection(rules := [], Add=add, Delete=_does_nothing)

    def _shift(self, by):
        """Whole rows or columns only. References in formulas are left as they are."""
        axis = 0 if self.shape[1] == 2**14 else 1
        assert self.shape[1 - axis] == (2**14, 2**20)[axis] and not self.sheet.merges
        first, size = self.box[axis], self.shape[axis]
        for name in _OF_CELLS:
            moved = {}
            for spot, value in getattr(self.sheet, name).items():
                if by > 0 or not self.holds(spot):
                    step = by * size * (spot[axis] >= first)
                    moved[spot[0] + step * (1 - axis), spot[1] + step * axis] = value
            setattr(self.sheet, name, moved)

    def Insert(self, Shift, CopyOrigin):
        self._shift(1)

    def Delete(self, Shift):
        self._shift(-1)

    def Copy(self, Destination):
        down, across = (Destination.box[axis] - self.box[axis] for axis in (0, 1))
        for name in _OF_CELLS:
            ours, theirs = getattr(self.sheet, name), getattr(Destination.sheet, name)
            copied = {(row + down, at + across): ours[row, at] for row, at in self.spots(name)}
            for spot in Destination.spots(name):
                del theirs[spot]
            theirs.update(copied)

    def Merge(self, across):
        self.sheet.merges.append(self.box)

    def UnMerge(self):
        self.sheet.merges = [box for box in self.sheet.merges if not self.holds(box[:2])]

    def ClearFormats(self):
        self.sheet.formats, self.sheet.merges, self.sheet.looks = {}, [], []

    @property
    def MergeCells(self):
        return None if any(self.holds(box[:2]) for box in self.sheet.merges) else False

    @property
    def MergeArea(self):
        return Range(
            self.sheet,
            next((box for box in self.sheet.merges if Range(self.sheet, box).holds(self.box)), self.box),
        )

    def SpecialCells(self, Type):
        if Type != 12:
            raise ComError("No cells were found.")
        return Range(self.sheet, *self._visible())

    def _visible(self):
        def runs(first, last, hidden):
            shown = [at for at in range(first, last + 1) if at not in hidden]
            return zip(
                (at for at in shown if at == first or at - 1 in hidden),
                (at for at in shown if at == last or at + 1 in hidden),
                strict=True,
            )

        top, left, bottom, right = self.box
        columns = list(runs(left, right, self.sheet.hidden_columns))
        return [
            (first, start, last, end)
            for first, last in runs(top, bottom, self.sheet.hidden_rows)
            for start, end in columns
        ]

    def _rows(self, read):
        top, left, bottom, right = self.box
        rows = tuple(
            tuple(read((row, at)) for at in range(left, right + 1)) for row in range(top, bottom + 1)
        )
        return rows[0][0] if self.shape == (1, 1) else rows

    def _value(self, spot):
        value, code = self.sheet.values.get(spot), self.sheet.formats.get(spot, "General")
        if type(value) is not float:
            return value
        # 2105 and 86: a format with no day in it, such as h:mm, leaves a number.
        if is_date_format(code) and re.search("[dy]", re.sub(r'\[.*?\]|".*?"', "", code.lower())):
            # 2003: one number that is no date spoils the whole block.
            if not -657434 <= value <= _LAST_SERIAL:
                raise ComError("Out of present range.")
            return (self.sheet.Parent.day_zero + dt.timedelta(seconds=round(value * 86400))).replace(
                tzinfo=dt.UTC
            )
        # Microsoft, Range.Value2: Value gives Currency, which has four decimals.
        return round(decimal.Decimal(value), 4) if "$" in code else value

    def _write(self, value):
        """679, 747, 1483 and pyOpenVBA, _visible.py: each area that a filter shows is written alone."""
        if self.sheet.ProtectContents:
            raise ComError("The cell or chart you're trying to change is on a protected sheet.")
        rows = value if isinstance(value, list | tuple) else [[value]]
        for top, left, bottom, right in (self.sheet.holds_rows_back() and self._visible()) or [self.box]:
            for row, column in Range(self.sheet, (top, left, bottom, right)).spots():
                self._type((row, column), rows[row - top][column - left])

    def _type(self, spot, value):
        """pyOpenVBA, _typing.py: text is read as if typed. _merges.py: a merge keeps one cell."""
        sheet = self.sheet
        sheet.values.pop(spot, None), sheet.formulas.pop(spot, None)
        if value == "" or any(Range(sheet, box).holds(spot) and spot != box[:2] for box in sheet.merges):
            return
        if isinstance(value, dt.datetime):
            value = (value.replace(tzinfo=None) - sheet.Parent.day_zero) / dt.timedelta(1)
            sheet.formats.setdefault(spot, "m/d/yyyy")
        elif isinstance(value, str) and value.startswith("'"):
            value = value[1:]
        elif isinstance(value, str) and sheet.formats.get(spot) != "@":
            if value.startswith("="):
                # Nothing is worked out here.
                sheet.formulas[spot], value = value, 0
            elif re.fullmatch(r"[-+]?\d+\.?\d*", value):
                value = float(value)
            else:
                value = ERRORS.get(value, value)
                sheet.values[spot] = value
                return
        sheet.values[spot] = float(value) if type(value) is int else value

    Value = property(lambda self: self._rows(self._value), _write)
    Value2 = property(lambda self: self._rows(self.sheet.values.get))

    @property
    def Formula(self):
        names, sheet = {code: name for name, code in ERRORS.items()}, self.sheet
        return self._rows(
            lambda spot: sheet.formulas.get(spot) or str(names.get(one := sheet.values.get(spot, ""), one))
        )
