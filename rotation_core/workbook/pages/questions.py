"""The Questions sheet: each doubt with a drop-down, beside the grid as it was read."""

import re
import textwrap
from collections.abc import Mapping, Sequence

import numpy as np

from rotation_core.model.problem import costs_on, ever_allowed
from rotation_core.workbook.pages.page import (
    BODY,
    ENTRY,
    HEADER,
    HEADING,
    REMARK,
    ROW_NAME,
    TITLE,
    Area,
    Page,
    Style,
    Validation,
    width_for,
)
from rotation_core.workbook.questions import Choice, Question
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.sources.cells import Sheet, Value, plain, text_of

_QUESTION, _ANSWER, _CHOICES = "Question", "Your answer", "Choices"
_LINE_LENGTH, _GRID_TOP, _GRID_LEFT = 66, 3, 3
_MOST_ROWS, _MOST_COLUMNS = 60, 30
_QUALIFIED = "✓"


def questions_page(questions: Sequence[Question], plan: Plan | None, answers: Mapping[str, str]) -> Page:
    """`answers` are those given so far. A slip gets no ready answer, so that it is never passed by habit."""
    page = Page("Questions", "questions", widths=[13, 68, 3])
    page.add(["Before the plan is made"], TITLE)
    page.add(["Check each answer, or pick another. Then press the button again."], REMARK)
    for question in questions:
        page.add()
        for at, line in enumerate(textwrap.wrap(question.text, _LINE_LENGTH)):
            page.add([None if at else _QUESTION, line], Style(bold=True))
        answer = answer_to(question, answers) or (None if question.is_slip else question.choices[0])
        row = page.add([_ANSWER, answer and answer.label])
        cell, source = Area(row, 1, row, 1), Area(row + 1, 1, row + len(question.choices), 1)
        for at, choice in enumerate(question.choices):
            page.add([None if at else _CHOICES, choice.label])
        page.styles += [(cell, Style(align="left").over(ENTRY)), (source._replace(left=0), REMARK)]
        page.validations.append(Validation(cell, "Pick one of the choices below.", source=source))
    if plan:
        _add_grid(page, plan)
    return page


def answers_on(sheet: Sheet) -> dict[str, str]:
    answers, text = {}, ""
    for row in sheet.rows:
        label, cell = sheet.at(row, 0), text_of(sheet.at(row, 1))
        if label == _ANSWER:
            answers[_key(text)] = answers[_key(_without_cell(text))] = cell
        text = cell if label == _QUESTION else text + cell
    return answers


def answer_to(question: Question, answers: Mapping[str, str]) -> Choice | None:
    text = question.text if question.is_slip else _without_cell(question.text)
    given = _key(answers.get(_key(question.text)) or answers.get(_key(text), ""))
    return next((choice for choice in question.choices if _key(choice.label) == given), None)


def _without_cell(text: str) -> str:
    """An earlier answer may change the cell that stands as an example."""
    return re.sub(r", ?cell ?[A-Z]+\d+:", "", text)


def _key(text: str) -> str:
    """Without the count of pairs, which an earlier answer may change."""
    return re.sub(r": [\d,]+ of [\d,]+ pairs.*|\s", "", text_of(text)).casefold()


def _add_grid(page: Page, plan: Plan) -> None:
    problem = plan.problem
    cells = costs_on(problem, 0) if plan.has_costs else np.where(ever_allowed(problem), _QUALIFIED, "")
    tasks, workers = problem.tasks[:_MOST_COLUMNS], problem.workers[:_MOST_ROWS]
    rows: list[list[Value]] = [["As it is read so far"], [plan.reading], [], ["Worker", *tasks, "Days away"]]
    rows += [
        [
            name,
            *map(plain, cells[at, :_MOST_COLUMNS].tolist()),
            plain(problem.absent[at].sum() / plan.periods.per_day or None),
        ]
        for at, name in enumerate(workers)
    ]
    if len(workers) < len(problem.workers) or len(tasks) < len(problem.tasks):
        rows.append(["Only the first people and tasks are shown."])
    page.rows += [[] for _ in range(len(rows) - len(page.rows))]
    for old, new in zip(page.rows, rows, strict=False):
        old += [*[None] * (_GRID_LEFT - len(old)), *new]
    table = Area(_GRID_TOP, _GRID_LEFT, _GRID_TOP + len(workers), _GRID_LEFT + len(tasks) + 1)
    page.styles += [
        (Area(0, _GRID_LEFT, 0, _GRID_LEFT), HEADING),
        (Area(1, _GRID_LEFT, 1, _GRID_LEFT), REMARK),
        (table, BODY),
        (table._replace(right=_GRID_LEFT), ROW_NAME),
        (table._replace(bottom=_GRID_TOP), HEADER),
    ]
    page.coloured, page.colours = table, {_QUALIFIED: Style(fill="A8DDA0")}
    page.widths += [width_for(workers), *[width_for(tasks, most=16)] * (len(tasks) + 1)]
