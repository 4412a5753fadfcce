"""People and tasks that stand in a grid, but that something on the sheet sets apart from the plan."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, takewhile

from rotation_core.words import counted, listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.entries import SAMPLE, is_known_entry
from rotation_core.workbook.reading.grid.evidence import is_a_person
from rotation_core.workbook.reading.grid.lines import Sorted
from rotation_core.workbook.reading.grid.sides import Side
from rotation_core.workbook.reading.places import Places, line_words
from rotation_core.workbook.sources.cells import Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date
from rotation_core.workbook.values.numbers import is_number

_MARK, _NO = "a mark", words.NO | {"0"}


@dataclass
class Unplanned:
    """`across` is what was found on the other side. `facts` holds the labels of its skipped lines."""

    side: Side
    noun: str
    found: Sorted
    across: Sorted
    facts: dict[int, str]
    may_be_costs: bool

    def ask(self, use: Places) -> None:
        side, kept = self.side, self.found.kept
        lines = [
            line for line, name in kept.items() if not use.has_line(side.sheet, side.is_rows, line, name)
        ]
        for how, marked in self._set_apart(lines):
            if not marked:
                continue
            names = [kept[line] for line in marked]
            which = listed((f"{line_words(side.is_rows, line)} ({kept[line]})" for line in marked), most=6)
            them = listed(names) if len(names) < 4 else counted(len(names), self.noun)
            keep = choice(f"Plan with {them}", use="; ".join(names))
            leave = choice(f"Plan without {them}", skip="; ".join(names))
            fault = f"{which} {'is' if len(marked) == 1 else 'are'} {how}."
            doubt = side.sheet.error(*side.name_spot(marked[0]), fault)
            raise asking(doubt, leave, keep, for_a_script=None if how == "struck out" else keep)

    def _set_apart(self, lines: list[int]) -> Iterator[tuple[str, list[int]]]:
        side, looks = self.side, self.side.sheet.looks
        struck = looks.struck([side.name_spot(line) for line in lines])
        yield "struck out", [line for line in lines if side.name_spot(line) in struck]
        hidden = looks.hidden()[not side.is_rows]
        yield "hidden", [line for line in lines if line in hidden]
        if self.noun == "worker":
            gone = self._under_a_heading_of_leavers()
            yield "marked as no longer here", [line for line in lines if line in gone or self._is_gone(line)]
        odd = self._unlike_the_rest()
        doubtful = [line for line in lines if line in odd or self._has_a_doubtful_name(line)]
        yield f"perhaps no {self.noun}", doubtful if len(doubtful) < len(self.found.kept) else []

    def _values(self, line: int) -> list[Value]:
        cells = (self.side.at(line, at) for at in islice(self.across.kept, SAMPLE))
        return [cell for cell in cells if cell is not None]

    def _has_a_doubtful_name(self, line: int) -> bool:
        name = self.found.kept[line]
        if label_key(name) in words.labels("margins"):
            return True
        if _is_numbered(name) and not self._values(line):
            return not _is_numbered(next(iter(self.found.kept.values())))
        if self.noun == "worker":
            return not words.STAND_INS.isdisjoint(words.plain_words(name)[:1]) or name.endswith("?")
        return not self.may_be_costs and _is_about_the_person(name)

    def _is_gone(self, line: int) -> bool:
        facts = ((label_key(label), self.side.at(line, at)) for at, label in self.facts.items())
        return any(
            label_key(value) in words.GONE or (key in words.labels("active") and words.mark_of(value) in _NO)
            for key, value in facts
        )

    def _under_a_heading_of_leavers(self) -> set[int]:
        below, is_under = set(), False
        for line, name in self.side.names.items():
            if line in self.found.headings or (label_key(name) in words.GONE and not self._values(line)):
                is_under = label_key(name) in words.GONE
            if is_under:
                below.add(line)
        return below

    def _unlike_the_rest(self) -> set[int]:
        """Lines at either end that hold another kind of thing, as Hours does beside ticks."""
        if self.may_be_costs or not 3 < len(self.found.kept) <= SAMPLE:
            return set()
        kinds = {line: [_kind_of(value) for value in self._values(line)] for line in self.found.kept}
        users = Counter(kind for found in kinds.values() for kind in set(found))

        def is_odd(line: int) -> bool:
            strange = [kind for kind in kinds[line] if kind != _MARK and 3 * users[kind] <= len(kinds) - 1]
            is_full = 2 * len(strange) > len(self.across.kept) > 2
            return is_full and not is_a_person(self.found.kept[line])

        return {*takewhile(is_odd, kinds), *takewhile(is_odd, reversed(kinds))}


def _kind_of(value: Value) -> str:
    if words.mark_of(value) in ("0", "1"):
        return _MARK
    if is_number(value) or looks_like_a_date(value):
        return "a number" if is_number(value) else "a date"
    return _MARK if is_known_entry(text_of(value)) else words.mark_of(value)


def _is_numbered(name: str) -> bool:
    """Such as the "Employee 9" and "Skill 6" that a template leaves."""
    *noun, number = words.plain_words(name) or ("",)
    return number.isdecimal() and "".join(noun) in words.WORKER | words.SKILL | {"task"}


def _is_about_the_person(name: str) -> bool:
    found = words.plain_words(name)
    return (
        label_key(name) in words.labels("person_or_task")
        or (len(found) > 1 and (found[0] in ("is", "has") or found[-1] in ("date", "hours")))
        or (len(found) > 1 and found[0] in words.ABOUT_WORDS)
        or " ".join(found) in words.ABOUT_WORDS
        or (name.endswith("?") and words.mentions(name, words.SUMMARY_WORDS))
    )
