"""Guesses which marks on a calendar of leave or attendance mean away."""

from collections import Counter

from rotation_core.words import listed
from rotation_core.workbook.layout.extract import Cells
from rotation_core.workbook.layout.ranges import columns_of, rows_of
from rotation_core.workbook.layout.words import AWAY, BLANK, NOTHING, Words
from rotation_core.workbook.questions import Ticks, asking, choice
from rotation_core.workbook.reading.grid.entries import marks_in
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.marks import legend_of, titled_as
from rotation_core.workbook.sources.cells import label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import is_hours
from rotation_core.workbook.values.numbers import is_number

# As the setting Away mark has it.
BLANK_MARK = "blank"
NOT_AWAY = words.NO | {"0", ""}


class LeaveMarks:
    """`titles` may say whether the sheet is one of attendance."""

    def __init__(self, cells: Cells, told: Words, guessing: Guessing, titles: list[str]) -> None:
        self._cells, self._told, self._guessing = cells, told, guessing
        self._counts: Counter[str] = Counter()
        for value, count in cells.values.items():
            self._counts[words.mark_of(value)] += count
        self._texts = {words.mark_of(value): text_of(value) for value in cells.values}
        self._given = marks_in(guessing.values["away_mark"])
        self._is_attendance = titled_as(titles) == "attendance"
        areas = (area for body in cells.bodies for area in body.areas)
        self._n_cells = sum(len(rows_of(area)) * len(columns_of(area)) for area in areas)

    def _meanings(self, away: set[str], blank_is_away: bool) -> dict[str, str]:
        found = {text: AWAY if mark in away else NOTHING for mark, text in self._texts.items()}
        return found | ({BLANK: AWAY} if blank_is_away else {})

    def as_told(self) -> dict[str, str]:
        """Whoever gave the words has said what else there is to say: a mark means away, unless it plainly
        does not.
        """
        if self._given:
            return self.warily()
        present = {mark for mark in self._counts if label_key(mark) in words.PRESENT or is_hours(mark)}
        noes = set() if self._told.says(BLANK, AWAY) else NOT_AWAY
        return self._meanings(self._counts.keys() - present - noes, blank_is_away=False)

    def plainly(self) -> dict[str, str]:
        """With no question. Where some marks say that people are there, all else says that they are not."""
        counts, sheet = self._counts, self._cells.bodies[0].sheet
        n_ticks = sum(count for mark, count in counts.items() if kind_of(mark) is Kind.TICK)
        ticks_are_present = self._is_attendance or 2 * n_ticks > self._n_cells
        ticks_are_present = BLANK_MARK in self._given if self._given else ticks_are_present
        legend = legend_of(sheet, set(counts))

        def is_present(mark: str) -> bool:
            is_worked = kind_of(mark) is Kind.HOURS or label_key(legend.get(mark, mark)) in words.PRESENT
            return is_worked or (ticks_are_present and kind_of(mark) in (Kind.TICK, Kind.NUMBER))

        present = {mark for mark in counts if is_present(mark) and mark not in self._given}
        if present or BLANK_MARK in self._given:
            return self._meanings(counts.keys() - present, blank_is_away=True)
        return self._meanings({mark for mark in counts if kind_of(mark) is not Kind.NO} | self._given, False)

    def warily(self) -> dict[str, str]:
        """Beside a plan, a mark that could mean either is asked about."""
        counts, given = self._counts, self._given
        if BLANK_MARK in given:
            away = {mark for mark in counts if mark in NOT_AWAY | given or label_key(mark) in words.AWAY}
            return self._meanings(away, blank_is_away=True)
        used = [mark for mark in counts if mark not in NOT_AWAY]
        present = {mark for mark in used if _may_be_present(mark)}
        sure = {mark for mark in used if label_key(mark) in words.AWAY or mark in words.CROSS}
        if len(used) == 1 and not present and not self._guessing.is_coloured:
            sure = set(used)
        doubtful = [mark for mark in used if mark not in sure and self._texts[mark] not in self._told]
        if used == ["1"] and not given and "1" not in self._told:
            self._doubt_ones()
        elif doubtful and not given:
            self._doubt(doubtful, sure, present)
        return self._meanings(sure | given, blank_is_away=False)

    def _doubt_ones(self) -> None:
        """Most people are there on most days, so a sheet that is mostly 1s is likely one of attendance."""
        sheet, spot = self._cells.first_spot({"1"})
        if 2 * self._counts["1"] > self._n_cells or self._is_attendance:
            away = choice("Away", away_mark="1")
            present = choice("Present: 0 or a blank means away", away_mark=BLANK_MARK)
            is_small_leave = words.mentions(sheet.name, words.ABOUT_LEAVE) and self._n_cells < 20
            doubt = sheet.error(*spot, "does 1 mean present or away?")
            self._guessing.doubts.append(
                asking(doubt, present, away, for_a_script=away if is_small_leave else None)
            )

    def _doubt(self, doubtful: list[str], sure: set[str], present: set[str]) -> None:
        likely = [
            mark for mark in doubtful if mark not in present or mark in words.marks("plain_yes") | {"0.5"}
        ]
        readings = dict.fromkeys(tuple(marks) for marks in (likely, doubtful, *zip(doubtful[:6])) if marks)
        choices = [
            choice(f"Away: {listed([*sorted(sure), *marks])}", away_mark=", ".join(marks))
            for marks in readings
        ]
        if sure:
            none = choice(f"Away: {listed(sorted(sure))}", away_mark=", ".join(sorted(sure)))
        else:
            none = choice("They mean present, and a blank means away", away_mark=BLANK_MARK)
        choices.insert(len(choices) if likely else 0, none)
        text = self._texts[doubtful[0]]
        sheet, spot = self._cells.first_spot({text})
        doubt = sheet.error(*spot, f"{shown(text)} could mean present or away. Which marks mean away?")
        ticks = Ticks(tuple(doubtful), "away_mark") if len(doubtful) > 2 else None
        self._guessing.doubts.append(asking(doubt, *choices, ticks=ticks))


def _may_be_present(mark: str) -> bool:
    return mark in words.YES | words.PRESENT or (is_number(mark) and mark != "1") or is_hours(mark)
