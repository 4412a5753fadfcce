"""The Training sheet: whom to train next, what each training buys, and where cover is thin."""

import numpy as np

from rotation_core.explaining.training import Advice, Risk, Training
from rotation_core.model.problem import Problem, ever_allowed, needed
from rotation_core.words import counted
from rotation_core.workbook.pages.page import ACCENT, REMARK, TITLE, Chart, Page, Series, Style, width_for
from rotation_core.workbook.pages.sections import ORANGE, add_lines, leave_room_for_chart
from rotation_core.workbook.sources.cells import Area

# By the fewest people to spare, from -1 up. The thinner the darker, so that grey print shows it too.
_COVER = {"short": "E8806A", "none": "F7B977", "thin": "FCE9A0", "good": "EAF4FB"}
_MEANINGS = (
    "short: skills leave a place empty. none: at times no qualified person is to spare. "
    "thin: at times only one is. good: always two or more."
)


def advice_lines(problem: Problem, advice: Advice) -> list[str]:
    now = advice.now
    places = f"{counted(now.empty, 'place')} cannot be filled" if now.empty else "every place can be filled"
    absences = counted(now.exposed, "single absence") if now.exposed else "no single absence"
    lines = [f"Over {counted(len(problem.days), problem.unit)}, {places}, and {absences} would leave a gap."]
    for rank, training in enumerate(advice.trainings, start=1):
        lines.append(f"{rank}. {_sentence(problem, training, now)}")
        now = training.after
    if not advice.is_complete:
        lines.append("Time ran out before more could be found. Raise the time limit.")
    elif not advice.trainings:
        lines.append(
            "No one new skill would help: that takes more people." if any(now) else "No training is needed."
        )
    return lines


def _sentence(problem: Problem, training: Training, before: Risk) -> str:
    filled, relieved = before.empty - training.after.empty, before.exposed - training.after.exposed
    gains = []
    if filled:
        gains.append(f"fills {counted(filled, 'empty place')}")
    if relieved > 0:
        gains.append(f"{counted(relieved, 'fewer absence')} would leave a gap")
    who, what = problem.workers[training.worker], problem.tasks[training.task]
    if training.is_a_renewal:
        return f"Renew {who} on {what}: {', and '.join(gains)}."
    if ever_allowed(problem)[training.worker, training.task]:
        return f"Qualify {who} on {what} for the whole plan: {', and '.join(gains)}."
    return f"Train {who} on {what}: {', and '.join(gains)}."


def training_page(problem: Problem, advice: Advice, reading: str, notes: list[str]) -> Page:
    page = Page("Training", "training", is_wide=len(problem.tasks) > 8)
    page.add(["Whom to train next"], TITLE)
    page.add([f"Read: {reading}."], REMARK)
    page.add(
        [f"By skills, absences and headcounts. A single absence is one person for one {problem.unit}."],
        REMARK,
    )
    for note in notes:
        page.add([note], REMARK)
    add_lines(page, "Suggestions, each on top of those before it", advice_lines(problem, advice))
    _add_grid(page, problem, advice)
    if advice.trainings:
        _add_chart(page, advice)
    width = width_for((word for task in problem.tasks for word in task.split()), least=11, most=16)
    page.widths = [width_for(problem.workers, least=18), *[width] * max(len(problem.tasks), 9)]
    return page


def _add_grid(page: Page, problem: Problem, advice: Advice) -> None:
    add_lines(page, "Cover of each task", [_MEANINGS], REMARK)
    skills = ever_allowed(problem)
    cells = np.where(skills, "✓", "").astype(object)
    for rank, training in enumerate(advice.trainings, start=1):
        cells[training.worker, training.task] = f"{'Renew' if training.is_a_renewal else 'Train'} {rank}"
    covers = [
        "closed" if spare is None else list(_COVER)[np.clip(spare + 1, 0, 3)] for spare in advice.to_spare
    ]
    figures = {
        "Cover": covers,
        "Needed, at most": needed(problem).max(axis=1),
        "Qualified": skills.sum(axis=0),
    }
    rows = [*figures.items(), *zip(problem.workers, cells, strict=True)]
    table = page.add_table(["Task", *problem.tasks], ([name, *row] for name, row in rows))
    page.long_table = table
    for column, cover in enumerate(covers, start=1):
        if cover in _COVER:
            page.style_columns(table, column, column, Style(fill=_COVER[cover]))
    page.styles.append((Area(table.top + 1, 0, table.top + len(figures), table.right), Style(bold=True)))
    page.marks = [(table.top + len(figures) + 1 + one.worker, one.task + 1) for one in advice.trainings]
    page.styles += [(Area(*spot, *spot), Style(fill="FFFFFF")) for spot in page.marks]


def _add_chart(page: Page, advice: Advice) -> None:
    anchor = leave_room_for_chart(page)
    risks = [advice.now, *(training.after for training in advice.trainings)]
    table = page.add_table(
        ["Trainings", "Absences that leave a gap", "Empty places"],
        ([f"After {rank}" if rank else "Now", risk.exposed, risk.empty] for rank, risk in enumerate(risks)),
    )
    series = Series("column", ACCENT), Series("column", ORANGE)
    page.charts.append(
        Chart("What each further training buys", "Trainings", "Count", table, series, anchor, "General")
    )
