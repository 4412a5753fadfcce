"""Fills Setup in with the best guesses, and turns what was changed on it into settings."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

from rotation_core.errors import InputError, RotationError
from rotation_core.model.problem import Problem, costs_on, ever_allowed
from rotation_core.options import FIRST_DAYS, USUAL_MOST_AT_ONCE
from rotation_core.rules.rule_set import Rules, rules_in_force
from rotation_core.solving import solve
from rotation_core.words import counted, listed, people
from rotation_core.workbook.layout.table import ONE_DUTY, Source, Table
from rotation_core.workbook.layout.telling import NOT_USED
from rotation_core.workbook.ownership import FORMS, tags_in
from rotation_core.workbook.pages import as_read
from rotation_core.workbook.pages.inputs import setting_cell
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.pages.setup import setup_page
from rotation_core.workbook.pages.setup_reading import form_on
from rotation_core.workbook.questions import Choice, Question
from rotation_core.workbook.reading.habits import habits_offered
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import LAYOUT, Proposal
from rotation_core.workbook.reading.rhythm import next_monday
from rotation_core.workbook.reading.safety import heavy_level
from rotation_core.workbook.reading.sheet_roles import has_a_schedule, without_tips
from rotation_core.workbook.reading.sheets import headcount
from rotation_core.workbook.reading.sheets.settings import Replacement, Settings, with_answers
from rotation_core.workbook.reading.sheets.workers_and_tasks import Headcount, headcount_at
from rotation_core.workbook.settings import SETTINGS, WHEN_SETTINGS, list_of
from rotation_core.workbook.setup_form import (
    AS_SET,
    CAN_DO,
    EVERYONE,
    FEW_VISITS,
    HEAVY,
    LEARNERS,
    LIMITS_OF_A_ROTATION,
    MOST_AT_ONCE,
    NO_LIMIT,
    ON_TOP,
    PLAIN_CHOICES,
    ROTATION,
    TURNS,
    Entry,
    Meaning,
    Offer,
    SetupForm,
    limits_for,
    relief_from,
    rotations,
)
from rotation_core.workbook.setup_tables import meanings_to_show, tables_to_show, told_by
from rotation_core.workbook.sources.cells import Book, Sheet, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import DateStyle
from rotation_core.workbook.values.names import name_key

Overrides = dict[str, Any]
Proposing = Callable[[Overrides], Proposal]
_SECONDS_TO_TRY_A_LIMIT = 0.5


def setup_sheet(book: Book) -> Sheet | None:
    """Ours, which someone's own sheet called Setup is not."""
    tags = [tag for tag in tags_in(book.names) if tag.role in FORMS and tag.role != as_read.ROLE]
    titles = [str(tag.title) for tag in tags if tag.title in book.titles]
    return book.load(titles[0]) if titles else None


def lacks_days(plan: Plan) -> bool:
    return plan.settings.values["days"] is None or "days" in plan.settings.guessed


def check_when(key: str, value: Any) -> None:
    """Raises what the setting would raise in a plan."""
    settings = Settings()
    settings.override({key: value})
    Periods(settings, DateStyle("day first"))


def whole_form_for(proposal: Proposal) -> SetupForm:
    """With its tables and their values, which can be shown even where there is no plan."""
    form = form_for(proposal.plan)
    if proposal.reader:
        form.tables, form.meanings = tables_to_show(proposal.reader), meanings_to_show(proposal.reader)
    return form


def habits_for(plan: Plan | None, earlier: SetupForm) -> list[Offer]:
    """They start ticked for a first plan. Later they would change what people have got used to."""
    if plan is None:
        return []
    given = replace(plan.rules, rows=plan.rules.rows[: len(plan.rules.rows) - len(plan.habits)])
    ticks = {one.id: one.is_taken for one in earlier.habits}
    is_first = not has_a_schedule(plan.book) and words.mark_of(plan.settings.values["habits"]) not in words.NO
    return [
        Offer(one.id, one.text, ticks.get(one.id, is_first))
        for one in habits_offered(plan.problem, given, plan.diary)
    ]


