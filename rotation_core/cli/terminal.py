"""Talking with a person at a terminal: what was read, and the questions about it."""

import sys
from collections.abc import Iterator

import numpy as np

from rotation_core.model.problem import ever_allowed
from rotation_core.words import listed
from rotation_core.workbook.questions import Choice, Question, QuestionError
from rotation_core.workbook.reading.proposal import Proposal

_MOST_PEOPLE = 60


def can_ask() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def ask(question: Question) -> Choice:
    choices = {str(number): choice for number, choice in enumerate(question.choices, start=1)}
    menu = [f"  {number}. {choice.label}" for number, choice in choices.items()]
    print("", question.text, *menu, sep="\n", file=sys.stderr)
    while True:
        print("Type a number, or press Enter for 1: ", end="", file=sys.stderr, flush=True)
        if not (line := sys.stdin.readline()):
            raise QuestionError([question])
        if answer := choices.get(line.strip(" .\r\n") or "1"):
            print(f"To skip this question next time: {answer.command_line}", file=sys.stderr)
            return answer


def ask_number(question: str, usual: int) -> int:
    while True:
        print(f"{question} Type a number, or press Enter for {usual}: ", end="", file=sys.stderr, flush=True)
        if (answer := sys.stdin.readline().strip() or str(usual)).isdecimal():
            return int(answer)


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
    yield from proposal.notes
    if plan and proposal.questions:
        yield "\nThat reading takes the first choice of each question below."
    yield from (f"\n{question}" for question in proposal.questions)
