"""What Setup holds, apart from how it is shown: on a sheet, or at a terminal."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rotation_core.words import counted, people
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.questions import Choice, Question
from rotation_core.workbook.settings import SETTINGS
from rotation_core.workbook.sources.cells import Value, text_of

ROTATION, CAN_DO, EVERYONE = "Rotation", "People can do", "Use everyone"
HEAVY, LEARNERS = "Heavy loads", "Learners"
TURNS, ON_TOP, MOST_AT_ONCE, FEW_VISITS = "Turns", "On top", "Most at once", "Few visits"
CHOICES = (ROTATION, HEAVY, CAN_DO, TURNS, ON_TOP, MOST_AT_ONCE, FEW_VISITS, LEARNERS, EVERYONE)
# The choices that are a setting as it stands, by its key.
PLAIN_CHOICES = {one.key: one.label for one in SETTINGS.values() if one.label in CHOICES}
AS_SET, NO_LIMIT = "As on Settings", "No limit"
LIMITS_OF_A_ROTATION = ("max_consecutive", "days_of_rotation")
# Each choice, with its B_m and DAYS-OF-ROTN. A {} stands for the word for a period.
_ROTATIONS = {
    NO_LIMIT: (None, None),
    "Not the same task two {}s running": (1, None),
    "At most two {}s running on a task": (2, None),
    "Two {}s between turns on a task": (None, 2),
}


@dataclass
class Entry:
    """A task or a person. One that `is_typed` was added by hand. `cell` is that of its headcount."""

    name: str
    is_in: bool = True
    headcount: str = ""
    remark: str = ""
    is_typed: bool = False
    cell: str = ""


class Meaning(NamedTuple):
    """A value of a table. `guessed` is what it was shown to mean, and is empty once that has been changed."""

    text: str
    means: str
    guessed: str


class Offer(NamedTuple):
    """A habit of the old rota."""

    id: str
    text: str
    is_taken: bool


@dataclass
class SetupForm:
    """`when` is by the setting's key, and `choices` by label. Without `when`, it only asks.

    `answers` holds the id of a choice, by that of its question. Earlier versions wrote no ids: `labels` are
    their answers.
    """

    when: dict[str, Value] = field(default_factory=dict)
    choices: dict[str, str] = field(default_factory=dict)
    tasks: list[Entry] = field(default_factory=list)
    people: list[Entry] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    ticked: dict[str, list[str]] = field(default_factory=dict)
    labels: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    # Those of the tables that are as they were shown.
    unchanged: list[Table] = field(default_factory=list)
    meanings: list[Meaning] = field(default_factory=list)
    habits: list[Offer] = field(default_factory=list)

    def answer_to(self, question: Question) -> Choice | None:
        """Ticks count once they differ from those that were filled in."""
        ticks, ticked = question.ticks, self.ticked.get(question.id) or self.ticked.get("")
        if (
            ticks
            and ticked
            and set(ticked) <= set(ticks.marks)
            and ticked != ticks.ticked_by(question.choices[0])
        ):
            return ticks.answer(ticked)
        labels = set(map(key_of, self.labels))
        chosen = (
            one
            for one in question.every_choice
            if one.id == self.answers.get(question.id) or key_of(one.label) in labels
        )
        return next(chosen, None)

    def the_sum(self, unit: str) -> str:
        n_people = sum(one.is_in for one in self.people)
        sizes = (re.findall(r"\d+", one.headcount or "1") for one in self.tasks if one.is_in)
        n_places = sum(int(size[-1]) for size in sizes if size)
        if self.choices.get(EVERYONE) == "yes":
            return f"{people(n_people)}, all of whom work each {unit}"
        rest = f"{abs(n_people - n_places):,} {'spare' if n_people >= n_places else 'empty'}"
        return f"{people(n_people)} for {counted(n_places, 'place')}: {rest} each {unit}"


def rotations(unit: str) -> dict[str, tuple[int | None, int | None]]:
    return {label.format(unit): limits for label, limits in _ROTATIONS.items()}


def relief_from(level: float) -> str:
    return f"No load of {level:g} or more twice running"


def options_for(label: str, unit: str, ratings: list[float]) -> list[str]:
    """Those of a choice, or none if it is typed. `ratings` are all that the tasks have, the lowest first."""
    if label == ROTATION:
        return list(rotations(unit))
    if label == HEAVY:
        return [*map(relief_from, ratings[::-1][:5]), NO_LIMIT]
    if label in (ON_TOP, MOST_AT_ONCE):
        return []
    return next((list(one.choices) for one in SETTINGS.values() if one.label == label), []) or ["yes", "no"]


def limits_for(label: str) -> Mapping[str, int | None] | None:
    """Whatever the word for a period was when the label was written."""
    for pattern, limits in _ROTATIONS.items():
        if re.fullmatch(pattern.format(r"\w+"), label, re.IGNORECASE):
            return dict(zip(LIMITS_OF_A_ROTATION, limits, strict=True))
    return None


def key_of(text: str) -> str:
    """Without the count of pairs, which an earlier answer may change."""
    return re.sub(r": [\d,]+ of [\d,]+ pairs.*|\s", "", text_of(text)).casefold()