def form_for(plan: Plan | None) -> SetupForm:
    if plan is None:
        when = dict.fromkeys(one.key for one in WHEN_SETTINGS) | {
            "start_date": next_monday(),
            "days": FIRST_DAYS,
            "working_days": "Mon-Fri",
            "period": "day",
        }
        return SetupForm(
            {key: setting_cell(one) for key, one in when.items()},
            {ROTATION: next(iter(rotations("day"))), EVERYONE: "no"},
        )
    values, problem, tables = plan.settings.values, plan.problem, plan.tables
    form = SetupForm({one.key: setting_cell(values[one.key]) for one in WHEN_SETTINGS})
    form.when |= {
        "period": plan.periods.period,
        "start_date": setting_cell(plan.periods.dates[0]) if plan.periods.dates else None,
    }
    form.choices = {ROTATION: _rotation_of(plan), EVERYONE: "yes" if plan.places.takes_everyone else "no"}
    if tables.kind == "rota" and tables.diary and len(tables.diary.duties) > 1:
        form.choices[CAN_DO] = values["can_do"] or SETTINGS["can_do"].choices[0]
    if plan.diary and plan.diary.diary.turns:
        form.choices[TURNS] = values["turns"] or SETTINGS["turns"].choices[0]
    if problem.on_top.any() or problem.past_further:
        form.choices |= {
            ON_TOP: list_of(compress(problem.tasks, problem.on_top)) or "no",
            MOST_AT_ONCE: str(values["most_at_once"] or USUAL_MOST_AT_ONCE),
            FEW_VISITS: "yes" if values["few_visits"] else "no",
        }
    if plan.safety.ratings or values["heavy_load"]:
        level = heavy_level(plan.settings)
        form.choices[HEAVY] = NO_LIMIT if level is None else relief_from(level)
    if tables.one_level_short():
        form.choices[LEARNERS] = "yes" if values["learners"] else "no"
    able = ever_allowed(problem).sum(axis=0).tolist()
    for at, name in enumerate(problem.tasks):
        differences = plan.places.differences(at)
        remark = f"{people(able[at])} can do it." + (f" Other numbers: {differences}." if differences else "")
        is_unnamed = tables.is_open and name == ONE_DUTY and tables.kind != "rota" and len(problem.tasks) == 1
        form.tasks.append(Entry(name, True, _as_text(plan.places.usual[at]), remark, is_unnamed))
    form.people = [Entry(name) for name in problem.workers]
    for one in {(one.noun, name_key(one.name)): one for one in plan.grid.left_out}.values():
        entries = form.tasks if one.noun == "task" else form.people
        if all(name_key(entry.name) != name_key(one.name) for entry in entries):
            entries.append(Entry(one.name, False, "", f"Left out: {one.reason}."))
    return form


def _as_text(count: Headcount) -> str:
    if math.isnan(count.least):
        return str(count.places)
    return f"{count.least:g} to {count.places}" if count.least else f"up to {count.places}"


def _rotation_of(plan: Plan) -> str:
    options, rules = rotations(plan.problem.unit), plan.rules
    limits = tuple(plan.settings.values[key] for key in LIMITS_OF_A_ROTATION)
    if (
        plan.has_costs
        and lacks_days(plan)
        and not (rules_in_force(rules) or rules.rows)
        and _can_alternate(plan.problem)
    ):
        limits = (1, None)
    return next((label for label, its in options.items() if its == limits), AS_SET)


def _can_alternate(problem: Problem) -> bool:
    with suppress(RotationError):
        two_days = Problem(costs_on(problem, 0), 2, headcount=problem.headcount[:, 0])
        return bool(solve(two_days, Rules(max_consecutive=1, fair=False), time_limit=_SECONDS_TO_TRY_A_LIMIT))
    return False


