"""New rota as a copy of their own sheet.

It is read back before it is used, so it never says less than Schedule.
"""

import datetime as dt
import re
from collections.abc import Mapping
from collections.abc import Set as AbstractSet
from dataclasses import replace
from itertools import chain, count, product, starmap
from operator import itemgetter

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.layers import duties_in
from rotation_core.model.schedule import Schedule
from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import cell_area, columns_of, covering, rows_of
from rotation_core.workbook.layout.table import RANGES, Source, Table
from rotation_core.workbook.own_sheet.draft import Draft
from rotation_core.workbook.own_sheet.entries import Turns, cells_of, entries_for
from rotation_core.workbook.own_sheet.headings import Headings
from rotation_core.workbook.own_sheet.old_sheet import BodyCell, OldSheet, Unfaithful
from rotation_core.workbook.own_sheet.titles import retitled
from rotation_core.workbook.ownership import is_edited
from rotation_core.workbook.pages.copying import Copy, Step
from rotation_core.workbook.pages.inputs import show_dates
from rotation_core.workbook.pages.own_way import own_way
from rotation_core.workbook.pages.page import Formula, Page, width_for
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.new_rota import NEW_ROTA, duties_on, present_rota
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.sheet_roles import tag_of
from rotation_core.workbook.sources.cells import Area, KnownMerges, Sheet, Spot, Value, overlap
from rotation_core.workbook.values.dates import month_in
from rotation_core.workbook.values.names import name_key


def new_rota(plan: Plan, schedule: Schedule, keeps_edits: bool = False) -> list[Page]:
    """With `keeps_edits`, the New rota that the workbook has is written on, so that its notes stay."""
    diary = plan.tables.diary
    if not diary or not diary.turns:
        return []
    try:
        page = _as_a_copy(plan, schedule, old := _old_sheet(plan, diary, keeps_edits))
        tag = tag_of(plan.book, "rota")
        page.holds_edits = tag is not None and tag.title == old.sheet.name and is_edited(tag, old.sheet)
        return [page]
    except Unfaithful as fault:
        plan.notes.append(f"New rota is not in your own layout, since {fault}.")
        return own_way(plan, schedule)


def _old_sheet(plan: Plan, diary: Diary, keeps_edits: bool) -> OldSheet:
    """The sheet on which the plan's dates stand ready, or else the last that was worked."""
    if keeps_edits and (present := present_rota(plan.reader)):
        body = present.extract.cells.bodies[0]
        return OldSheet(present.diary, present.extract, body, plan.book.load(body.sheet.name))
    sheets = [(found, body) for found in diary.extracts for body in found.cells.bodies]

    def merit(at: int) -> tuple[bool, bool, int]:
        found, body = sheets[at]
        days = {when.day for (title, _), when in found.days.whens.items() if title == body.sheet.name}
        return (
            bool(plan.periods.dates) and days >= set(plan.periods.dates),
            not days.isdisjoint(diary.worked),
            at,
        )

    found, body = sheets[max(range(len(sheets)), key=merit)]
    return OldSheet(diary, found, body, plan.book.load(body.sheet.name))


