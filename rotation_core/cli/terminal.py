"""Talking with a person at a terminal: what was read, the questions about it, and Setup."""

import re
import sys
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.problem import ever_allowed
from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import Unreadable
from rotation_core.workbook.layout.table import KINDS, RANGES, Source, Table
from rotation_core.workbook.layout.telling import NOT_USED
from rotation_core.workbook.layout.words import PERSON, TASK, meanings_in
from rotation_core.workbook.layout.writing import KEYS, as_cells, from_cells, in_words
from rotation_core.workbook.pages.setup import restriction_lines
from rotation_core.workbook.questions import Choice, Question, QuestionError
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import Proposal
from rotation_core.workbook.settings import WHEN_SETTINGS, Setting, items_of
from rotation_core.workbook.setup import check_when
from rotation_core.workbook.setup_form import (
    CHOICES,
    Entry,
    Meaning,
    SetupForm,
    options_for,
)
from rotation_core.workbook.sources.cells import text_of
from rotation_core.workbook.values.names import name_key

_MOST_PEOPLE = 60


def can_ask() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def ask(question: Question) -> Choice:
    choices = {str(number): choice for number, choice in enumerate(question.every_choice, start=1)}
    _say("", question.text, *(f"  {number}. {choice.label}" for number, choice in choices.items()))
    marks = {name_key(mark): mark for mark in question.ticks.marks} if question.ticks else {}
    while True:
        if (
            line := _read(
                f"Type a number{', or the marks with commas between' * bool(marks)}, or press Enter for 1"
            )
        ) is None:
            raise QuestionError([question])
        answer, typed = choices.get(line.strip(".") or "1"), [name_key(part) for part in line.split(",")]
        if not answer and question.ticks and set(typed) <= marks.keys():
            answer = question.ticks.answer([marks[one] for one in typed])
        if answer:
            _say(f"To skip this question next time: {answer.command_line}")
            return answer


def review(form: SetupForm, plan: Plan) -> SetupForm:
    """Setup, as a numbered list. Enter takes it as it stands."""
    while True:
        fields = _fields(form, plan)
        _say("", f"Setup. Read: {plan.reading}.")
        _say(*(f"  {at}. {label}: {shown}" for at, (label, shown, _) in enumerate(fields, start=1)))
        _say(*restriction_lines(plan), f"{form.the_sum(plan.problem.unit)}.")
        if not (line := _read("Type a number to change that, or press Enter to plan")):
            return form
        if line.isdecimal() and 0 < int(line) <= len(fields):
            before = list(form.tables), list(form.meanings)
            fields[int(line) - 1][2]()
            if before != (form.tables, form.meanings):
                return form


def tell(fault: str) -> None:
    _say(fault)


def _fields(form: SetupForm, plan: Plan) -> list[tuple[str, str, Callable[[], None]]]:
    """Each one's label, what it holds, and how it is changed."""
    options = {label: options_for(label, plan.problem.unit, plan.safety.loads.levels) for label in CHOICES}

    def type_in(setting: Setting) -> None:
        if (line := _read(f"{setting.help} Type it, or - to clear it")) and (
            line == "-" or _fits(setting.key, line)
        ):
            form.when[setting.key] = None if line == "-" else line

    def switch(at: int) -> None:
        form.habits[at] = form.habits[at]._replace(is_taken=not form.habits[at].is_taken)

    def pick(label: str) -> None:
        if not options[label]:
            form.choices[label] = _read("Type it") or form.choices[label]
            return
        _say(*(f"  {at}. {one}" for at, one in enumerate(options[label], start=1)))
        line = _read("Type a number") or ""
        if line.isdecimal() and 0 < int(line) <= len(options[label]):
            form.choices[label] = options[label][int(line) - 1]

    def set_places() -> None:
        for entry in (one for one in form.tasks if one.is_in):
            line = _read(f"How many on {entry.name}? Press Enter for {entry.headcount or 1}")
            entry.headcount = (
                line if line and re.fullmatch(r"(\d+ to |up to )?\d+", line) else entry.headcount
            )

    def tick(entries: list[Entry]) -> None:
        adding = ", or to add" * plan.tables.is_open
        for name in Places(
            _read(f"Type names to take out or put back{adding}, with semicolons between")
        ).items:
            if found := [one for one in entries if name_key(one.name) == name_key(name)]:
                found[0].is_in = not found[0].is_in
            elif adding:
                entries[:] = [
                    *(one for one in entries if not (one.is_typed and one.remark)),
                    Entry(name, is_typed=True),
                ]
            else:
                _say(f"{name} is not in {plan.grid.sheet.name}.")

    def names(entries: list[Entry]) -> str:
        out = listed(
            (
                f"{one.name}{one.remark.removeprefix('Left out').rstrip('.')}"
                for one in entries
                if not one.is_in
            ),
            most=12,
        )
        return listed((one.name for one in entries if one.is_in), most=12) + (
            f"\n       Left out: {out}" if out else ""
        )

    places = listed((f"{one.name} {one.headcount or 1}" for one in form.tasks if one.is_in), most=12)
    return [
        *((one.label, text_of(form.when[one.key]) or "-", partial(type_in, one)) for one in WHEN_SETTINGS),
        *((label, form.choices[label], partial(pick, label)) for label in options if label in form.choices),
        ("Tasks", names(form.tasks), partial(tick, form.tasks)),
        ("Headcount", places, set_places),
        ("People", names(form.people), partial(tick, form.people)),
        *(
            (one.text, "yes" if one.is_taken else "no", partial(switch, at))
            for at, one in enumerate(form.habits)
        ),
        *(
            (f"On {listed(table.sheets, most=3)}", in_words(table), partial(_retell, form, at))
            for at, table in enumerate(form.tables)
        ),
        *([("Values", _meanings_in_words(form), partial(_give_meanings, form))] if form.meanings else []),
    ]


