"""What is said of single workers and tasks, on their own sheets or in extra rows and columns of the grid."""

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from rotation_core.model.noise import LOUDEST, noise_load
from rotation_core.model.problem import LEAST_SHARE, MOST_SHARE
from rotation_core.workbook.reading.records import Fields, read_records
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.sources.cells import Sheet, address, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date
from rotation_core.workbook.values.names import Names, name_key, suggestion
from rotation_core.workbook.values.numbers import NumberReader

Cell = tuple[Sheet, int, int]
Details = dict[str, dict[int, Cell]]
Item = TypeVar("Item")


class Headcount(NamedTuple):
    """`least` is NaN unless it was given as a range."""

    places: int
    least: float = math.nan


WORKER_FIELDS = {"B_m": frozenset(["bm", "maxconsecutive"]), "T_m": frozenset(["tm", "maxtotal"])}
WORKER_FIELDS["Team"] = frozenset(["team"])
# In a grid these would more likely be dates of joining and leaving, so they count only on the Workers sheet.
WORKER_SHEET_FIELDS = WORKER_FIELDS | {
    "Team": words.set_of("team teams"),
    "Working days": words.set_of("workingdays workdays"),
    "Start": words.set_of("start startslot"),
    "End": words.set_of("end endslot"),
    "Joins": words.labels("joins"),
    "Leaves": words.labels("leaves"),
    "Learning": words.labels("learning"),
    "Restrictions": words.labels("restrictions"),
    "Share": words.set_of("share shareofturns"),
}
TASK_FIELDS = {
    "Headcount": frozenset(
        [
            "headcount",
            "places",
            "peopleneeded",
            "needed",
            "required",
            "demand",
            "staffneeded",
            "staffrequired",
            "peoplerequired",
            "noofpeople",
            "numberofpeople",
        ]
    ),
    "Priority": frozenset(["priority", "rank"]),
    "Group": frozenset(["group", "taskgroup"]),
    "Load": frozenset(["loadperperiod", "taskload", "loadscore"]),
    "Noise": frozenset(["noise", "dba", "noisedba", "noisedb", "soundlevel", "noiselevel"]),
}
# In a grid these would be taken for a task or for the workers' column, so they count only on the Tasks sheet.
TASK_SHEET_FIELDS = TASK_FIELDS | {
    "Load": TASK_FIELDS["Load"] | {"load"},
    "Group": TASK_FIELDS["Group"] | {"groups"},
    "Headcount": TASK_FIELDS["Headcount"] | {"people", "workers", "staff"},
    "On top": words.set_of("ontop"),
}
# A firm's list of people may say this much of those who are in no plan.
_OF_OTHER_TEAMS_TOO = WORKER_SHEET_FIELDS.keys() - {"B_m", "T_m"}
_HEADCOUNT_RANGE = re.compile(r"(?:(\d{1,9}) ?(?:to|-|–|\.\.) ?|(?:up to|at most|max\.?) )(\d{1,9})")
_RANKS = {"critical": 0.0, "high": 1.0, "medium": 2.0, "normal": 2.0, "low": 3.0}


def task_fields_on(sheet: Sheet) -> Fields:
    """With a field for each column such as "Load back"."""
    labels = (
        text_of(cell) for row in list(sheet.rows.values())[:10] for cell in row[1:] if isinstance(cell, str)
    )
    named = (
        label
        for label in labels
        if re.match(r"(?i)load\W+\w", label) and label_key(label) not in TASK_SHEET_FIELDS["Load"]
    )
    return TASK_SHEET_FIELDS | {
        f"Load {name_key(label[5:]).strip(':- ')}": frozenset([label_key(label)]) for label in named
    }


def items_in(text: str) -> list[str]:
    return [item.strip() for item in re.split("[,;]", text) if item.strip()]


def sets_of(details: Details, field: str) -> dict[str, list[int]]:
    """The members of each team, or of each group. One may be in several."""
    sets: dict[str, list[int]] = {}
    for index, (sheet, row, column) in sorted(details.get(field, {}).items()):
        for item in items_in(text_of(sheet.at(row, column))):
            sets.setdefault(name_key(item), []).append(index)
    return sets


def add_details(details: Details, sheet: Sheet, names: Names, fields: Fields, notes: list[str]) -> None:
    key = names.kind.capitalize()
    records = read_records(
        sheet, {key: words.WORKER if key == "Worker" else words.TASK | {"name"}, **fields}, key, notes
    )
    for row in (row for row in records.rows if not names.is_left_out(sheet.at(row, records.columns[key]))):
        cells = {
            field: at
            for field, at in records.columns.items()
            if field != key and sheet.at(row, at) is not None
        }
        name = sheet.at(row, records.columns[key])
        if cells.keys() <= _OF_OTHER_TEAMS_TOO and names.get(name) is None and not names.resembles(name):
            continue
        for field, column in cells.items():
            index = names.find(sheet, row, records.columns[key])
            other, *spot = details.setdefault(field, {}).get(index, (sheet, -1, -1))
            if other.at(*spot) is not None and field != "Team":
                where = f"{other.name}, cell {address(*spot)}"
                raise sheet.error(
                    row, column, f"{names.names[index]}'s {field} is also in {where}. Clear one."
                )
            details[field][index] = (sheet, row, column)


