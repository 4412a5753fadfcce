"""Tries the add-in in the user's own Excel, on scratch workbooks, and reports what happened."""

import datetime as dt
import platform
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from rotation_addin import macros
from rotation_addin.doctor import faults
from rotation_addin.excel import bring_forward, xw
from rotation_addin.live_source import read_book
from rotation_addin.places import places
from rotation_addin.session import Button
from rotation_core import __version__
from rotation_core.errors import InputError

# The proven optimum of the Example button's plan.
_EXAMPLE_COST = 7316
_SECONDS_FOR_A_BUTTON = 90
_TRACEBACK_LINES = 8


class _Failed(Exception):
    """Excel did something other than was expected."""


@dataclass
class Report:
    say: Callable[[str], None]
    lines: list[str] = field(default_factory=list)
    failed: int = 0

    @property
    def verdict(self) -> str:
        return f"{self.failed} of the checks failed." if self.failed else "Every check that was run passed."

    @property
    def text(self) -> str:
        by_eye = "Please also look: is the Job Rotation tab there, with an icon on each button?"
        return "\n".join([*self.lines, "", self.verdict, by_eye, ""])

    def add(self, line: str) -> None:
        self.lines.append(line)
        self.say(line)

    @contextmanager
    def checking(self, what: str) -> Iterator[None]:
        started = time.monotonic()
        try:
            yield
        except Exception as error:
            self.failed += 1
            self.add(f"FAILED   {what}")
            details = str(error) if isinstance(error, _Failed) else _end_of(traceback.format_exc())
            self.lines += [f"         {line}" for line in details.splitlines()]
        else:
            self.add(f"ok       {what} ({time.monotonic() - started:.1f} s)")


def run_selftest(say: Callable[[str], None]) -> Report:
    report = Report(say)
    with excel() as app:
        report.add(f"Job Rotation {__version__}, Python {platform.python_version()}, {platform.platform()}")
        with report.checking("Excel answers"):
            report.add(f"Excel {app.impl.version}, xlwings {xw.__version__}")
        for steps in (_COST_STEPS, _FLOOR_STEPS, _ROTA_STEPS):
            with report.checking("A scratch workbook opens and closes"), _scratch(app) as book:
                for what, step in steps.items():
                    with report.checking(what):
                        step(book)
        _check_the_installed(app, report)
    return report


@contextmanager
def excel() -> Iterator[Any]:
    """On Windows an Excel of our own, so that no open workbook is disturbed. A Mac has just the one."""
    if sys.platform not in ("win32", "darwin"):
        raise InputError("The selftest needs Excel, on Windows or Mac.")
    try:
        running = xw.apps.active if sys.platform == "darwin" else None
        app = running or xw.App(visible=True, add_book=False)
    except Exception as error:
        raise InputError(f"Excel could not be started ({error}). Is the desktop Excel installed?") from None
    try:
        yield app
    finally:
        if running is None:
            with suppress(Exception):
                app.quit()


@contextmanager
def _scratch(app: Any) -> Iterator[Any]:
    book = app.books.add()
    try:
        yield book
    finally:
        book.close()


def _press(button: Button, book: Any, may_fail: bool = False) -> str:
    ending = button.press(book)
    said = "\n".join(ending.lines)
    if ending.error and not may_fail:
        raise _Failed(f"{said}\n{_end_of(''.join(traceback.format_exception(ending.error)))}")
    if ending.refused:
        raise _Failed("\n".join(f"Refused {kind}:\n{_end_of(why)}" for kind, why in ending.refused.items()))
    return said


def _expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise _Failed(otherwise)


def _end_of(text: str) -> str:
    return "\n".join(text.splitlines()[-_TRACEBACK_LINES:])


def _has_the_optimum(book: Any) -> bool:
    cells = read_book(book)
    return "Summary" in cells.titles and any(
        _EXAMPLE_COST in row for row in cells.load("Summary").rows.values()
    )


def _solve(book: Any) -> None:
    _press(macros.solve, book)
    _expect(_has_the_optimum(book), f"The Summary does not say {_EXAMPLE_COST}.")
    _expect(len(book.sheets["Summary"].charts) == 1, "The Summary has no chart.")
    _expect(_press(macros.solve, book) == "", "An untouched result was taken for an edited one.")


def _check_an_edit(book: Any) -> None:
    schedule = book.sheets["Schedule"]
    schedule.range("B2").value = schedule.range("B3").value
    _expect("breach" in (said := _press(macros.check, book)), f"Check said: {said}")
    _expect("Schedule (edited)" in (said := _press(macros.solve, book)), f"Solve said: {said}")


def _refuse_a_word(book: Any) -> None:
    cell = book.sheets["Costs"].range("B2")
    cost, cell.value = cell.value, "lots"
    said = _press(macros.solve, book, may_fail=True)
    cell.value = cost
    _expect(said.startswith("Costs, cell B2"), f"Solve said: {said}")


def _keep_names_as_text(book: Any) -> None:
    book.sheets["Costs"].range("A2").value = [["'007"], ["'=1+1"]]
    _press(macros.solve, book)
    names = book.sheets["Schedule"].range("A2:A3").value
    _expect(names == ["007", "=1+1"], f"The names came back as {names}.")


def _draw_charts(book: Any) -> None:
    for button, title in ((macros.trade_off, "Trade-off"), (macros.compare, "Compare")):
        _press(button, book)
        _expect(len(book.sheets[title].charts), f"{title} has no chart.")


