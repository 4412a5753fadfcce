"""Guesses the ranges of a block, with people on one side and tasks on the other."""

from rotation_core.model.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import Areas, covering, crossing
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import same_as
from rotation_core.workbook.questions import asking, choice, left_open
from rotation_core.workbook.reading.grid.blocks import Block
from rotation_core.workbook.reading.grid.context import Context, Guess, NoGridError
from rotation_core.workbook.reading.grid.entries import is_a_named_level, is_corner
from rotation_core.workbook.reading.grid.evidence import Likeness, is_a_person, table_kind
from rotation_core.workbook.reading.grid.lines import clues as clues_of_lines
from rotation_core.workbook.reading.grid.lines.classifier import LineClassifier
from rotation_core.workbook.reading.grid.lines.facts import Lines
from rotation_core.workbook.reading.grid.matrix_reading import (
    is_about_tasks,
    is_about_workers,
    left_out_of,
    own_clues,
)
from rotation_core.workbook.reading.grid.sides import UNNAMED, Side, sides_of
from rotation_core.workbook.reading.grid.twins import keep_one_of_each_pair
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.sources.cells import Spot, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.numbers import is_number

_SURE = 0.5


def guess_matrix(block: Block, context: Context) -> Guess:
    values, sheet, notes = context.values, block.sheet, list[str]()
    require_size(len(block.body) // 2, len(block.columns) // 2, 1)
    down, across = sides_of(block, values)
    clues = [*own_clues(down, across, block.body[0]), *context.clues]
    corner = clues[0]
    sample = [value for at in list(across.names)[:20] for value in block.column(at)]
    n_marks = sum(words.mark_of(value) in words.YES or is_a_named_level(value) for value in sample)
    has_numbers = sum(map(is_number, sample)) > n_marks
    may_be_costs = (
        has_numbers and (values["table"] or table_kind(clues)) != "skills" and values["min_level"] is None
    )
    people, tasks = (
        (across, down) if _people_are_across(down, across, corner, context, may_be_costs) else (down, across)
    )
    for side, noun in ((people, "worker"), (tasks, "task")):
        keep_one_of_each_pair(side, noun, values, notes)

    skip, use, remarks = Places(values["skip"]), Places(values["use"]), list[str]()

    def classified(side: Side, others: list[int]) -> Lines:
        noun, is_extra = ("worker", is_about_tasks) if side is people else ("task", is_about_workers)
        lines = Lines(side, noun, others, block.is_entry, may_be_costs)
        LineClassifier(lines, skip, use, remarks).classify(is_extra)
        return lines

    named = [row for row, name in down.names.items() if name and label_key(name) not in words.TOTAL]
    columns = classified(across, named or list(down.names))
    rows = classified(down, list(columns.kept))
    if not rows.kept or not columns.kept:
        doubt = sheet.error(*block.corners[:2], "no people and tasks were found in this table.")
        raise NoGridError(str(doubt), sheet=doubt.sheet, cell=doubt.cell)
    workers, jobs = (rows, columns) if people is down else (columns, rows)
    facts = {line: tasks.names[line] for line in sorted(jobs.skipped) if not skip.has(tasks.names[line])}
    for found, other in ((workers, jobs), (jobs, workers)):
        found.look_across(list(other.kept), facts)
        LineClassifier(found, skip, use, remarks).ask_about_those_set_apart(clues_of_lines.SET_APART)
    skipped = [
        *(down.described(row) for row in sorted([*block.titles, *across.others, *rows.skipped])),
        *map(across.described, sorted(columns.skipped)),
    ]
    if skipped:
        notes.append(f"{sheet.name}: skipped {listed(skipped, most=12)}.")
    renamed: dict[str, str] = {}
    lines = [*rows.kept, *(row for row in range(min(rows.kept), max(rows.kept)) if row not in sheet.rows)]
    table = Table(
        None,
        (sheet.name,),
        people=_names_of(workers, lines, renamed),
        tasks=_names_of(jobs, lines, renamed),
        dates=(),
        cells=crossing(lines, columns.kept),
        words=renamed,
    )
    return Guess(table, notes + remarks, [*left_out_of(workers), *left_out_of(jobs)])


def _names_of(lines: Lines, rows: list[int], renamed: dict[str, str]) -> Areas:
    """Where each name stands. One that is only a part of its cell goes into `renamed`."""
    side, spots = lines.side, list[Spot]()
    if side.named_by == UNNAMED:
        return ()
    for line in sorted(rows if side.is_rows else lines.kept):
        name = side.names.get(line)
        own = " ".join(filter(None, (text_of(side.at(line, band)) for band in side.name_bands)))
        if name in (None, own):
            spots += [side.spot(line, band) for band in side.name_bands if own or name is None]
            continue
        # It is merged from another row, or stands once over several lines.
        places = (
            (first, band)
            for first in range(line, max(line - 5, -1), -1)
            for band in (side.named_by, *side.others)
        )
        first, band = next(
            (place for place in places if text_of(side.at(*place)) == name), (line, side.named_by)
        )
        renamed |= {own: same_as(str(name))} if text_of(side.at(first, band)) != name else {}
        spots += [side.spot(at, band) for at in range(first, line + 1)]
    return covering(spots)


def _people_are_across(down: Side, across: Side, corner: Value, context: Context, may_be_costs: bool) -> bool:
    if context.values["people"]:
        return bool(context.values["people"] == "across the top")
    names = [
        [
            name
            for name in side.names.values()
            if name and label_key(name) not in words.ABOUT_A_WORKER | words.TOTAL and name[-1] != ":"
        ]
        for side in (down, across)
    ]
    left, top = (Likeness.of(side, context.workers) for side in names)
    key = label_key(corner)
    # Released versions turned a table only for these corners, and a script must still get what it got.
    was_turned = key in words.set_of(
        "task tasks job jobs station stations post posts workstation activity taskname aufgabe poste tarea"
    )
    # In "Jobs / Persons", the first word names the rows.
    of_rows = key if key in words.WORKER or not is_corner(corner) else words.plain_words(corner)[0]
    by_corner = 0.6 if key in words.WORKER else -0.6 if {key, of_rows} & (words.TASK | words.SKILL) else 0.0
    # Among Day, Eve and Night, one that looks like a name is a large share, but no sign.
    has_names = sum(map(is_a_person, names[1][:200])) > 1 or len(names[1]) >= len(names[0])
    is_corner_in_doubt = by_corner > 0 and left.things > top.things + 0.3
    if is_corner_in_doubt or (by_corner > 0 and top.people > left.people + 0.2 and has_names):
        # "Name" may as well label the row of names beside it.
        by_corner = 0.0
    lead = left.net - top.net + (by_corner if abs(left.net - top.net) < 0.7 else 0)
    has_people = max(left.people, top.people) > 0.15 or by_corner > 0
    are_things = key in words.NOT_PEOPLE or min(left.things, top.things) > 0.4
    if abs(lead) >= _SURE and (has_people or not are_things) and (has_people or lead > 0 or was_turned):
        return lead < 0
    choices = [
        choice(f"{where.capitalize()}: {listed(side, most=4)}", people=where)
        for where, side in zip(("down the side", "across the top"), names, strict=True)
    ]
    usual, spot = choices[was_turned], (max(across.named_by, 0), max(down.named_by, 0))
    if not has_people and are_things and not (may_be_costs and key not in words.NOT_PEOPLE):
        raise left_open(
            asking(
                down.sheet.error(
                    *spot, "no people were found in this table. If it has some, where are they?"
                ),
                *choices,
            )
        )
    if lead >= 0 and not was_turned and (may_be_costs or lead > 0.15):
        return False
    likeliest = choices if lead >= 0 else choices[::-1]
    is_soft = may_be_costs or is_corner_in_doubt or likeliest[0] is usual
    raise asking(
        down.sheet.error(*spot, "where are the people in this table?"),
        *likeliest,
        for_a_script=usual if is_soft else None,
    )
