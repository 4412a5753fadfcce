"""The Summary's account of the Rules sheet: each row said back, and what was not met."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from rotation_core.analysis.turns import how_it_is_shared
from rotation_core.model.schedule import Schedule
from rotation_core.rules.load import Load
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules, row_label
from rotation_core.rules.share import Share
from rotation_core.words import times
from rotation_core.workbook.pages.loads import CAUTION, add_load
from rotation_core.workbook.pages.page import REMARK, Page
from rotation_core.workbook.pages.sections import add_lines


def add_rules(page: Page, schedule: Schedule) -> None:
    problem, rules = schedule.problem, schedule.rules
    broken, lines = Counter(one.row for one in (*schedule.violations, *schedule.unmet)), []
    for row, rule, others in _as_they_were_written(rules):
        broken[row] += sum(broken[other] for other in others)
        verdict = (
            f"{'Not met' if rule.weight else 'BROKEN'} {times(broken[row])}." if broken[row] else "Kept."
        )
        if not broken[row] and (short := rule.short_record(problem)):
            verdict = f"No breach is known, but {short}"
        if isinstance(rule, Share):
            verdict = f"{'' if rule.at_most is None else verdict} {how_it_is_shared(schedule, rule)}".strip()
        said = (rule.sentence(problem), verdict, rule.exemption(problem))
        lines.append(f"{row_label(rules, row)}: {' '.join(filter(None, said))}")
    add_lines(page, "Rules", lines)


def add_unmet(page: Page, schedule: Schedule) -> None:
    problem, by_person = schedule.problem, defaultdict(list)
    for one in sorted(schedule.unmet, key=lambda one: -1 if one.worker is None else one.worker):
        by_person["The team" if one.worker is None else problem.workers[one.worker]].append(one.message)
    lines = [
        line
        for name, said in by_person.items()
        for line in (f"{name}: {len(said)} unmet", *(f"    {text}" for text in said))
    ]
    add_lines(page, "Unmet preferences", lines)


def _as_they_were_written(rules: Rules) -> Iterator[tuple[int, Rule, list[int]]]:
    """A row on "each load" became a rule for each. Gives the first one's index, all as one, and the rest."""

    def key(row: int) -> object:
        rule = rules.rows[row]
        return (
            (rule.label, rule.who)
            if rule.label and " load of " in rule.tasks_called and not isinstance(rule, Share)
            else row
        )

    for _, (row, *others) in groupby(range(len(rules.rows)), key):
        rule = rules.rows[row]
        called = f"tasks with the same load of {rule.tasks_called.partition(' load of ')[2]}"
        yield row, replace(rule, tasks_called=called) if others else rule, others


def add_loads(page: Page, schedule: Schedule) -> None:
    for row, rule in enumerate(schedule.rules.rows):
        if isinstance(rule, Load):
            add_lines(
                page, f"{rule.title.capitalize()} ({row_label(schedule.rules, row)})", [CAUTION], REMARK
            )
            add_load(page, schedule, rule, rule.at_most, rule.title.capitalize())
