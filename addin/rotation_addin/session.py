"""What every button shares: finding its workbook, progress, restoring Excel, and one plain message."""

import sys
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

import xlwings as xw

from rotation_addin.live_book import LiveBook
from rotation_addin.live_plan import Unanswered
from rotation_core.errors import InputError, RotationError

TITLE = "Job Rotation"
_MOST_LINES = 15
_SECONDS_BETWEEN_REPORTS = 0.5


class Session(LiveBook):
    def __init__(self, book: Any) -> None:
        super().__init__(book)
        self._reported = time.monotonic()

    def progress(self, line: str) -> None:
        if time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            # On Mac the user can go on typing, and Excel then refuses calls.
            with suppress(Exception):
                self.book.app.status_bar = f"{TITLE}: {line}"[:250]
            self._reported = time.monotonic()


def button(work: Callable[[Session], None]) -> Callable[[], None]:
    @wraps(work)
    def pressed() -> None:
        # On Mac anything on standard error becomes a pop-up.
        warnings.simplefilter("ignore")
        # VBA leaves out a workbook's name that is not safe to pass through a shell.
        book = xw.books.active if "--wb=" in sys.argv else xw.Book.caller()
        try:
            notices, mode = _run(work, book), "info"
        except RotationError as error:
            _select(book, error)
            notices, mode = [str(error)], "critical"
        except MemoryError:
            notices, mode = (
                ["There is not enough memory for this plan. Split it into smaller ones."],
                "critical",
            )
        except Exception:
            notices, mode = [_unexpected()], "critical"
        if lines := "\n".join(notices).splitlines():
            more = [f"… and {len(lines) - _MOST_LINES:,} more lines: see the Summary."]
            book.app.alert(
                "\n".join(lines[:_MOST_LINES] + more * (len(lines) > _MOST_LINES)), TITLE, mode=mode
            )

    return pressed


def _run(work: Callable[[Session], None], book: Any) -> list[str]:
    app = book.app
    before = {name: getattr(app, name) for name in ("calculation", "enable_events")}
    try:
        app.status_bar = f"{TITLE}: working…"
        # Events are off so that a workbook's own macros do not answer each write.
        app.screen_updating, app.enable_events, app.calculation = False, False, "manual"
        session = Session(book)
        with suppress(Unanswered):
            work(session)
        return session.notices
    finally:
        for name, value in (before | {"screen_updating": True, "status_bar": False}).items():
            with suppress(Exception):
                setattr(app, name, value)


def _select(book: Any, error: RotationError) -> None:
    if isinstance(error, InputError) and error.sheet:
        # A hidden sheet cannot be shown, and the message names the cell anyway.
        with suppress(Exception):
            sheet = book.sheets[error.sheet]
            sheet.activate()
            sheet.range(error.cell or "A1").select()


def _unexpected() -> str:
    message = (
        "Job Rotation could not finish. If a cell is being edited, press Esc; if the workbook or a result "
        "sheet is protected, unprotect it. Then try again."
    )
    with (
        suppress(OSError),
        tempfile.NamedTemporaryFile("wb", prefix="job-rotation-", suffix=".log", delete=False) as log,
    ):
        log.write(traceback.format_exc().encode(errors="replace"))
        message += f"\nThe details are in {log.name}"
    return message