def _as_a_copy(plan: Plan, schedule: Schedule, old: OldSheet) -> Page:
    problem, periods = schedule.problem, plan.periods
    slots = _their_slots(plan, old)
    turns: Turns = [[] for _ in range(periods.n_days)]
    for worker, period, task in sorted(duties_in(schedule.assignment, schedule.further), key=itemgetter(1)):
        day, slot = divmod(period, periods.per_day)
        turns[day].append((slots[slot], problem.tasks[task], problem.workers[worker]))
    absent = np.argwhere(problem.absent).tolist()
    away = {
        (period // periods.per_day, slots[period % periods.per_day], problem.workers[worker])
        for worker, period in absent
    }
    staffed = {duty for some in turns for _, duty, _ in some}
    heads = (
        list(problem.workers)
        if old.body.has("people")
        else [task for task in problem.tasks if task in staffed]
    )
    draft = Draft(old, _their_days(plan, old), turns, heads)
    headings = Headings(draft)
    page = copied_page(
        old.sheet, draft.copy, headings.values | entries_for(draft, turns, away), _staying(draft, headings)
    )
    draft.copy.merges = _merges(old, draft.copy, headings.runs)
    page.title, page.role, page.table = NEW_ROTA, "rota", _table(draft, plan)
    _require_faithful(plan, schedule, page)
    if old.diary.is_dated and not draft.stands_ready:
        ends = (old.days[0], old.days[-1]), (draft.days[0], draft.days[-1])
        draft.copy.retitle = lambda text: str(retitled(text, *ends) or "")
    tallied = {name_key(old.at(line, at)) for line in headings.side_lines for at in range(old.size[1])}
    lacking = [name for name in problem.workers if name_key(name) not in tallied]
    if 0 < len(lacking) < len(problem.workers) / 2:
        plan.notes.append(
            f"The table beside New rota has no row for {listed(lacking)}. Add one to your own sheet."
        )
    return page


def _their_slots(plan: Plan, old: OldSheet) -> list[str]:
    ours, theirs = plan.periods.slots, old.diary.slots
    if len(ours) != len(theirs):
        raise Unfaithful("the plan has other slots than your rota")
    return theirs or [""]


def _their_days(plan: Plan, old: OldSheet) -> list[dt.date]:
    """A rota without dates counts its days from a stand-in."""
    periods = plan.periods
    if old.diary.is_dated:
        if not periods.dates:
            raise Unfaithful("the plan has no Start date")
        return periods.dates
    if periods.n_days <= len(old.diary.worked) == len(old.days) and not any(
        re.search(r"\d", label) for label in old.diary.labels.values()
    ):
        return old.days[: periods.n_days]
    weeks = dt.timedelta(7 * ((old.days[-1] - old.days[0]).days // 7 + 1))
    return [old.days[at % len(old.days)] + weeks * (1 + at // len(old.days)) for at in range(periods.n_days)]


def _staying(draft: Draft, headings: Headings) -> set[Spot]:
    """The cells of a tally or a key beside the rota keep their places."""
    old = draft.old
    n_places = max(old.size[1], draft.copy.length(old.size[1], old.is_down))
    n_lines = draft.copy.length(old.size[0], not old.is_down)
    lines = [line for line in range(n_lines) if draft.line_origin(line) in headings.side_lines]
    places = range(headings.first_side_place, n_places)
    return {
        *starmap(old.spot, product(lines, range(n_places))),
        *starmap(old.spot, product(range(n_lines), places)),
    }


def copied_page(
    sheet: Sheet, copy: Copy, values: Mapping[Spot, Value], staying: AbstractSet[Spot] = frozenset()
) -> Page:
    """`values` are the cells that change. Those `staying` keep their rows when the others move."""
    formulas, page = sheet.looks.formulas(), Page(sheet.name, copy=copy)
    ends = [(max(sheet.rows, default=0), max(map(len, sheet.rows.values()), default=1) - 1), *formulas]
    n_rows, n_columns = (copy.length(max(spot[axis] for spot in ends) + 1, axis == 0) for axis in (0, 1))
    n_rows, n_columns = (
        max([size, *(spot[axis] + 1 for spot in (*values, *staying))])
        for axis, size in enumerate((n_rows, n_columns))
    )
    columns = [copy.line_origin(at, is_rows=False) for at in range(n_columns)]
    for row in range(n_rows):
        origin_row, cells = copy.line_origin(row, is_rows=True), list[Value]()
        for column, origin_column in enumerate(columns):
            spot, stays = (row, column), (row, column) in staying
            origin = (row if stays else origin_row, origin_column)
            value = values.get(spot, sheet.at(*origin))
            if spot not in values and origin in formulas:
                value = Formula(copy.formula(formulas[origin], spot, stays))
            copy.looks |= {spot: origin} if stays and origin != (origin_row, origin_column) else {}
            copy.written |= (
                {spot} if spot in values or spot in copy.looks or isinstance(value, Formula) else set()
            )
            cells.append(value)
        page.rows.append(cells)
    # These count only where the source has no looks of its own, as a CSV file has none.
    page.widths = [
        width_for(column, least=8)
        for column in zip(*(row for row in page.rows[:60] if row.count(None) < len(row) - 1), strict=True)
    ]
    show_dates(page)
    return page


def merges_in(sheet: Sheet, copy: Copy) -> list[Area]:
    """Each comes again wherever its lines do. One that spans all the days spans the new ones."""
    found = []
    for merge in map(Area._make, sheet.looks.merges()):
        rows, columns = ([span] for span in (rows_of(merge), columns_of(merge)))
        for step in copy.steps:
            spans = rows if step.is_rows else columns
            spans[:] = [new for span in spans for new in _spans_after(step, span)]
        found += [Area(row[0], column[0], row[-1], column[-1]) for row in rows for column in columns]
    return found


def _spans_after(step: Step, span: range) -> list[range]:
    if (
        span[0] < step.start
        or span[-1] >= step.stop
        or (span[0] <= step.filled[0] and step.filled[1] <= span[-1] and len(span) > 1)
    ):
        first, last = step.span(span[0], span[-1])
        return [range(first, last + 1)]
    starts = (at for at in range(len(step.sources)) if step.sources[at : at + len(span)] == tuple(span))
    return [range(step.start + at, step.start + at + len(span)) for at in starts]


def _merges(old: OldSheet, copy: Copy, runs: list[Area]) -> list[Area]:
    """Not those within the body, which gave one entry to several days."""
    body = {old.spot(cell.line, cell.place): cell.when.day for cell in old.cells}
    lines = {old.upright(run[:2])[0] for run in runs}
    found = list(runs)
    for area in merges_in(old.sheet, copy):
        first, last = copy.origin(area[:2]), copy.origin(area[2:])
        is_a_heading = old.upright(area[:2])[0] in lines and any(overlap(area, run) for run in runs)
        if (
            not (first in body and first != last)
            and not is_a_heading
            and not any(overlap(area, other) for other in found[-200:])
        ):
            found.append(area)
    return found


def _table(draft: Draft, plan: Plan) -> Table:
    """Where the copy's headings and cells are. A title is left out: the first date says what it did."""
    old, cells = draft.old, cells_of(draft)
    spots: dict[str, set[Spot]] = {key: set() for key in RANGES}
    for cell in (cell for cell in cells if cell.place.day is not None):
        line, place = old.upright(cell.spot)
        spots["cells"].add(cell.spot)
        for kind, heads in cell.model.heads.items():
            spots[kind].update(
                _new_heading(draft, kind, head, line, place, cell.model)
                for head in heads
                if not _is_a_title(old, kind, head, cell.model)
            )
    first = plan.periods.dates[0] if old.diary.is_dated else None
    split = old.extract.table.split or ()
    mark = old.joiner.strip() or old.joiner
    is_split = mark in split or bool((old.separator or "").strip())
    is_split = is_split or (old.body.has("people") and not plan.problem.on_top.any())
    joins = () if is_split else (mark,)
    table = replace(
        old.extract.table,
        sheets=(NEW_ROTA,),
        first_date=first,
        split=(*split, *joins),
        source=Source.TOLD,
        home=None,
    )
    return table.with_ranges({key: covering(found) for key, found in spots.items()})


def _is_a_title(old: OldSheet, kind: str, head: Spot, cell: BodyCell) -> bool:
    line, place = old.upright(head)
    return (
        kind == "dates"
        and cell_area(head) in old.body.headings[kind]
        and line != cell.line
        and len(cell.heads[kind]) > 1
        and (place != cell.place or (len(old.cells) > 1 and month_in(old.body.value(head)) is not None))
    )


def _new_heading(draft: Draft, kind: str, head: Spot, line: int, place: int, model: BodyCell) -> Spot:
    """The cell in the new line, or at the new place, that stands as `head` did to the model."""
    old = draft.old
    head_line, head_place = old.upright(head)
    band = draft.models[0]
    places = [at for own in band.places.values() for at in own]
    is_above_all = kind == "dates" and head_line < band.lines[0]
    if kind != "dates" and head_place not in places and min(places) < head_place < max(places):
        # It stands again above each week.
        first = next(cell for cell in band.cells if cell.line == model.line)
        head = first.heads[kind][-1]
    elif is_above_all or min(places) <= head_place <= max(places):
        nearby = chain(range(line, -1, -1), count(line + 1))
        return old.spot(next(at for at in nearby if draft.line_origin(at) == head_line), place)
    moved = old.upright(draft.copy.area(cell_area(head))[:2])[1]
    return old.spot(line + max(head_line - model.line, 0), moved)


def _require_faithful(plan: Plan, schedule: Schedule, page: Page) -> None:
    assert page.table is not None and page.copy is not None
    sheet = page.as_sheet()
    sheet.looks = KnownMerges(page.copy.merges)
    try:
        found = duties_on(plan.reader, plan.periods, page.table, sheet, schedule.problem)
    except InputError:
        found = None
    if found != set(duties_in(schedule.assignment, schedule.further)):
        raise Unfaithful("a copy of your sheet has no place for some of the new turns")
