"""Where answers and flags go in a workbook, so that they are never needed again."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field

from rotation_core.workbook.pages.inputs import setting_cell, settings_pages
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.reading.sheet_roles import role_of, settings_titles
from rotation_core.workbook.reading.sheets.settings import Settings, label_spot
from rotation_core.workbook.settings import FIRST_SETTINGS, SETTINGS
from rotation_core.workbook.sources.cells import Book, Sheet, Spot, Value


@dataclass
class SavedSettings:
    """New values by sheet, and the sheets of settings that the workbook lacks."""

    cells: dict[str, dict[Spot, Value]] = field(default_factory=dict)
    pages: list[Page] = field(default_factory=list)


def saving(
    book: Book, settings: Settings, values: Mapping[str, object], traits: Set[str] | None = None
) -> SavedSettings:
    """A setting goes in its own cell if it has one, and else at the end of its sheet."""
    titles = {role_of(title): title for title in settings_titles(book)}
    homeless = {
        key: value for key, value in values.items() if key not in settings.homes and value is not None
    }
    first, more = settings_pages(homeless, traits)
    needs_more = any(SETTINGS[key] not in FIRST_SETTINGS for key in homeless)
    saved = SavedSettings(pages=[page for page in [first, *[more] * needs_more] if page.title not in titles])
    for key, value in values.items():
        if key in settings.homes:
            sheet, row, column = settings.homes[key]
            saved.cells.setdefault(sheet.name, {})[row, column] = setting_cell(value)
    for role, title in titles.items():
        keys = [key for key in homeless if (SETTINGS[key] in FIRST_SETTINGS) == (role == "Settings")]
        for number, key in enumerate(keys):
            label, spot = _free_spots(book.load(title), number)
            saved.cells.setdefault(title, {}).update(
                {label: SETTINGS[key].label, spot: setting_cell(values[key])}
            )
    return saved


def _free_spots(sheet: Sheet, number: int) -> tuple[Spot, Spot]:
    """For a further label and its value, laid out as the sheet's others are."""
    label, value = label_spot(sheet)
    if label[0] != value[0]:
        column = max(len(sheet.rows.get(row, ())) for row, _ in (label, value)) + number
        return (label[0], column), (value[0], column)
    row = max(sheet.rows, default=-1) + 1 + number
    return (row, label[1]), (row, value[1])
