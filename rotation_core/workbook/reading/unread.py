"""Sheets beside a grid that set its people against days. None is passed over without a question."""

from contextlib import suppress
from itertools import islice

from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.layout.words import LAST_ROTA, Words
from rotation_core.workbook.ownership import ever_ours
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.dated.choosing import OF_TOTALS, DatedTables, Shape
from rotation_core.workbook.reading.dated.dated_table import guessing_beside
from rotation_core.workbook.reading.day_tables import WHEN
from rotation_core.workbook.reading.floor import WORKER_FIELD, Floor
from rotation_core.workbook.reading.grid.choosing import Tables
from rotation_core.workbook.reading.guess.calendars import guess_calendar
from rotation_core.workbook.reading.guess.cell_kinds import parts_of
from rotation_core.workbook.reading.guess.frames import Frame, find_frame
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.leave_list import guess_leave_list
from rotation_core.workbook.reading.guess.leave_marks import BLANK_MARK
from rotation_core.workbook.reading.guess.marks import titled_as
from rotation_core.workbook.reading.kinds import Kinds, names_duties
from rotation_core.workbook.reading.records import find_records
from rotation_core.workbook.reading.sheet_roles import has_a_schedule, is_a_rota, role_of
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.settings import list_of
from rotation_core.workbook.sources.cells import Book, Sheet, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names

_SAMPLE = 200


def take_last_rota(kinds: Kinds, tables: Tables, unread: list[str], needs_a_schedule: bool) -> None:
    """Beside skills or costs, a rota gives all else. Where Days is already set, the reader asks first."""
    reader, grid = kinds.reader, tables.grid
    book, values, dated = reader.book, reader.settings.values, DatedTables(reader, set(grid.workers.names))
    if told := reader.layout.holding("rota"):
        tables.diary = dated.told_diary(told, _loaded(book, unread))
        tables.others = tables.diary.titles
        return
    chosen = [title for title in unread if reader.words.says(title, LAST_ROTA)]
    is_settled = (
        has_a_schedule(book)
        or "Past days" in map(role_of, book.titles)
        or (needs_a_schedule and values["days"])
    )
    if not chosen and is_settled and values["table"] != "rota":
        return
    ours = ever_ours(book.names)
    shapes = [
        Shape(reader.sheet(sheet.name), reader.guessing(dated.workers), frame)
        for sheet in _loaded(book, chosen or [title for title in unread if title not in ours])
        if (frame := find_frame(reader.sheet(sheet.name)))
        and _holds(frame, grid.workers)
        and (chosen or _holds(frame, grid.tasks))
    ]
    titles = [shape.sheet.name for shape in shapes]
    if shapes and not chosen and values["days"] and values["table"] != "rota":
        carry_on = choice("Yes: carry on from it", **meaning(titles, LAST_ROTA))
        other = choice("No: it is not part of the plan", skip=list_of(titles))
        doubt = InputError(
            f"Does the sheet {listed(titles)} hold the days just before this plan?", sheet=titles[0]
        )
        raise asking(doubt, carry_on, other, for_a_script=other)
    if diary := dated.chosen_diary(
        [one for one in dated.read_all(shapes, None) if one.diary.turns], _loaded(book, unread)
    ):
        tables.diary, tables.others = diary, diary.titles


def _loaded(book: Book, titles: list[str]) -> list[Sheet]:
    sheets = []
    for title in titles:
        with suppress(InputError):
            sheets.append(book.load(title))
    return [sheet for sheet in sheets if sheet.rows]


def _holds(frame: Frame, names: Names) -> bool:
    parts = {part for text in islice(sorted(frame.texts), 5 * _SAMPLE) for part in [text, *parts_of(text)]}
    return any(
        names.get(part) is not None or (names.kind == "worker" and names.is_short_for_one(part))
        for part in parts
    )


def ask_about_people_against_days(
    reader: TableReader, floor: Floor, unread: list[str], has_diary: bool
) -> None:
    """Beside a rota or a poll, the others like it have been offered already."""
    book = reader.book
    for sheet in _loaded(book, unread):
        cells = {
            text_of(cell)
            for row in islice(sheet.rows.values(), _SAMPLE)
            for cell in row[:100]
            if cell is not None
        }
        if all(floor.workers.get(cell) is None for cell in cells):
            continue
        has_tasks = any(floor.tasks.get(cell) is not None for cell in cells if not cell.isdecimal())
        is_list = not has_tasks and _is_a_list_of_leave(
            sheet, reader.guessing(floor.workers.every_spelling), cells
        )
        is_calendar = not (has_tasks or is_list) and _is_a_calendar(sheet, floor, reader)
        if not (is_list or is_calendar):
            continue
        is_offered = (
            has_diary
            and is_calendar
            and titled_as([sheet.name]) in (None, "rota")
            and (frame := find_frame(sheet))
            and names_duties(frame)
        )
        if (
            is_offered
            or words.mentions(sheet.name, OF_TOTALS)
            or (is_a_rota(sheet.name) and has_a_schedule(book))
        ):
            continue
        leave = choice("Yes: it shows who is away", use=sheet.name)
        present = choice(
            "It shows who is there: a blank, 0 or OFF means away", use=sheet.name, away_mark=BLANK_MARK
        )
        other = choice("No: it is not part of the plan", skip=sheet.name)
        choices = [leave, present, other] if is_calendar else [leave, other]
        if is_calendar and titled_as([sheet.name]) in ("availability", "attendance", "rota"):
            choices = [present, leave, other]
        doubt = InputError(
            f"The sheet {sheet.name} sets people against days. Does it show who is away?", sheet=sheet.name
        )
        if reader.given and reader.given.tables:
            reader.warnings.append(
                f"Warning: the sheet {sheet.name} sets people against days, but the layout leaves it out."
            )
            continue
        # Earlier versions passed over a sheet with such a title.
        raise asking(doubt, *choices, for_a_script=other if is_a_rota(sheet.name) else None)


def _is_a_calendar(sheet: Sheet, floor: Floor, reader: TableReader) -> bool:
    if find_records(sheet, WORKER_FIELD | WHEN, "From", least=2):
        return False
    with suppress(InputError):
        guessing = guessing_beside(floor, reader, floor.workers)
        return guess_calendar(sheet, floor.workers, floor.days.is_a_day, guessing) is not None
    return False


def _is_a_list_of_leave(sheet: Sheet, guessing: Guessing, cells: set[str]) -> bool:
    table = guess_leave_list(sheet, guessing, Words(), is_leave=False)
    records = find_records(sheet, WORKER_FIELD | WHEN, "From", least=2)
    has_an_end = (
        len({area.left for area in table.areas("dates")}) > 1
        if table
        else records and "To" in records.columns
    )
    speaks_of_leave = any(
        label_key(cell) in words.AWAY - words.labels("away_or_task")
        or words.mentions(cell, words.OF_LEAVE | words.CANNOT)
        for cell in cells
    )
    return bool((table or (records and "Worker" in records.columns)) and (has_an_end or speaks_of_leave))
