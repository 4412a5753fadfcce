"""Guesses how cells of names are split, and which of their items are nobody."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from rotation_core.words import listed
from rotation_core.workbook.layout.extract import Cells
from rotation_core.workbook.layout.words import (
    BETWEEN_NAMES,
    DITTO,
    NOTHING,
    NUMBERS,
    PART_OF_A_NAME,
    PERSON,
    TASK,
    TIMES,
    Splitter,
    Words,
    same_as,
)
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.grid.evidence import is_a_person, is_a_task, share_of_people
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of, parts_of, without_hours
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.sources.cells import Value, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import ANY_HOURS, is_hours
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import is_number

MOST_WORDS_IN_A_NAME = 4
# These are kept even where no cell has them yet, since the next that is typed may.
_USUAL_MARKS = (",", ";", "&", "+", "/", "\n")
_NAMED_DUTY = re.compile(r"(.+?)(?: ?(:) ?|( [-–] ))(.+)")
# Chinese names have no spaces within them, and often only spaces between them.
_SPACED_NAMES = re.compile(r"[\u4e00-\u9fff]{2}\s+[\u4e00-\u9fff]{2}")


def is_nobody(part: str) -> bool:
    is_a_mark = kind_of(part) in (Kind.NO, Kind.OFF, Kind.LEAVE, Kind.MAYBE, Kind.DITTO) and not is_a_person(
        part
    )
    first, _, rest = part.partition(" ")
    # "No service" is nobody, but No Min-ho is somebody.
    is_like_a_name = rest[:1].isupper() and not rest.isupper() and not is_a_task(rest)
    says_none = words.mark_of(first) in words.marks("without") and bool(rest) and not is_like_a_name
    return is_a_mark or says_none or label_key(part) in words.labels("nobody")


def marks_between_names(
    cells: Cells, told: Words, guessing: Guessing
) -> tuple[tuple[str, ...], dict[str, str]]:
    """Also the words for the duties in cells such as "Door: Ana"."""
    texts = [value for value in cells.values if isinstance(value, str)]
    everything = "\n".join(texts).casefold()
    marks = [
        mark for mark in _USUAL_MARKS if mark != "," or not _has_surnames_first(cells, texts, told, guessing)
    ]
    marks += [mark for mark in "|、，" if mark in everything]
    marks += [word for word in sorted(words.marks("and")) if f" {word} " in everything]
    marks += [" "] if any(map(_SPACED_NAMES.search, texts)) else []
    parts = [part for text in texts for part in parts_of(text)]
    matches = list(filter(None, map(_NAMED_DUTY.fullmatch, parts)))
    if 2 * len(matches) <= len(parts):
        return tuple(marks), {}
    sides = [sorted({match[group] for match in matches}) for group in (1, 4)]
    duties = min(
        sides, key=lambda side: (share_of_people(side) - sum(map(is_a_task, side)) / len(side), len(side))
    )
    marks += dict.fromkeys(match[2] or match[3] for match in matches)
    return tuple(marks), dict.fromkeys(duties, TASK)


def _has_surnames_first(cells: Cells, texts: list[str], told: Words, guessing: Guessing) -> bool:
    """As in "Morgan, Odile": nearly every item has one comma, and its halves always go together."""
    if told.says(",", PART_OF_A_NAME) or told.says(",", BETWEEN_NAMES):
        return told.says(",", PART_OF_A_NAME)
    items = (without_hours(item) for text in texts for item in re.split(r"[;\n/&]", text))
    halves = [list(map(str.strip, item.split(","))) for item in items if item and not is_nobody(item)]
    pairs = {(found[0], found[1]) for found in halves if len(found) == 2}
    firsts, seconds = {first for first, _ in pairs}, {second for _, second in pairs}
    are_all_pairs = sum(len(found) == 2 for found in halves) > 0.9 * len(halves)
    if not are_all_pairs or firsts & seconds or len(pairs) > 1.2 * max(len(firsts), len(seconds)):
        return False
    if share_of_people(sorted(firsts)) <= share_of_people(sorted(seconds)) / 2:
        return True
    example = ", ".join(min(pairs))
    two = choice("Two people", **meaning(",", BETWEEN_NAMES))
    one = choice("One person, with the surname first", **meaning(",", PART_OF_A_NAME))
    sheet, spot = cells.first_spot({text_of(text) for text in texts if example in text})
    doubt = sheet.error(*spot, f"is {shown(example)} one person or two?")
    guessing.doubts.append(asking(doubt, two, one, for_a_script=two))
    return False


def sure_meanings_of_names(
    values: Iterable[Value], split: tuple[str, ...], keep: str, told: Words
) -> dict[str, str]:
    values = list(values)
    found = {
        text: NOTHING for value in values if "/" in (text := text_of(value)) and kind_of(value) is Kind.NO
    }
    if any(is_hours(value) or ANY_HOURS.search(text_of(value)) for value in values):
        found[TIMES] = NOTHING
    splitter = Splitter(Words(found, told.as_told), split, keep)
    texts = dict.fromkeys(
        item.text
        for value in values
        for item in splitter(value)
        if not item.is_a_figure or is_number(item.text)
    )
    n_numbers = sum(map(is_number, texts))
    if (
        n_numbers
        and any(not is_number(text) and not is_nobody(text) for text in texts)
        and not _are_staff_numbers(texts)
    ):
        found[NUMBERS] = NOTHING
    for text in texts:
        bare = text.strip(" *?!-–:,.@") if text[-1] != "." else text.strip(" *?!-–:,@")
        if kind_of(text) is Kind.DITTO:
            found[text] = DITTO
        elif (
            is_nobody(text)
            or is_nobody(bare)
            or text.endswith(":")
            or len(text.split()) > MOST_WORDS_IN_A_NAME + 1
        ):
            found[text] = NOTHING
        elif bare != text:
            found[text] = same_as(bare)
    return found


def _are_staff_numbers(texts: Iterable[str]) -> bool:
    kinds = Counter(text.isdecimal() for text in texts)
    return kinds[True] > 2 * kinds[False]


def likely_meanings_of_names(
    cells: Cells, splitter: Splitter, told: Words, guessing: Guessing
) -> dict[str, str]:
    crews = [[item.name for item in splitter(value) if item.is_a_name] for value in cells.values]
    names = dict.fromkeys(name for crew in crews for name in crew)
    found = _shared_surnames(crews, list(names))
    capitalised = {name_key(name) for name in names if not name.islower()}
    odd = [
        name for name in names if name.islower() and name_key(name) not in capitalised and name not in told
    ]
    odd = [name for name in odd if not is_a_person(name)]
    if odd and 6 * len(odd) <= len(names):
        them = listed(map(shown, odd), most=4)
        nobody = choice(f"No: leave out {them}", **meaning(odd, NOTHING))
        somebody = choice("Yes: plan with them", **meaning(odd, PERSON))
        sheet, spot = cells.first_spot(set(odd))
        doubt = sheet.error(
            *spot, f"the other names have capitals. {'Is' if len(odd) == 1 else 'Are'} {them} somebody?"
        )
        guessing.doubts.append(asking(doubt, nobody, somebody, for_a_script=somebody))
    return found


def _shared_surnames(crews: list[list[str]], names: list[str]) -> dict[str, str]:
    """In "John & Mary Smith", John is John Smith."""
    if sum(" " in name for name in names) <= 0.6 * len(names):
        return {}
    whole: dict[str, set[str]] = defaultdict(set)
    for crew in crews:
        if len(crew) == 2 and " " not in crew[0] and " " in crew[1] and "." not in crew[1]:
            whole[crew[0]].add(f"{crew[0]} {crew[1].rpartition(' ')[2]}")
    # One who also stands alone, or second, has no other name.
    alone = {name for crew in crews for name in crew[len(crew) == 2 :]}
    return {
        first: same_as(*found) for first, found in whole.items() if len(found) == 1 and first not in alone
    }
