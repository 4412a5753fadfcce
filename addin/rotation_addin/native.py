"""What xlwings lacks or gets wrong, in each platform's terms: COM on Windows, AppleScript on Mac."""

import ctypes
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from rotation_core.workbook.pages.page import Paging, Printing
from rotation_core.workbook.pages.paper import END_MARGIN, SIDE_MARGIN, heading_code
from rotation_core.workbook.sources.cells import Area, Spot, is_error

_XL_PORTRAIT, _XL_LANDSCAPE, _XL_MANUAL_BREAK = 1, 2, -4135
_XL_LIST, _XL_WARNING, _XL_BETWEEN, _XL_LIST_SEPARATOR = 3, 2, 1, 5
# The signs of a number format that differ by language, and how each platform is asked for its own.
_FORMAT_SIGNS = {
    ".": (3, "decimal_separator"),
    ",": (4, "thousands_separator"),
    "y": (19, "year_code"),
    "m": (20, "month_code"),
    "d": (21, "day_code"),
}
_XL_WEIGHTS = {"thin": 2, "medium": -4138}
_EXCEL_S_OWN_NAME = re.compile(r"(^|!)(_xl|_FilterDatabase$|Print_Titles$)")
_FEW_CELLS = 400
_LONGEST_ALERT = 225
_ESC_KEY, _CSIDL_PERSONAL, _LONGEST_PATH = 0x1B, 5, 260
_ANY_NUMBER_OF_PAGES = 9999
# Windows gives an error cell as a whole number, and a number never. xlwings names only the older errors.
_NEWER_ERRORS = {-2146826243: "#SPILL!", -2146826238: "#CALC!"}


def values_on_mac(cells: Any) -> list[list[Any]]:
    """With each error cell as its text. There, xlwings' err_to_str fails on any range of two rows or more."""
    rows = cells.options(ndim=2).value
    texts = np.array(cells.api.string_value.get(), object).reshape(len(rows), -1)
    return [
        [text if value is None and is_error(text) else value for value, text in zip(row, shown, strict=True)]
        for row, shown in zip(rows, texts, strict=True)
    ]


def named_errors(row: list[Any]) -> list[Any]:
    return [_NEWER_ERRORS.get(value, "#ERROR!") if type(value) is int else value for value in row]


def common_format(cells: Any, count: int) -> str | None:
    """None where the `count` cells differ. What a Mac says then is unknown, so a few are asked singly."""
    code = None if is_mac() and 1 < count <= _FEW_CELLS else cells.number_format
    return code if isinstance(code, str) else None


def defined_names(book: Any) -> dict[str, str]:
    if is_mac():
        return {name.name: str(name.refers_to) for name in book.names}
    labelled = ((name.Name, name) for name in book.api.Names)
    return {label: str(name.RefersTo) for label, name in labelled if not _EXCEL_S_OWN_NAME.search(label)}


def clear_filters(sheet: Any) -> bool:
    """Whether there were any. Under a filter, Excel writes a block only to the rows that show."""
    if is_mac():
        was_filtered = sheet.api.filter_mode.get() is True
        if was_filtered:
            sheet.api.show_all_data()
        return was_filtered
    filters = [table.AutoFilter for table in sheet.api.ListObjects if table.ShowAutoFilter]
    return any([_clear(one) for one in (*filters, sheet.api)])  # noqa: C419


def _clear(owner: Any) -> bool:
    if was_filtered := bool(owner.FilterMode):
        owner.ShowAllData()
    return was_filtered


def box(cells: Any, area: Area, weight: str, colour: str) -> None:
    """Lines around and between the cells."""
    if is_mac():
        # Excel refuses an inner border where there is no inside.
        inner = {"inside_horizontal": area.bottom > area.top, "inside_vertical": area.right > area.left}
        sides = ["edge_top", "edge_bottom", "edge_left", "edge_right", *(one for one in inner if inner[one])]
        cells.borders.set(sides, weight=weight, color=f"#{colour}")
    else:
        borders = cells.api.Borders
        borders.Color, borders.Weight = int.from_bytes(bytes.fromhex(colour), "little"), _XL_WEIGHTS[weight]


def list_separator(cell: Any, word: str) -> str:
    """What parts the choices of a drop-down. Reports differ, so it is tried on a cell that holds `word`."""
    if is_mac():
        return ","
    own, validation = _international(cell.sheet.book.app, _XL_LIST_SEPARATOR), cell.api.Validation
    if own == ",":
        return own
    validation.Add(_XL_LIST, _XL_WARNING, _XL_BETWEEN, f"x{own}{word}")
    try:
        return own if validation.Value else ","
    finally:
        validation.Delete()


