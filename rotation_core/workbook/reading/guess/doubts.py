"""A last look at what was made of a rota. One that reads oddly was likely misread, and that is said."""

import re
from collections import Counter
from itertools import islice

from rotation_core.words import listed
from rotation_core.workbook.layout.date_headings import DateHeading
from rotation_core.workbook.layout.extract import Extract, namesakes
from rotation_core.workbook.layout.words import AS_READ, NOTHING, THE_TABLE, Splitter
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.clues import Clue, Verdict, first_that_holds
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.grid.evidence import is_a_person, is_a_task
from rotation_core.workbook.reading.guess.cell_kinds import NAMED, Kind, kind_of
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.names import is_nobody
from rotation_core.workbook.sources.cells import shown, text_of
from rotation_core.workbook.values.dates import months_after
from rotation_core.workbook.values.moments import moment_of

_MANY = 12


def _has_odd_people(diary: Diary) -> bool:
    names = list(diary.people.values())
    odd = [
        one
        for one in names
        if not is_a_person(one)
        and ((moment_of(one) and not one.isalpha()) or is_a_task(one) or kind_of(one) is Kind.HOURS)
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
    return diary.body.has("people") and len(diary.worked) > 4 and n_rare > 3 and 3 * n_rare > len(counts)


def _has_hours_among_duties(diary: Diary) -> bool:
    """As where each person has a row for the post and another for its hours."""
    n_hours = sum(kind_of(turn.duty) is Kind.HOURS for turn in islice(diary.turns, 2000))
    return diary.body.has("people") and 0.3 < n_hours / min(len(diary.turns) or 1, 2000) < 0.7


def _count_passed_over(diary: Diary) -> int:
    """The cells that gave nothing, and were no day off either."""
    count = 0
    for found in diary.extracts:
        splitter = Splitter(found.words, found.table.split, found.table.keep)
        for value, times in found.cells.values.items():
            is_lost = all(item.meaning == NOTHING for item in splitter(value)) and kind_of(value) in NAMED
            count += times * (is_lost and not is_nobody(text_of(value)) and len(text_of(value)) > 3)
        count += len(found.unheaded)
    return count


def _is_mostly_once(names: list[str]) -> bool:
    counts = Counter(names)
    return len(counts) > _MANY and 3 * list(counts.values()).count(1) > 2 * len(counts)


_CLUES: list[Clue[Diary]] = [
    Clue(Verdict.RATHER_KEEP, "some of its people do not look like people", _has_odd_people),
    Clue(Verdict.RATHER_KEEP, "some of its duties do not look like duties", _has_odd_duties),
    Clue(Verdict.RATHER_KEEP, "some of its rows hold duties and others hours", _has_hours_among_duties),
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
        lambda diary: 3 * _count_passed_over(diary) > len(diary.turns) > 0,
    ),
    Clue(
        Verdict.RATHER_KEEP,
        "no duties were found in it",
        lambda diary: diary.kind == "rota" and not diary.turns,
    ),
]


def ask_if_odd(diary: Diary) -> None:
    title = diary.sheet.name
    if not (clue := first_that_holds(_CLUES, diary)):
        return
    found = listed(diary.people.values(), most=4) + (
        f", for {listed(diary.duties.values(), most=4)}" if diary.duties else ""
    )
    go_on = choice("Go on: I will check the people and tasks", **meaning(THE_TABLE, AS_READ))
    doubt = diary.sheet.error(
        *diary.corners[:2], f"this table may be misread, since {clue.reason}. It gave {found}."
    )
    raise asking(doubt, go_on, choice(f"Leave out the sheet {title}", skip=title), for_a_script=go_on)


def doubt_the_cells(found: Extract, headings: list[DateHeading], guessing: Guessing) -> None:
    if found.table.holds == "rota":
        _doubt_a_stray_year(found, headings, guessing)
        _doubt_namesakes(found, guessing)


def _doubt_a_stray_year(found: Extract, headings: list[DateHeading], guessing: Guessing) -> None:
    """One date lies far from those beside it, and another year would put it among them."""
    whens = (
        (heading, found.days.whens.get((heading.body.sheet.name, heading.spots))) for heading in headings
    )
    dated = {when.day: heading for heading, when in whens if when and not when.label and heading.moment.year}
    days = list(dated)
    for at, day in enumerate(days if len(days) > 3 else ()):
        beside = [*days[max(at - 2, 0) : at], *days[at + 1 : at + 3]]
        if min(abs(day - other) for other in beside).days < 300 or (max(beside) - min(beside)).days > 200:
            continue
        meant = min(
            (months_after(day, 12 * (other.year - day.year)) for other in beside),
            key=lambda one: abs(one - beside[0]),
        )
        text = text_of(dated[day].body.value(dated[day].cell))
        if min(abs(meant - other) for other in beside).days < 40 and text not in found.words:
            mend = choice(f"It is {meant}", **meaning(text, meant.isoformat()))
            keep = choice(f"It is {day}, as it stands", **meaning(text, AS_READ))
            doubt = dated[day].body.sheet.error(
                *dated[day].cell, f"{day} is far from the dates beside it. Is its year mistyped?"
            )
            guessing.doubts.append(asking(doubt, mend, keep, for_a_script=mend))


def _doubt_namesakes(found: Extract, guessing: Guessing) -> None:
    """Two lines with one name are one person's two duties, unless they are on the same duty at once."""
    body = found.cells.bodies[0]
    twins = [] if guessing.values["repeats"] or not body.has("people") else list(namesakes(body, found.words))
    if not twins or body.has("tasks"):
        return
    name, (first, second) = text_of(body.value(twins[0][0][0])), (spots[0] for spots in twins[0][:2])
    are_neighbours = all(abs(sum(lines[1][0]) - sum(lines[0][0])) == 1 for lines in twins)
    if are_neighbours and 2 * len(twins) > len(found.people):
        return
    two = choice(f"Two people: {name} and {name} (2)", repeats="apart")
    one = choice("One person", repeats="first")
    doubt = body.sheet.error(
        *second, f"{shown(name)} is also in {body.sheet.address(*first)}. Are they one or two?"
    )
    guessing.doubts.append(asking(doubt, *((one, two) if are_neighbours else (two, one)), for_a_script=one))
