"""Which of a workbook's tables are the costs and the skills, and how the two fit together."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import Floats
from rotation_core.options import GRID_KINDS
from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import holds
from rotation_core.workbook.layout.table import RANGES, Source, Table
from rotation_core.workbook.ownership import GRID_NAME
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.grid.candidates import Candidate, candidates_on, guess_ranges
from rotation_core.workbook.reading.grid.context import Context, NoGridError
from rotation_core.workbook.reading.grid.costs import read_costs, what_it_holds
from rotation_core.workbook.reading.grid.evidence import table_kind
from rotation_core.workbook.reading.grid.from_table import prepared, read_grid
from rotation_core.workbook.reading.grid.legend import Legend, find_legend
from rotation_core.workbook.reading.grid.skills import Skills, read_skills
from rotation_core.workbook.reading.grid.table import Grid
from rotation_core.workbook.reading.guess.completing import completed
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.sheet_roles import (
    GRID_ROLES,
    is_a_rota,
    newest_first,
    role_of,
    without_tips,
)
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.reading.table_reader import TableReader, UsedTable
from rotation_core.workbook.sources.cells import Corners, Sheet, Spot, label_key, split_reference
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key, suggestion
from rotation_core.workbook.values.numbers import is_number


@dataclass
class Tables:
    """`grids` is by role: Costs or Scores, then Skills; either may be missing.

    A table of another kind, such as a rota, is the only one. `beside` are the tables not chosen, `diary` is
    what a dated table says, and `others` are further sheets that were read with it.
    """

    grids: dict[str, Grid]
    costs: Floats | None = None
    skills: Skills | None = None
    beside: list[Sheet] = field(default_factory=list)
    diary: Diary | None = None
    others: list[str] = field(default_factory=list)

    @property
    def titles(self) -> list[str]:
        """Of the sheets that these tables stand on."""
        sheets = [*(grid.sheet for grid in self.grids.values()), *([self.diary.sheet] if self.diary else [])]
        return [*(sheet.name for sheet in sheets), *self.others]

    @property
    def is_open(self) -> bool:
        """It holds no skills, so people and tasks can be added by name alone."""
        return self.kind not in GRID_KINDS

    @property
    def grid(self) -> Grid:
        """The one whose people and tasks are planned."""
        return next(iter(self.grids.values()))

    @property
    def kind(self) -> str:
        return next(iter(self.grids)).lower()

    @property
    def said(self) -> str:
        """The reading in a few words, such as "level 3 and up, from Sheet1!B3:H12"."""
        meanings = {"Costs": "costs", "Scores": "scores (higher is better)"}
        skills = (self.skills and self.skills.said) or "qualified where 1"
        parts = [f"{meanings.get(role, skills)}, from {grid.source}" for role, grid in self.grids.items()]
        if self.diary and not self.is_open:
            parts.append(f"the last rota, from {self.diary.source}")
        further = [title for title in dict.fromkeys(self.others) if title != self.grid.sheet.name]
        return "; ".join(parts) + (
            f"{',' if len(further) > 1 else ' and'} {listed(further, most=4)}" if further else ""
        )

    def costs_and_bars(self, periods: Periods, notes: list[str]) -> tuple[Floats, Floats]:
        """Both in the first grid's order. Bars are 0 or NaN, so the two add up to the problem's costs."""
        if self.skills is None:
            assert self.costs is not None
            return self.costs, np.zeros_like(self.costs)
        bars = self.skills.bars(periods, notes)
        if self.costs is None:
            return np.zeros(bars.shape[:2]), bars
        other = self.grids["Skills"]
        for theirs, found in zip((other.workers, other.tasks), self._places_in(other), strict=True):
            if extra := sorted(set(range(len(theirs))) - set(found)):
                names = listed(theirs.names[at] for at in extra)
                notes.append(f"{other.sheet.name}: skipped {names}, not in {self.grid.sheet.name}.")
        return self.costs, self._in_order(bars)

    def lapses(self) -> Floats:
        if self.skills is None or self.skills.lapses is None:
            return np.full((len(self.grid.workers), len(self.grid.tasks)), np.nan)
        return self._in_order(np.where(self.skills.qualified, self.skills.lapses, np.nan))

    def one_level_short(self) -> list[tuple[int, int]]:
        if self.skills is None or self.skills.learning is None:
            return []
        return [
            (one, task)
            for one, task in np.argwhere(self._in_order(self.skills.learning.astype(np.float64))).tolist()
        ]

    def remarks(self) -> Iterator[tuple[Sheet, str, list[Spot]]]:
        """Each column that was skipped beside a grid, with its label and every worker's cell."""
        for grid in self.grids.values():
            order = self._places_in(grid)[0] if grid.remarks else []
            yield from ((grid.sheet, label, [spots[at] for at in order]) for label, spots in grid.remarks)

    def _in_order(self, table: Floats) -> Floats:
        return table if self.costs is None else table[np.ix_(*self._places_in(self.grids["Skills"]))]

    def _places_in(self, other: Grid) -> list[list[int]]:
        """A training matrix often covers more people and tasks than the plan, but must not cover fewer."""
        grid = self.grid
        return [
            [theirs.find(grid.sheet, *spot, name) for name, spot in zip(ours.names, ours.spots, strict=True)]
            for ours, theirs in ((grid.workers, other.workers), (grid.tasks, other.tasks))
        ]


