"""People and tasks that stand in a grid, but that something on the sheet sets apart from the plan."""

from collections.abc import Iterator

from rotation_core.words import counted, listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.lines import Sorted
from rotation_core.workbook.reading.grid.sides import Side
from rotation_core.workbook.reading.places import Places, line_words
from rotation_core.workbook.sources.cells import Value, label_key
from rotation_core.workbook.values import vocabulary as words


def ask_about_the_unplanned(side: Side, found: Sorted, facts: dict[int, str], noun: str, use: Places) -> None:
    """`facts` holds the label of each line of the other side that was skipped, such as Status."""
    sheet = side.sheet
    lines = [line for line, name in found.kept.items() if not use.has_line(sheet, side.is_rows, line, name)]
    for how, marked in _set_apart(side, found, facts, noun, lines):
        if not marked:
            continue
        names = [found.kept[line] for line in marked]
        which = listed((f"{line_words(side.is_rows, line)} ({found.kept[line]})" for line in marked), most=6)
        them = listed(names) if len(names) < 4 else counted(len(names), noun)
        keep = choice(f"Plan with {them}", use="; ".join(names))
        leave = choice(f"Plan without {them}", skip="; ".join(names))
        doubt = sheet.error(
            *side.name_spot(marked[0]), f"{which} {'is' if len(marked) == 1 else 'are'} {how}."
        )
        raise asking(doubt, leave, keep, for_a_script=None if how == "struck out" else keep)


def _set_apart(
    side: Side, found: Sorted, facts: dict[int, str], noun: str, lines: list[int]
) -> Iterator[tuple[str, list[int]]]:
    looks = side.sheet.looks
    struck = looks.struck([side.name_spot(line) for line in lines])
    yield "struck out", [line for line in lines if side.name_spot(line) in struck]
    hidden = looks.hidden()[not side.is_rows]
    yield "hidden", [line for line in lines if line in hidden]
    if noun == "task":
        yield "perhaps about the person", [line for line in lines if _is_about_the_person(found.kept[line])]
        return
    below = _under_a_heading_of_leavers(side, found)
    yield (
        "marked as no longer here",
        [
            line
            for line in lines
            if line in below or any(_says_gone(label, side.at(line, at)) for at, label in facts.items())
        ],
    )
    yield "perhaps not a real person", [line for line in lines if _is_a_stand_in(found.kept[line])]


def _is_about_the_person(name: str) -> bool:
    return label_key(name) in words.labels("person_or_task") or (
        name.endswith("?") and words.mentions(name, words.SUMMARY_WORDS | words.ABOUT_WORDS)
    )


def _says_gone(label: str, value: Value) -> bool:
    is_inactive = label_key(label) in words.labels("active") and words.mark_of(value) in words.NO | {"0"}
    return is_inactive or label_key(value) in words.GONE


def _is_a_stand_in(name: str) -> bool:
    return not words.STAND_INS.isdisjoint(words.plain_words(name)[:1]) or name.endswith("?")


def _under_a_heading_of_leavers(side: Side, found: Sorted) -> set[int]:
    below, is_under = set(), False
    for line, name in side.names.items():
        if label_key(name) in words.GONE or line in found.headings:
            is_under = label_key(name) in words.GONE
        if is_under:
            below.add(line)
    return below