def _retell(form: SetupForm, at: int) -> None:
    cells = dict(zip(KEYS, as_cells(form.tables[at]), strict=True))
    _say(
        f"Holds is {listed([*KINDS, NOT_USED], last='or')}. A range is like B2:H9, or none. "
        "Type ? to have it guessed."
    )
    for key in ("holds", *RANGES, "split"):
        line = _read(f"{key.capitalize()}? Press Enter for {cells[key] or 'a guess'}")
        cells[key] = None if line == "?" else line or cells[key]
        if cells["holds"] == NOT_USED:
            form.tables[at] = Table(NOT_USED, form.tables[at].sheets, source=Source.TOLD)
            return
    try:
        form.tables[at] = from_cells(cells, Table(None, (), source=Source.TOLD))
    except InputError as error:
        _say(str(error))


def _meanings_in_words(form: SetupForm) -> str:
    odd = [
        f"{one.text} = {one.means.removeprefix('= ')}"
        for one in form.meanings
        if one.means not in (PERSON, TASK)
    ]
    return listed(odd, most=8) or "all are names"


def _give_meanings(form: SetupForm) -> None:
    line = _read("Type such as AL = away; TBC = nothing; Wiliam = William")
    try:
        given = meanings_in(items_of(line))
    except Unreadable as fault:
        _say(str(fault))
        return
    others = [one for one in form.meanings if name_key(one.text) not in map(name_key, given)]
    form.meanings[:] = [*(Meaning(text, means, "") for text, means in given.items()), *others]


def _fits(key: str, value: str) -> bool:
    try:
        check_when(key, value)
    except InputError as error:
        _say(str(error))
        return False
    return True


def _say(*lines: str) -> None:
    print(*lines, sep="\n", file=sys.stderr)


def _read(prompt: str) -> str | None:
    """None at the end of the input."""
    print(f"{prompt}: ", end="", file=sys.stderr, flush=True)
    return line.strip() if (line := sys.stdin.readline()) else None


def reading_lines(proposal: Proposal) -> Iterator[str]:
    if plan := proposal.plan:
        problem = plan.problem
        yield f"Read: {plan.reading}."
        for name, able, away in list(
            zip(problem.workers, ever_allowed(problem), problem.absent, strict=True)
        )[:_MOST_PEOPLE]:
            tasks = listed((problem.tasks[at] for at in np.flatnonzero(able)), most=10)
            days = listed((problem.days[at] for at in np.flatnonzero(away)), most=5)
            yield f"  {name}: {tasks or 'no task'}" + (f"; away {days}" if days else "")
        if len(problem.workers) > _MOST_PEOPLE:
            yield f"  … and {len(problem.workers) - _MOST_PEOPLE:,} more."
    for used in proposal.reader.used if proposal.reader else ():
        yield f"On {listed(used.table.sheets, most=3)}: {in_words(used.table)}."
    yield from proposal.notes
    if plan and proposal.questions:
        yield "\nThat reading takes the first choice of each question below."
    yield from (f"\n{question}" for question in proposal.questions)
