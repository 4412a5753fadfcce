"""Who is qualified for what: a grid's levels, marks and dates together."""

import datetime as dt
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rotation_core.model.arrays import Bools, Floats
from rotation_core.model.sizes import require_size
from rotation_core.words import counted
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.day_words import date_at
from rotation_core.workbook.reading.grid.entries import marks_in
from rotation_core.workbook.reading.grid.levels import Levels
from rotation_core.workbook.reading.grid.marks import Marks
from rotation_core.workbook.reading.grid.table import BLANK, Grid
from rotation_core.workbook.reading.grid.withdrawn import withdrawn
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.places import cell_place
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Spot, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import (
    DateStyle,
    looks_like_a_date,
    month_in,
    months_after,
    order_shown_by,
)
from rotation_core.workbook.values.scales import Step, step_of

_LONG_AGO = dt.date(1900, 1, 1).toordinal()


@dataclass
class Skills:
    """`begins` and `lapses` hold each pair's day as an ordinal, or NaN.

    `said` is the reading in a few words.
    """

    qualified: Bools
    said: str
    begins: Floats | None = None
    lapses: Floats | None = None
    # Those who are one level short.
    learning: Bools | None = None

    def bars(self, periods: Periods, notes: list[str]) -> Floats:
        """0 where qualified and NaN where not; by period, if that changes during the plan."""
        able = self.qualified[:, :, None]
        if self.begins is not None or self.lapses is not None:
            dates = periods.dates or [dt.date.today()]
            if not periods.dates:
                notes.append(f"The plan has no Start date, so skills count as they stand today, {dates[0]}.")
            days = np.array([date.toordinal() for date in dates])
            changes = [dates for dates in (self.begins, self.lapses) if dates is not None]
            is_steady = not any(
                ((one > days[0]) & (one <= days[-1]) & self.qualified).any() for one in changes
            )
            days = days[:1] if is_steady else np.repeat(days, periods.per_day)
            require_size(len(able), able.shape[1], len(periods.labels), dated_costs=not is_steady)
            if self.begins is not None:
                able = able & ~(days < self.begins[:, :, None])
            if self.lapses is not None:
                able = able & ~(days >= self.lapses[:, :, None])
        return np.where(able if able.shape[2] > 1 else able[:, :, 0], 0.0, np.nan)


def read_skills(grid: Grid, values: Values) -> Skills:
    if grid.pairs_only:
        skills = Skills(grid.cell_rows >= 0, "qualified where listed")
    else:
        skills = _from_cells(grid, values)
        skills.qualified &= ~withdrawn(grid, skills.qualified, values)
    if grid.expiry_spots:
        style, lapses = _style(grid, values), np.full(grid.cell_rows.shape, np.nan)
        for pair, spot in grid.expiry_spots.items():
            if skills.qualified[pair]:
                lapses[pair] = lapse_at(grid.sheet, spot, style)
        skills.lapses = lapses if skills.lapses is None else np.fmin(skills.lapses, lapses)
        skills.said += ", until the date of expiry"
    return skills


def lapse_at(sheet: Sheet, spot: Spot, style: DateStyle) -> float:
    """As an ordinal, or NaN if it never does."""
    value = sheet.value(*spot)
    if not text_of(value).strip("-–—/") or label_key(value) in words.labels("never_lapses"):
        return np.nan
    if isinstance(value, float) and 20_000 < value < 100_000:
        return dt.date(1899, 12, 30).toordinal() + int(value)
    if looks_like_a_date(value):
        return date_at(sheet, spot, style).toordinal()
    if (month := month_in(value)) and month[0]:
        return dt.date(month[0], month[1], 1).toordinal()
    if step_of(text_of(value)) is Step.NONE:
        return _LONG_AGO
    doubt = sheet.error(*spot, f"{shown(value)} is no date of expiry. Type the date, or expired, or never.")
    raise asking(doubt, choice("It does not lapse", skip=cell_place(sheet, spot)), is_slip=True)


