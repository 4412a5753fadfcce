"""Reads a list with a row for each person and task, or with several tasks in one cell."""

import re
from dataclasses import dataclass
from itertools import islice

import numpy as np

from rotation_core.model.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.entries import Entries
from rotation_core.workbook.reading.grid.evidence import is_a_task, share_of_people
from rotation_core.workbook.reading.grid.matrix import Context, is_about_leave
from rotation_core.workbook.reading.grid.sides import is_identifier
from rotation_core.workbook.reading.grid.table import Grid
from rotation_core.workbook.reading.places import Places, place_of
from rotation_core.workbook.reading.records import with_whole_names
from rotation_core.workbook.sources.cells import (
    Sheet,
    Spot,
    Value,
    address,
    column_letters,
    label_key,
    shown,
    text_of,
)
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date
from rotation_core.workbook.values.names import Names, name_key
from rotation_core.workbook.values.numbers import is_number
from rotation_core.workbook.values.scales import is_step

_SAMPLE, _MOST_COLUMNS = 3000, 60
_BETWEEN = re.compile(r"[;|\r\n]|,(?![^(]*\))")
_WITH_LEVEL = re.compile(r"(.+?)[\"']?(?: ?[:=] ?| - | ?\()([^:=()]+)\)?")
_VALUES = words.AMOUNT | words.LEVEL | {"wage"}
_NOT_NAMES = words.LEVEL | words.set_of(
    "category type group family area class count manager supervisor assessor trainer"
)


@dataclass
class LongList:
    """`tasks` is one column, or several such as Skill 1 and Skill 2.

    `rivals` could hold the tasks instead.
    """

    sheet: Sheet
    header: int
    labels: dict[int, str]
    rows: list[int]
    worker: int
    tasks: list[int]
    rivals: list[int]
    entry_columns: list[int]

    def column(self, at: int) -> list[Value]:
        return [value for row in self.rows[:_SAMPLE] if (value := self.sheet.at(row, at)) is not None]


def find_list(sheet: Sheet, is_entry: Entries, context: Context) -> LongList | None:
    sheet = with_whole_names(sheet)
    first = list(islice(sheet.rows, 60))
    widest = max((len(sheet.filled(row)) for row in first), default=0)
    header = next((row for row in first if len(sheet.filled(row)) >= max(2, 0.6 * widest)), None)
    if header is None or widest > _MOST_COLUMNS:
        return None
    labels = {at: text_of(sheet.at(header, at)) for at in sheet.filled(header)}
    rows = [row for row in sheet.rows if row > header and len(sheet.filled(row)) > 0]
    found = LongList(sheet, header, labels, rows, -1, [], [], [])
    columns = {at: values for at in labels if (values := found.column(at))}
    found.entry_columns = [
        at for at, values in columns.items() if 2 * sum(map(is_entry, values)) > len(values)
    ]
    names = {at: [text_of(value) for value in values] for at, values in columns.items()}
    texts = [at for at in columns if at not in found.entry_columns]

    def repeats(at: int) -> bool:
        return len(set(names[at])) <= 0.8 * len(names[at]) or len(names[at]) < 0.7 * len(rows[:_SAMPLE])

    def merit(at: int, known: frozenset[str]) -> float:
        said = set(words.plain_words(labels[at]))
        is_named = label_key(labels[at]) in known or (
            bool(said & known) and len(said) < 4 and not said & _NOT_NAMES
        )
        return is_named * (
            1 + (label_key(labels[at]) in known) / 2 + (at in texts) - 0.7 * is_identifier(labels[at])
        )

    def as_people(at: int) -> float:
        is_about_tasks = merit(at, words.TASK | words.SKILL) > 0
        by_label = (
            0.0
            if is_about_tasks
            else merit(at, words.WORKER) or 0.3 * (label_key(labels[at]) in words.IDENTIFIER and repeats(at))
        )
        return by_label + (at in texts) * share_of_people(names[at]) * (1 if by_label else 0.9)

    given = [_given(found, context.values[key]) for key in ("names_in", "tasks_in")]
    if len(columns) < 2 or not (texts or given[1] is not None):
        return None
    found.worker = max(columns, key=as_people) if given[0] is None else given[0]
    if found.worker not in columns:
        return None
    merits = {
        at: merit(at, words.TASK | words.SKILL)
        for at in columns
        if at != found.worker
        and (
            at in texts
            or (is_identifier(labels[at]) and repeats(at))
            or (label_key(labels[at]) in words.TASK and repeats(found.worker))
        )
    }
    named = [at for at in merits if merits[at] > 0]

    def fit(at: int) -> float:
        """The share of rows that this column and the names tell apart."""
        pairs = [
            (name, sheet.at(row, at))
            for row, name in _worker_cells(found, _SAMPLE).items()
            if sheet.at(row, at) is not None
        ]
        return len({(sheet.at(name, found.worker), task) for name, task in pairs}) / max(len(pairs), 1)

    if given[1] is not None:
        found.tasks = [given[1]]
        return found
    if named and as_people(found.worker) > 0.25:
        ranked = sorted(named, key=lambda at: (-round(fit(at), 1), -merits[at], -len(set(names[at]))))
        stem = re.sub(r"\d+$", "", label_key(labels[ranked[0]]))
        numbered = [at for at in labels if re.fullmatch(re.escape(stem) + r"\d+", label_key(labels[at]))]
        found.tasks = numbered if len(numbered) > 1 else ranked[:1]
        tasks_seen = {at: sum(map(is_a_task, names[at][:50])) for at in ranked}
        found.rivals = [
            at
            for at in ranked[1:]
            if at not in found.tasks
            and fit(at) >= fit(ranked[0])
            and merits[at] >= merits[ranked[0]]
            and tasks_seen[at] >= tasks_seen[ranked[0]]
        ]
        others = [
            at
            for at in found.entry_columns
            if at not in (found.worker, *found.tasks) and not _is_a_fact(labels[at])
        ]
        has_value = any(_is_a_value(labels[at]) for at in others)
        is_long = repeats(found.worker) and repeats(ranked[0]) and fit(ranked[0]) > 0.4
        return found if is_long or (has_value and len(others) < 4) or len(others) < 2 else None
    # With other labels, it shows by its shape: two columns of names that repeat, and no pair twice.
    if as_people(found.worker) <= 0.25 and texts:
        found.worker = texts[0]
    fitting = [
        at
        for at in texts
        if at != found.worker
        and repeats(at)
        and fit(at) == 1
        and not words.ACTUAL & set(map(label_key, names[at]))
    ]
    if (
        fitting
        and repeats(found.worker)
        and len(found.entry_columns) < 3
        and len(names[found.worker]) > 0.7 * len(rows[:_SAMPLE])
    ):
        found.tasks, found.rivals = fitting[:1], fitting[1:]
        return found
    return None


