"""Every setting, declared once. Its row on a Settings sheet, its flag and its help all come from here."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from rotation_core.options import (
    CYCLES,
    DEFAULT_TIME_LIMIT,
    GRID_KINDS,
    METHODS,
    PARTNERS,
    PERIODS,
    REPEAT_RULES,
    TURNS,
)

Values = dict[str, Any]


@dataclass(frozen=True)
class Setting:
    """`kind` is whole, number, flag, choice, date, budget, text or list.

    `key` is also the flag, with dashes. A list has semicolons between its items, and a flag adds to it.
    Where `label` is the paper's, `plain_label` stands before it on the sheet.
    """

    key: str
    label: str
    kind: str
    help: str
    least: float = 0
    choices: tuple[str, ...] = ()
    aliases: str = ""
    is_rule: bool = False
    plain_label: str = ""

    @property
    def flag(self) -> str:
        return "--" + self.key.replace("_", "-")

    @property
    def range_name(self) -> str:
        return self.label.replace("-", "_").replace(" ", "_")


def items_of(setting: str | None) -> list[str]:
    """Semicolons part the items. One within an item has a backslash before it."""
    items = (item.strip().replace("\\;", ";") for item in re.split(r"(?<!\\);", setting or ""))
    return [item for item in items if item]


def list_of(items: Iterable[str]) -> str:
    return "; ".join(item.replace(";", "\\;") for item in items)


def _rule(key: str, label: str, least: int, help: str, aliases: str = "", plain_label: str = "") -> Setting:
    return Setting(key, label, "whole", help, least, aliases=aliases, is_rule=True, plain_label=plain_label)


def _choice(key: str, label: str, choices: tuple[str, ...], help: str, aliases: str = "") -> Setting:
    return Setting(key, label, "choice", help, choices=choices, aliases=aliases)


WHEN_SETTINGS = (
    Setting(
        "start_date",
        "Start date",
        "date",
        "The first day of the plan, such as 2027-01-04.",
        aliases="start firstday",
    ),
    Setting("days", "Days", "whole", "How many days to plan.", 1, aliases="k periods numberofdays horizon"),
    Setting(
        "working_days",
        "Working days",
        "text",
        "Such as Mon-Sat, 1st and 3rd Sunday, or Mon-Fri except 26 Mar. "
        "With a start date, blank means Mon-Fri.",
        aliases="weekdays workdays workingweekdays",
    ),
    Setting(
        "slots",
        "Slots",
        "text",
        "Names for the parts of a day, such as Early, Mid, Late, or their number. Limits then count slots.",
        aliases="slotsperday slotsaday",
    ),
    _choice(
        "period", "Period", PERIODS, "How long one turn lasts: a day, a week or a month. Blank means a day."
    ),
)
LIMITS = (
    _rule(
        "days_of_rotation",
        "DAYS-OF-ROTN",
        0,
        "After a task, not that task again for this many days. 1 means never two days running.",
        "d",
        "Days before the same task again",
    ),
    _rule(
        "max_consecutive",
        "B_m",
        1,
        "The most days running on one task. Blank means no limit.",
        "b maxconsecutivedays maxdaysrunning",
        "Most days running on a task",
    ),
    _rule(
        "max_total",
        "T_m",
        0,
        "The most days in all on one task (q in Model 1). Blank means no limit.",
        "q t maxtotaldays",
        "Most days in all on a task",
    ),
)
# Days keeps the cell that it has always had.
FIRST_SETTINGS = (*sorted(WHEN_SETTINGS, key=lambda one: one.key != "days"), *LIMITS)
# Its settings are answers about the reading, and stand on the sheet only once they hold something.
READING = "Reading your sheet"
SEVERAL_DUTIES = "Several duties at once"

MORE_SETTINGS = {
    "People and places": (
        Setting(
            "headcount",
            "Headcount",
            "text",
            "everyone spreads all who are present over the tasks. Or give places, such as Till=3; Floor=5.",
        ),
        _choice(
            "can_do",
            "People can do",
            ("what they have done", "everything"),
            "With a rota and no skills sheet. Blank means what they have done.",
        ),
        Setting(
            "learners",
            "Learners",
            "flag",
            "Whoever is one level short of a task may be an extra on it, beside someone who is qualified.",
        ),
        Setting(
            "cycle",
            "Cycle",
            "choice",
            "For a pattern that goes on for ever. With repeat everyone does their own row again, and with "
            "roll the next person's.",
            choices=CYCLES,
            is_rule=True,
        ),
    ),
    SEVERAL_DUTIES: (
        Setting(
            "on_top",
            "On top",
            "text",
            "Tasks that may be held beside another, with semicolons between, or all, or no. "
            "It is saved on the Tasks sheet.",
        ),
        _rule("most_at_once", "Most at once", 1, "The most tasks for one person at a time. Blank means 2."),
        Setting(
            "few_visits",
            "Few visits",
            "flag",
            "Give tasks on top to those who are there anyway, and not first to those who are free.",
            is_rule=True,
        ),
    ),
    "More limits": (
        _rule(
            "shift_length",
            "Shift length",
            1,
            "Periods in a shift. Blank means one day's slots, or else the whole plan.",
        ),
        _rule(
            "max_per_shift",
            "Max per shift",
            1,
            "The most periods on one task within a shift. 1 means no post twice in a day.",
        ),
        _rule(
            "min_consecutive",
            "Min time on a task",
            1,
            "A run on a task lasts this long, unless an absence or the last day ends it.",
            "mintime minimumtimeonatask",
        ),
        _rule(
            "max_rotations",
            "Max rotations",
            0,
            "The most changes of task for one worker in a shift. "
            "A change across a spare period is not counted: "
            "for that, use the rule moves.",
            "maxrotationspershift",
        ),
        Setting(
            "no_move_within",
            "No move within",
            "text",
            "Groups from the Tasks sheet, such as heavy, or all. Nobody moves straight between two tasks "
            "of such a group.",
        ),
        Setting(
            "fair",
            "Fair",
            "flag",
            "Of the cheapest schedules, take the most even. On by itself where all costs are equal.",
            aliases="fairshares",
            is_rule=True,
        ),
        Setting(
            "best_effort",
            "Best effort",
            "flag",
            "If nothing fits, break as few rules as possible and mark each breach.",
        ),
        Setting(
            "allow_gaps",
            "Allow gaps",
            "flag",
            "Leave a place empty where skills, absences or a rule leave nobody for it, and plan the rest.",
        ),
        Setting(
            "open_start",
            "Open start",
            "flag",
            "The work is already under way. With no Past days, a run on the first day may then be short.",
        ),
    ),
    "Fairness": (
        Setting(
            "turns",
            "Turns",
            "choice",
            "by presence (the usual) gives turns in proportion to the time present. "
            "equal makes up for time away. as before keeps each person's share of the past.",
            choices=TURNS,
            is_rule=True,
        ),
        Setting(
            "mix_partners",
            "Mix partners",
            "choice",
            "Vary who works together: on the same task (the usual), on the same day, or no.",
            choices=PARTNERS,
            is_rule=True,
        ),
        _rule(
            "draw",
            "Draw",
            0,
            "Any whole number picks another of the equally good schedules. "
            "The same number gives the same one.",
        ),
    ),
    "Load and noise": (
        Setting(
            "heavy_load",
            "Heavy load",
            "text",
            "A rating such as 3, or no. Nobody has the same load at this rating or more twice running.",
        ),
        Setting(
            "max_load",
            "Max load",
            "number",
            "The most load for one worker in a shift, or lowest. For noise it is a percentage of the allowed "
            "dose; blank means 100.",
            is_rule=True,
        ),
        _choice(
            "noise_standard",
            "Noise standard",
            ("osha", "osha-action", "niosh"),
            "The dose formula: osha, osha-action (counts from 80 dBA, limit 50) or niosh.",
        ),
        Setting("hours", "Hours per period", "number", "How long a day or slot lasts, for the noise dose."),
    ),
    "Calendars": (
        Setting(
            "time_zone",
            "Time zone",
            "text",
            "For Export, such as Europe/Berlin. Blank means this computer's.",
        ),
    ),
    "Trade-off": (
        _choice(
            "vary",
            "Vary",
            ("T_m", "DAYS-OF-ROTN", "B_m"),
            "The limit that the trade-off and the budget vary. Blank means T_m.",
        ),
        Setting(
            "budget",
            "Budget",
            "budget",
            "A sum, or a percentage over the cost without rotation, such as 10%. Solve then finds the most "
            "rotation that it buys.",
        ),
    ),
    "Solving": (
        _choice(
            "method",
            "Method",
            METHODS,
            "best looks for the proven optimum; paper is the published day-by-day heuristic.",
        ),
        Setting(
            "time_limit",
            "Time limit",
            "number",
            f"Seconds to search. Blank means {DEFAULT_TIME_LIMIT:g}.",
            0.001,
        ),
        _choice(
            "repeat_rule",
            "Repeat rule",
            REPEAT_RULES,
            "For the method paper: ban a repeat, or add a flat surcharge, multiply by it, or let it fade.",
        ),
        Setting("surcharge", "Surcharge", "number", "The amount, or the multiplier, for that repeat rule."),
        Setting(
            "replan_from",
            "Replan from",
            "text",
            "The first day that a re-plan may change. Blank means the first day with a clash.",
        ),
    ),
    READING: (
        _choice(
            "table",
            "Table holds",
            (*GRID_KINDS, "rota", "lists", "availability", "leave"),
            "costs (lower is better), scores (higher is better), skills, a rota, lists, availability "
            "or leave.",
        ),
        Setting("maximize", "Maximize", "flag", "The same as Table holds = scores.", aliases="maximise"),
        Setting(
            "grid",
            "Grid",
            "text",
            "The sheet or range with the grid, such as Line 2!B3:H20, if it is not called Costs or Skills.",
        ),
        _choice(
            "people",
            "People are",
            ("down the side", "across the top", "in the cells"),
            "Whether the people stand down the side of the table, across the top, or in a rota's cells.",
        ),
        Setting(
            "names_in",
            "Names in",
            "text",
            "The column with the names, such as B, or none to number the rows.",
        ),
        Setting("tasks_in", "Tasks in", "text", "In a long list: the label of the column with the tasks."),
        Setting(
            "values_in",
            "Values in",
            "text",
            "Where a pair has several values: the label of the one that counts, such as Actual.",
        ),
        Setting(
            "qualified_mark",
            "Qualified mark",
            "text",
            "The mark that means qualified, where that is not plain. Put commas between several.",
        ),
        Setting(
            "unqualified_mark",
            "Unqualified mark",
            "text",
            "Marks that do not qualify, though they usually would. Put commas between several.",
        ),
        Setting(
            "min_level",
            "Minimum level",
            "number",
            "For skill levels: the level that qualifies.",
            aliases="minskilllevel",
        ),
        _choice(
            "level_direction",
            "Level direction",
            ("higher", "lower"),
            "For skill levels: whether higher or lower is better.",
        ),
        _choice(
            "dates_mean",
            "Dates mean",
            ("expiry", "training"),
            "For dates in the grid: "
            "expiry (the skill lapses on that day) or training (it counts from that day).",
        ),
        _choice(
            "repeats",
            "Repeated names",
            ("apart", "first", "last", "share"),
            "Where a name stands twice: keep them apart, or read only the first or the last. "
            "In a list of names, share gives twice the turns.",
        ),
        Setting(
            "habits",
            "Habits",
            "text",
            "yes takes the rules that your rota has kept. They are saved on the Rules sheet, as wishes.",
        ),
        Setting(
            "away_mark",
            "Away mark",
            "text",
            "On a leave calendar: the marks that mean away, with commas between.",
        ),
        Setting(
            "skip",
            "Skip",
            "list",
            "What is not part of the plan, with semicolons between: a name, a sheet, row 6, "
            "column C or Leave!B4.",
        ),
        Setting(
            "newcomers", "Newcomers", "list", "People to add to a rota or a list, with semicolons between."
        ),
        Setting("use", "Use", "list", "Rows, columns or sheets of leave that do count, written as for Skip."),
        Setting(
            "same_as", "Same as", "list", "Other spellings of names, such as Anna = Ana; Welding = Weld."
        ),
        Setting(
            "means",
            "Means",
            "list",
            "What a value means, such as AL = away; → = ditto. It is saved on the sheet Layout.",
        ),
        _choice(
            "decimal_mark", "Decimal mark", ("point", "comma"), "point or comma, for numbers kept as text."
        ),
        _choice(
            "date_order",
            "Date order",
            ("day first", "month first"),
            "day first or month first, for dates kept as text.",
        ),
    ),
}

SETTINGS = {one.key: one for group in (FIRST_SETTINGS, *MORE_SETTINGS.values()) for one in group}
# These say where a table is, which a Layout says too.
OF_PLACE = ("table", "maximize", "grid", "people", "names_in", "tasks_in")
# The trait that a plan needs for each to apply, as `pages/traits.py` names them.
NEEDS = {
    key: trait
    for trait, keys in {
        "costs": "fair vary budget method repeat_rule surcharge",
        "slots": "shift_length max_per_shift max_rotations",
        "tasks": "on_top most_at_once few_visits min_consecutive",
        "groups": "no_move_within",
        "loads": "heavy_load max_load",
        "noise": "noise_standard hours",
        "levels": "learners",
        "a rota": "can_do",
    }.items()
    for key in keys.split()
}