def _from_cells(grid: Grid, values: Values) -> Skills:
    levels = Levels(grid, values)
    own = marks_in(values["qualified_mark"])
    if values["min_level"] is None and any(words.mark_of(entry[1]) in own for entry in levels.numbers):
        levels.numbers = {}
    dates = [entry for entry in grid.entries if looks_like_a_date(entry[1])]
    rest = [
        entry
        for entry in grid.entries
        if entry != BLANK and entry not in levels.numbers and entry not in dates
    ]
    parts = [levels.qualified()] if levels.numbers else []
    marks = Marks(grid, rest, values, set(levels.numbers.values()) in ({1}, {0, 1}))
    parts += [marks.qualified()] if rest else []
    skills = Skills(np.zeros(grid.cell_rows.shape, bool), ", ".join(said for _, said in parts if said))
    for qualified, _ in parts:
        skills.qualified |= qualified
    degrees = np.fmax(grid.by_pair(levels.numbers), grid.by_pair(marks.degrees))
    skills.learning = _one_short(degrees, skills.qualified)
    if dates:
        style = _style(grid, values)
        days = grid.by_pair(
            {entry: date_at(grid.sheet, grid.entries[entry], style).toordinal() for entry in dates}
        )
        skills.qualified |= ~np.isnan(days)
        if _dates_mean(grid, values, days) == "expiry":
            skills.lapses, said = days, "qualified until the date shown"
        else:
            skills.begins, said = days, "qualified from the date shown"
            if months := _months_of_validity(grid):
                skills.lapses, said = _months_later(days, months), f"{said} for {counted(months, 'month')}"
        skills.said = ", ".join(filter(None, [skills.said, said]))
    return skills


def _one_short(degrees: Floats, qualified: Bools) -> Bools:
    """Of the degrees that do not qualify, the one nearest to those that do. 0 is no training at all."""
    enough, short = degrees[qualified & (degrees > 0)], degrees[~qualified & (degrees > 0)]
    if not enough.size or not short.size:
        return np.zeros_like(qualified)
    return np.asarray(~qualified & (degrees == short[np.abs(short - enough.mean()).argmin()]))


def _months_of_validity(grid: Grid) -> int | None:
    """From a title such as "Valid for 12 months"."""
    for clue in (clue for clue in grid.clues if words.mentions(clue, words.EXPIRY)):
        for number, unit in pairwise(words.plain_words(clue)):
            for key, months in (("month_words", 1), ("year_words", 12)):
                if number.isdecimal() and len(number) < 3 and unit in words.phrases(key):
                    return int(number) * months
    return None


def _months_later(days: Floats, months: int) -> Floats:
    def later(ordinal: float) -> float:
        return months_after(dt.date.fromordinal(int(ordinal)), months).toordinal()

    return np.reshape([day if np.isnan(day) else later(day) for day in days.flat], days.shape)


def _style(grid: Grid, values: Values) -> DateStyle:
    return DateStyle(values["date_order"] or order_shown_by([grid.sheet]))


def _dates_mean(grid: Grid, values: Values, days: Floats) -> str:
    said = [
        meaning
        for meaning, known in (("expiry", words.EXPIRY), ("training", words.TRAINED_ON))
        if any(words.mentions(clue, known) for clue in grid.clues)
    ]
    today, months = dt.date.today().toordinal(), _months_of_validity(grid)
    ahead, behind = int((days > today).sum()), int((days <= today).sum())
    if values["dates_mean"] or said == ["training"] or (said == ["expiry"] and ahead and not months):
        return str(values["dates_mean"] or said[0])
    valid = int(((days <= today) & (_months_later(days, months) > today)).sum()) if months else behind
    expiry = choice(
        f"Expiry dates: {ahead:,} of {days.size:,} pairs are qualified today", dates_mean="expiry"
    )
    training = choice(
        f"Training dates: {valid:,} of {days.size:,} pairs are qualified today", dates_mean="training"
    )
    pair = np.unravel_index(np.nanargmax(days), days.shape)
    doubt = grid.sheet.error(
        int(grid.cell_rows[pair]),
        int(grid.cell_columns[pair]),
        "the cells hold dates. Are they training dates or expiry dates?",
    )
    raise asking(doubt, *((expiry, training) if 2 * ahead > behind else (training, expiry)))
