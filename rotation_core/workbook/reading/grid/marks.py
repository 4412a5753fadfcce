"""Skill as marks, words, signs or colours: which of them qualify."""

import re
from dataclasses import dataclass

from rotation_core.model.arrays import Bools
from rotation_core.words import listed
from rotation_core.workbook.questions import Choice, Ticks, asking, choice
from rotation_core.workbook.reading.grid.entries import marks_in
from rotation_core.workbook.reading.grid.table import BLANK, Entry, Grid
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.scales import (
    Step,
    is_step,
    shown_by_font,
    step_of,
    step_of_colour,
    steps_of_signs,
)

_BLANK = "blank"


@dataclass
class Marks:
    """`entries` are those of the grid that are neither levels nor dates. `has_ones` counts 1 as a tick."""

    grid: Grid
    entries: list[Entry]
    values: Values
    has_ones: bool

    def __post_init__(self) -> None:
        self._are_beside_blanks = BLANK in self.grid.entries and len(self.entries) + 1 == len(
            self.grid.entries
        )
        self._mark = {entry: self._mark_of(entry) for entry in self.entries}
        self._shown = {mark: self._text_of(entry) for entry, mark in reversed(self._mark.items())}
        self._barred = marks_in(self.values["unqualified_mark"])
        self._signs = steps_of_signs(set(self._shown))
        self._steps = {mark: self._step(mark) for mark in self._mark.values() if mark not in self._barred}

    def qualified(self) -> tuple[Bools, str]:
        """Workers × tasks, and the reading in a few words."""
        own = marks_in(self.values["qualified_mark"])
        if _BLANK in own:
            return self._table(own) | self.grid.where({BLANK: True}), "qualified where blank"
        yes = (own | words.YES) - self._barred if own else self._without_asking()
        used = [text for mark, text in self._shown.items() if mark in yes]
        said = f"qualified where marked {listed(sorted(used), most=5, last='or')}" if used else ""
        return self._table(yes), said

    @property
    def degrees(self) -> dict[Entry, float]:
        return {entry: float(self._step(mark) or 0) for entry, mark in self._mark.items()}

    def _text_of(self, entry: Entry) -> str:
        text = text_of(entry[1])
        return (
            shown_by_font(text, self.grid.sheet.looks.font(self.grid.entries[entry]))
            if len(text) == 1
            else text
        )

    def _mark_of(self, entry: Entry) -> str:
        return words.mark_of(self._text_of(entry))

    def _table(self, yes: set[str] | frozenset[str]) -> Bools:
        return self.grid.where({entry: mark in yes for entry, mark in self._mark.items()})

    def _step(self, mark: str) -> Step | None:
        if (step := self.grid.legend.step(mark)) is not None:
            return step
        if self.grid.is_coloured:
            return step_of_colour(mark)
        if mark in self._signs or mark in words.NO:
            return self._signs.get(mark, Step.NONE)
        if mark in self.grid.legend.meanings:
            return None
        return Step.ALONE if mark in words.YES else step_of(self._shown[mark])

    def _without_asking(self) -> set[str]:
        steps = self._steps
        able = {mark for mark, step in steps.items() if step is not None and step >= Step.ALONE}
        crosses = {mark for mark, step in steps.items() if step is None and mark in words.CROSS}
        if self._are_beside_blanks and not self.grid.is_coloured:
            self._ask_whether_marks_bar()
        # Beside one kind of tick a cross may mean "no". Among many kinds, and blanks, it is one more.
        ticks = len(able & words.YES) + self.has_ones
        crosses_qualify = not ticks or self.grid.invites_crosses or (ticks > 1 and BLANK in self.grid.entries)

        def is_plain(mark: str) -> bool:
            if mark in crosses:
                return crosses_qualify
            is_known = mark in words.YES | words.NO or is_step(mark) or mark in self.grid.legend.meanings
            is_explained = mark not in self._signs or self.grid.legend.step(mark) is not None
            return is_known and is_explained and steps[mark] not in (None, Step.WITH_HELP, Step.MIDDLING)

        doubtful = [mark for mark in steps if not is_plain(mark) or self.grid.is_coloured]
        if not doubtful:
            return able | crosses
        options = sorted(self._shown[mark] for mark in steps if mark not in words.NO)
        text = (
            f"which of {listed(options, most=12)} means qualified?"
            if len(options) > 1
            else f'does "{options[0]}" mean qualified?'
        )
        if self.grid.is_coloured:
            text = f"the cells are coloured, but hold no values: {text}"
        spot = next(self.grid.entries[entry] for entry, mark in self._mark.items() if mark == doubtful[0])
        readings = dict.fromkeys(map(frozenset, self._readings(crosses)))
        raise asking(
            self.grid.sheet.error(*spot, text),
            *(
                self._choice(yes)
                for yes in readings
                if yes or self.has_ones or len(self.entries) + 1 < len(self.grid.entries)
            ),
            ticks=Ticks(tuple(options), "qualified_mark", "unqualified_mark") if len(options) > 2 else None,
        )

    def _ask_whether_marks_bar(self) -> None:
        """Some sheets mark what people cannot do, and leave the rest blank."""
        grid, steps = self.grid, self._steps
        is_lone_cross = len(steps) == 1 and steps.keys() <= words.CROSS and not grid.invites_crosses
        is_about_lacks = any(words.mentions(clue, words.phrases("about_lacks")) for clue in grid.clues)
        is_unexplained = is_lone_cross and None in steps.values()
        do_bar = (is_unexplained and is_about_lacks) or all(
            step is not None and step <= Step.LEARNING for step in steps.values()
        )
        if not steps or not (do_bar or (is_unexplained and steps.keys() <= grid.legend.meanings.keys())):
            return
        blanks, marks = grid.where({BLANK: True}), self._choice(frozenset(steps))
        blank = choice(f"A blank: {blanks.sum():,} of {blanks.size:,} pairs", qualified_mark=_BLANK)
        shown = listed(self._shown[mark] for mark in steps)
        doubt = grid.sheet.error(
            *grid.entries[self.entries[0]], f"{shown} may mark what people cannot do. What means qualified?"
        )
        if not do_bar:
            raise asking(doubt, marks, blank, for_a_script=marks)
        raise asking(doubt, blank, marks if is_lone_cross else self._choice(frozenset()))

    def _readings(self, crosses: set[str]) -> list[set[str]]:
        """Sets of marks that could be the qualified ones, the likeliest first.

        None holds a lower step without the higher.
        """
        known = {mark: step for mark, step in self._steps.items() if step is not None}
        cuts = sorted(
            {step for step in known.values() if step > Step.LEARNING},
            key=lambda step: (step < Step.MIDDLING, step),
        )
        if Step.ALONE in cuts and Step.MIDDLING in cuts:
            cuts.insert(0, Step.ALONE)
        by_step = [{mark for mark, step in known.items() if step >= cut} for cut in cuts]
        base = by_step[0] if by_step else set()
        if crosses and (not base or BLANK in self.grid.entries):
            base = base | crosses
        counts = {mark: int(self._table({mark}).sum()) for mark, step in self._steps.items() if step is None}
        unknown = sorted(counts.keys() - crosses, key=lambda mark: (-counts[mark], mark))
        if (
            len(unknown) > 1
            and len({mark[:-1] for mark in unknown}) == 1
            and all(mark[-1].isdecimal() for mark in unknown)
        ):
            # Such as D1, D2 and D3.
            return [
                base | set(sorted(unknown)[cut:])
                for cut in sorted(range(len(unknown)), key=lambda cut: abs(cut - len(unknown) // 2))
            ]
        if len(unknown) > 2 and all(len(mark) == 1 for mark in unknown) and not base:
            letters = sorted(unknown)
            return [
                set(part) for size in range(2, len(letters) + 1) for part in (letters[:size], letters[-size:])
            ] + [{letters[0]}, {letters[-1]}]
        if len(unknown) > 1 and all(re.search(r"\d\d?[./-]\d\d", mark) for mark in unknown):
            # Such as an assessor's initials with a date.
            return [base | set(unknown), base]
        rings = [{mark} for mark in unknown if mark in words.RING and crosses]
        singles = [base | {mark} for mark in unknown[:6]]
        others = [*by_step, *(base | crosses for _ in crosses), *rings]
        is_wide_open = len(unknown) > 1 and not base
        return (
            [base, *others, *singles, base | set(unknown)]
            if not is_wide_open
            else [*singles, set(unknown), base]
        )

    def _choice(self, yes: frozenset[str]) -> Choice:
        def joined(marks: list[str]) -> str:
            return ("; " if any("," in mark for mark in marks) else ", ").join(
                self._shown[mark] for mark in marks
            )

        marks = sorted(yes, key=lambda mark: (self._steps[mark] or 0, mark))
        barred = [mark for mark in self._steps if mark not in yes and (mark in words.YES or not yes)]
        settings = {
            key: joined(found)
            for key, found in (("qualified_mark", marks), ("unqualified_mark", barred))
            if found
        }
        meanings = self.grid.legend.meanings
        names = [
            self._shown[mark] + (f" ({meanings[mark][:30]})" if mark in meanings else "") for mark in marks
        ]
        table = self._table(yes)
        return choice(
            f"{listed(names, most=5)}: {table.sum():,} of {table.size:,} pairs" if yes else "None of them",
            **settings,
        )