def _given(found: LongList, setting: str | None) -> int | None:
    key = name_key(setting)
    by_label = [at for at, label in found.labels.items() if name_key(label) == key]
    return next(iter(by_label + [at for at in found.labels if column_letters(at).lower() == key]), None)


def _is_a_fact(label: str) -> bool:
    is_about = label_key(label) in words.ABOUT_A_WORKER | words.PLACE or words.mentions(
        label, words.ABOUT_WORDS
    )
    return (is_about or is_identifier(label)) and label_key(label) not in _VALUES


def _is_a_value(label: str) -> bool:
    return not _VALUES.isdisjoint([label_key(label), *words.plain_words(label)]) and not _is_a_fact(label)


def _worker_cells(found: LongList, most: int | None = None) -> dict[int, int]:
    """For each row, the row that names its person. A name may stand once, over all of its rows."""
    named_in, last = {}, None
    for row in found.rows[:most]:
        name = found.sheet.at(row, found.worker)
        last = row if name is not None else last
        is_header = name is not None and label_key(name) == label_key(found.labels[found.worker])
        if (
            last is not None
            and not is_header
            and label_key(found.sheet.at(row, found.sheet.filled(row)[0])) not in words.TOTAL
        ):
            named_in[row] = last
    return named_in


def read_list(found: LongList, context: Context) -> Grid:
    sheet, labels, values = found.sheet, found.labels, context.values
    if found.rivals:
        choices = [
            choice(
                f"{shown(labels[at])}: {listed(dict.fromkeys(map(text_of, found.column(at))), most=4)}",
                tasks_in=labels[at],
            )
            for at in (*found.tasks, *found.rivals)
        ]
        raise asking(
            sheet.error(found.header, found.tasks[0], "which column holds the tasks?"),
            *choices,
            for_a_script=choices[0],
        )
    value, expiry = _value_columns(found, values["values_in"])
    people, pairs, left_out = _pairs(found, context, may_split=value is None)
    if not pairs:
        raise sheet.error(
            found.header + 1, found.worker, "the list is empty. Add a row for each worker and task."
        )
    levels = _levels_beside_tasks(pairs) if value is None else []
    pairs = [
        (worker, name, spot) for (worker, _, spot), (name, _) in zip(pairs, levels, strict=False)
    ] or pairs
    task_spots: dict[str, tuple[str, Spot]] = {}
    for _, task, spot in pairs:
        task_spots.setdefault(name_key(task), (task, spot))
    workers, tasks = Names("worker", sheet, people.values()), Names("task", sheet, task_spots.values())
    require_size(len(workers), len(tasks), 1)
    cell_rows = np.full((len(workers), len(tasks)), -1)
    for worker, task, (row, _) in pairs:
        pair = workers.find(sheet, row, found.worker, worker), tasks.find(sheet, row, found.tasks[0], task)
        if cell_rows[pair] >= 0 and value is not None and values["repeats"] not in ("first", "last"):
            doubt = sheet.error(
                row,
                found.worker,
                f"this worker and task are also in {address(cell_rows[pair], found.worker)}. "
                "Which row counts?",
            )
            raise asking(
                doubt,
                choice("The last row of each pair", repeats="last"),
                choice("The first row of each pair", repeats="first"),
                is_slip=True,
            )
        if cell_rows[pair] < 0 or values["repeats"] != "first":
            cell_rows[pair] = row
    leave = [at for at, label in labels.items() if is_about_leave(label)]
    used_rows, used = (
        {spot[0] for _, _, spot in pairs} | {spot[0] for _, spot in people.values()},
        {found.worker, *found.tasks, value, expiry, *leave},
    )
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
        expiry_column=expiry,
        leave=[(labels[at], [(row, at) for row, _ in workers.spots]) for at in leave],
        left_out=left_out,
    )
    if levels:
        # Each level gets a cell of its own, beyond the list.
        grid.cell_columns += max(map(len, sheet.rows.values())) + np.arange(len(tasks))
        spots = [
            (spot[0], int(grid.cell_columns[0, tasks.find(sheet, *spot, task)])) for _, task, spot in pairs
        ]
        grid.sheet = sheet.edited({spot: level for spot, (_, level) in zip(spots, levels, strict=True)})
        grid.sheet.origins, grid.pairs_only = (
            dict(zip(spots, (pair[2] for pair in pairs), strict=True)),
            False,
        )
        grid.clues.insert(0, "skill level")
    return grid


