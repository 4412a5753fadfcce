"""Reads the table of a long list as a grid."""

import re
from itertools import groupby
from typing import NamedTuple

import numpy as np

from rotation_core.model.arrays import Ints
from rotation_core.model.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.layout.table import Source, Table
from rotation_core.workbook.layout.words import Words
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.context import Context
from rotation_core.workbook.reading.grid.long_list import (
    LongList,
    list_at,
    worker_cells,
)
from rotation_core.workbook.reading.grid.matrix_reading import is_about_leave
from rotation_core.workbook.reading.grid.sides import is_identifier
from rotation_core.workbook.reading.grid.table import Grid, skipped_among
from rotation_core.workbook.reading.places import Places, place_of
from rotation_core.workbook.sources.cells import (
    Sheet,
    Spot,
    Value,
    address,
    shown,
    text_of,
)
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names, name_key
from rotation_core.workbook.values.numbers import is_number
from rotation_core.workbook.values.scales import is_step
from rotation_core.workbook.values.weekdays import AND

_BETWEEN = re.compile(r"[;|\r\n]|,(?![^(]*\))")
_EVERY_TASK, _EXCEPT = (words.any_of(words.marks(key)) for key in ("every_task", "except"))
_ALL = re.compile(rf"(?:{_EVERY_TASK})(?: \(?(?:{_EXCEPT}) (.+?)\)?)?")
_WITH_LEVEL = re.compile(r"(.+?)[\"']?(?: ?[:=] ?| - | ?\()([^:=()]+)\)?")


class _Pair(NamedTuple):
    """`spot` is the task's cell."""

    worker: str
    task: str
    spot: Spot


def read_list(table: Table, sheet: Sheet, context: Context) -> Grid:
    found = list_at(table, sheet)
    sheet, labels, values = found.sheet, found.labels, context.values
    value, expiry = (areas[0].left if areas else None for areas in (table.cells, table.dates))
    if table.source is not Source.TOLD:
        _ask_about_looks(found, list(worker_cells(found)), Places(values["use"]))
    said = Words(table.words, context.own_words)
    people, pairs = _pairs(found, context, said, may_split=value is None and table.split != ())
    if not pairs:
        raise sheet.error(
            found.header + 1, found.worker, "the list is empty. Add a row for each worker and task."
        )
    pairs = _with_all_spelt_out(pairs) if value is None else pairs
    levels = _levels_beside_tasks(pairs) if value is None else []
    if levels:
        pairs = [pair._replace(task=name) for pair, (name, _) in zip(pairs, levels, strict=True)]
    task_spots: dict[str, tuple[str, Spot]] = {}
    for _, task, spot in pairs:
        task_spots.setdefault(name_key(task), (task, spot))
    workers, tasks = Names("worker", sheet, people.values()), Names("task", sheet, task_spots.values())
    require_size(len(workers), len(tasks), 1)
    cell_rows = _rows_of(found, pairs, workers, tasks, values["repeats"], has_values=value is not None)
    leave = [at for at, label in labels.items() if is_about_leave(label)]
    used_rows = {spot[0] for _, _, spot in pairs} | {spot[0] for _, spot in people.values()}
    used = {found.worker, *found.tasks, value, expiry, *leave}
    skipped = [f"row {row + 1}" for row in sheet.rows if row != found.header and row not in used_rows]
    skipped += [f"the column {shown(label)}" for at, label in labels.items() if at not in used]
    titles = [cell for row in sheet.rows if row < found.header for cell in sheet.rows[row] if cell]
    grid = Grid(
        sheet,
        (found.header, min(labels), max(used_rows), max(labels)),
        workers,
        tasks,
        cell_rows,
        np.full_like(cell_rows, found.tasks[0] if value is None else value),
        [f"{sheet.name}: skipped {listed(skipped)}."] if skipped else [],
        [labels.get(-1 if value is None else value), *titles, labels[found.tasks[0]], *context.clues],
        pairs_only=value is None,
        expiry_spots={}
        if expiry is None
        else {(one, task): (int(row), expiry) for (one, task), row in np.ndenumerate(cell_rows) if row >= 0},
        leave=[(labels[at], [(row, at) for row, _ in workers.spots]) for at in leave],
        remarks=[
            (label, [(row, at) for row, _ in workers.spots])
            for at, label in labels.items()
            if at not in used and len(people) == len(found.rows) and not Places(values["skip"]).has(label)
        ],
        left_out=skipped_among(
            found.column(found.worker),
            (
                part.strip()
                for at in found.tasks
                for one in found.column(at)
                for part in _BETWEEN.split(text_of(one))
            ),
            Places(values["skip"]),
        ),
    )
    if levels:
        _give_levels_cells(grid, pairs, [level for _, level in levels])
    return grid


