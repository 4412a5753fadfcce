"""Guesses what the cells mean where people stand against days: duties, days off, leave, and answers to a
poll.
"""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import combinations, pairwise

from rotation_core.words import counted, listed
from rotation_core.workbook.layout.extract import Cells
from rotation_core.workbook.layout.table import ONE_DUTY
from rotation_core.workbook.layout.words import (
    AWAY,
    DITTO,
    NOTHING,
    NUMBERS,
    SLOT,
    TASK,
    TIMES,
    Words,
    same_as,
)
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.guess.cell_kinds import NAMED, NOT_WORKED, Kind, kind_of, without_hours
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.settings import list_of
from rotation_core.workbook.sources.cells import Sheet, Value, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import ANY_HOURS, is_hours, moment_of
from rotation_core.workbook.values.names import name_key, split

ONE_SHIFT = "Shift"
# More different hours than this are people's own, and no set of shifts.
MOST_SHIFTS = 8
_TITLES = {
    "availability": words.phrases("about_coming"),
    "attendance": words.phrases("about_attendance"),
    "rota": words.phrases("about_turns"),
    "leave": words.OF_LEAVE,
}
_KEY_LINE = re.compile(
    r"(?:^|[\s,;|(])(\w{1,3}) ?(?:[=:]| [-–] ) ?([^\W\d][^,;|=:]*?)(?=$|[,;|)]| +\w{1,3} ?[=:])"
)
# Letters that often stand for a day off or leave, unless the shift that goes with them is there too.
_MAY_BE_OFF = dict.fromkeys("oxrukvhw", "") | {"f": "s", "l": "e"}
_MEANINGS = {Kind.NO: NOTHING, Kind.OFF: NOTHING, Kind.MAYBE: NOTHING, Kind.LEAVE: AWAY, Kind.DITTO: DITTO}


def says_cannot(title: Value) -> bool:
    """As a title, and not within a sentence such as "If you can't make it, swap"."""
    return words.mentions(title, words.CANNOT) and len(text_of(title).split()) < 6


def titled_as(titles: Iterable[Value]) -> str | None:
    """What the first title that speaks of it says of a dated table."""
    for title in titles:
        if says_cannot(title):
            return "leave"
        if kind := next((kind for kind, known in _TITLES.items() if words.mentions(title, known)), None):
            return kind
    return None


def legend_of(sheet: Sheet, marks: set[str]) -> dict[str, str]:
    """What the sheet says its codes mean: "U = Urlaub", or a code with its meaning in the next cell."""
    meanings: dict[str, str] = {}
    for cells in sheet.rows.values():
        different = {
            cell for cell in set(cells) if isinstance(cell, str) and words.mark_of(cell) not in marks
        }
        if not any(len(text) > 3 for text in different):
            continue
        pairs = [pair for text in different for pair in _KEY_LINE.findall(text_of(text)[:500])]
        filled = [cell for cell in cells if cell is not None]
        pairs += [
            (code, after) for code, after in pairwise(filled) if after in different and len(str(after)) > 3
        ]
        for code, said in pairs:
            if words.mark_of(code) in marks and len(text_of(code)) < 4:
                meanings.setdefault(words.mark_of(code), text_of(said))
    return meanings


def marks_between_duties(values: Iterable[Value]) -> tuple[str, ...]:
    """Those that mostly part duties which also stand alone, or in other company."""
    texts = [value for value in values if isinstance(value, str)]
    alone = {name_key(without_hours(text)) for text in texts}
    found = []
    for mark in (",", ";", "&", "+", "|", "/", "\n"):
        cut = [[name_key(without_hours(part)) for part in text.split(mark)] for text in texts if mark in text]
        cut = [parts for parts in ([*filter(None, parts)] for parts in cut) if len(parts) > 1]
        n_cells_with = Counter(part for parts in cut for part in set(parts))
        known = alone | {part for part, count in n_cells_with.items() if count > 1 and mark != "/"}
        n_known = sum(known.issuperset(parts[:1] if mark == "\n" else parts) for parts in cut)
        found += [mark] if 2 * n_known > len(cut) else []
    return tuple(found)


def are_only_marks(values: Iterable[Value]) -> bool:
    """Ticks, or numbers such as the hours worked. A few small numbers are more likely codes for shifts."""
    kinds = {text_of(value): kind_of(value) for value in values}
    numbers = {text for text, kind in kinds.items() if kind is Kind.NUMBER}
    return not {*NAMED, Kind.HOURS} & set(kinds.values()) and not (numbers and numbers <= set("2345"))


def sure_meanings_of_duties(texts: Iterable[str]) -> dict[str, str]:
    return {
        text: _MEANINGS[kind_of(text)]
        for text in texts
        if kind_of(text) in _MEANINGS and label_key(text) not in words.labels("away_or_task")
    }


