"""Guesses the ranges of a long list: its people, its tasks, its values and its dates of expiry."""

from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import Areas
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.context import Context, Guess
from rotation_core.workbook.reading.grid.long_list import (
    VALUE_LABELS,
    LongList,
    column_named,
    is_a_fact,
    is_a_value,
)
from rotation_core.workbook.reading.grid.matrix_reading import is_about_leave
from rotation_core.workbook.reading.records import name_areas
from rotation_core.workbook.sources.cells import Area, Sheet, Value, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date
from rotation_core.workbook.values.scales import Step, step_of


def guess_list(found: LongList, whole: Sheet, context: Context) -> Guess:
    _ask_about_rivals(found)
    value, expiry = _value_columns(found, context.values["values_in"])
    if not found.rows:
        raise found.sheet.error(
            found.header + 1, found.worker, "the list is empty. Add a row for each worker and task."
        )
    top, bottom = found.rows[0], found.rows[-1]

    def columns(*numbers: int | None) -> Areas:
        return tuple(Area(top, at, bottom, at) for at in numbers if at is not None)

    people = name_areas(whole, found.worker, top, bottom)
    return Guess(
        Table(None, (whole.name,), people, columns(*found.tasks), columns(expiry), columns(value)), [], []
    )


def _with_sample(found: LongList, at: int) -> str:
    return f"{shown(found.labels[at])}: {listed(dict.fromkeys(map(text_of, found.column(at))), most=4)}"


def _ask_about_rivals(found: LongList) -> None:
    if found.rivals:
        choices = [
            choice(_with_sample(found, at), tasks_in=found.labels[at]) for at in (*found.tasks, *found.rivals)
        ]
        doubt = found.sheet.error(found.header, found.tasks[0], "which column holds the tasks?")
        raise asking(doubt, *choices, for_a_script=choices[0])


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
    if label_key(given) == "none" or (chosen := column_named(found, given)) is not None:
        return (None if label_key(given) == "none" else chosen), expiry
    named = [
        at
        for at in free
        if at not in dated
        and is_a_value(labels[at])
        and not words.TARGET & set(words.plain_words(labels[at]))
    ]
    unnamed = [
        at
        for at in free
        if at in found.entry_columns and at not in dated + named and not is_a_fact(labels[at])
    ]
    # A label that says more, as Cost does beside Rate, comes first.
    named.sort(
        key=lambda at: (label_key(labels[at]) not in VALUE_LABELS, label_key(labels[at]) in words.VAGUE)
    )
    is_clear = (
        len(named) > 1
        and label_key(labels[named[0]]) in VALUE_LABELS - words.VAGUE
        and label_key(labels[named[1]]) in words.VAGUE
    )
    results = [at for at in named[1:] if any(map(_says_not_yet, found.column(at)))]
    if results and words.mentions(labels[named[0]], words.ABOUT_SCORES):
        # A score says little where a status says Failed.
        named, is_clear = list(dict.fromkeys([*results, *named])), False
    options = named or unnamed
    if len(options) > 1 and not is_clear:
        choices = [choice(_with_sample(found, at), values_in=labels[at]) for at in options[:8]]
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


def _says_not_yet(value: Value) -> bool:
    return isinstance(value, str) and step_of(value) in (Step.NONE, Step.LEARNING)
