"""Reads a table with people on one side and tasks on the other, and the labelled lines beside it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import count, takewhile

import numpy as np

from rotation_core.model.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.layout.body import Body
from rotation_core.workbook.layout.extract import heading_of
from rotation_core.workbook.layout.ranges import columns_of, covering, rows_of, turned
from rotation_core.workbook.layout.table import Source, Table
from rotation_core.workbook.layout.words import HEADCOUNT, Words
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.grid.context import Context
from rotation_core.workbook.reading.grid.entries import Entries
from rotation_core.workbook.reading.grid.evidence import table_kind
from rotation_core.workbook.reading.grid.expiry import take_expiry
from rotation_core.workbook.reading.grid.lines.classifier import LineClassifier
from rotation_core.workbook.reading.grid.lines.clues import GONE
from rotation_core.workbook.reading.grid.lines.facts import Lines
from rotation_core.workbook.reading.grid.sides import UNNAMED, Side
from rotation_core.workbook.reading.grid.table import Grid, LeftOut
from rotation_core.workbook.reading.grid.twins import tell_apart
from rotation_core.workbook.reading.places import Places, place_of
from rotation_core.workbook.reading.records import Fields
from rotation_core.workbook.reading.sheets.workers_and_tasks import (
    TASK_FIELDS,
    TASK_SHEET_FIELDS,
    WORKER_FIELDS,
    Details,
)
from rotation_core.workbook.sources.cells import Area, Sheet, Value, label_key, line_words, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names

_BY_WORKER = frozenset().union(*WORKER_FIELDS.values())
_BY_TASK = frozenset().union(*TASK_FIELDS.values())
# So many empty lines end what belongs to a table.
_WIDEST_GAP = 3


def read_matrix(table: Table, sheet: Sheet, context: Context) -> Grid:
    body, values = Body(replace(table, dates=()), sheet), context.values
    if not body.blocks:
        raise table.error("cells", f"holds no cells of {sheet.name}. Give the range under the headings.")
    heads = body.blocks[0].heads
    are_people_down = bool(heads["people"].by_row) or not (heads["people"].by_column or heads["tasks"].by_row)
    said, is_entry = Words(table.words, context.own_words), Entries(sheet, values)
    skip, use, notes = Places(values["skip"]), Places(values["use"]), list[str]()
    workers = Lines(
        _side(body, "people", are_people_down, said), "worker", [], is_entry, table.holds != "skills"
    )
    jobs = Lines(
        _side(body, "tasks", not are_people_down, said), "task", [], is_entry, table.holds != "skills"
    )
    for lines in (workers, jobs):
        _sort_lines(lines, body, said, skip)
        if not lines.kept:
            raise table.error(
                "people" if lines is workers else "tasks",
                f"names no {lines.noun} on {sheet.name}. Correct it.",
            )
    require_size(len(workers.kept), len(jobs.kept), 1)
    people, tasks = workers.side, jobs.side
    facts = {
        line: name
        for line, name in tasks.names.items()
        if name and line in jobs.skipped and not skip.has(name)
    }
    for lines, other in ((workers, jobs), (jobs, workers)):
        lines.look_across(list(other.kept), facts)
        if table.source is Source.SAVED:
            # Someone may have been struck out since.
            LineClassifier(lines, skip, use, notes).ask_about_those_set_apart(GONE)
        tell_apart(lines, values["repeats"])
    rows, columns = (workers, jobs) if are_people_down else (jobs, workers)
    cell_rows, cell_columns = np.meshgrid(
        list(rows.kept), list(columns.kept), indexing="ij" if are_people_down else "xy"
    )
    grid = Grid(
        sheet,
        body.extent,
        Names("worker", sheet, ((name, people.name_spot(line)) for line, name in workers.kept.items())),
        Names("task", sheet, ((name, tasks.name_spot(line)) for line, name in jobs.kept.items())),
        cell_rows,
        cell_columns,
        notes + [f"{sheet.name}: read with the people across the top."] * (not are_people_down),
        [*own_clues(rows.side, columns.side, min(rows.kept)), *context.clues],
        left_out=[one for lines in (workers, jobs) for one in left_out_of(lines) if one.reason],
    )
    grid.remarks = [(label, [tasks.spot(line, at) for at in workers.kept]) for line, label in facts.items()]
    _take_extras(grid, workers, jobs, context, table.source is Source.TOLD)
    if table.holds not in ("costs", "scores"):
        take_expiry(grid, workers, jobs, said, skip)
    return grid


def _side(body: Body, kind: str, is_rows: bool, said: Words) -> Side:
    """The lines of the cells, and those around them that have a label."""
    sheet, names, bands = body.sheet, dict[int, str](), Counter[int]()
    for block in body.blocks:
        headings = block.heads[kind].by_row if is_rows else block.heads[kind].by_column
        for at, line in enumerate(rows_of(block.area) if is_rows else columns_of(block.area)):
            spots = headings[at] if headings else ()
            item = heading_of(body, spots, said)
            is_carried = bool(spots) and all(spot[not is_rows] != line for spot in spots)
            if is_carried and _is_empty(body, line, is_rows):
                continue
            names[line] = item.name if item else ""
            bands.update(spot[is_rows] for spot in spots[:1])
    if not body.has(kind):
        noun = "Worker" if kind == "people" else "Task"
        return Side(
            sheet, is_rows, {line: f"{noun} {at + 1}" for at, line in enumerate(sorted(names))}, UNNAMED
        )
    side = Side(sheet, is_rows, names, bands.most_common(1)[0][0] if bands else UNNAMED)
    first = min(area.left if is_rows else area.top for area in body.areas)
    near = (
        range(max(first - 20, 0), first) if is_rows else range(max(min(side.named_by, first) - 2, 0), first)
    )
    corner = max(min(names, default=0) - 1, 0) if is_rows else None
    side.others = {
        band: text_of(sheet.at(corner, band)) if corner is not None else ""
        for band in near
        if band not in bands
    }
    side.names = dict(sorted((_around(side, body) | names).items()))
    return side


def _is_empty(body: Body, line: int, is_rows: bool) -> bool:
    if is_rows:
        return all(body.sheet.at(line, at) is None for area in body.areas for at in columns_of(area))
    return all(body.sheet.at(row, line) is None for area in body.areas for row in rows_of(area))


def _around(side: Side, body: Body) -> dict[int, str]:
    """Above the cells stand headings, but to their left there may be more columns."""
    if not side.names or side.named_by == UNNAMED:
        return {}
    turn: Callable[[Area], Area] = (lambda area: area) if side.is_rows else turned
    headings = {
        line
        for kind in ("people", "tasks")
        for area in map(turn, body.headings[kind])
        for line in rows_of(area)
    }
    first, last = min(side.names), max(side.names)
    headings -= set(range(first, last + 1))
    found = {
        line: text_of(side.at(line, side.named_by)) for line in range(first, last) if line not in side.names
    }
    top = max((line for line in headings if line < first), default=first) if side.is_rows else -1
    for lines in (count(last + 1), range(first - 1, top, -1)):
        gap = 0
        for line in lines:
            label = text_of(side.at(line, side.named_by))
            gap = 0 if label else gap + 1
            if gap == _WIDEST_GAP:
                break
            found[line] = label
    return {line: label for line, label in found.items() if (label or line < last) and line not in headings}


def _sort_lines(lines: Lines, body: Body, said: Words, skip: Places) -> None:
    """Those within the cells are kept. Of the others, some have a label that the plan knows."""
    side = lines.side
    inside = {line for area in body.areas for line in (rows_of(area) if side.is_rows else columns_of(area))}
    is_extra = is_about_tasks if lines.noun == "worker" else is_about_workers
    for line, name in side.names.items():
        if line in inside and (skip.has(name) or not said.heading(name).is_a_name):
            lines.skipped[line] = "as Skip says" if skip.has(name) else "it means nothing"
        elif line in inside and (name or not _is_empty(body, line, side.is_rows)):
            lines.kept[line] = name or line_words(side.is_rows, line).capitalize()
        elif line not in inside and is_extra(name) and not skip.has(name):
            lines.extras[line] = name
        elif line not in inside:
            # The guesser gives better reasons. Use overrules only a guess.
            is_offered = name and body.table.source is Source.SAVED
            lines.skipped[line] = (
                ("as Skip says" if skip.has(name) else "outside the Layout") if is_offered else ""
            )
            lines.headings |= {line: name} if name and _is_empty(body, line, side.is_rows) else {}


def own_clues(down: Side, across: Side, first_row: int) -> list[Value]:
    """The corner, the titles from the nearest up, then a label such as "Weld skill" if there are several."""
    sheet, header = down.sheet, across.named_by
    above = [
        row
        for row in range(first_row - 1, max(first_row - 12, -1), -1)
        if row in sheet.rows and row != header
    ]
    above = list(takewhile(lambda row: row > header - 3 or len(sheet.filled(row)) < 5, above))
    corners = (
        sheet.at(row, down.named_by)
        for row in (header, *(row for row in above if len(sheet.filled(row)) > 2))
    )
    titles = [
        cell
        for row in sorted(above, key=lambda row: len(sheet.filled(row)) > 2)
        for cell in sheet.rows[row][:20]
        if cell
    ]
    shared = [
        name for name in across.names.values() if words.plain_words(name)[-1:] in (("skill",), ("level",))
    ]
    return [next(filter(None, corners), None), *titles, *shared[1:2]]


def left_out_of(lines: Lines) -> list[LeftOut]:
    side, found = lines.side, []
    for at, reason in sorted(lines.skipped.items()):
        name, where = side.names[at], line_words(side.is_rows, at)
        place = name if name and ";" not in name else place_of(side.sheet, where)
        found.append(LeftOut(lines.noun, name or where.capitalize(), reason, place))
    return found


def is_about_workers(label: str) -> bool:
    return label_key(label) in _BY_WORKER or is_about_leave(label)


def is_about_leave(label: str) -> bool:
    """Such as "Days off" or "Leave from", and not "Holiday cover" or "Drop off"."""
    others = set(words.plain_words(label)) - {word for phrase in words.ABOUT_LEAVE for word in phrase.split()}
    return (
        words.mentions(label, words.ABOUT_LEAVE)
        and others
        <= words.labels("from")
        | words.labels("to")
        | words.labels("day")
        | {"annual", "on", "planned", "booked", "not"}
    ) or label_key(label) == "notavailable"


def is_about_tasks(label: str) -> bool:
    return label_key(label) in (_BY_TASK - {"group"}) | {"people", "staff"} or _is_a_required_level(label)


def _is_a_required_level(label: str) -> bool:
    found = set(words.plain_words(label))
    return (
        len(found) < 4
        and bool(found & words.LEVEL & words.LEGEND)
        and bool(found & (words.TARGET | {"minimum", "min"}))
    )


def _take_extras(grid: Grid, workers: Lines, jobs: Lines, context: Context, is_told: bool) -> None:
    """Lines on the side of the tasks can speak of each worker, and the other way round."""
    people, tasks = workers.side, jobs.side

    def details(side: Side, extras: dict[int, str], lines: dict[int, str], fields: Fields) -> Details:
        return {
            name: {index: (grid.sheet, *side.spot(extra, line)) for index, line in enumerate(lines)}
            for extra, label in extras.items()
            for name, labels in fields.items()
            if label_key(label) in labels
        }

    for line, label in list(workers.extras.items()):
        if label_key(label) in ("required", "needed", "demand") and not context.words.says(label, HEADCOUNT):
            if is_told:
                del workers.extras[line]
            else:
                _doubt_headcount(grid, workers, line, [people.at(line, at) for at in jobs.kept])
        elif _is_a_required_level(label):
            grid.required_levels = [people.spot(line, at) for at in jobs.kept]
    grid.worker_details = details(tasks, jobs.extras, workers.kept, WORKER_FIELDS)
    grid.task_details = details(people, workers.extras, jobs.kept, TASK_SHEET_FIELDS)
    grid.leave = [
        (label, [tasks.spot(line, at) for at in workers.kept])
        for line, label in jobs.extras.items()
        if is_about_leave(label)
    ]
    grid.also = covering(
        side.side.spot(line, at)
        for side, other in ((workers, jobs), (jobs, workers))
        for line in side.extras
        for at in (side.side.named_by, *other.kept)
    )
    if read_as := [*grid.worker_details, *grid.task_details, *("days away" for _ in grid.leave[:1])]:
        grid.notes.append(f"{grid.sheet.name}: also gives {listed(read_as)}.")


def _doubt_headcount(grid: Grid, workers: Lines, line: int, numbers: list[Value]) -> None:
    """On a skills sheet, "Required" is more often a level, or how many should be trained."""
    if table_kind(grid.clues) == "costs":
        return
    people = workers.side
    label, places = (
        people.names[line],
        sum(int(text) for one in numbers if (text := text_of(one)).isdecimal()),
    )
    count = choice(
        f"People on each task at a time: {places:g} places for {len(grid.workers)} people",
        **meaning(label, HEADCOUNT),
    )
    other = choice("A level, or how many should be trained: plan one person a task", skip=label)
    is_beside_a_tally = any(
        words.mentions(name, words.SUMMARY_WORDS - words.TOTAL)
        for line, name in people.names.items()
        if line in workers.skipped
    )
    choices = (other, count) if is_beside_a_tally or places > len(grid.workers) else (count, other)
    doubt = grid.sheet.error(*people.name_spot(line), f"what does {shown(label)} give?")
    raise asking(doubt, *choices, for_a_script=other if is_beside_a_tally else count)
