"""Guesses what a table leaves unsaid about its cells: how they are split, what is kept, and what words mean.

Built-in words such as "off" count in every table. Guesses that are only likely count in one that has no words
yet.
"""

import re
from collections import Counter
from dataclasses import replace

from rotation_core.workbook.layout.extract import Cells
from rotation_core.workbook.layout.table import KEEP_ALL, KEEP_BEFORE_BRACKET, KEEP_MARK, Source, Table
from rotation_core.workbook.layout.words import AWAY, NOTHING, SLOT, Splitter, Words
from rotation_core.workbook.reading.grid.entries import marks_in
from rotation_core.workbook.reading.guess import labels, marks, names
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.leave_marks import NOT_AWAY, LeaveMarks
from rotation_core.workbook.sources.cells import text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key


def with_meanings(table: Table, cells: Cells, told: Words, guessing: Guessing, is_beside: bool) -> Table:
    """For a dated table. `is_beside` says that another table gives the people."""
    told = Words(table.words, told.as_told)
    if cells.lists_days:
        found = {text_of(value): NOTHING for value in cells.values if words.mark_of(value) in NOT_AWAY}
        table = replace(table, split=table.split or (), keep=table.keep or KEEP_MARK)
    elif not cells.has("people"):
        table, found = _of_names(table, cells, told, guessing)
    elif table.holds == "rota":
        table, found = _of_duties(table, cells, told, guessing)
    elif table.holds == "availability":
        found = marks.meanings_in_a_poll(cells.values)
        split = (",", ";", "&", "+", "/", "\n", "and") if SLOT in found.values() else ()
        table = replace(
            table, split=split if table.split is None else table.split, keep=table.keep or KEEP_ALL
        )
    else:
        leave = LeaveMarks(cells, told, guessing, [cells.bodies[0].sheet.name, *guessing.titles])
        found = _of_leave(table, leave, is_beside)
        table = replace(table, split=table.split or (), keep=table.keep or KEEP_ALL)
    if _wants_likely_words(table):
        found = labels.meanings_of_labels(cells) | found
    spelt = {name_key(text): text for text in reversed(found) if text not in told}
    return replace(
        table, words={text: found[text] for text in reversed(spelt.values())} | dict(table.words or {})
    )


def _wants_likely_words(table: Table) -> bool:
    return table.words is None or table.source is Source.GUESSED


def _usual_keep(cells: Cells) -> str:
    has_brackets = any(isinstance(value, str) and re.search(r"[(\[（]", value) for value in cells.values)
    return KEEP_BEFORE_BRACKET if has_brackets or not cells.has("people") else KEEP_ALL


def _of_names(table: Table, cells: Cells, told: Words, guessing: Guessing) -> tuple[Table, dict[str, str]]:
    split, found = table.split, dict[str, str]()
    if split is None:
        split, found = names.marks_between_names(cells, told, guessing)
    keep = table.keep or _usual_keep(cells)
    found = names.sure_meanings_of_names(cells.values, split, keep, told) | found
    if _wants_likely_words(table):
        splitter = Splitter(Words(found, told.as_told), split, keep)
        found |= names.likely_meanings_of_names(cells, splitter, told, guessing)
        if not cells.has("tasks") and table.holds == "rota":
            found |= labels.only_duty(cells.bodies[0].sheet)
    return replace(table, split=split, keep=keep), found


def _of_duties(table: Table, cells: Cells, told: Words, guessing: Guessing) -> tuple[Table, dict[str, str]]:
    values = [value for value in cells.values if text_of(value) not in told]
    are_marks = cells.has("tasks") or marks.are_only_marks(cells.values)
    usual = KEEP_ALL if table.source is Source.TOLD and table.words is not None else _usual_keep(cells)
    keep = table.keep or (KEEP_MARK if are_marks else usual)
    split = marks.marks_between_duties(values) if table.split is None else table.split
    found = marks.sure_meanings_of_duties(text for value in values if "/" in (text := text_of(value)))
    is_likely_wanted = _wants_likely_words(table)
    if is_likely_wanted and keep != KEEP_MARK:
        found |= marks.likely_meanings_of_figures(values)
    splitter = Splitter(Words(found, told.as_told), split, keep)
    texts: Counter[str] = Counter()
    for value, count in cells.values.items():
        texts.update({item.text: count for item in splitter(value)})
    found |= marks.sure_meanings_of_duties(texts)
    if is_likely_wanted:
        away = marks_in(guessing.values["away_mark"])
        found |= {text: AWAY for text in texts if words.mark_of(text) in away}
        found |= marks.likely_meanings_of_duties(cells, texts, told, guessing)
        if keep == KEEP_MARK and not cells.has("tasks"):
            found |= labels.only_duty(cells.bodies[0].sheet)
    return replace(table, split=split, keep=keep), found


def _of_leave(table: Table, leave: LeaveMarks, is_beside: bool) -> dict[str, str]:
    if table.source is Source.TOLD and table.words is not None:
        return leave.as_told()
    return leave.warily() if is_beside else leave.plainly()
