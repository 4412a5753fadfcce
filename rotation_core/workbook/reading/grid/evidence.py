"""Weighs what names and titles suggest: which side holds people, and what a table's numbers are."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rotation_core.workbook.sources.cells import Value, label_key
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date, month_in, weekday_of
from rotation_core.workbook.values.names import name_key

_SAMPLE = 60
_WITH_INITIAL = re.compile(r"([A-Z]\. ?)+[^\W\d]{3,}|[^\W\d]{3,},? [A-Z]\.|[^\W\d]{2,}, [^\W\d]{2,}")


def is_a_person(name: str) -> bool:
    found = words.plain_words(name)
    is_numbered = (
        len(found) == 2
        and found[0] in words.WORKER | {"w", "op"}
        and (found[1].isdecimal() or len(found[1]) == 1)
    )
    return (
        is_numbered
        or (0 < len(found) < 6 and not words.FIRST_NAMES.isdisjoint(found))
        or bool(_WITH_INITIAL.fullmatch(name))
    )


def is_a_task(name: str) -> bool:
    found = words.plain_words(name)
    stems = {re.sub("(t?ing|er|s)$", "", word) for word in found} | {
        word.removesuffix("ing") for word in found
    }
    is_known = words.mentions(name, words.TASK_WORDS) or not words.TASK_WORDS.isdisjoint(stems)
    is_activity = any(
        len(word) > 6 and word.endswith(("ing", "tion", "ment", "ung", "cion", "cao")) for word in found
    )
    return (is_known or is_activity or len(found) > 4) and not is_a_person(name)


def is_a_day(name: str) -> bool:
    found = words.plain_words(name)
    is_named = (
        bool(found)
        and len(name) > 2
        and (weekday_of(found[0]) is not None and all(map(str.isdecimal, found[1:2])))
    )
    return (
        is_named
        or looks_like_a_date(name)
        or (len(found) == 2 and found[0] in ("day", "week", "month") and found[1].isdecimal())
        or found[:2] in (("week", "of"), ("month", "from"))
        or (len(found) == 2 and (month_in(name) or (None,))[0] is not None)
    )


def share_of_people(names: Sequence[str]) -> float:
    return _share(map(is_a_person, names[:_SAMPLE]))


def share_of_days(names: Sequence[str]) -> float:
    return _share(is_a_day(name) or month_in(name) is not None for name in names[:_SAMPLE])


def _share(facts: Iterable[bool]) -> float:
    found = list(facts)
    return sum(found) / max(len(found), 1)


@dataclass(frozen=True)
class Likeness:
    """For one side of a table: the shares of its names that look like people, and like anything else."""

    people: float
    things: float

    @classmethod
    def of(cls, names: Sequence[str], named_elsewhere: set[str]) -> "Likeness":
        """`named_elsewhere` holds those whom other sheets list as workers."""
        names = [name for name in names if name][:_SAMPLE]
        is_listed = any(name_key(name) in named_elsewhere for name in names)
        things = max(_share(map(is_a_task, names)), share_of_days(names))
        # A list of first names knows only some, so a few are enough.
        return cls(max(min(1.5 * share_of_people(names), 1), is_listed), things)

    @property
    def net(self) -> float:
        return self.people - 0.7 * self.things


def table_kind(clues: Sequence[Value]) -> str | None:
    """costs, scores or skills, if the clues speak of one. The first that speaks of only one decides."""
    for clue in clues:
        is_skills = words.mentions(clue, words.ABOUT_SKILLS) or re.search(
            "skill|qualifi|[ck]ompeten", label_key(clue)
        )
        if words.mentions(clue, words.ABOUT_COSTS):
            if not is_skills:
                return "costs"
        elif is_skills:
            return "skills"
        elif words.mentions(clue, words.ABOUT_SCORES):
            return "scores"
    return None