def _levels_beside_tasks(pairs: list[tuple[str, str, Spot]]) -> list[tuple[str, Value]]:
    """For "Weld (3), Press: trainee": each pair's task and level. Empty unless all of them have one."""
    found = [_WITH_LEVEL.fullmatch(task.strip("{}\"' ")) for _, task, _ in pairs]
    levels = [(one[1], one[2]) for one in found if one and (is_number(one[2]) or is_step(one[2]))]
    is_once_each = len(
        {(pair[0], name) for pair, (name, _) in zip(pairs, levels, strict=False)}
    ) > 0.98 * len(pairs)
    return list(levels) if len(levels) == len(pairs) and is_once_each else []


def _value_columns(found: LongList, given: str | None) -> tuple[int | None, int | None]:
    """The column that says how well or how dearly, and the one that says until when."""
    labels = found.labels
    free = [
        at
        for at in labels
        if at not in (found.worker, *found.tasks) and found.column(at) and not is_about_leave(labels[at])
    ]
    dated = [at for at in free if all(map(looks_like_a_date, found.column(at)[:20]))]
    expiry = next((at for at in dated if words.mentions(labels[at], words.EXPIRY)), None)
    if label_key(given) == "none" or (chosen := _given(found, given)) is not None:
        return (None if label_key(given) == "none" else chosen), expiry
    named = [
        at
        for at in free
        if at not in dated
        and _is_a_value(labels[at])
        and not words.TARGET & set(words.plain_words(labels[at]))
    ]
    unnamed = [
        at
        for at in free
        if at in found.entry_columns and at not in dated + named and not _is_a_fact(labels[at])
    ]
    # A label that says more, as Cost does beside Rate, comes first.
    named.sort(key=lambda at: (label_key(labels[at]) not in _VALUES, label_key(labels[at]) in words.VAGUE))
    is_clear = (
        len(named) > 1
        and label_key(labels[named[0]]) in _VALUES - words.VAGUE
        and label_key(labels[named[1]]) in words.VAGUE
    )
    options = named or unnamed
    if len(options) > 1 and not is_clear:
        choices = [
            choice(
                f"{shown(labels[at])}: {listed(dict.fromkeys(map(text_of, found.column(at))), most=4)}",
                values_in=labels[at],
            )
            for at in options[:8]
        ]
        doubt = found.sheet.error(
            found.header, options[0], "which column says who can do what, or what it costs?"
        )
        every = choice("None: everyone listed can do the task", values_in="none")
        raise asking(
            doubt,
            *choices,
            every,
            for_a_script=choices[0] if label_key(labels[options[0]]) in words.AMOUNT else None,
        )
    return (options[0] if options else None), expiry


def _pairs(
    found: LongList, context: Context, may_split: bool
) -> tuple[dict[str, tuple[str, Spot]], list[tuple[str, str, Spot]], list[str]]:
    """The people by key; each pair with its task's cell; and the names that Skip leaves out."""
    sheet, skip = found.sheet, Places(context.values["skip"])
    named_in = _worker_cells(found)
    _ask_about_looks(found, list(named_in), Places(context.values["use"]))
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
            if not skip.has(name):
                people.setdefault(name_key(name), (name, (source, found.worker)))
                pairs += [(name, task, spot) for task, spot in tasks if not skip.has(task)]
    return people, pairs, skip.items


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