def validation_of(cells: Any) -> Any:
    return _part(cells.api, "Validation", "validation")


def offer_choices(validation: Any, sheet: Any, choices: tuple[str, ...], separator: str) -> None:
    """Anything else only brings a warning. xlwings' own list would forbid it."""
    if is_mac():
        from appscript import k

        own = sheet.book.app.api.get_international(data_type=k.list_separator)
        validation.add_data_validation(
            type=k.validate_list, alert_style=k.valid_alert_warning, formula1=str(own).join(choices)
        )
    else:
        validation.Add(_XL_LIST, _XL_WARNING, _XL_BETWEEN, separator.join(choices))


def set_validation_message(validation: Any, message: str) -> None:
    _assign(validation, ("ErrorMessage", "error_message", message[:_LONGEST_ALERT]))


def is_a_drawing(shape: Any) -> bool:
    """Excel keeps the arrow of a sheet's drop-downs as a shape too, and does not always make it again."""
    return bool(shape.type != "form_control")


def format_signs(app: Any) -> dict[str, str]:
    """A German Excel writes #,##0.0 as #.##0,0 and yyyy as JJJJ."""
    if is_mac():
        from appscript import k

        asked = {sign: getattr(k, name) for sign, (_, name) in _FORMAT_SIGNS.items()}
        return {sign: str(app.api.get_international(data_type=kind)) for sign, kind in asked.items()}
    return {sign: _international(app, number) for sign, (number, _) in _FORMAT_SIGNS.items()}


def set_number_format(cells: Any, code: str, signs: dict[str, str]) -> None:
    """As a local format, since a plain one from outside Excel may be taken for local too."""
    local = re.sub("[.,ymd]", lambda sign: signs[sign[0]], code)
    _assign(cells.api, ("NumberFormatLocal", "number_format_local", local))


def clear_comments(cells: Any) -> None:
    _part(cells.api, "ClearComments", "clear_Excel_comments")()


def is_protected(sheet: Any) -> bool:
    return bool(sheet.api.protect_contents.get() if is_mac() else sheet.api.ProtectContents)


def is_structure_protected(book: Any) -> bool:
    """Then no sheet can be added, renamed or deleted."""
    return bool(book.api.protect_structure.get() if is_mac() else book.api.ProtectStructure)


def is_esc_pressed(app: Any) -> bool:
    """Now or since the last call, with Excel in front. A Mac does not tell."""
    if sys.platform != "win32":
        return False
    windows, process = ctypes.windll.user32, ctypes.c_ulong()
    if not windows.GetAsyncKeyState(_ESC_KEY) & 0x8001:
        return False
    windows.GetWindowThreadProcessId(windows.GetForegroundWindow(), ctypes.byref(process))
    return bool(process.value == app.pid)


def documents_folder() -> Path:
    """OneDrive and Group Policy move it, and may leave the old one behind."""
    if sys.platform == "win32":
        path = ctypes.create_unicode_buffer(_LONGEST_PATH)
        if not ctypes.windll.shell32.SHGetFolderPathW(None, _CSIDL_PERSONAL, None, 0, path):
            return Path(path.value)
    return Path.home() / "Documents"


def is_struck(cells: Any) -> bool | None:
    """None where only some of the text is.

    A Mac does not tell that for a range, so it is asked cell by cell.
    """
    if is_mac():
        return cells.api.font_object.strikethrough.get() is True if cells.shape == (1, 1) else None
    struck = cells.api.Font.Strikethrough
    return None if struck is None else bool(struck)


def counts_from_1904(book: Any) -> bool:
    return bool(book.api.date_1904.get() if is_mac() else book.api.Date1904)


def has_comments(sheet: Any) -> bool:
    """Threaded comments, which only newer versions for Windows tell of."""
    with suppress(Exception):
        return not is_mac() and sheet.api.CommentsThreaded.Count > 0
    return False


def charts_in(sheet: Any) -> list[Any]:
    shapes = _listed(sheet.api.chart_objects) if is_mac() else sheet.api.ChartObjects()
    return [_part(shape, "Chart", "chart") for shape in shapes]


def chart_sheets(book: Any) -> list[Any]:
    return _listed(book.api.chart_sheets) if is_mac() else list(book.api.Charts)


def series_formulas(chart: Any) -> list[str]:
    if is_mac():
        return [str(series.formula.get()) for series in _listed(chart.series_collection)]
    return [series.Formula for series in chart.SeriesCollection()]


def pivot_caches(book: Any) -> list[Any]:
    return _listed(book.api.pivot_caches) if is_mac() else list(book.api.PivotCaches())


