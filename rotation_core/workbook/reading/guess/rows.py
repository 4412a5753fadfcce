"""The rows of a dated table: each one's label, and its cells with their days."""

import datetime as dt
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from rotation_core.workbook.reading.grid.evidence import is_a_person, share_of_people
from rotation_core.workbook.reading.grid.sides import counts_up, is_identifier
from rotation_core.workbook.reading.guess.first_date import UNDATED, counted_from, dates_of
from rotation_core.workbook.reading.guess.frames import Band, Frame
from rotation_core.workbook.sources.cells import Spot, Value, column_letters, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import Moment, is_hours, moment_of
from rotation_core.workbook.values.names import name_key

_LONGEST_SPAN = 62


class When(NamedTuple):
    """`time` is empty for the whole day. `last` is the end of a run of days."""

    day: dt.date
    time: str = ""
    last: dt.date | None = None


@dataclass
class Row:
    """`whens` and `cells` are by column. `groups` are the labels further out, the nearest last."""

    band: Band
    at: int
    label: str
    label_at: int
    whens: dict[int, When]
    cells: dict[int, Value]
    groups: list[str] = field(default_factory=list)
    time: str = ""

    @cached_property
    def key(self) -> str:
        return label_key(self.label)

    @property
    def spot(self) -> Spot:
        return self.at, self.label_at if self.label else min(self.cells, default=0)

    @property
    def place(self) -> str:
        """As Skip and Use name it."""
        return f"column {column_letters(self.at)}" if self.band.sheet.is_turned else f"row {self.at + 1}"


@dataclass
class Table:
    """`heading` stands over the labels. `period` is what each heading covers: a day, a week or a month."""

    frame: Frame
    rows: list[Row]
    heading: str
    is_dated: bool
    has_weekdays: bool
    period: str


def table_of(frame: Frame, names_in: str | None, order: str | None, near: dt.date) -> Table:
    moments = [one for band in frame.bands for one in [*band.moments.values(), *band.ends.values()]]
    is_dated = any(one.is_a_date for one in moments) or all(one.grain == 1 for one in moments)
    bands = [band for band in frame.bands if not is_dated or any(one.month for one in band.moments.values())]
    moments = [one for band in bands for one in [*band.moments.values(), *band.ends.values()]]
    dates = iter(dates_of(moments, frame, order, near) if is_dated else ())
    rows: list[Row] = []
    heading, week = "", 0
    for band in bands:
        columns = _label_columns(band, names_in)
        heading = heading or next((text_of(one) for at in columns for one in band.headings(at)), "")
        found = _rows_of(band, columns)
        if is_dated:
            days, ends = ({at: next(dates) for at in side} for side in (band.moments, band.ends))
        else:
            week = _week_of(found, rows, week)
            days, ends = (
                dict(zip(band.moments, counted_from(list(band.moments.values()), week), strict=True)),
                {},
            )
        whens = {at: _when(day, band.moments[at], ends.get(at)) for at, day in days.items() if day}
        for row in found:
            row.whens, row.cells = whens, {at: one for at, one in row.cells.items() if at in whens}
        rows += found
    table = Table(
        frame,
        rows,
        heading,
        is_dated,
        is_dated or any(one.weekday is not None for one in moments),
        _period(moments),
    )
    _take_days_from_labels(table, order, near)
    return table


def _when(day: dt.date, moment: Moment, last: dt.date | None) -> When:
    return When(day, moment.time or "", last if last and 0 < (last - day).days < _LONGEST_SPAN else None)


def _period(moments: list[Moment]) -> str:
    if all(one.grain == 1 for one in moments):
        return "month"
    return "week" if 2 * sum(one.is_span or one.grain == 2 for one in moments) > len(moments) else "day"


def _week_of(found: list[Row], before: list[Row], week: int) -> int:
    """Under weekdays alone, the same labels again begin another week, and new ones another section."""
    labels = {row.key for row in found if row.cells}
    this_week = [
        row for row in before if row.whens and (min(row.whens.values()).day - UNDATED).days // 7 >= week
    ]
    if not before or 2 * len(labels & {row.key for row in this_week}) < len(labels):
        return week
    return (
        max(one.day for row in before for one in row.whens.values())
        - min(one.day for one in before[0].whens.values())
    ).days // 7 + 1


def _label_columns(band: Band, given: str | None) -> list[int]:
    """One, or two where first and last names stand apart. None where the rows have no labels."""
    sheet, filled = band.sheet, [row for row in band.rows if band.cells(row)] or band.rows
    texts = {
        at: found
        for at in _places_for_labels(band)
        if (
            found := [
                one for row in filled if (one := sheet.at(row, at)) is not None and not _names_a_day(one)
            ]
        )
    }
    headings = {at: label_key(next(iter(band.headings(at)[::-1]), None)) for at in texts}
    if chosen := [
        at for at in texts if label_key(given) in (headings[at] or "?", column_letters(at).lower())
    ]:
        return chosen[:1]
    first, last = (
        [at for at in texts if headings[at] in known]
        for known in (words.FIRST_NAME, words.LAST_NAME | words.WORKER)
    )
    if first and last:
        return [first[0], last[0]]

    def merit(at: int) -> float:
        names, heading = list(map(text_of, texts[at])), headings[at]
        is_aside = (
            heading in words.ABOUT_A_WORKER - words.labels("duty_labels") - {"date"}
        ) or is_identifier(heading)
        are_figures = counts_up(texts[at]) or 3 * sum(
            not any(map(str.isalpha, one)) or "@" in one for one in names
        ) > 2 * len(names) - 3 * any("@" in one for one in names)
        is_named = heading in words.WORKER | words.TASK or (
            sheet.is_turned and heading in words.labels("day")
        )
        return (
            2 * len(set(names)) / len(filled)
            + is_named
            + share_of_people(names)
            - is_aside
            - are_figures
            + at / 100
        )

    return [max(texts, key=merit)] if texts else []


