"""What every button shares: finding its workbook, progress, restoring Excel, and one plain message."""

import tempfile
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from rotation_addin import native
from rotation_addin.excel import bring_forward, calling_book
from rotation_addin.live_book import LiveBook
from rotation_addin.live_painter import OFTEN_REFUSED
from rotation_addin.live_plan import Unanswered
from rotation_addin.rescue import save_and_open
from rotation_core.errors import InputError, RotationError
from rotation_core.words import listed
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.reading.plan import Plan

TITLE = "Job Rotation"
_MOST_LINES = 15
_SECONDS_BETWEEN_REPORTS = 0.5


class Session(LiveBook):
    def __init__(self, book: Any) -> None:
        super().__init__(book)
        self.result: tuple[list[Page], Plan | None] | None = None
        self._reported, self._is_stopped = time.monotonic(), False
        # An Esc from before the press must not count.
        self._is_esc_pressed()

    def hold(self, pages: list[Page], plan: Plan | None = None) -> list[Page]:
        """From here on the user gets these pages: in the workbook, or else in a file."""
        self.result = pages, plan
        self._say("writing…")
        return pages

    def progress(self, line: str) -> None:
        if not self._is_stopped and self._is_esc_pressed():
            self._is_stopped = True
            self.notices.append("Stopped by Esc. This is the best found so far.")
            raise KeyboardInterrupt
        if time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            self._say(line)

    def _is_esc_pressed(self) -> bool:
        with suppress(Exception):
            return native.is_esc_pressed(self.book.app)
        return False

    def _say(self, line: str) -> None:
        # On Mac the user can go on typing, and Excel then refuses calls.
        with suppress(Exception):
            self.book.app.status_bar = f"{TITLE}: {line}"[:250]
        self._reported = time.monotonic()


@dataclass
class Ending:
    """How a press went. `refused` is as the painter's, and a rescued result is in a file."""

    lines: list[str] = field(default_factory=list)
    error: BaseException | None = None
    refused: dict[str, str] = field(default_factory=dict)
    is_rescued: bool = False


class Button:
    """VBA calls it with no arguments."""

    def __init__(self, work: Callable[[Session], None]) -> None:
        self._work = work

    def __call__(self) -> None:
        # On Mac anything on standard error becomes a pop-up.
        warnings.simplefilter("ignore")
        book = calling_book()
        ending = self.press(book)
        if lines := "\n".join(ending.lines).splitlines():
            if len(lines) > _MOST_LINES:
                lines[_MOST_LINES:] = [f"… and {len(lines) - _MOST_LINES:,} more lines: see the Summary."]
            # On Mac, a message that is left open for a minute raises.
            with suppress(Exception):
                book.app.alert("\n".join(lines), TITLE, mode="critical" if ending.error else "info")

    def press(self, book: Any) -> Ending:
        session = None
        with _excel_held(book):
            try:
                session = Session(book)
                ending = _done(self._work, session)
            except (Exception, KeyboardInterrupt) as error:
                ending = _failed(error, session)
        if not ending.is_rescued:
            _select(book, ending.error)
        return ending


def _done(work: Callable[[Session], None], session: Session) -> Ending:
    ending = Ending(refused=session.painter.refused)
    try:
        work(session)
    except Unanswered:
        pass
    except RotationError as error:
        # The answers and questions so far are still worth writing.
        ending.error = error
    session.commit()
    ending.lines = [str(ending.error)] if ending.error else [*session.changes_told, *session.notices]
    if refused := [kind for kind in ending.refused if kind not in OFTEN_REFUSED]:
        ending.lines.append(f"Excel refused some {listed(refused)}. The cells themselves are complete.")
    return ending


def _failed(error: BaseException, session: Session | None) -> Ending:
    lines = [_in_words(error)]
    if session and not session.edits.take_back():
        lines.append(
            "Your workbook may be partly changed. Close it without saving. "
            "If AutoSave is on, go back with File, Info, Version History."
        )
    elif session and session.result:
        lines.append("Your workbook is as it was.")
    if session and session.result:
        lines += save_and_open(session.book, session.cells.file_name or "plan", *session.result)
        return Ending([*lines, *session.notices], error, is_rescued=True)
    return Ending(lines, error)


@contextmanager
def _excel_held(book: Any) -> Iterator[None]:
    """Events are off so that a workbook's own macros do not answer each write."""
    working = {"screen_updating": False, "enable_events": False, "calculation": "manual"}
    before: dict[str, Any] = {"status_bar": False}
    app = cache(lambda: book.app)
    for name, value in working.items():
        with suppress(Exception):
            before[name] = getattr(app(), name)
            setattr(app(), name, value)
    try:
        yield
    finally:
        for name, value in before.items():
            with suppress(Exception):
                setattr(app(), name, value)
        # In case the printer refused this after a page set-up.
        with suppress(Exception):
            native.reconnect_printer(app())


def _select(book: Any, error: BaseException | None) -> None:
    if isinstance(error, InputError) and error.sheet:
        # A hidden sheet cannot be shown, and the message names the cell anyway.
        with suppress(Exception):
            sheet = book.sheets[error.sheet]
            bring_forward(sheet)
            sheet.range(error.cell or "A1").select()


def _in_words(error: BaseException) -> str:
    if isinstance(error, RotationError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "Stopped by Esc, before there was a result."
    if isinstance(error, MemoryError):
        return "There is not enough memory for this plan. Split it into smaller ones."
    message = "Job Rotation could not finish in this workbook. If a cell is being edited, press Esc."
    with (
        suppress(OSError),
        tempfile.NamedTemporaryFile("wb", prefix="job-rotation-", suffix=".log", delete=False) as log,
    ):
        log.write("".join(traceback.format_exception(error)).encode(errors="replace"))
        message += f"\nThe details are in {log.name}"
    return message