def pivot_sources(cache: Any) -> list[str]:
    """One reference, or rows of them where the pivot table joins several ranges."""
    source = cache.source_data.get() if is_mac() else cache.SourceData
    return [str(one) for one in np.array(source, object).flat]


def _listed(elements: Any) -> list[Any]:
    """Where there are none, a Mac may give a missing value."""
    found = elements.get()
    return found if isinstance(found, list) else []


def freeze(app: Any, spot: Spot, is_fresh: bool) -> None:
    """Panes belong to the window, so the sheet must be the active one."""
    window = _part(app.api, "ActiveWindow", "active_window")
    if not is_fresh:
        _assign(
            window,
            ("FreezePanes", "freeze_panes", False),
            ("ScrollRow", "scroll_row", 1),
            ("ScrollColumn", "scroll_column", 1),
        )
    _assign(
        window,
        ("SplitRow", "split_row", spot[0]),
        ("SplitColumn", "split_column", spot[1]),
        ("FreezePanes", "freeze_panes", any(spot)),
    )


def set_up_printing(app: Any, sheet: Any, printing: Printing, is_fresh: bool) -> None:
    orientation: Any = _XL_LANDSCAPE if printing.is_wide else _XL_PORTRAIT
    if is_mac():
        from appscript import k

        orientation = k.landscape if printing.is_wide else k.portrait
    setup = sheet.page_setup.api
    titles = (
        ("PrintTitleRows", "print_title_rows", printing.title_rows),
        ("PrintTitleColumns", "print_title_columns", printing.title_columns),
    )
    with _printer_left_alone(app):
        _assign(
            setup,
            ("Orientation", "page_orientation", orientation),
            ("LeftMargin", "left_margin", SIDE_MARGIN),
            ("RightMargin", "right_margin", SIDE_MARGIN),
            ("TopMargin", "top_margin", END_MARGIN),
            ("BottomMargin", "bottom_margin", END_MARGIN),
            *(title for title in titles if title[2] or not is_fresh),
            ("Zoom", "zoom", printing.paging.zoom if printing.paging else False),
        )
        if not printing.paging:
            _assign(
                setup,
                ("FitToPagesWide", "fit_to_pages_wide", printing.pages_across),
                ("FitToPagesTall", "fit_to_pages_tall", _ANY_NUMBER_OF_PAGES),
            )
    # Headers and breaks are reported to go wrong while the printer is left alone.
    if printing.headings:
        left, right = map(heading_code, printing.headings)
        _assign(setup, ("LeftHeader", "left_header", left), ("RightHeader", "right_header", right))
    if not is_fresh:
        _part(sheet.api, "ResetAllPageBreaks", "reset_all_page_breaks")()
    if printing.paging:
        _break_pages(sheet, printing.paging)


@contextmanager
def _printer_left_alone(app: Any) -> Iterator[None]:
    """On Windows, each change of the page set-up otherwise waits for the printer's driver."""
    if is_mac():
        yield
        return
    app.api.PrintCommunication = False
    try:
        yield
    finally:
        reconnect_printer(app)


def reconnect_printer(app: Any) -> None:
    if not is_mac():
        app.api.PrintCommunication = True


def break_pages(sheet: Any, rows: list[int]) -> None:
    _assign(sheet.page_setup.api, ("FitToPagesTall", "fit_to_pages_tall", _ANY_NUMBER_OF_PAGES))
    _break_pages(sheet, Paging(100, tuple(rows)))


def _break_pages(sheet: Any, paging: Paging) -> None:
    manual: Any = _XL_MANUAL_BREAK
    if is_mac():
        from appscript import k

        manual = k.page_break_manual
    # A break at a cell in the first column or row runs one way only.
    for row, column in [*((row, 0) for row in paging.first_rows), *((0, at) for at in paging.first_columns)]:
        _assign(sheet.range((row + 1, column + 1)).api, ("PageBreak", "page_break", manual))


def count_filled(cells: Any) -> int:
    formula = f"COUNTA({cells.get_address(external=True)})"
    app = cells.sheet.book.app.api
    return int(app.evaluate(name=formula) if is_mac() else app.Evaluate(formula))


def _international(app: Any, number: int) -> str:
    # Excel counts these from 1, but they arrive as a tuple. xlwings overlooks that, and takes the next one.
    return str(app.api.International[number - 1])


def is_mac() -> bool:
    return sys.platform == "darwin"


def _part(owner: Any, on_windows: str, on_mac: str) -> Any:
    return getattr(owner, on_mac if is_mac() else on_windows)


def _assign(owner: Any, *properties: tuple[str, str, Any]) -> None:
    for on_windows, on_mac, value in properties:
        if is_mac():
            getattr(owner, on_mac).set(value)
        else:
            setattr(owner, on_windows, value)