def _set_up(book: Any) -> None:
    _press(macros.set_up, book)
    the_sum = book.sheets["Setup"].range("B3").value
    _expect(" places: " in str(the_sum), f"The sum on Setup is {the_sum}.")


def _move_on(book: Any) -> None:
    _press(macros.next_period, book)
    first_day = book.sheets["Schedule"].range("B1").value
    _expect(first_day == "Mon 11 Jan", f"The next period starts on {first_day}.")


def _type_a_rota(book: Any) -> None:
    sheet, names = book.sheets[0], ["Ana", "Ben", "Chen", "Dara", "Eli"]
    sundays = (dt.datetime(2027, 1, 3) + dt.timedelta(weeks=week) for week in range(5))
    rows = ([day, names[week], names[week - 2]] for week, day in enumerate(sundays))
    sheet.name = "Hall"
    sheet.range("A1").value = [["Hall rota", None, None], ["Date", "Door", "Tea"], *rows]
    sheet.range("A1:C1").merge()
    sheet.range("E3").value = "=COUNTA(B3:C7)"


def _tell_the_dates(book: Any) -> None:
    bring_forward(book.sheets["Hall"])
    book.sheets["Hall"].range("A3:A7").select()
    _press(macros.these_are_dates, book)
    _expect("As read" in read_book(book).titles, "There is no sheet As read.")


def _copy_the_rota(book: Any) -> None:
    said = _press(macros.solve, book)
    _expect("would not" not in said, said)
    title, formula = book.sheets["New rota"].range("A1").value, book.sheets["New rota"].range("E3").formula
    _expect((title, formula) == ("Hall rota", "=COUNTA(B3:C7)"), f"The copy has {title} and {formula}.")


def _swap_on_the_copy(book: Any) -> None:
    cells = book.sheets["New rota"].range("B3:C3")
    door, tea = cells.value
    cells.value = [tea, door]
    _press(macros.check, book)
    first_day = {row[0]: row[1] for row in read_book(book).load("Schedule").rows.values() if len(row) > 1}
    _expect(first_day[door] == "Tea", f"Schedule has {door} on {first_day[door]}.")


def _keep_the_old_rota(book: Any) -> None:
    _press(macros.next_period, book)
    _expect("Rota 7 Feb to 28 Feb 2027" in (titles := read_book(book).titles), f"The sheets are {titles}.")


_COST_STEPS: dict[str, Callable[[Any], object]] = {
    "Example fills a workbook": lambda book: _press(macros.example, book),
    "Solve gives the optimum and a chart": _solve,
    "Check finds an edit, and Solve keeps it": _check_an_edit,
    "A bad cell is named": _refuse_a_word,
    "Trade-off and Compare draw their charts": _draw_charts,
    "Names stay text": _keep_names_as_text,
}
_FLOOR_STEPS: dict[str, Callable[[Any], object]] = {
    "Floor example fills a workbook": lambda book: _press(macros.floor_example, book),
    "More inputs adds a sheet with drop-downs": lambda book: _press(macros.add_rules, book),
    "Set up adds up people and places": _set_up,
    "Solve plans from skills": lambda book: _press(macros.solve, book),
    "Train draws its sheet": lambda book: _press(macros.train, book),
    "Report draws its sheet": lambda book: _press(macros.report, book),
    "Print pages sets its page breaks": lambda book: _press(macros.print_pages, book),
    "Next period moves the dates on": _move_on,
}
_ROTA_STEPS: dict[str, Callable[[Any], object]] = {
    "A rota is typed in": _type_a_rota,
    "These are takes the selected cells": _tell_the_dates,
    "Solve copies the rota's own sheet, with its title and formula": _copy_the_rota,
    "A swap on New rota counts": _swap_on_the_copy,
    "Next period keeps the old rota under its dates": _keep_the_old_rota,
}


def _check_the_installed(app: Any, report: Report) -> None:
    """The steps above ran our Python directly. These go through the add-in's VBA."""
    try:
        where = places()
    except InputError:
        report.add("not run  The add-in's own VBA, which needs Windows or Mac")
        return
    with report.checking("The doctor finds no fault"):
        _expect(not (found := faults(where)), "\n".join(found))
    if not where.addin.is_file():
        return
    with report.checking("The add-in loads, and its Solve button starts Python"):
        if not where.script:
            # An Excel that a program starts loads no add-ins.
            app.books.open(where.addin)
        with _scratch(app) as book:
            macros.example.press(book)
            bring_forward(book.sheets["Costs"])
            app.macro(f"'{where.addin.name}'!RotationSolve")()
            _expect(_waited_for(lambda: _has_the_optimum(book)), "No schedule came.")
            if not where.script:
                with report.checking("A formula answers"):
                    _try_a_formula(book)


def _try_a_formula(book: Any) -> None:
    cell = book.sheets["Costs"].range("J1")
    cell.formula = "=ROTATION_COST(A1:G7,Schedule!A1:K7)"
    _expect(cell.value == _EXAMPLE_COST, f"It gave {cell.value!r}.")


def _waited_for(has_happened: Callable[[], bool]) -> bool:
    """On Mac a button returns before Python has finished."""
    deadline = time.monotonic() + _SECONDS_FOR_A_BUTTON
    while time.monotonic() < deadline:
        with suppress(Exception):
            if has_happened():
                return True
        time.sleep(1)
    return False
