"""What the reader asks where a file can be read in several ways. Every front end shows the same question."""

import hashlib
import shlex
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from rotation_core.errors import InputError
from rotation_core.workbook.settings import SETTINGS, list_of

MOST_CHOICES = 12


@dataclass(frozen=True)
class Choice:
    """One way to read the file. It is only some settings, so an answer can be saved."""

    label: str
    settings: Mapping[str, str]

    @property
    def id(self) -> str:
        return _digest(sorted(self.settings.items()))

    @property
    def flags(self) -> list[str]:
        flags = []
        for key, value in self.settings.items():
            flag = SETTINGS[key].flag
            if SETTINGS[key].kind == "flag":
                flags.append(flag if value == "yes" else flag.replace("--", "--no-", 1))
            else:
                flags += [f"{flag}={value}"] if value.startswith("-") else [flag, value]
        return flags

    @property
    def command_line(self) -> str:
        return subprocess.list2cmdline(self.flags) if sys.platform == "win32" else shlex.join(self.flags)


def choice(label: str, **settings: str) -> Choice:
    return Choice(label, settings)


def meaning(texts: str | Iterable[str], means: str) -> dict[str, str]:
    """The setting that gives some values a meaning."""
    return {"means": list_of(f"{text} = {means}" for text in ([texts] if isinstance(texts, str) else texts))}


def _digest(*parts: object) -> str:
    return "#" + hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:8]


@dataclass(frozen=True)
class Ticks:
    """The ticked `marks` go into the setting `key`, and the others into `other_key`."""

    marks: tuple[str, ...]
    key: str
    other_key: str | None = None

    def ticked_by(self, answer: Choice) -> list[str]:
        given = answer.settings.get(self.key, "")
        return [
            mark
            for mark in self.marks
            if mark in given.split("; " if ";" in given else ", ") or mark == given
        ]

    def answer(self, ticked: Sequence[str]) -> Choice:
        sides = {self.key: ticked, self.other_key: [mark for mark in self.marks if mark not in ticked]}
        return Choice(
            ", ".join(ticked), {key: "; ".join(marks) for key, marks in sides.items() if key and marks}
        )


@dataclass(frozen=True)
class Question:
    """The likeliest choice comes first.

    Attributes:
        for_a_script: what a script takes, with a warning. Without it, the question stops the script.
        is_slip: the cell is probably a mistake, which is better mended than answered.
        is_open: no choice is likely, so nothing can be proposed until it is answered.
        ticks: where any set of marks is an answer too.
    """

    text: str
    choices: tuple[Choice, ...]
    sheet: str | None = None
    cell: str | None = None
    for_a_script: Choice | None = None
    is_slip: bool = False
    is_open: bool = False
    ticks: Ticks | None = None

    @property
    def id(self) -> str:
        """By what is to be settled. Its words, and the cell that stands as an example, may change."""
        settings = (item for one in self.choices for item in one.settings.items())
        topics = {(key, value if SETTINGS[key].kind == "list" else "") for key, value in settings}
        return _digest(self.sheet, sorted(topics))

    @property
    def every_choice(self) -> tuple[Choice, ...]:
        """For a person, who must always have a way on."""
        if (
            self.is_slip
            or not self.sheet
            or any("skip" in one.settings or "allow_gaps" in one.settings for one in self.choices)
        ):
            return self.choices
        return *self.choices, choice(f"None of these: leave out the sheet {self.sheet}", skip=self.sheet)

    def __str__(self) -> str:
        return "\n".join([self.text, *(f"  {one.label}:  {one.command_line}" for one in self.choices)])


class QuestionError(InputError):
    """The file cannot be read without answers."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__("\n\n".join(map(str, questions)), sheet=questions[0].sheet, cell=questions[0].cell)
        self.questions = list(questions)


def asking(
    doubt: InputError,
    *choices: Choice,
    for_a_script: Choice | None = None,
    is_slip: bool = False,
    most: int | None = MOST_CHOICES,
    ticks: Ticks | None = None,
) -> QuestionError:
    """A doubt about a cell, with the ways out of it. Raise it: the reader goes on with the likeliest."""
    offered = choices[:most]
    if not offered:
        raise doubt
    return QuestionError(
        [Question(str(doubt), offered, doubt.sheet, doubt.cell, for_a_script, is_slip, ticks=ticks)]
    )


def left_open(asked: QuestionError) -> QuestionError:
    return QuestionError([replace(question, is_open=True) for question in asked.questions])
