"""Which tasks may be held beside another: as the Tasks sheet says, or the setting, or else the old rota."""

from collections import Counter
from itertools import combinations

import numpy as np

from rotation_core.explaining.explain import gap_in_skills
from rotation_core.model.layers import tasks_held
from rotation_core.model.problem import Problem, needed
from rotation_core.options import USUAL_MOST_AT_ONCE
from rotation_core.words import counted, listed
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.roster import Roster
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.reading.sheets.workers_and_tasks import Cell, Details, each
from rotation_core.workbook.settings import Values, list_of
from rotation_core.workbook.sources.cells import label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names, name_key, names_in, suggestion

# Once may have been a slip, or an emergency.
_FEWEST_TIMES = 2
_MOSTLY = 0.8


def tasks_on_top(tasks: Names, details: Details, settings: Settings) -> list[bool]:
    """A flag replaces what the Tasks sheet says."""
    marked = None if "on_top" in settings.overridden else each(details, "On top", len(tasks), _is_yes, False)
    named = _named(tasks, settings)
    return [task in named or bool(marked and marked[task]) for task in range(len(tasks))]


def _is_yes(cell: Cell) -> bool:
    sheet, row, column = cell
    if (mark := words.mark_of(sheet.value(row, column))) not in words.YES | words.NO | words.CROSS | {
        "0",
        "1",
    }:
        raise sheet.error(row, column, f"On top must be yes or no, not {shown(sheet.at(row, column))}.")
    return mark not in words.NO | {"0"}


def _named(tasks: Names, settings: Settings) -> set[int]:
    text = settings.values["on_top"] or "no"
    if tasks.get(text) is None and label_key(text) in ("all", "yes", "no", "none"):
        return set(range(len(tasks))) if label_key(text) in ("all", "yes") else set()
    found = set()
    for name in (text_of(name).strip() for item in Places(text).items for name in names_in(item, tasks)):
        if (task := tasks.get(name)) is not None:
            found.add(task)
        elif name and not tasks.is_left_out(name):
            hint = suggestion(name_key(name), {name_key(one): one for one in tasks.names})
            raise settings.error("on_top", f"On top names no task: {shown(name)}.{hint or ' Correct it.'}")
    return found


def as_in_the_rota(rota: Roster, tasks: list[str], fewest_times: int = _FEWEST_TIMES) -> Values:
    """Settings that allow the duties that it gave at once. As few tasks as can be are put on top."""
    if not rota.further:
        return {}
    cells = [cell for line in tasks_held(rota.assignment, rota.further) for cell in line if cell]
    turns = Counter(task for cell in cells for task in cell)
    several, chosen = [cell for cell in cells if len(cell) > 1], set[int]()
    while True:
        pairs = (pair for cell in several for pair in combinations(set(cell) - chosen, 2))
        doubled = Counter(task for pair in pairs for task in pair)
        if not (often := [task for task, times in doubled.items() if times >= fewest_times]):
            break
        chosen.add(max(often, key=lambda task: (doubled[task] / turns[task], task)))
    if not chosen:
        return {}
    most = sorted(map(len, cells))[-fewest_times]
    is_doubled = [len(cell) > 1 for cell in cells for task in cell if task in chosen]
    return {
        "on_top": list_of(tasks[task] for task in sorted(chosen)),
        "most_at_once": most if most > USUAL_MOST_AT_ONCE else None,
        "few_visits": bool(np.mean(is_doubled) >= _MOSTLY) or None,
    }


def is_short_of_hands(problem: Problem) -> bool:
    """With one task each."""
    return bool((needed(problem).sum(axis=0) > (~problem.absent).sum(axis=0)).any() or gap_in_skills(problem))


def doubles_in_words(rota: Roster, workers: list[str]) -> str:
    cells = dict.fromkeys(duty[:2] for duty in rota.further)
    who = listed((f"{workers[worker]} on {rota.labels[day]}" for worker, day in cells), most=4)
    return f"{rota.sheet.name}: two duties at once, {counted(len(cells), 'time')}: {who}."