def _rows_of(
    found: LongList, pairs: list[_Pair], workers: Names, tasks: Names, repeats: str | None, has_values: bool
) -> Ints:
    """Workers × tasks: the row that counts, or -1."""
    sheet, rows = found.sheet, np.full((len(workers), len(tasks)), -1)
    for worker, task, (row, _) in pairs:
        pair = workers.find(sheet, row, found.worker, worker), tasks.find(sheet, row, found.tasks[0], task)
        if rows[pair] >= 0 and has_values and repeats not in ("first", "last"):
            fault = f"this worker and task are also in {address(rows[pair], found.worker)}. Which row counts?"
            raise asking(
                sheet.error(row, found.worker, fault),
                choice("The last row of each pair", repeats="last"),
                choice("The first row of each pair", repeats="first"),
                is_slip=True,
            )
        if rows[pair] < 0 or repeats != "first":
            rows[pair] = row
    return rows


def _give_levels_cells(grid: Grid, pairs: list[_Pair], levels: list[Value]) -> None:
    """Each gets one of its own, beyond the list."""
    sheet, tasks = grid.sheet, grid.tasks
    grid.cell_columns += max(map(len, sheet.rows.values())) + np.arange(len(tasks))
    spots = [(spot[0], int(grid.cell_columns[0, tasks.find(sheet, *spot, task)])) for _, task, spot in pairs]
    grid.sheet = sheet.edited(dict(zip(spots, levels, strict=True)))
    grid.sheet.origins = dict(zip(spots, (pair.spot for pair in pairs), strict=True))
    grid.pairs_only = False
    grid.clues.insert(0, "skill level")


def _with_all_spelt_out(pairs: list[_Pair]) -> list[_Pair]:
    """For "All", and "All except Weld, Press"."""
    wholes = {pair.spot: found for pair in pairs if (found := _ALL.fullmatch(words.mark_of(pair.task)))}
    tasks = {name_key(pair.task): pair.task for pair in pairs if pair.spot not in wholes}
    spelt = []
    for spot, group in groupby(pairs, lambda pair: pair.spot):
        first, *rest = group
        if spot in wholes and tasks:
            excepted = " , ".join([wholes[spot][1] or "", *(pair.task for pair in rest)])
            barred = set(map(name_key, AND.split(excepted))) if wholes[spot][1] else set()
            spelt += [first._replace(task=task) for key, task in tasks.items() if key not in barred]
        else:
            spelt += [first, *rest]
    return spelt


def _levels_beside_tasks(pairs: list[_Pair]) -> list[tuple[str, Value]]:
    """For "Weld (3), Press: trainee": each pair's task and level. Beside words, a bare task is a yes."""
    found = [_WITH_LEVEL.fullmatch(task.strip("{}\"' ")) for _, task, _ in pairs]
    levels = [(one[1], one[2]) for one in found if one and (is_number(one[2]) or is_step(one[2]))]
    if levels and not any(is_number(level) for _, level in levels):
        levels = [
            (one[1], one[2]) if one and is_step(one[2]) else (pair.task, "yes")
            for one, pair in zip(found, pairs, strict=True)
        ]
    is_once_each = len(
        {(pair.worker, name) for pair, (name, _) in zip(pairs, levels, strict=False)}
    ) > 0.98 * len(pairs)
    return list(levels) if len(levels) == len(pairs) and is_once_each else []