def _places_for_labels(band: Band) -> range:
    """Above days that run down, what lies beyond an empty row is another table."""
    if not band.sheet.is_turned:
        return range(band.left)
    rows = [row for row in band.rows if band.cells(row)]
    used = {at for row in rows for at in band.sheet.filled(row) if at < band.left}
    first = max((at for at in used if band.headings(at)), default=0)
    if 2 * sum(band.sheet.at(row, first) is not None for row in rows) <= len(rows):
        return range(band.left)
    while first - 1 in used:
        first -= 1
    return range(first, band.left)


def _names_a_day(value: Value) -> bool:
    """A label with a weekday or a date in it. A month alone may be someone's name."""
    return (moment := moment_of(value)) is not None and moment.grain > 1 and len(text_of(value)) > 2


def _rows_of(band: Band, columns: list[int]) -> list[Row]:
    sheet, rows = band.sheet, list[Row]()
    section = next((text_of(one) for at in range(band.left) for one in band.headings(at)), "")
    if (
        sheet.is_turned
        or not section
        or label_key(section) in words.WORKER | words.TASK | words.labels("day")
    ):
        above = sheet.rows.get(band.header[0] - 1, [])
        section = text_of(above[-1]) if len(above) - above.count(None) == 1 and not sheet.is_turned else ""
    outer: dict[int, str] = {}
    places = _places_for_labels(band)
    for at in band.rows:
        label = " ".join(
            filter(
                None, (_name_in(one) for column in columns if not _names_a_day(one := sheet.at(at, column)))
            )
        )
        others = {column: one for column in places if column not in columns and (one := sheet.at(at, column))}
        outer |= {
            column: text_of(one)
            for column, one in others.items()
            if isinstance(one, str) and not moment_of(one)
        }
        cells = {
            column: one
            for column, one in band.cells(at).items()
            if not label or name_key(one) != name_key(label) or band.headings(column)
        }
        row = Row(
            band,
            at,
            label,
            columns[0] if columns else 0,
            {},
            cells,
            [section, *(outer[one] for one in sorted(outer))],
        )
        row.time = "-".join(text_of(one) for one in others.values() if is_hours(one))
        if not cells and not label and len(others) == 1:
            section, outer = text_of(*others.values()), {}
        rows.append(row)
    if not columns and not sheet.is_turned:
        _take_labels_from_days(band, rows)
    return rows


def _take_labels_from_days(band: Band, rows: list[Row]) -> None:
    """Where each day is a small table of its own, its first column holds the labels."""
    firsts = [
        at for at in band.moments if band.moments.get(at - 1) != band.moments[at] == band.moments.get(at + 1)
    ]
    labels = [{text_of(row.cells.get(at)) for at in firsts} - {""} for row in rows]
    if (
        not firsts
        or 2 * len(firsts) < len(band.moments) - 2 * len(firsts)
        or any(len(one) > 1 for one in labels)
    ):
        return
    for row, found in zip(rows, labels, strict=True):
        row.label, row.label_at = next(iter(found), ""), firsts[0]
        is_a_heading = label_key(row.label) in words.TASK | words.labels("duty_labels")
        row.cells = {} if is_a_heading else {at: one for at, one in row.cells.items() if at not in firsts}
        row.label = "" if is_a_heading else row.label


def _name_in(value: Value) -> str:
    """Of several lines, the one that is someone's name."""
    lines = list(filter(None, map(text_of, value.splitlines()))) if isinstance(value, str) else []
    named = [line for line in lines if line.istitle() and " " in line]
    return named[0] if len(lines) > 1 and len(named) == 1 and is_a_person(named[0]) else text_of(value)


def _take_days_from_labels(table: Table, order: str | None, near: dt.date) -> None:
    """Weeks down the side and weekdays across the top, or the other way round."""
    if table.is_dated or not table.has_weekdays:
        return
    starts: list[tuple[Row, Moment]] = []
    for _, rows in groupby(table.rows, lambda row: id(row.band)):
        start = None
        for row in rows:
            labels = (moment_of(one) for one in row.band.sheet.rows[row.at][: row.band.left])
            found = [one for one in labels if one and (one.is_a_date or one.week) and not one.time]
            if start := max(found, key=lambda one: one.grain, default=start):
                starts.append((row, start))
    if len({start for _, start in starts}) < 2:
        return
    moments = [start for _, start in starts]
    table.is_dated = all(one.is_a_date for one in moments)
    firsts = (
        dates_of(moments, table.frame, order, near)
        if table.is_dated
        else counted_from([Moment(week=one.week or 1) for one in moments], 0)
    )
    for (row, _), first in zip(starts, firsts, strict=True):
        row.whens = {
            at: one._replace(day=first + dt.timedelta((one.day - first).days % 7))
            for at, one in row.whens.items()
            if first
        }
        row.cells = {at: one for at, one in row.cells.items() if at in row.whens}
    table.rows = [row for row, _ in starts]
