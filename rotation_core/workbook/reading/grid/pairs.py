"""Where each worker and task's entry stands, in a grid or in a list of pairs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from rotation_core.arrays import Floats
from rotation_core.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.reading.grid.headers import is_entry
from rotation_core.workbook.reading.grid.layout import Layout, find_grid
from rotation_core.workbook.reading.records import Records, find_records
from rotation_core.workbook.reading.sheets.workers_and_tasks import (
    TASK_FIELDS,
    TASK_SHEET_FIELDS,
    WORKER_FIELDS,
    Details,
)
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, address, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names, name_key
from rotation_core.workbook.values.numbers import is_number

_PAIR_FIELDS = {
    "Worker": words.WORKER,
    "Task": words.TASK | {"skill", "skills"},
    "Cost": words.AMOUNT | words.set_of("wage grade status qualified trained skilllevel"),
}


@dataclass
class Grid:
    """`cell_rows` and `cell_columns` say where each pair stands; -1 where a list leaves it out."""

    sheet: Sheet
    header: int
    workers: Names
    tasks: Names
    cell_rows: np.ndarray
    cell_columns: np.ndarray
    notes: list[str]
    worker_details: Details = field(default_factory=dict)
    task_details: Details = field(default_factory=dict)
    pairs_only: bool = False

    def spots(self) -> Iterator[Spot]:
        return zip(self.cell_rows.ravel().tolist(), self.cell_columns.ravel().tolist(), strict=True)

    def entries(self) -> dict[tuple[type, Value], Spot]:
        """Each different value, and where it first stands. The type keeps TRUE apart from 1."""
        first: dict[tuple[type, Value], Spot] = {}
        for spot in self.spots():
            value = self.sheet.at(*spot)
            first.setdefault((type(value), value), spot)
        return first

    def table(self, meanings: dict[tuple[type, Value], float]) -> Floats:
        values = (self.sheet.at(*spot) for spot in self.spots())
        return np.array([meanings[type(value), value] for value in values]).reshape(self.cell_rows.shape)


def read_grid(sheet: Sheet, values: Values) -> Grid:
    if pairs := _pair_list(sheet):
        return _from_pairs(pairs)
    marks = own_marks(values)

    def fits(value: Value) -> bool:
        return is_entry(value) or (bool(marks) and value is not None and words.mark_of(value) in marks)

    by_worker, by_task = (frozenset().union(*fields.values()) for fields in (WORKER_FIELDS, TASK_FIELDS))
    layout = find_grid(
        sheet, fits, extra_rows=by_task - {"group"} | {"people", "staff"}, extra_columns=by_worker
    )
    is_turned = label_key(sheet.at(layout.header, layout.name_column)) in words.TASK
    if is_turned:
        layout = find_grid(sheet, fits, extra_rows=by_worker, extra_columns=by_task)
        layout.notes.append(f"{sheet.name}: read with the tasks down the side, as its corner says.")
    return _from_layout(layout, is_turned)


def _from_layout(layout: Layout, is_turned: bool) -> Grid:
    sheet = layout.sheet
    rows, columns = np.meshgrid(list(layout.rows), list(layout.columns), indexing="xy" if is_turned else "ij")
    names = [layout.row_names(), layout.column_names()]
    details = [
        [(key, [(row, at) for row in layout.rows]) for at, key in layout.extra_columns.items()],
        [(key, [(at, column) for column in layout.columns]) for at, key in layout.extra_rows.items()],
    ]
    worker_details, task_details = (
        {
            name: {index: (sheet, *spot) for index, spot in enumerate(spots)}
            for key, spots in found
            for name, labels in fields.items()
            if key in labels
        }
        for found, fields in (
            (details[is_turned], WORKER_FIELDS),
            (details[not is_turned], TASK_SHEET_FIELDS),
        )
    )
    if read_as := [*worker_details, *task_details]:
        layout.notes.append(f"{sheet.name}: also gives {listed(read_as)}.")
    workers, tasks = Names("worker", sheet, names[is_turned]), Names("task", sheet, names[not is_turned])
    return Grid(
        sheet, layout.header, workers, tasks, rows, columns, layout.notes, worker_details, task_details
    )


def _pair_list(sheet: Sheet) -> Records | None:
    records = find_records(sheet, _PAIR_FIELDS, "Task", least=2)
    if records and "Worker" in records.columns:
        if records.rows and sheet.at(records.rows[0], records.columns["Worker"]) is None:
            # These are merged headers, over a row of tasks.
            return None
        others = [
            column
            for column in records.unknown
            if any(is_entry(sheet.at(row, column)) for row in records.rows)
        ]
        tasks = [sheet.at(row, records.columns["Task"]) for row in records.rows]
        if "Cost" in records.columns or not others or (len(others) == 1 and not all(map(is_number, tasks))):
            records.columns = ({"Cost": others[0]} if others else {}) | records.columns
            return records
    # With other labels, it shows by its shape: names that repeat, then words, then entries.
    rows = [row for row in sheet.rows if len(sheet.filled(row)) > 1]
    columns = sheet.filled(rows[0]) if len(rows) > 2 else []
    if len(columns) == 3 and not is_entry(sheet.at(rows[0], columns[2])):
        pairs = [tuple(name_key(sheet.at(row, column)) for column in columns[:2]) for row in rows[1:]]
        repeats = all(len(set(side)) < len(pairs) for side in zip(*pairs, strict=True))
        if repeats and len(set(pairs)) == len(pairs) and not any(is_entry(task) for _, task in pairs):
            return Records(sheet, rows[0], dict(zip(_PAIR_FIELDS, columns, strict=True)), rows[1:], [])
    return None


def _from_pairs(records: Records) -> Grid:
    sheet, columns = records.sheet, records.columns
    rows = [row for row in records.rows if len(sheet.filled(row)) > 1]
    skipped = [
        f"row {row + 1}"
        for row in sheet.rows
        if row != records.header
        and (
            row < records.header
            or len(sheet.filled(row)) == 1
            or label_key(sheet.at(row, sheet.filled(row)[0])) in words.TOTAL
        )
    ]
    rows = [row for row in rows if label_key(sheet.at(row, sheet.filled(row)[0])) not in words.TOTAL]
    for row in rows if "Cost" not in columns else ():
        if re.search("[,;]", text_of(sheet.at(row, columns["Task"]))):
            raise sheet.error(row, columns["Task"], "this holds several tasks. Give each a row of its own.")
    sides = []
    for kind in ("Worker", "Task"):
        first: dict[str, tuple[str, Spot]] = {}
        for row in rows:
            if (name := sheet.value(row, columns[kind])) is not None:
                first.setdefault(name_key(name), (text_of(name), (row, columns[kind])))
        sides.append(Names(kind.lower(), sheet, first.values()))
    workers, tasks = sides
    if not workers or not tasks:
        raise sheet.error(
            records.header + 1, columns["Worker"], "the list is empty. Add a row for each worker and task."
        )
    require_size(len(workers), len(tasks), 1)
    cell_rows = np.full((len(workers), len(tasks)), -1)
    for row in rows:
        pair = workers.find(sheet, row, columns["Worker"]), tasks.find(sheet, row, columns["Task"])
        if cell_rows[pair] >= 0:
            first_at = address(cell_rows[pair], columns["Worker"])
            raise sheet.error(
                row, columns["Worker"], f"this worker and task are also in {first_at}. Delete one row."
            )
        cell_rows[pair] = row
    skipped += [
        f"the column {shown(sheet.at(records.header, at))}"
        for at in sheet.filled(records.header)
        if at not in columns.values()
    ]
    notes = [f"{sheet.name}: skipped {listed(skipped)}."] if skipped else []
    cell_columns = np.full_like(cell_rows, columns.get("Cost", columns["Task"]))
    return Grid(
        sheet,
        records.header,
        workers,
        tasks,
        cell_rows,
        cell_columns,
        notes,
        pairs_only="Cost" not in columns,
    )


def own_marks(values: Values) -> set[str]:
    return {words.mark_of(mark) for mark in re.split("[,;]", values["qualified_mark"] or "") if mark.strip()}
