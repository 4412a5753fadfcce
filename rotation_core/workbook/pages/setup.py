"""The Setup sheet: the one look before the first plan. It is drawn from a form, and read back as one."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rotation_core.analysis.turns import task_counts
from rotation_core.model.arrays import Ints
from rotation_core.model.problem import costs_on, ever_allowed, totals_before
from rotation_core.words import listed
from rotation_core.workbook.pages.inputs import add_field, show_dates, validate
from rotation_core.workbook.pages.layout import add_ranges, offer_meanings
from rotation_core.workbook.pages.page import (
    ALERT,
    BODY,
    ENTRY,
    FAINT,
    HEADER,
    HEADING,
    INK,
    REMARK,
    ROW_NAME,
    TITLE,
    UNSEEN,
    Formula,
    Page,
    Style,
    Validation,
    width_for,
)
from rotation_core.workbook.pages.setup_reading import (
    ADD,
    ANSWER,
    CHOICES,
    HABIT,
    ID_COLUMN,
    IN_THE_PLAN,
    PERSON_LABEL,
    QUESTION,
    TASK_LABEL,
    TICKS,
    VALUES,
    WHERE,
)
from rotation_core.workbook.questions import Question
from rotation_core.workbook.reading.habits import plain_plan
from rotation_core.workbook.reading.layout_sheet import WORD_LABELS, as_shown, sealed_row
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.settings import WHEN_SETTINGS
from rotation_core.workbook.setup_form import (
    AS_SET,
    CAN_DO,
    EVERYONE,
    FEW_VISITS,
    HEAVY,
    LEARNERS,
    MOST_AT_ONCE,
    ON_TOP,
    ROTATION,
    TURNS,
    Entry,
    SetupForm,
    options_for,
)
from rotation_core.workbook.sources.cells import Area, Value, address, plain, shown

_LINE_LENGTH, _MOST_TASKS_SHOWN, _ROWS_TO_ADD = 95, 30, 4
_HABIT_LENGTH = 75
_SUM_COLUMN = 5
_QUALIFIED, _YES_OR_NO = "✓", ("yes", "no")
_LEFT, _TEXT = Style(align="left"), Style(number_format="@")
_SHORT_HELP = {
    "start_date": "The first day of the plan.",
    "days": "How many to plan. With Period, these are weeks or months.",
    "working_days": "Such as Mon-Fri, or Mon, Thu.",
    "slots": "Only to rotate within the day, such as Morning, Afternoon.",
    "period": "How long one turn lasts: a day, a week or a month.",
}


def setup_page(form: SetupForm, questions: Sequence[Question], plan: Plan | None, problem: str = "") -> Page:
    """`problem` is why there is no plan, if there is none."""
    page = Page("Setup", "setup", freeze=(3, 0), is_wide=False)
    page.add(["Setup"], TITLE)
    page.add(
        [
            "Check the yellow cells, and change what is wrong. Then press the button again, or solve "
            "this file."
        ],
        REMARK,
    )
    the_sum = page.add(["The sum" if form.when else None], Style(bold=True, size=12, colour=INK))
    for line in textwrap.wrap(f"Read: {plan.reading}." if plan else problem, _LINE_LENGTH + 15):
        page.add([line], REMARK if plan else Style(colour=ALERT))
    for at, question in enumerate(questions):
        _add_heading(page, None if at else "Questions")
        _add_question(page, question, form)
    for at, line in enumerate(restriction_lines(plan) if plan and form.when else ()):
        if not at:
            _add_heading(page, "Restrictions")
        for part in textwrap.wrap(line, _LINE_LENGTH + 15, subsequent_indent="    "):
            page.add([part])
    if form.tables:
        _add_tables(page, form)
    unit = plan.problem.unit if plan else "day"
    if form.when:
        _add_when(page, form, plan)
        everyone = _add_choices(page, form, plan, unit)
        _add_habits(page, form)
        tasks, people = _add_tasks(page, form, plan), _add_people(page, form, plan)
        page.coloured = Area(tasks.top, 1, people.bottom, 4 + _MOST_TASKS_SHOWN)
        page.colours = {_QUALIFIED: Style(fill="A8DDA0"), "no": Style(fill="F3F4F6", colour=FAINT)}
        _add_the_sum(page, the_sum, people, tasks, everyone, unit)
        page.styles.append((Area(the_sum, 1, the_sum, 1), Style(bold=True, size=12, colour=INK)))
    if form.meanings:
        _add_meanings(page, form)
    tasks_shown = plan.problem.tasks[:_MOST_TASKS_SHOWN] if plan else ()
    width = width_for((word for task in tasks_shown for word in task.split()), least=11, most=16)
    page.widths = [
        width_for(
            [*(one.name for one in form.tasks + form.people), *(one.text for one in form.meanings)],
            least=20,
            most=30,
        ),
        34,
        12,
        *[width] * max(len(tasks_shown) + 2 * (TURNS in form.choices), 6),
    ]
    page.is_wide = len(tasks_shown) > 6
    show_dates(page)
    return page


def _add_heading(page: Page, heading: str | None) -> None:
    page.add()
    if heading:
        page.add([heading], HEADING)


def _add_with_id(page: Page, cells: list[Value], unseen: str) -> int:
    row = page.add([*cells, *[None] * (ID_COLUMN - len(cells)), unseen])
    page.styles.append((Area(row, ID_COLUMN, row, ID_COLUMN), UNSEEN))
    return row


def _add_tables(page: Page, form: SetupForm) -> None:
    _add_heading(page, WHERE)
    add_ranges(page, list(map(sealed_row, form.tables)), n_blank=1)
    page.add(
        ["As read shows these in colour. A blank is guessed. To use another sheet, say what it holds."],
        REMARK,
    )


def _add_meanings(page: Page, form: SetupForm) -> None:
    _add_heading(page, VALUES)
    top = page.add(WORD_LABELS[:2], HEADER) + 1
    for one in form.meanings:
        page.add([one.text, as_shown(one.means), f"#{one.guessed}"])
    area = Area(top, 0, len(page.rows) - 1, 0)
    page.styles += [
        (area, _TEXT.over(ROW_NAME)),
        (area._replace(left=1, right=1), ENTRY),
        (area._replace(left=2, right=2), UNSEEN),
    ]
    offer_meanings(page, area._replace(left=1, right=1))


def _add_question(page: Page, question: Question, form: SetupForm) -> None:
    """A slip gets no ready answer, so that it is never passed by habit."""
    for at, line in enumerate(textwrap.wrap(question.text, _LINE_LENGTH)):
        page.add([None if at else QUESTION, line], Style(bold=True))
    given, choices = form.answer_to(question), question.every_choice
    answer = given if given in choices else None if question.is_slip else choices[0]
    row = _add_with_id(page, [ANSWER, answer.label if answer else None], question.id)
    cell, source = Area(row, 1, row, 1), Area(row + 1, 1, row + len(choices), 1)
    for at, choice in enumerate(choices):
        _add_with_id(page, [None if at else CHOICES, choice.label], choice.id)
    page.styles += [
        (cell._replace(right=5), Style(fill=ENTRY.fill, align="left")),
        (source._replace(left=0), REMARK),
    ]
    page.validations.append(Validation(cell, "Pick one of the choices below.", source=source))
    if ticks := question.ticks:
        ticked = ticks.ticked_by(given if given and given not in choices else choices[0])
        for at, mark in enumerate(ticks.marks):
            row = page.add([None if at else TICKS, mark, "yes" if mark in ticked else "no"])
        area = Area(row + 1 - len(ticks.marks), 2, row, 2)
        page.styles += [
            (area._replace(left=0, right=0), REMARK),
            (area._replace(left=1, right=1), BODY),
            (area, ENTRY),
        ]
        page.validations.append(Validation(area, "yes or no.", _YES_OR_NO))


def _add_when(page: Page, form: SetupForm, plan: Plan | None) -> None:
    _add_heading(page, "When")
    for setting in WHEN_SETTINGS:
        validate(
            page, add_field(page, setting.label, form.when[setting.key], [_SHORT_HELP[setting.key]]), setting
        )
    if plan and plan.periods.dates:
        days = plan.periods.days
        page.add(
            [None, f"As filled in: {', '.join(days if len(days) < 6 else [*days[:3], '…', days[-1]])}."],
            REMARK,
        )


def _add_choices(page: Page, form: SetupForm, plan: Plan | None, unit: str) -> Area:
    """Returns the cell of Use everyone."""
    with_costs = f"With {plan.tables.kind} and no limit, nobody rotates." if plan and plan.has_costs else ""
    remarks = {
        ROTATION: with_costs or "Turns are shared fairly, whichever you pick.",
        HEAVY: f"For each of {listed(plan.safety.loads.by_name) if plan else ''}.",
        CAN_DO: "The rota shows only what each has done so far.",
        TURNS: "as before keeps each person's share of your rota. The others even it out.",
        ON_TOP: "Tasks that may be held beside another, with semicolons between, or no.",
        MOST_AT_ONCE: "The most tasks for one person at a time.",
        FEW_VISITS: "yes gives tasks on top to those who are there anyway.",
        LEARNERS: "yes lets those who are one level short learn, when spare, beside someone qualified.",
        EVERYONE: "yes spreads all who are present over the tasks, whatever their Headcount.",
    }
    _add_heading(page, "How")
    for label in (label for label in remarks if label in form.choices):
        options = [
            *options_for(label, unit, plan.safety.loads.levels if plan else []),
            *{form.choices[label]} & {AS_SET},
        ]
        cell = add_field(page, label, form.choices[label], [remarks[label]])
        if options:
            page.validations.append(Validation(cell, "Pick one from the list.", tuple(options)))
    return cell


def _add_habits(page: Page, form: SetupForm) -> None:
    for at, habit in enumerate(form.habits):
        if not at:
            _add_heading(page, "Habits of your rota")
            page.add(["With yes, the plan keeps one where it can. It is saved on the sheet Rules."], REMARK)
        first, *rest = textwrap.wrap(habit.text, _HABIT_LENGTH)
        row = _add_with_id(page, [HABIT, "yes" if habit.is_taken else "no", first], habit.id)
        page.styles += [(Area(row, 0, row, 0), ROW_NAME), (cell := Area(row, 1, row, 1), ENTRY)]
        page.validations.append(Validation(cell, "yes or no.", _YES_OR_NO))
        for line in rest:
            page.add([None, None, line])


def _turn_columns(plan: Plan) -> dict[str, Ints]:
    """So that the choice of Turns can be judged. Those to come are from a quick plan."""
    if not (plan.diary and plan.diary.diary.turns):
        return {}
    columns, quick = (
        {"Turns before": totals_before(plan.problem).worked},
        plain_plan(plan.problem, replace(plan.rules, mix_partners="no")),
    )
    return columns | ({"Turns to come": task_counts(quick).sum(axis=1)} if quick else {})


def restriction_lines(plan: Plan) -> list[str]:
    """Each one that holds in the plan, with the tasks that it bars."""
    problem, lines = plan.problem, []
    for worker, text, rule in plan.safety.restrictions:
        if rule:
            tasks = listed((problem.tasks[task] for task in rule.task_list(problem)), most=30, last="or")
            lines.append(f"{problem.workers[worker]}, {shown(text)}: not on {tasks}.")
    return lines


def _add_list(page: Page, header: list[str], rows: list[list[Value]], is_open: bool) -> Area:
    """Returns the area of its rows, with those to add to."""
    top = page.add(header, HEADER) + 1
    blank: list[Value] = [None, "yes", None, ADD]
    for row in rows + [blank] * (_ROWS_TO_ADD * is_open):
        page.add(row)
    area = Area(top, 0, len(page.rows) - 1, 2)
    ticks = area._replace(left=1, right=1)
    page.styles += [
        (area, BODY),
        (area._replace(right=0), _TEXT.over(ROW_NAME)),
        (ticks, ENTRY),
        (area._replace(left=3, right=3), REMARK),
    ]
    added = [at for at in range(top, area.bottom + 1) if page.rows[at][3:] == [ADD]]
    if added:
        page.styles.append((Area(added[0], 0, added[-1], 0), Style(fill=ENTRY.fill)))
    page.validations.append(Validation(ticks, "yes or no.", _YES_OR_NO))
    return area


def _row_of(entry: Entry, third: Value) -> list[Value]:
    return [entry.name, "yes" if entry.is_in else "no", third, ADD if entry.is_typed else entry.remark]


def _add_tasks(page: Page, form: SetupForm, plan: Plan | None) -> Area:
    _add_heading(page, "Tasks")
    entries = sorted(form.tasks, key=lambda one: one.is_typed)
    rows = [
        _row_of(one, float(one.headcount) if one.headcount.isdecimal() else one.headcount) for one in entries
    ]
    area = _add_list(page, [TASK_LABEL, IN_THE_PLAN, "Headcount"], rows, not plan or plan.tables.is_open)
    page.styles.append((area._replace(left=2), ENTRY))
    return area


def _add_people(page: Page, form: SetupForm, plan: Plan | None) -> Area:
    """Beside them stands the grid as it was read."""
    _add_heading(page, "People")
    rows = {one.name: _row_of(one, None) for one in sorted(form.people, key=lambda one: one.is_typed)}
    header = [PERSON_LABEL, IN_THE_PLAN, "Away"]
    if plan:
        problem, tasks = plan.problem, plan.problem.tasks[:_MOST_TASKS_SHOWN]
        cells = costs_on(problem, 0) if plan.has_costs else np.where(ever_allowed(problem), _QUALIFIED, "")
        turns = _turn_columns(plan)
        header[2:] = [f"{problem.unit.capitalize()}s away", *turns, *tasks]
        for worker, (name, row) in enumerate(zip(problem.workers, cells, strict=True)):
            marks = list(map(plain, row[: len(tasks)].tolist()))
            rows[name][2:] = [
                float(problem.absent[worker].sum()) or None,
                *(float(counts[worker]) for counts in turns.values()),
                *(marks if any(one is not None for one in marks) else ["none"]),
            ]
    area = _add_list(page, header, list(rows.values()), not plan or plan.tables.is_open)
    if plan:
        grid = Area(area.top, 3, area.top + len(plan.problem.workers) - 1, len(header) - 1)
        page.styles.append((grid, Style(colour="000000").over(BODY)))
        if len(plan.problem.tasks) > _MOST_TASKS_SHOWN:
            page.add(
                [None, None, None, f"Not shown: {listed(plan.problem.tasks[_MOST_TASKS_SHOWN:], most=4)}."],
                REMARK,
            )
    return area


def _add_the_sum(page: Page, row: int, people: Area, tasks: Area, everyone: Area, unit: str) -> None:
    """As `SetupForm.the_sum`, with only functions that take arrays in every version of Excel.

    Its parts stand unseen beside it, since a Mac is reported to drop a formula of over 255 characters.
    """

    def column(area: Area, at: int) -> str:
        return area._replace(left=at, right=at).address

    def ticked(area: Area) -> str:
        return f'({column(area, 0)}<>"")*({column(area, 1)}<>"")*({column(area, 1)}<>"no")'

    def digit(text: str) -> str:
        return f'MOD(FIND({text},"0123456789"&{text})-1,10)'

    sizes = column(tasks, 2)
    # Of a range such as "1 to 3", the last number counts.
    units, tens = digit(f'RIGHT(" "&{sizes},1)'), digit(f'LEFT(RIGHT("  "&{sizes},2),1)')
    parts = [
        f"=SUMPRODUCT({ticked(people)})",
        f'=SUMPRODUCT({ticked(tasks)},{sizes})+SUMPRODUCT({ticked(tasks)}*({sizes}=""))',
        f"=SUMPRODUCT({ticked(tasks)}*ISTEXT({sizes})*{units})",
        f"=10*SUMPRODUCT({ticked(tasks)}*ISTEXT({sizes})*{tens})",
    ]
    beside = Area(row, _SUM_COLUMN, row, _SUM_COLUMN + len(parts) - 1)
    n_people, n_places = address(row, beside.left), f"SUM({beside._replace(left=beside.left + 1).address})"
    left_over = f'TEXT({n_people}-{n_places},"0"" spare"";0"" empty""")'
    rest = f'{n_places}&IF({n_places}=1," place: "," places: ")&{left_over}'
    whole = (
        f'={n_people}&IF({n_people}=1," person"," people")'
        f'&IF({everyone.fixed_address}="yes",", all of whom work"," for "&{rest})&" each {unit}"'
    )
    page.rows[row] += [Formula(whole), *[None] * (_SUM_COLUMN - 2), *map(Formula, parts)]
    page.styles.append((beside, UNSEEN))