def likely_meanings_of_figures(values: Iterable[Value]) -> dict[str, str]:
    """Of times and numbers. Beside a named duty they count for nothing, whatever they mean."""
    kinds = {text_of(value): kind_of(value) for value in values}
    hours = {words.mark_of(text) for text, kind in kinds.items() if kind is Kind.HOURS}
    numbers = {text for text, kind in kinds.items() if kind is Kind.NUMBER}
    found = {}
    if hours or any(map(ANY_HOURS.search, kinds)):
        are_shifts = len(hours) <= MOST_SHIFTS and all(re.search(r"\d.*[-–to].*\d", text) for text in hours)
        found[TIMES] = TASK if are_shifts else same_as(ONE_SHIFT)
    if numbers and not numbers <= set("2345") and not are_only_marks(kinds):
        found[NUMBERS] = NOTHING if hours else same_as(ONE_DUTY)
    return found


def likely_meanings_of_duties(
    cells: Cells, texts: Counter[str], told: Words, guessing: Guessing
) -> dict[str, str]:
    """`texts` counts each item."""
    legend = legend_of(cells.bodies[0].sheet, set(map(words.mark_of, texts)))
    found = {}
    for text in texts:
        said = kind_of(legend.get(words.mark_of(text), ""))
        if said in (Kind.LEAVE, Kind.OFF) or kind_of(text) is Kind.LEAVE:
            found[text] = NOTHING if said is Kind.OFF else AWAY
        elif kind_of(text) in NAMED and (bare := text.strip(" *?!-–:,@")) not in (text, ""):
            found[text] = same_as(bare)
    open_to_doubt = [
        text for text in _may_be_off(texts) if words.mark_of(text) not in legend and text not in told
    ]
    if open_to_doubt:
        _doubt_days_off(cells, open_to_doubt, guessing)
    return found | dict.fromkeys(open_to_doubt, NOTHING)


def _may_be_off(texts: Counter[str]) -> list[str]:
    """Some letters may stand for a day off, and so may the odd word among hours."""
    marks = {words.mark_of(text): text for text in texts}
    kinds: Counter[Kind] = Counter()
    for text, count in texts.items():
        kinds[kind_of(text)] += count
    n_named = kinds[Kind.WORDS] + kinds[Kind.CODE]
    found = []
    for mark, text in marks.items():
        if mark in _MAY_BE_OFF and (n_named or kinds[Kind.HOURS]) and len(marks) > 1:
            found += [text] if _MAY_BE_OFF[mark] not in marks else []
        elif kinds[Kind.HOURS] > 5 * n_named and kind_of(text) in NAMED and not any(map(str.isdigit, text)):
            found.append(text)
    return found


def _doubt_days_off(cells: Cells, texts: list[str], guessing: Guessing) -> None:
    them = listed(map(shown, texts))
    choices = [
        choice(f"No duty: leave out {them}", skip=list_of(texts)),
        choice(f"{counted(len(texts), 'duty', 'duties').capitalize()} to be planned", use=list_of(texts)),
    ]
    for text in texts if len(texts) > 1 else ():
        others = list_of(other for other in texts if other != text)
        choices.append(choice(f"Only {shown(text)} is a duty", use=list_of([text]), skip=others))
    sheet, spot = cells.first_spot(set(texts))
    doubt = sheet.error(*spot, f"may {them} mean a day off or leave, and no duty?")
    guessing.doubts.append(asking(doubt, *choices, for_a_script=choices[0]))


def letters_of_slots(values: Iterable[Value]) -> list[str]:
    """E and L, where the cells hold E, L and EL."""
    marks = {text_of(value) for value in values if kind_of(value) not in NOT_WORKED}
    letters = {mark for mark in marks if len(mark) == 1 and mark.isalpha()}
    longest = max(sorted(marks), key=len, default="")
    joined = {"".join(some) for size in (2, 3) for some in combinations(longest[:3], size)}
    return list(longest) if set(longest) == letters and len(longest) > 1 and marks - letters <= joined else []


def meanings_in_a_poll(values: Iterable[Value]) -> dict[str, str]:
    """Whatever does not say no says yes. Parts of the day are slots."""
    values = list(values)
    found = {text_of(value): NOTHING for value in values if _says_no(value)}
    parts = dict.fromkeys(part for value in values for part in split(value) if _is_a_part_of_a_day(part))
    return found | dict.fromkeys(letters_of_slots(values) or (parts if 1 < len(parts) <= 6 else ()), SLOT)


def _says_no(value: Value) -> bool:
    opens_with_no = not words.phrases("refusals").isdisjoint(words.plain_words(value)[:1])
    return kind_of(value) in NOT_WORKED or words.mark_of(value) == "n" or opens_with_no


def _is_a_part_of_a_day(text: str) -> bool:
    moment = moment_of(text)
    return (
        is_hours(text) or label_key(text) in words.labels("parts_of_day") or bool(moment and not moment.grain)
    )
