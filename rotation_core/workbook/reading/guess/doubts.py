"""A last look at what was made of a rota. One that reads oddly was likely misread, and that is said."""

import re
from collections import Counter

from rotation_core.words import listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.clues import Clue, Verdict, first_that_holds
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.grid.evidence import is_a_person, is_a_task
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.values.moments import moment_of

_MANY = 12


def _has_odd_people(diary: Diary) -> bool:
    names = list(diary.people.values())
    odd = [
        one
        for one in names
        if not is_a_person(one) and (moment_of(one) or is_a_task(one) or kind_of(one) is Kind.HOURS)
    ]
    return 5 * len(odd) > len(names) or len(names) < 2


def _has_odd_duties(diary: Diary) -> bool:
    names = list(diary.duties.values())
    odd = [
        one
        for one in names
        if is_a_person(one) or (moment_of(one) and kind_of(one) is not Kind.HOURS and len(one) < 12)
    ]
    return 2 * len(odd) > len(names) > 1


def _has_remarks_in_names(diary: Diary) -> bool:
    """Such as a rare "Ana-compoff" beside a frequent "Ana"."""
    counts = Counter(one.person for one in diary.turns)
    starts = ((name, re.split(r"[-–:_]", name)[0].strip()) for name in counts)
    return any(start != name and counts[start] > 2 * counts[name] for name, start in starts)


def _has_rare_duties(diary: Diary) -> bool:
    """In the cells of a rota by person, these are mostly remarks."""
    counts = Counter(one.duty for one in diary.turns)
    n_rare = sum(20 * count < len(diary.worked) or count == 1 for count in counts.values())
    return diary.layout.by_person and len(diary.worked) > 4 and n_rare > 3 and 3 * n_rare > len(counts)


def _is_mostly_once(names: list[str]) -> bool:
    counts = Counter(names)
    return len(counts) > _MANY and 3 * list(counts.values()).count(1) > 2 * len(counts)


_CLUES: list[Clue[Diary]] = [
    Clue(Verdict.RATHER_KEEP, "some of its people do not look like people", _has_odd_people),
    Clue(Verdict.RATHER_KEEP, "some of its duties do not look like duties", _has_odd_duties),
    Clue(Verdict.RATHER_KEEP, "some of its names seem to hold remarks", _has_remarks_in_names),
    Clue(Verdict.RATHER_KEEP, "many of its duties are rare, and may be remarks", _has_rare_duties),
    Clue(
        Verdict.RATHER_KEEP,
        "most of its duties stand only once",
        lambda diary: len(diary.worked) > 1 and _is_mostly_once([one.duty for one in diary.turns]),
    ),
    Clue(
        Verdict.RATHER_KEEP,
        "most of its names stand only once",
        lambda diary: len(diary.worked) > _MANY and _is_mostly_once([one.person for one in diary.turns]),
    ),
    Clue(
        Verdict.RATHER_KEEP,
        "many of its cells were not understood",
        lambda diary: 3 * diary.n_passed_over > len(diary.turns) > 0,
    ),
    Clue(
        Verdict.RATHER_KEEP,
        "no duties were found in it",
        lambda diary: diary.kind == "rota" and not diary.turns,
    ),
]


def ask_if_odd(diary: Diary, use: Places) -> None:
    title = diary.sheet.name
    if use.has("the table as read") or not (clue := first_that_holds(_CLUES, diary)):
        return
    found = listed(diary.people.values(), most=4) + (
        f", for {listed(diary.duties.values(), most=4)}" if diary.duties else ""
    )
    go_on = choice("Go on: I will check the people and tasks", use="the table as read")
    doubt = diary.sheet.error(
        *diary.corners[:2], f"this table may be misread, since {clue.reason}. It gave {found}."
    )
    raise asking(doubt, go_on, choice(f"Leave out the sheet {title}", skip=title), for_a_script=go_on)