def number_at(
    cell: Cell, what: str, least: float, most: float = 1e9, *, whole: bool = False, mark: str | None = None
) -> float:
    sheet, row, column = cell
    number = NumberReader(sheet, (sheet.at(at, column) for at in list(sheet.rows)[:100]), mark).read(
        row, column
    )
    if number is None or not least <= number <= most or (whole and not number.is_integer()):
        span = f"{least:g} or more" if most == 1e9 else f"from {least:g} to {most:g}"
        kind = "a whole number" if whole else "a number"
        raise sheet.error(row, column, f"{what} must be {kind}, {span}, not {shown(sheet.at(row, column))}.")
    return number


def headcount_at(cell: Cell) -> Headcount:
    sheet, row, column = cell
    if (mark := words.mark_of(sheet.at(row, column))) in ("closed", "-", "–"):
        return Headcount(0)
    if found := _HEADCOUNT_RANGE.fullmatch(mark):
        if int(found[1] or 0) > int(found[2]):
            raise sheet.error(row, column, 'put the lower number first, as in "1 to 3".')
        return Headcount(int(found[2]), int(found[1] or 0))
    if looks_like_a_date(sheet.at(row, column)):
        raise sheet.error(row, column, 'Excel has made a date of this. Write a range as "1 to 3".')
    return Headcount(int(number_at(cell, "Headcount", 0, whole=True)))


def each(
    details: Details, field: str, count: int, read: Callable[[Cell], Item], blank: Item
) -> list[Item] | None:
    """One value for each worker or task, or None if the field is nowhere filled in."""
    cells = {
        index: cell for index, cell in details.get(field, {}).items() if cell[0].at(*cell[1:]) is not None
    }
    return [read(cells[index]) if index in cells else blank for index in range(count)] if cells else None


def worker_limits(details: Details, count: int, settings: Settings) -> dict[str, Any]:
    """A worker's own limit replaces the one in Settings. A flag replaces both."""
    limits = {}
    for key, field, least in (("max_consecutive", "B_m", 1), ("max_total", "T_m", 0)):

        def read(cell: Cell, field: str = field, least: int = least) -> int | None:
            return int(number_at(cell, field, least, whole=True))

        own = each(details, field, count, read, settings.values[key])
        if own and key not in settings.overridden:
            limits[key] = own
    return limits


def priorities(details: Details, count: int) -> list[float] | None:
    def read(cell: Cell) -> float:
        word = label_key(cell[0].at(*cell[1:]))
        return _RANKS[word] if word in _RANKS else number_at(cell, "Priority", 0)

    return each(details, "Priority", count, read, float("inf"))


def shares(details: Details, count: int, mark: str | None) -> list[float] | None:
    def read(cell: Cell) -> float:
        return number_at(cell, "Share", LEAST_SHARE, MOST_SHARE, mark=mark)

    return each(details, "Share", count, read, 1.0)


def group_moves(details: Details, count: int, settings: Settings) -> list[list[bool]] | None:
    """The permitted moves, where Settings bars those within a group."""
    if not settings.values["no_move_within"] or words.mark_of(settings.values["no_move_within"]) in words.NO:
        return None
    groups = sets_of(details, "Group")
    barred = set(map(name_key, items_in(text_of(settings.values["no_move_within"]))))
    if groups and barred & {"all", "yes", "true"}:
        barred = set(groups)
    for group in sorted(barred - groups.keys()):
        hint = (
            suggestion(group, {one: one for one in groups}) or " Fill in the Group column of the Tasks sheet."
        )
        raise settings.error("no_move_within", f"No task has the group {shown(group)}.{hint}")
    permitted = np.ones((count, count), bool)
    for group in barred:
        permitted[np.ix_(groups[group], groups[group])] = False
    return list(permitted.tolist())


def loads(details: Details, count: int, settings: Settings, named: dict[str, list[float]]) -> dict[str, Any]:
    """`load` and `max_load`, from the tasks' loads or their noise."""
    values, mark = settings.values, settings.values["decimal_mark"]

    def level(cell: Cell) -> float:
        sheet, row, column = cell
        text = words.mark_of(sheet.value(row, column)).partition("db")[0]
        return number_at(
            (Sheet(sheet.name, {row: [*[None] * column, text]}), row, column), "Noise", 0, LOUDEST, mark=mark
        )

    load = each(details, "Load", count, lambda cell: number_at(cell, "Load", 0, mark=mark), 0.0)
    noise = each(details, "Noise", count, level, 0.0)
    if (
        noise is None
        and load is None
        and named
        and values["max_load"] is not None
        and not values["noise_standard"]
    ):
        return {"load": named}
    if noise is None:
        if load is None and values["max_load"] is not None:
            raise settings.error(
                "max_load", "Max load needs a column called Load or Noise on the Tasks sheet."
            )
        if load is None and values["noise_standard"]:
            raise settings.error("noise_standard", "Noise standard needs a Noise column on the Tasks sheet.")
        return {"load": load}
    sheet, row, column = next(iter(details["Noise"].values()))
    if load:
        raise sheet.error(row, column, "the tasks have both a Load and a Noise. Keep one of the two columns.")
    if not values["noise_standard"] or not 0 < (values["hours"] or 0) <= 24:
        raise sheet.error(
            row,
            column,
            'a noise level needs "Noise standard" (osha or niosh) and "Hours per period" (up to 24) '
            "in Settings.",
        )
    usual = 50 if values["noise_standard"] == "osha-action" else 100
    return {
        "load": noise_load(noise, values["hours"], values["noise_standard"]),
        "max_load": usual if values["max_load"] is None else values["max_load"],
    }
