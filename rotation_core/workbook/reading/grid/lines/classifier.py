"""Decides what each line of a grid is. Whatever is left out has a reason, and a doubt is asked about."""

from collections.abc import Callable
from dataclasses import dataclass

from rotation_core.words import counted, listed
from rotation_core.workbook.questions import QuestionError, asking, choice
from rotation_core.workbook.reading.clues import Clue, Verdict, first_that_holds
from rotation_core.workbook.reading.grid.lines import clues
from rotation_core.workbook.reading.grid.lines.facts import Line, Lines
from rotation_core.workbook.reading.places import Places, place_of
from rotation_core.workbook.sources.cells import column_letters, line_words, shown

_MOST_NAMELESS = 200


@dataclass
class LineClassifier:
    lines: Lines
    skip: Places
    use: Places
    notes: list[str]

    def classify(self, is_extra: Callable[[str], bool]) -> None:
        lines = self.lines
        for line in map(lines.__getitem__, lines.side.names):
            if self.skip.has(line.name):
                lines.skipped[line.at] = "as Skip says"
            elif self._is_used(line):
                lines.kept[line.at] = line.name or line_words(line.is_row, line.at).capitalize()
            elif is_extra(line.name) and not line.repeats_labels:
                lines.extras[line.at] = line.name
            elif self._stays(line, clues.OF_EACH_LINE) and line.name:
                lines.kept[line.at] = line.name
        empty = [line for line in self._open() if not line.has_entries and line.at < lines.last_filled]
        verdicts = [(line, first_that_holds(clues.OF_EMPTY_LINES, line)) for line in empty if lines.filled]
        for line, clue in verdicts:
            self._decide(line, clue)
        for order in (list(lines.kept)[::-1], list(lines.kept)):
            for line in (lines[at] for at in order if at in lines.kept and len(lines.kept) > 1):
                if line.values and (self._is_used(line) or self._stays(line, clues.FROM_EACH_END)):
                    break
        self._ask_about_the_nameless()
        for line in self._open():
            self._stays(line, clues.OF_STRAYS)

    def ask_about_those_set_apart(self, by: list[Clue[Line]]) -> None:
        side, kept, noun, lines = self.lines.side, self.lines.kept, self.lines.noun, self._open()
        for clue in by:
            marked = [line for line in lines if clue.holds(line)]
            if not marked or (clue is clues.DOUBTFUL and len(marked) == len(kept)):
                continue
            names = [line.name for line in marked]
            which = listed((f"{line_words(line.is_row, line.at)} ({line.name})" for line in marked), most=6)
            them = listed(names) if len(names) < 4 else counted(len(names), noun)
            keep = choice(f"Plan with {them}", use="; ".join(names))
            leave = choice(f"Plan without {them}", skip="; ".join(names))
            fault = f"{which} {'is' if len(marked) == 1 else 'are'} {clue.reason.format(noun)}."
            doubt = side.sheet.error(*side.name_spot(marked[0].at), fault)
            raise asking(doubt, leave, keep, for_a_script=None if clue is clues.STRUCK_OUT else keep)

    def _is_used(self, line: Line) -> bool:
        return self.use.has_line(self.lines.side.sheet, line.is_row, line.at, line.name)

    def _open(self) -> list[Line]:
        """Those kept so far, that no answer has settled."""
        return [line for at in self.lines.kept if not self._is_used(line := self.lines[at])]

    def _stays(self, line: Line, table: list[Clue[Line]]) -> bool:
        self._decide(line, first_that_holds(table, line))
        return line.at not in self.lines.skipped

    def _decide(self, line: Line, clue: Clue[Line] | None) -> None:
        lines = self.lines
        if clue is None:
            return
        if clue.verdict in (Verdict.RATHER_KEEP, Verdict.RATHER_LEAVE):
            raise self._doubt(line, clue)
        if clue.verdict is not Verdict.KEEP:
            lines.kept.pop(line.at, None)
            lines.skipped[line.at] = clue.reason
            lines.is_past_a_total |= clue is clues.TOTAL
            if clue.verdict is Verdict.HEADING:
                lines.headings[line.at] = line.name
        elif clue in clues.FROM_EACH_END:
            self.notes.append(
                f"{lines.side.sheet.name}: {shown(line.name)} was read as a {lines.noun}, "
                f"though it {clue.reason}. If it is a total, add it to Skip."
            )

    def _doubt(self, line: Line, clue: Clue[Line]) -> QuestionError:
        side, name, noun = self.lines.side, line.name, self.lines.noun
        place = place_of(side.sheet, line_words(line.is_row, line.at)) if ";" in name else name
        leave = choice(f"Leave out {shown(name)}", skip=place)
        keep = choice(f"{shown(name)} is a {noun}", use=place)
        subject = f"the column {shown(name)}" if clue is clues.OF_STRAYS[0] else shown(name)
        choices = (keep, leave) if clue.verdict is Verdict.RATHER_KEEP else (leave, keep)
        is_a_cost = self.lines.may_be_costs and clue in clues.FROM_EACH_END
        return asking(
            side.sheet.error(*side.name_spot(line.at), f"{subject} {clue.reason.format(noun)}."),
            *choices,
            for_a_script=choices[0] if clue in clues.OF_EACH_LINE else keep if is_a_cost else None,
        )

    def _ask_about_the_nameless(self) -> None:
        lines, side, kept = self.lines, self.lines.side, self.lines.kept
        nameless = [
            at
            for at, name in side.names.items()
            if not name and at not in kept and at not in lines.skipped and lines[at].has_entries
        ]
        if not nameless or not (kept or len(nameless) == len(side.names)):
            return
        first, word = nameless[0], "row" if side.is_rows else "column"
        fault = "this row has entries but no name."
        if not side.is_rows:
            row = next(at for at in lines.across if side.at(first, at) is not None)
            fault = f"row {row + 1} has an entry in this column, but the column has no name."
            if side.sheet.delimiter and first > max(kept, default=0):
                fault += f' If a number or name holds a "{side.sheet.delimiter}", put it in quotation marks.'
        places = "; ".join(
            place_of(side.sheet, line_words(side.is_rows, at)) for at in nameless[:_MOST_NAMELESS]
        )
        which = f"the {len(nameless)} {word}s without a name" if len(nameless) > 1 else f"the {word}"
        choices = [choice(f"Leave out {which}", skip=places), choice(f"Plan {which} too", use=places)]
        if not side.is_rows and first < min(kept, default=0):
            choices.append(
                choice(f"Column {column_letters(first)} holds the names", names_in=column_letters(first))
            )
        raise asking(side.sheet.error(*side.name_spot(first), fault), *choices, is_slip=True)