@dataclass
class Setup:
    """One reading of a book with a form. `settled` are the questions that the form answered."""

    book: Book
    proposing: Proposing
    overrides: Overrides
    form: SetupForm = field(default_factory=SetupForm)
    sheet: Sheet | None = None
    settled: list[Question] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, book: Book, proposing: Proposing, overrides: Mapping[str, Any]) -> "Setup":
        sheet = setup_sheet(book)
        given = {key: value for key, value in overrides.items() if value is not None}
        return cls(book, proposing, given, form_on(sheet) if sheet else SetupForm(), sheet)

    def read(self, ask: Callable[[Question], Choice | None] | None = None) -> Proposal:
        """With all that the form says, as far as its answers, or those from `ask`, go.

        Only what differs from our guesses counts, since an answer may have changed the guesses themselves.
        A flag overrides the form.
        """
        flags = dict(self.overrides)
        shown_with = self._told(
            self.form.unchanged, [], [one for one in self.form.meanings if not one.guessed], flags
        )
        guess = whole_form_for(self.proposing(shown_with)) if self.form.when else SetupForm()
        self.overrides = self._when_and_how(guess) | self._told(
            self.form.tables, guess.tables, self.form.meanings, flags
        )
        proposal = self._answered(ask)
        if self.form.when and (proposal.plan or not proposal.questions):
            self._take_lists(guess, proposal.plan, flags)
            proposal = self._answered(ask)
        if proposal.plan:
            proposal.plan.warnings += self.warnings
        return proposal

    def _told(
        self, tables: list[Table], guessed: list[Table], meanings: list[Meaning], flags: Overrides
    ) -> Overrides:
        layout, skipped = told_by(tables, guessed)
        changed = [f"{one.text} = {one.means}" for one in meanings if one.means != one.guessed]
        lists = {key: list_of(items) for key, items in (("skip", skipped), ("means", changed)) if items}
        return with_answers(({LAYOUT: layout} if layout else {}) | flags, lists)

    def tables_shown(self, proposal: Proposal) -> list[Table]:
        """Where there is no plan, what was typed stays, so that it can be mended."""
        if not proposal.reader or (not proposal.plan and self.form.tables):
            return self.form.tables
        out = [one for one in self.form.tables if one.holds == NOT_USED and one.source is Source.TOLD]
        return [*(one for one in tables_to_show(proposal.reader) if one not in out), *out]

    def pages(self, proposal: Proposal, asks_only: bool = False) -> list[Page]:
        """Setup, and beside it As read."""
        form = SetupForm() if asks_only else whole_form_for(proposal)
        if not asks_only:
            form.tables, form.meanings = self.tables_shown(proposal), form.meanings or self.form.meanings
            form.habits = habits_for(proposal.plan, self.form)
        if self.form.when and not asks_only:
            kept = {key: one for key, one in self.form.when.items() if key in self.overrides}
            form = replace(
                form,
                when=form.when | kept,
                choices=form.choices
                | {key: one for key, one in self.form.choices.items() if key in form.choices},
            )
        form = replace(form, answers=self.form.answers, ticked=self.form.ticked, labels=self.form.labels)
        pages = [
            setup_page(form, [*self.settled, *proposal.questions], proposal.plan, str(proposal.error or ""))
        ]
        titles = dict.fromkeys(
            title
            for table in form.tables
            if table.holds != NOT_USED or not proposal.plan
            for title in table.sheets
        )
        sheets = [without_tips(self.book.load(title)) for title in titles if title in self.book.titles]
        return pages + (
            [as_read.as_read_page(sheets, proposal.reader.used if proposal.reader else [])] if sheets else []
        )

    def _answered(self, ask: Callable[[Question], Choice | None] | None) -> Proposal:
        """One question at a time, since an answer may make the later ones needless."""
        while (proposal := self.proposing(self.overrides)).questions:
            question = proposal.questions[0]
            if question in self.settled or not (
                answer := self.form.answer_to(question) or (ask and ask(question))
            ):
                break
            self.settled.append(question)
            self.overrides = with_answers(self.overrides, answer.settings)
        return proposal

    def _when_and_how(self, guess: SetupForm) -> Overrides:
        form, found = self.form, Overrides()
        for key, value in form.when.items():
            if text_of(value) != text_of(guess.when.get(key)):
                found[key] = Replacement() if value is None else self._checked(key, value)
        if form.choices.get(ROTATION, AS_SET) != AS_SET:
            if (limits := limits_for(form.choices[ROTATION] or next(iter(rotations("day"))))) is None:
                raise self._error(ROTATION, "pick one of the choices in this cell's list.")
            is_changed = form.choices[ROTATION] != guess.choices[ROTATION]
            found |= {key: one or Replacement() for key, one in limits.items() if one or is_changed}
        for key, label in PLAIN_CHOICES.items():
            typed = form.choices.get(label)
            if typed == "" and label == ON_TOP:
                typed = "no"
            if typed not in (None, "", guess.choices.get(label)):
                found[key] = self._checked(key, typed)
        if taken := [one.id for one in form.habits if one.is_taken]:
            found["habits"] = list_of(taken)
        if (heavy := form.choices.get(HEAVY)) not in (None, guess.choices.get(HEAVY)):
            if not (level := re.search(r"\d+(\.\d+)?", str(heavy))) and name_key(heavy) not in (
                "",
                "no",
                name_key(NO_LIMIT),
            ):
                raise self._error(HEAVY, "pick one of the choices in this cell's list.")
            found["heavy_load"] = level[0] if level else "no"
        return found

    def _checked(self, key: str, value: Any) -> Any:
        try:
            check_when(key, value)
        except InputError as error:
            raise self._error(SETTINGS[key].label, str(error)) from None
        return value

    def _error(self, label: str, fault: str) -> InputError:
        rows = [row for row in self.sheet.rows if self.sheet.at(row, 0) == label] if self.sheet else []
        return self.sheet.error(rows[0], 1, fault) if self.sheet and rows else InputError(fault)

    def _take_lists(self, guess: SetupForm, plan: Plan | None, flags: Overrides) -> None:
        now, skip, use, new = form_for(plan), list[str](), list[str](), list[str]()
        places = {name_key(one.name): one.place for one in plan.grid.left_out} if plan else {}
        headcounts = {}
        for ours, guessed, current in (
            (self.form.tasks, guess.tasks, now.tasks),
            (self.form.people, guess.people, now.people),
        ):
            before, known = ({name_key(one.name): one for one in side} for side in (guessed, current))
            for entry in ours:
                key, is_task = name_key(entry.name), ours is self.form.tasks
                if key not in known and not (entry.is_in and self._is_new(entry, plan, key in before)):
                    continue
                is_changed = key not in before or before[key].is_in != entry.is_in
                if is_changed and (key not in known or known[key].is_in != entry.is_in):
                    (use if entry.is_in else skip).append(places.get(key, entry.name))
                    new += [entry.name] if key not in known and not is_task else []
                if (
                    is_task
                    and entry.is_in
                    and (count := self._headcount(entry, before.get(key), known.get(key)))
                ):
                    headcounts[entry.name] = count
        self._take_ticks(skip, use, plan)
        if new:
            self.overrides = with_answers(self.overrides, {"newcomers": list_of(new)})
        if "headcount" not in flags:
            given = list_of(f"{name}={count}" for name, count in headcounts.items())
            everyone = [headcount.EVERYONE] if self.form.choices.get(EVERYONE, "").lower() == "yes" else []
            self.overrides["headcount"] = Replacement("; ".join([*everyone, *filter(None, [given])]))

    def _is_new(self, entry: Entry, plan: Plan | None, was_read: bool) -> bool:
        if was_read:
            return False
        if not entry.is_typed:
            self.warnings.append(
                f"Warning: {shown(entry.name)} on Setup is not in the table, and was passed over."
            )
        elif plan and not plan.tables.is_open:
            fault = (
                f"{shown(entry.name)} is not in {plan.grid.sheet.name}. Add it there, with who can do what."
            )
            raise self._error(entry.name, fault)
        return entry.is_typed

    def _headcount(self, entry: Entry, guessed: Entry | None, known: Entry | None) -> str:
        is_guessed = guessed is not None and guessed.headcount == entry.headcount and known is not None
        count = known.headcount if known and is_guessed else entry.headcount or ("" if known else "1")
        try:
            return count and _as_text(headcount_at((Sheet("Setup", {0: [count]}), 0, 0)))
        except InputError as error:
            fault = str(error).partition(": ")[2]
            if self.sheet:
                raise InputError(
                    f"{self.sheet.name}, cell {entry.cell}: {fault}", sheet=self.sheet.name, cell=entry.cell
                ) from None
            raise InputError(f"{entry.name}: {fault}") from None

    def _take_ticks(self, skip: list[str], use: list[str], plan: Plan | None) -> None:
        if use:
            skipped = Places(plan.settings.values["skip"] if plan else self.overrides.get("skip")).items
            rest = [one for one in skipped if not Places(list_of(use)).has(one)]
            if len(rest) < len(skipped):
                self.overrides["skip"] = Replacement(list_of(rest))
        self.overrides = with_answers(
            self.overrides, {key: list_of(one) for key, one in (("skip", skip), ("use", use)) if one}
        )


def left_over(plan: Plan) -> list[str]:
    """For a script, which gets no Setup: a warning where nobody said how many each task takes."""
    problem = plan.problem
    if plan.places.given or plan.places.takes_everyone or plan.diary or (problem.headcount != 1).any():
        return []
    n_people, n_places, _ = problem.shape
    if n_people > 2 * n_places and problem.tasks != (ONE_DUTY,):
        rest, cure = (
            f"{n_people - n_places:,} are spare",
            f'--headcount "{problem.tasks[0]}=3" or --headcount everyone',
        )
    elif n_places > 2 * n_people:
        rest, cure = (
            f"{n_places - n_people:,} stay empty",
            f'--skip "{listed(problem.tasks[-1:])}" for a task that is not needed',
        )
    else:
        return []
    return [
        f"Warning: {people(n_people)} for {counted(n_places, 'place')}, so {rest} each "
        f"{problem.unit}. Run rotation setup, or give {cure}."
    ]
