"""A workbook open in LibreOffice, as a user would handle it."""

from pathlib import Path

import calc_engine
import office

from rotation_addin import macros
from rotation_core.workbook.painting.xlsx import save_pages
from rotation_core.workbook.sources.files import read_file


class LiveWorkbook:
    def __init__(self, desktop, source, path):
        self.path, self.expects_a_crash = path, False
        if isinstance(source, list):
            save_pages(source, source := path.with_stem(f"{path.stem}-start"))
        self.document = office.open_document(desktop, source)
        self.book = calc_engine.as_caller(self.document)

    @property
    def titles(self):
        return list(self.document.Sheets.ElementNames)

    def press(self, macro):
        """The message that the button ends with, or ""."""
        calc_engine.as_caller(self.document)
        app = calc_engine.App.engine.apps[0]
        getattr(macros, macro)()
        self.opened = app._opened
        if not self.expects_a_crash:
            assert (app.screen_updating, app.enable_events, app.status_bar) == (True, True, False)
            assert app.calculation == "automatic"
        assert len(app._alerts) <= 1
        message = "".join(app._alerts)
        if "details are in " in message and not self.expects_a_crash:
            raise AssertionError(Path(message.rpartition("details are in ")[2]).read_text("utf-8"))
        assert self.expects_a_crash or "Excel refused" not in message
        return message

    def close(self):
        if self.document:
            self.document.close(True)
        self.document = None

    def cells(self, title, address):
        return self.document.Sheets.getByName(title).getCellRangeByName(address)

    def type(self, title, address, rows):
        if title not in self.titles:
            self.document.Sheets.insertNewByName(title, len(self.titles))
        self.book.sheets[title].range(address).value = rows

    def select(self, title, address):
        self.document.CurrentController.select(self.cells(title, address))

    def saved(self):
        """The workbook as the offline reader sees it."""
        office.save_as_xlsx(self.document, self.path)
        return read_file(self.path)

    def rows(self, title):
        return self.book.sheets[title].used_range.options(ndim=2).value
