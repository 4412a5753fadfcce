"""The people and tasks of a table that holds no skills. More of either may be added to it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from rotation_core.model.sizes import require_size
from rotation_core.words import counted, listed
from rotation_core.workbook.layout.table import ONE_DUTY
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.dated.diary import Diary, Spellings
from rotation_core.workbook.reading.grid.choosing import Tables
from rotation_core.workbook.reading.grid.context import NoGridError
from rotation_core.workbook.reading.grid.skills import Skills
from rotation_core.workbook.reading.grid.table import Grid, LeftOut
from rotation_core.workbook.reading.guess.lists import lists_on
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.plain_lists import PlainLists
from rotation_core.workbook.reading.sheets.headcount import headcounts_given
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Corners, Sheet
from rotation_core.workbook.values.names import Names

EVERYTHING = "everything"


@dataclass
class OpenTables:
    """`own` holds the sheets Workers and Tasks, by role."""

    values: Values
    own: dict[str, Sheet]

    def of_nothing(self) -> Tables:
        """Only what was typed on Setup."""
        return self._tables("lists", Sheet("Setup", {}), (0, 0, 0, 0), [], [], "everyone can do everything")

    def of_lists(self, lists: PlainLists) -> Tables:
        said = "everyone can do everything"
        tables = self._tables("lists", lists.sheets[0], lists.corners, lists.people, lists.tasks, said)
        grid = tables.grid
        grid.task_details["Headcount"] = {
            at: cell
            for name, cell in lists.headcounts.items()
            if (at := grid.tasks.get(name)) is not None
            and cell[0].name not in (one.name for one in self.own.values())
        }
        tables.others = [sheet.name for sheet in lists.sheets]
        grid.notes += lists.notes
        grid.times_listed = self._repeated(lists, grid.workers)
        return tables

    def _repeated(self, lists: PlainLists, workers: Names) -> dict[str, int]:
        """Where each task has a name beside it, those are only who has it now."""
        times = Counter(workers.names[at] for name in lists.people if (at := workers.get(name)) is not None)
        repeated = {name: count for name, count in times.items() if count > 1}
        if self.values["repeats"] or not repeated or len(lists.people) == len(lists.tasks):
            return repeated if self.values["repeats"] == "share" else {}
        once = choice("No: count each name once", repeats="first")
        fault = f"the list has {listed(repeated)} more than once. Does that mean more turns?"
        raise asking(
            lists.sheets[0].error(*lists.corners[:2], fault),
            choice("Yes: a share of the turns for each time", repeats="share"),
            once,
            for_a_script=once,
        )

    def of_diary(self, diary: Diary, lists: PlainLists | None = None) -> Tables:
        people = [*diary.people.values(), *(lists.people if lists else ())]
        is_by_past = len(diary.duties) > 1 and self.values["can_do"] != EVERYTHING
        said = {"availability": "who can come when", "leave": "who is away when"}.get(diary.kind) or (
            f"a rota of {counted(len(diary.worked), diary.period)}, "
            + ("each can do what they have done" if is_by_past else "everyone can do everything")
        )
        tables = self._tables(
            diary.kind,
            diary.sheet,
            diary.corners,
            people,
            [*diary.duties.values(), *(lists.tasks if lists else ())],
            said,
        )
        grid, tables.diary, tables.others = (
            tables.grid,
            diary,
            [*diary.titles, *(sheet.name for sheet in (lists.sheets if lists else ()))],
        )
        # A summary below the rota names the same people again.
        planned = {"worker": grid.workers, "task": grid.tasks}
        diary.left_out = [one for one in diary.left_out if one.name not in planned[one.noun].names]
        grid.left_out[:0], grid.notes = diary.left_out, [*diary.notes, *grid.notes]
        if is_by_past and tables.skills:
            workers, tasks = (
                {name: at for name in theirs.values() if (at := ours.get(name)) is not None}
                for ours, theirs in ((grid.workers, diary.people), (grid.tasks, diary.duties))
            )
            qualified = tables.skills.qualified
            qualified[np.ix_(list(workers.values()), list(tasks.values()))] = False
            for person, duty in {(turn.person, turn.duty) for turn in diary.every_turn}:
                qualified[workers[person], tasks[duty]] = True
            if idle := [grid.workers.names[at] for at in np.flatnonzero(~qualified.any(axis=1))]:
                grid.notes.append(
                    f"{diary.sheet.name}: {listed(idle)} had no duty, and so get none. "
                    'To change that, set "People can do".'
                )
        if skipped := [f"{one.name} ({one.reason})" for one in diary.left_out]:
            grid.notes.append(f"{diary.sheet.name}: skipped {listed(skipped, most=12)}.")
        return tables

    def _tables(
        self, kind: str, sheet: Sheet, corners: Corners, people: list[str], tasks: list[str], said: str
    ) -> Tables:
        values, left_out = self.values, list[LeftOut]()
        given = list(headcounts_given(values["headcount"]))
        workers = self._names("worker", sheet, people, Places(values["newcomers"]).items, left_out)
        duties = self._names("task", sheet, tasks, given, left_out)
        duties = (
            duties
            if len(duties) or tasks
            else Names("task", Sheet(sheet.name, {}), [(ONE_DUTY, corners[:2])])
        )
        if not len(workers) or not len(duties):
            doubt = sheet.error(*corners[:2], "Skip leaves no people, or no tasks, in this table. Clear it.")
            raise NoGridError(str(doubt), sheet=doubt.sheet, cell=doubt.cell)
        require_size(len(workers), len(duties), 1)
        for names in (workers, duties):
            names.learn(values["same_as"], Places(values["skip"]).items)
        nowhere = np.full((len(workers), len(duties)), -1)
        grid = Grid(sheet, corners, workers, duties, nowhere, nowhere, [], pairs_only=True, left_out=left_out)
        return Tables({kind.capitalize(): grid}, skills=Skills(np.ones(nowhere.shape, bool), said))

    def _names(
        self, noun: str, sheet: Sheet, found: list[str], added: list[str], left_out: list[LeftOut]
    ) -> Names:
        """A name on Workers or Tasks is new, unless it looks like a slip for one of the table's."""
        skip, use, spelt, blank = (
            Places(self.values["skip"]),
            Places(self.values["use"]),
            Spellings(),
            Sheet(sheet.name, {}),
        )
        known = Names(noun, blank, ((name, (0, 0)) for name in dict.fromkeys(map(spelt.add, found))))
        known.learn(self.values["same_as"], ())
        own = self.own.get(f"{noun.capitalize()}s")
        listed_there = [name for one in (lists_on(own)[:1] if own else ()) for name in one.names]
        for name in [*listed_there, *added]:
            if known.get(name) is None and (use.has(name) or not known.resembles(name)):
                spelt.add(name)
        left_out += [LeftOut(noun, name, "as Skip says", name) for name in spelt.values() if skip.has(name)]
        return Names(noun, blank, ((name, (0, 0)) for name in spelt.values() if not skip.has(name)))