def _pairs(
    found: LongList, context: Context, said: Words, may_split: bool
) -> tuple[dict[str, tuple[str, Spot]], list[_Pair]]:
    """Each person's name and cell, by key, and the pairs."""
    sheet, skip = found.sheet, Places(context.values["skip"])
    named_in = worker_cells(found)
    names = _with_identifiers(found, named_in)

    def parts(value: Value) -> list[str]:
        pieces = _BETWEEN.split(value) if may_split and isinstance(value, str) else [value]
        return [
            text
            for piece in pieces
            if (text := text_of(piece).strip("[]'\" ") if len(pieces) > 1 else text_of(piece))
        ]

    # "Ana, Ben" is two people only in a list with one row a task. Elsewhere it is a surname and a name.
    has_crews = (
        len(set(map(name_key, found.column(found.tasks[0])))) == len(found.rows)
        and not any(len(parts(cell)) > 1 for cell in found.column(found.tasks[0]))
        and len({len(parts(cell)) for cell in found.column(found.worker)}) > 1
    )
    people: dict[str, tuple[str, Spot]] = {}
    pairs = []
    for row, source in named_in.items():
        tasks = [
            (task, (row, at))
            for at in found.tasks
            for task in parts(sheet.value(row, at))
            if words.mark_of(task) not in words.NO or not may_split
        ]
        is_remark = not tasks and (
            not may_split or row - 1 not in sheet.rows or len(names[source].split()) > 4
        )
        for name in () if is_remark else parts(names[source]) if has_crews else [names[source]]:
            person, named = said.heading(name), [(said.heading(task), spot) for task, spot in tasks]
            if person.is_a_name and not skip.has(name):
                people.setdefault(name_key(person.name), (person.name, (source, found.worker)))
                pairs += [
                    _Pair(person.name, task.name, spot)
                    for task, spot in named
                    if task.is_a_name and not skip.has(task.name)
                ]
    return people, pairs


def _with_identifiers(found: LongList, named_in: dict[int, int]) -> dict[int, str]:
    """Each row's name, with its ID where two people share it."""
    sheet = found.sheet
    names = {row: text_of(sheet.value(row, found.worker)) for row in set(named_in.values())}
    for at in (
        at
        for at, label in found.labels.items()
        if is_identifier(label) and at not in (found.worker, *found.tasks)
    ):
        pairs = {
            (name, text_of(sheet.at(row, at))) for row, name in names.items() if sheet.at(row, at) is not None
        }
        is_personal = (
            len({number for _, number in pairs}) == len(pairs) < 1.5 * len({name for name, _ in pairs})
        )
        if is_personal:
            owners = [name for name, _ in pairs]
            return {
                row: f"{name} ({text_of(sheet.at(row, at))})" if owners.count(name) > 1 else name
                for row, name in names.items()
            }
    return names


def _ask_about_looks(found: LongList, rows: list[int], use: Places) -> None:
    sheet = found.sheet
    rows = [row for row in rows if not use.has_line(sheet, True, row, "")]
    struck = {
        row
        for row, _ in sheet.looks.struck([(row, at) for row in rows for at in (found.worker, found.tasks[0])])
    }
    for how, marked in (
        ("struck out", sorted(struck)),
        ("hidden", sorted(sheet.looks.hidden()[0].intersection(rows))),
    ):
        if marked and not use.has(f"{how} rows"):
            which = listed(
                (f"row {row + 1} ({text_of(sheet.at(row, found.worker))})" for row in marked), most=6
            )
            keep = choice("Read them too", use=f"{how} rows")
            leave = choice(
                "Leave them out", skip="; ".join(place_of(sheet, f"row {row + 1}") for row in marked)
            )
            doubt = sheet.error(
                marked[0], found.worker, f"{which} {'is' if len(marked) == 1 else 'are'} {how}."
            )
            raise asking(doubt, leave, keep, for_a_script=keep if how == "hidden" else None)