@dataclass
class Chooser:
    """`named` holds the title of each sheet that is called Costs, Scores or Skills.

    `others` holds the titles of the sheets with no role, and `workers` the names that other sheets use.
    `has_lists` says that a sheet of leave or of workers names somebody.
    """

    reader: TableReader
    named: dict[str, str]
    others: list[str]
    workers: set[str]
    has_lists: bool
    _beside: list[Sheet] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.book, self.settings, self.notes = self.reader.book, self.reader.settings, self.reader.notes
        self.told = self.reader.layout.holding(None, *GRID_KINDS)
        named = dict(self.named)
        titled = {str(role_of(title)): title for table in self.told for title in table.sheets} | named
        if {"Costs", "Scores"} <= set(titled) and not set(named).isdisjoint(("Costs", "Scores")):
            doubt = InputError("There is both a Costs and a Scores sheet. Which is to be used?")
            raise asking(
                doubt,
                *(
                    choice(f"Use {titled[one]}", skip=titled[other])
                    for one, other in (("Costs", "Scores"), ("Scores", "Costs"))
                ),
            )
        chosen, area = self._pointed_at(has_own_sheet=bool(set(named) - {"Skills"}))
        for role in list(reversed(named)):
            is_spare = (
                len(named) > 1
                or chosen
                or self.told
                or (role == "Skills" and (self.others or self.has_lists or self.reader.layout.tables))
            )
            if is_spare and not self._has_entries(
                named[role], may_be_coloured=len(named) == 1 and not chosen and not self.told
            ):
                del named[role]
        own_role = role_of(chosen) if chosen else None
        if chosen and own_role in GRID_ROLES:
            named[str(own_role)] = chosen
        elif chosen:
            named = {role: title for role, title in named.items() if role == "Skills"}
        self.named, self.chosen, self.area = named, chosen, area

    @property
    def has_a_named_grid(self) -> bool:
        return bool(self.named or self.told)

    def candidates_on(self, title: str) -> list[Candidate]:
        """A look that changes no setting, and raises no question."""
        with suppress(InputError):
            return self._candidates(title, self.area, Settings(), [])
        return []

    def read(self, among: list[str] | None = None) -> Tables:
        """`among` are the only sheets without a role that can hold the grid."""
        values, named, chosen, area = self.settings.values, self.named, self.chosen, self.area
        grids = {str(grid.holds).capitalize(): grid for grid in map(self._told_grid, self.told)}
        for role, title in sorted(named.items()):
            rivals = [one for one in grids if (one == "Skills") == (role == "Skills")]
            if any(grids[one].table_is_told for one in rivals):
                self.others.append(title)
            else:
                grids = {one: grid for one, grid in grids.items() if one not in rivals}
                grids[role] = self._grid([title], area if title == chosen else None)
        is_pointed_at = (
            chosen and role_of(chosen) not in GRID_ROLES and chosen not in self.reader.layout.titles
        )
        if (is_pointed_at and not any(grid.table_is_told for grid in grids.values())) or not grids:
            grid = self._grid(
                [chosen]
                if chosen
                else among or [title for title in self.others if not is_a_rota(title)] or self.others,
                area,
            )
            grids[what_it_holds(grid, values).capitalize()] = grid
        return self._with_values(dict(sorted(grids.items())))

    def _with_values(self, grids: dict[str, Grid]) -> Tables:
        values, first = self.settings.values, next(iter(grids))
        told = values["table"] if values["table"] in GRID_KINDS else ""
        said = "Scores" if values["maximize"] else told.capitalize()
        if (
            not said
            and len(grids) == 1
            and not self.told
            and not any(is_number(value) for _, value in grids[first].entries)
        ):
            said = "Skills"
        if said and said not in grids:
            grids = {said if role == first else role: grid for role, grid in grids.items()}
        tables = Tables(grids, beside=self._beside)
        for role, grid in grids.items():
            for names in (grid.workers, grid.tasks):
                names.learn(values["same_as"], [*Places(values["skip"]).items])
            assert grid.table is not None
            self.reader.use(
                UsedTable(replace(grid.table, holds=role.lower()), [grid.whole or grid.sheet], also=grid.also)
            )
            if role == "Skills":
                tables.skills = read_skills(grid, values)
            else:
                tables.costs = read_costs(grid, values)
        return tables

    def _has_entries(self, title: str, may_be_coloured: bool) -> bool:
        sheet = without_tips(self.book.load(title))
        is_filled = sum(len(sheet.filled(row)) > 1 for row in sheet.rows) > 1
        if is_filled or not may_be_coloured:
            return is_filled
        try:
            self._grid([title], None)
        except NoGridError:
            return False
        return True

    def _pointed_at(self, has_own_sheet: bool) -> tuple[str | None, Corners | None]:
        """The sheet and cells that a setting, an earlier selection or a range called Costs points to."""
        book, given = self.book, self.settings.values["grid"]
        pointer = given or book.names.get(GRID_NAME) or (None if has_own_sheet else book.name("Costs")) or ""
        reference = split_reference(str(pointer))
        title = name_key(reference[0] if reference else given)
        titles = {name_key(one): one for one in book.titles}
        if (
            given
            and title not in titles
            and len(self.others) == 1
            and (reference := split_reference(f"{title}!{given.upper()}"))
        ):
            title = name_key(self.others[0])
        if given and title not in titles:
            raise self.settings.error("grid", f'There is no sheet "{title}".{suggestion(title, titles)}')
        # A range called Costs stays behind when its sheet is renamed Skills, and does not grow with the grid.
        if title not in titles or (not given and role_of(title)):
            return None, None
        if reference:
            sheet, (top, left, bottom, right) = without_tips(book.load(titles[title])), reference[1]
            looked_at = sheet.part(top, left, bottom + 1, right + 1) if given else sheet
            if sheet.part(*reference[1]).rows != looked_at.rows:
                cure = "To use other cells, select them and press Solve (or set Grid)."
                self.notes.append(
                    f"Only {str(pointer).lstrip('=').replace('$', '')} was read as the grid. {cure}"
                )
        return titles[title], reference[1] if reference else None

    def _context(self, title: str) -> Context:
        # A file's name is enough to raise a doubt about its numbers, but not to settle that they are costs.
        name = None if table_kind([self.book.file_name]) == "costs" else self.book.file_name
        return Context(
            self.settings.values,
            [role_of(title) or title, name],
            self.workers,
            self.reader.words,
            self.reader.own_words,
        )

    def _candidates(
        self, title: str, area: Corners | None, settings: Settings, notes: list[str]
    ) -> list[Candidate]:
        whole = Places(self.settings.values["skip"]).cleared(self.book.load(title), notes, is_grid=True)
        part = settings.lift_from(whole.part(*area) if area else whole)
        return candidates_on(whole, part, self._context(title))

    def _told_grid(self, told: Table) -> Grid:
        title = told.sheets[0]
        if all(getattr(told, key) is None for key in RANGES):
            grid = self._grid([title], self.area if title == self.chosen else None, told)
        else:
            whole = Places(self.settings.values["skip"]).cleared(
                self.book.load(title), self.notes, is_grid=True
            )
            table = completed(told, whole, partial(self._ranges_on, title), self.reader.guessing())
            assert table is not None
            legend = find_legend(whole)
            # What has been said to be the table is no legend.
            inside = [area for key in RANGES for area in table.areas(key)]
            if any(
                holds(area, spot) for spot in legend.cells for area in inside if table.source is Source.TOLD
            ):
                legend = Legend()
            sheet = prepared(self.settings.lift_from(whole), legend)
            grid = self._with_key(read_grid(table, sheet, whole, legend, self._context(title)))
        assert grid.table is not None
        grid.table = replace(grid.table, holds=told.holds or what_it_holds(grid, self.settings.values))
        return grid

    def _ranges_on(self, title: str, guessing: Guessing) -> Table | None:
        best = max(self.candidates_on(title), key=lambda one: one.merit, default=None)
        return guess_ranges(best, self._context(title)).table if best else None

    def _with_key(self, grid: Grid) -> Grid:
        """From a sheet of its own, such as Legend."""
        keys = [title for title in self.others if label_key(title) in words.LEGEND]
        if keys and not grid.legend.meanings:
            grid.legend.meanings |= find_legend(self.book.load(keys[0])).meanings
        return grid

    def _grid(self, titles: list[str], area: Corners | None, told: Table | None = None) -> Grid:
        if len(titles) > 1:
            titles = [self._likeliest(self._candidates_among(titles), titles).whole.name]
        found = self._candidates(titles[0], area, self.settings, self.notes) if titles else []
        chosen = self._likeliest(found, titles)
        rest = [one for one in found if one is not chosen]
        if not any(titles[0] in table.sheets for table in self.reader.layout.holding("leave")):
            self._beside += [one.shape.sheet for one in rest if one.is_calendar]
        context = self._context(titles[0])
        if area:
            above = chosen.whole.part(max(area[0] - 3, 0), 0, area[0] - 1, area[3]).rows.values()
            context = replace(
                context, clues=[*(value for row in above for value in row if value), *context.clues]
            )
        if told and told.holds:
            context = replace(context, values=context.values | {"table": told.holds})
        table, notes, left_out = guess_ranges(chosen, context)
        holds_skills = table_kind(context.clues) == "skills" or context.values["table"] == "skills"
        said = {**(table.words or {}), **((told and told.words) or {})}
        table = replace(table, holds="skills" if holds_skills else table.holds, words=said)
        grid = self._with_key(read_grid(table, chosen.shape.sheet, chosen.whole, chosen.legend, context))
        grid.notes[:0], grid.left_out[:0] = notes, left_out
        if aside := [one.area for one in rest if not one.is_calendar]:
            grid.notes.append(
                f"{titles[0]}: skipped the table{'s' if len(aside) > 1 else ''} at {listed(aside)}."
            )
        return grid

    def _candidates_among(self, titles: list[str]) -> list[Candidate]:
        """The best of each sheet."""
        found = (self.candidates_on(title) for title in titles)
        return [max(some, key=lambda one: one.merit) for some in found if some]

    def _likeliest(self, found: list[Candidate], titles: list[str]) -> Candidate:
        if not found:
            raise self._no_grid(titles)
        best, *rest = sorted(found, key=lambda one: -round(one.merit, 1))
        rivals = [one for one in rest if _is_a_rival(one, best)]
        if not rivals:
            return best
        is_one_sheet = len(titles) == 1
        options = (
            sorted([best, *rivals], key=found.index)
            if best.merit - rivals[0].merit < 0.5
            else [best, *rivals]
        )
        if not is_one_sheet and all(set(one.names) & set(best.names) for one in options):
            order = newest_first([one.whole.name for one in options])
            options.sort(key=lambda one: order.index(one.whole.name))
        choices = [
            choice(str(one), grid=f"{one.whole.name}!{one.area}" if is_one_sheet else one.whole.name)
            for one in options
        ]
        if not is_one_sheet:
            choices.append(choice("None of these", skip="; ".join(one.whole.name for one in options)))
        where = (
            f"{titles[0]} holds several tables"
            if is_one_sheet
            else f"The sheets {listed(one.whole.name for one in options)} each hold a grid"
        )
        raise asking(
            InputError(f"{where}. Which has the people and tasks to plan?", sheet=best.whole.name),
            *choices,
            most=None,
        )

    def _no_grid(self, titles: list[str]) -> InputError:
        sheets = [sheet for title in titles if (sheet := without_tips(self.book.load(title))).rows]
        if not sheets:
            return NoGridError(
                "There is no grid of workers and tasks. Put one on a sheet called Costs or Skills."
            )
        row = next(iter(sheets[0].rows))
        fault = (
            "no grid was found here. It needs people on one side and tasks on the other, with a mark, "
            "a level or a cost for each pair that is allowed."
        )
        doubt = sheets[0].error(row, sheets[0].filled(row)[0], fault)
        return NoGridError(str(doubt), sheet=doubt.sheet, cell=doubt.cell)


def _is_a_rival(other: Candidate, best: Candidate) -> bool:
    if (
        other.is_calendar > best.is_calendar
        or other.people + 0.3 < best.people
        or other.size < min(4, best.size)
    ):
        return False
    if other.whole is not best.whole:
        return True
    is_worked_out = best.is_titled and not other.is_titled and set(other.names) >= set(best.names)
    return 4 * other.size > best.size and not is_worked_out
