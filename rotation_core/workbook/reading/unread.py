"""Sheets beside a grid that set its people against days. None is passed over without a question."""

from contextlib import suppress
from itertools import islice

from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.ownership import ever_ours
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.day_tables import WHEN
from rotation_core.workbook.reading.floor import WORKER_FIELD, Floor
from rotation_core.workbook.reading.grid.choosing import Tables
from rotation_core.workbook.reading.guess.cell_kinds import parts_of
from rotation_core.workbook.reading.guess.dated import titled_as
from rotation_core.workbook.reading.guess.frames import Frame, find_frame
from rotation_core.workbook.reading.kinds import OF_TOTALS, Kinds, names_duties
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.records import find_records
from rotation_core.workbook.reading.sheet_roles import has_a_schedule, is_a_rota
from rotation_core.workbook.reading.sheets.absences import BLANK, repeated_spans
from rotation_core.workbook.reading.sheets.leave_lists import with_usual_labels
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Book, Sheet, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names

_SAMPLE = 200


def as_last_rota(title: str) -> str:
    """How the setting Use says it."""
    return f"{title} as last rota"


def take_last_rota(kinds: Kinds, tables: Tables, unread: list[str], needs_a_schedule: bool) -> None:
    """Beside skills or costs, a rota gives all else. Where Days is already set, the reader asks first."""
    settings, grid, book = kinds.chooser.settings, tables.grid, kinds.book
    chosen = [title for title in unread if Places(settings.values["use"]).has(as_last_rota(title))]
    if not chosen and (has_a_schedule(book) or (needs_a_schedule and settings.values["days"])):
        return
    ours = ever_ours(book.names)
    frames = [
        frame
        for sheet in _loaded(book, chosen or [title for title in unread if title not in ours])
        if (frame := find_frame(sheet))
        and _holds(frame, grid.workers)
        and (chosen or _holds(frame, grid.tasks))
    ]
    titles = [frame.sheet.name for frame in frames]
    carry_on = choice("Yes: carry on from it", use="; ".join(map(as_last_rota, titles)))
    if frames and not chosen and settings.values["days"]:
        other = choice("No: it is not part of the plan", skip="; ".join(titles))
        doubt = InputError(
            f"Does the sheet {listed(titles)} hold the days just before this plan?", sheet=titles[0]
        )
        raise asking(doubt, carry_on, other, for_a_script=other)
    if (diary := kinds.chosen_diary([*frames], grid.workers.names)) and diary.turns:
        tables.diary, tables.others = diary, diary.others
        settings.assume(carry_on.settings)
        settings.guessed.add("use")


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
    book: Book, floor: Floor, values: Values, unread: list[str], has_diary: bool
) -> None:
    """Beside a rota or a poll, the others like it have been offered already."""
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
        is_list = not has_tasks and _is_a_list_of_leave(sheet, floor, values, cells)
        is_calendar = not (has_tasks or is_list) and _is_a_calendar(sheet, floor)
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
            "It shows who is there: a blank, 0 or OFF means away", use=sheet.name, away_mark=BLANK
        )
        other = choice("No: it is not part of the plan", skip=sheet.name)
        choices = [leave, present, other] if is_calendar else [leave, other]
        if is_calendar and titled_as([sheet.name]) in ("availability", "attendance", "rota"):
            choices = [present, leave, other]
        doubt = InputError(
            f"The sheet {sheet.name} sets people against days. Does it show who is away?", sheet=sheet.name
        )
        # Earlier versions passed over a sheet with such a title.
        raise asking(doubt, *choices, for_a_script=other if is_a_rota(sheet.name) else None)


def _is_a_calendar(sheet: Sheet, floor: Floor) -> bool:
    if find_records(sheet, WORKER_FIELD | WHEN, "From", least=2):
        return False
    with suppress(InputError):
        if floor.days.grid(sheet, floor.workers, WORKER_FIELD):
            return True
    return find_frame(sheet) is not None


def _is_a_list_of_leave(sheet: Sheet, floor: Floor, values: Values, cells: set[str]) -> bool:
    usual = sheet
    with suppress(InputError):
        usual = with_usual_labels(sheet, floor, Places(values["use"]))
    records = find_records(usual, WORKER_FIELD | WHEN, "From", least=2)
    speaks_of_leave = any(
        label_key(cell) in words.AWAY - {"training", "course"}
        or words.mentions(cell, words.ABOUT_LEAVE - {"off"})
        for cell in cells
    )
    is_a_list = (
        records is not None and "Worker" in records.columns and ("To" in records.columns or speaks_of_leave)
    )
    return is_a_list or bool(repeated_spans(sheet))
